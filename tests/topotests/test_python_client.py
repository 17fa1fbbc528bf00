# SPDX-License-Identifier: GPL-2.0-or-later
"""What the package i2rs promises beyond single calls, which all the other tests make."""

import pytest
from i2rs import Error, Refused, model, tree
from i2rs.model import route, special
from i2rslab import Lab
from i2rslab.state import clear


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        lab.router("r1", ["zebra", "i2rsd"])
        yield lab.start()


@pytest.fixture
def r1(lab):
    yield lab.r1
    clear(lab.r1)


def test_pipeline_and_errors(r1):
    client = r1.client
    client.rib_add("default")
    sent = []

    def operations():
        for index in range(20):
            sent.append(index)
            batch = model.batch("default", [route(index, f"10.{index}.0.0/16", special("discard"))])
            yield "route-add", {"bad": 1} if index == 5 else batch

    for index, reply in enumerate(client.pipeline(operations(), window=3)):
        assert len(sent) <= index + 3
        assert bool(reply.error) == (index == 5)
    assert len(list(client.routes("default"))) == 19

    with pytest.raises(Refused) as refused:
        client.route_delete("default", [4, 5, 2 ** 40])
    assert [each[:2] for each in tree.failures(refused.value.output)] == [(5, 2), (2 ** 40, 2)]
    with pytest.raises(Error, match="no RIB named 'absent'"):
        client.wait_installed("absent")


def test_subscription(r1):
    r1.client.rib_add("default")
    with r1.client.subscribe("route-change") as changes:
        assert changes.poll(0.05) is None
        r1.client.route_add("default", [route(3, "192.0.2.0/24", special("discard"))])
        assert changes.wait_for().data["route-index"] == "3"
        changes.cancel()
        r1.client.route_delete("default", [3])
        assert not any(each.data.get("frr-i2rs:deleted") for each in changes)


def test_configuration(r1):
    client, path = r1.client, "/ietf-i2rs-rib:routing-instance/lookup-limit"

    def configured():
        return client.get(path, "CONFIG").get(tree.INSTANCE[1:], {}).get("lookup-limit")

    client.configure({tree.INSTANCE[1:]: {"lookup-limit": 5}})
    assert configured() == 5
    with client.candidate() as candidate:
        candidate.edit({path: 6})
        candidate.commit("PREPARE")
        assert configured() == 5
        candidate.commit("APPLY")
    assert configured() == 6
    with pytest.raises(Error, match="300"):
        client.configure(update={path: 300})
    client.configure(delete=[path])
    assert configured() is None
