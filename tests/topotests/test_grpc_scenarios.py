# SPDX-License-Identifier: GPL-2.0-or-later
"""i2rsd's gRPC under the loads and mishaps that users of FRR have reported."""

import ipaddress
import json
import threading
from concurrent import futures
from contextlib import contextmanager, suppress

import grpc
import pytest
from grpc_calls import fails, get
from i2rs import INSTANCE, Error, model, tree
from i2rslab import Lab, wait_for
from i2rslab.state import Events

RIB = "default"
QUEUE = 5000
CHURN = range(200000, 200200)
PATHS = ["/", INSTANCE, f"{INSTANCE}/rib-list", f"{INSTANCE}/interface-list",
         *(f"{tree.rib_path(RIB)}/{name}" for name in ("route-list", "nexthop-list")),
         tree.route_path(RIB, 1), "/ietf-yang-library:yang-library"]


@pytest.fixture(scope="module")
def r1():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"],
                        arguments={"i2rsd": ["-M", f"grpc:50051,subscriber-queue={QUEUE}"]})
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        yield lab.start().r1


@pytest.fixture
def client(r1):
    r1.client.rib_add(RIB)
    yield r1.client
    r1.client.call("rib-delete", {"name": RIB})


def prefix(index):
    return f"{ipaddress.IPv4Address('100.64.0.0') + index}/32"


def add_routes(client, indexes):
    batches = (("route-add", model.batch(RIB, (model.route(n, prefix(n), model.address("10.0.1.2"))
                                               for n in indexes[start:start + 1000])))
               for start in range(0, len(indexes), 1000))
    assert sum(reply.output["success-count"] for reply in client.pipeline(batches)) == len(indexes)


@contextmanager
def churn(client):
    """Add and delete routes in the background. The result is the future of that."""
    stop, begun = threading.Event(), threading.Event()

    def run():
        while not stop.is_set():
            add_routes(client, CHURN)
            begun.set()
            client.route_delete(RIB, CHURN)

    with futures.ThreadPoolExecutor(1) as pool:
        writer = pool.submit(run)
        try:
            wait_for(lambda: begun.is_set() or writer.done() and writer.result())
            yield writer
        finally:
            stop.set()


@pytest.mark.parametrize("count", [0, 1200])
def test_every_subtree_during_churn_with_cancels_and_timeouts(r1, client, count):
    add_routes(client, range(count))
    with churn(r1.new_client()) as writer:
        for stub in client.stream, client.northbound:
            for step, path in enumerate(PATHS):
                get(stub, path).cancel()
                with suppress(grpc.RpcError):
                    list(get(stub, path, timeout=0.002 * (step + 1)))
                assert [json.loads(page.data.data) for page in get(stub, path, type="CONFIG")]
                merged = {}
                for page in get(stub, path):
                    tree.merge(merged, json.loads(page.data.data))
                if path in ("/", INSTANCE) or path.endswith(("rib-list", "route-list")):
                    indexes = [int(route["route-index"]) for rib in tree.ribs(merged)
                               for route in rib.get("route-list", [])]
                    assert sorted(n for n in indexes if n not in CHURN) == list(range(count))
    writer.result()


def test_a_big_load_passes_a_stalled_subscriber_and_reads_back_in_pages(r1, client):
    stalled = r1.new_client().subscribe("route-change")
    add_routes(client, range(100000))
    client.wait_installed(RIB, timeout=120)

    assert max(map(len, client.documents("routing-instance"))) < 4 << 20
    assert [(int(route["route-index"]), route["match"]) for route in client.routes(RIB)] == [
        (n, model.match(prefix(n))) for n in range(100000)]

    sequences = []
    with fails("RESOURCE_EXHAUSTED", f"{QUEUE} notifications behind"):
        sequences.extend(each.sequence for each in stalled)
    assert sequences == list(range(1, len(sequences) + 1))


@pytest.mark.parametrize("family, pattern, length", [
    ("ipv4", "100.64.{}.0/{}", 24), ("ipv6", "2001:db8:{}::/{}", 48)])
def test_each_notification_of_a_burst_has_its_own_facts(r1, family, pattern, length):
    name = '"route-index":"7'
    routes = {str(n * 997): model.match(pattern.format(n, length + n % 3)) for n in range(1, 200)}
    good = {index for n, index in enumerate(routes) if n % 7}
    r1.client.rib_add(name, family, vrf="default")
    with Events(r1) as events:
        def having(leaf, value):
            return {each["route-index"] for each in events.named("route-change")
                    if tree.bare(str(each.get(leaf))) == value}

        r1.client.route_add(name, [
            model.route(int(index), match, model.special("discard") if index in good else
                        model.interface("absent")) for index, match in routes.items()])
        wait_for(lambda: having("route-installed-state", "installed") == good)
        r1.client.route_delete(name, map(int, routes))
        wait_for(lambda: having("frr-i2rs:deleted", "True") == set(routes))
    for change in events.named("route-change"):
        assert (change["rib-name"], change["match"]) == (name, routes[change["route-index"]])
    r1.client.rib_delete(name)


def test_sigterm_when_idle_and_at_start_up(r1):
    assert r1.stop() == 0
    for mark in "", "starting", "listening":
        r1.start(wait=False)
        wait_for(lambda: mark in r1.log())
        assert r1.stop() in ((0,) if mark else (0, -15))
    r1.start(empty=True)


def test_sigterm_in_mid_call(r1, client):
    add_routes(client, range(20000))
    other = r1.new_client()
    calls = [get(other.stream, INSTANCE), get(other.northbound, INSTANCE), other.subscribe()]
    next(calls[0])
    with churn(r1.new_client()) as writer:
        assert r1.stop() == 0
        assert isinstance(writer.exception(60), Error)
    r1.start(empty=True)
