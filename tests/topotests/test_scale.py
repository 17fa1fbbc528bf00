# SPDX-License-Identifier: GPL-2.0-or-later
"""Large tables are whole, leave nothing behind, and cost no lasting memory."""

import json
from pathlib import Path

import pytest
from i2rs import rib_path
from i2rs.model import address, batch, bulk, route, route_body
from i2rs.tree import refusal, ribs
from i2rslab import Lab, wait_for
from i2rslab.state import INSTALLED, clear, settle, states, zebra_messages

RIB = "default"
COUNT = 100_000
PREFIXES = [f"100.{64 + (n >> 16)}.{n >> 8 & 255}.{n & 255}/32" for n in range(COUNT)]


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("a"), "10.0.1.0/24")
        lab.link(r1, lab.host("b"), "10.0.2.0/24")
        lab.start()
        r1.sysctl("net.ipv4.nexthop_compat_mode", 0)
        yield lab


def run(router, operations):
    for reply in router.client.pipeline(operations):
        assert not refusal(reply.output)
    settle(router)


def in_kernel(router):
    return router.run("ip -4 route show proto 199").count("\n")


def in_zebra(router):
    summary = router.vty_json("zebra", "show ip route summary json")
    return sum(each["rib"] for each in summary["routes"] if each["type"] == "i2rs")


def resident_kib(router):
    status = Path(f"/proc/{router.pid()}/status").read_text()
    return int(status.partition("VmRSS:")[2].split()[0])


def test_routes_go_in_read_back_and_go_out(lab):
    r1, starts = lab.r1, range(0, COUNT, 1000)
    before = r1.nexthops()
    r1.client.rib_add(RIB)
    r1.client.nh_add(RIB, address("10.0.1.2"), id=1)

    run(r1, (("route-add", batch(RIB, [route(n, PREFIXES[n], 1) for n in range(at, at + 1000)]))
             for at in starts))
    assert in_kernel(r1) == in_zebra(r1) == COUNT

    read = []
    for page in r1.client.documents(rib_path(RIB)):
        assert len(page) < 4 << 20
        read += [(int(each["route-index"]), each["match"]["ipv4"]["dest-ipv4-prefix"],
                  states(each["route-status"]))
                 for each in ribs(json.loads(page))[0].get("route-list", [])]
    assert read == [(n, prefix, INSTALLED) for n, prefix in enumerate(PREFIXES)]

    sent = zebra_messages(r1)
    r1.client.nh_add(RIB, address("10.0.2.2"), id=1)
    settle(r1)
    assert zebra_messages(r1) - sent == {"groups": 1}
    assert r1.ip_json("route get 100.65.0.1")[0]["gateway"] == "10.0.2.2"

    run(r1, (("route-delete", batch(RIB, range(at, at + 1000))) for at in starts))
    assert in_kernel(r1) == in_zebra(r1) == 0
    wait_for(r1.nexthops, before)
    assert "i2rs" not in r1.vty("zebra", "show nexthop-group rib")
    clear(r1)


def test_memory_is_level_over_ten_rounds(lab):
    r1, peaks = lab.r1, []
    for _ in range(10):
        r1.client.rib_add(RIB)
        run(r1, (("route-add-bulk", bulk(RIB, at, PREFIXES[at:at + 5000],
                                         route_body(address("10.0.1.2"))))
                 for at in range(0, COUNT, 5000)))
        assert r1.client.rib_leaf(RIB, "frr-i2rs:installed-routes") == str(COUNT)
        peaks.append(resident_kib(r1))
        clear(r1)

    # One round's routes take about 16 MiB.
    assert max(peaks[5:]) - max(peaks[:5]) < 4096, peaks
