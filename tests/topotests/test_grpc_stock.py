# SPDX-License-Identifier: GPL-2.0-or-later
"""frr.Northbound as our patches mend it, in a daemon that has no northbound service."""

import json
import threading
from contextlib import ExitStack, suppress

import pytest
from grpc_calls import fails, get
from grpc_probe import echo_pairs
from i2rs import Client, Error, proto
from i2rslab import Lab, wait_for

MAPS = "frr-route-map:lib"
ENTRY = f"/{MAPS}/route-map[name='m']/entry[sequence='1']"
CLEAR = "/frr-zebra:clear-evpn-dup-addr"


@pytest.fixture(scope="module")
def r1():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "isisd"],
                        arguments={"zebra": ["-M", "grpc:50051"], "isisd": ["-M", "grpc:50052"]})
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        yield lab.start().r1


@pytest.fixture
def client(r1):
    with r1.new_client(timeout=20) as client:
        client.wait_ready(5)
        yield client


def maps(*entries):
    return {MAPS: {"route-map": [{"name": "m", "entry": list(entries)}]}}


def running_maps(client):
    return client.get(f"/{MAPS}", "CONFIG")


def test_it_listens_on_every_address(r1, client):
    assert "*:50051" in r1.run("ss -ltnH") or "0.0.0.0:50051" in r1.run("ss -ltnH")


def test_it_survives_cancelled_and_timed_out_calls(client):
    paths = ["/frr-interface:lib"] * 2000
    for step in range(10):
        call = get(client.northbound, *paths, type="STATE")
        next(call)
        call.cancel()
        with fails("DEADLINE_EXCEEDED"):
            list(get(client.northbound, *paths, type="STATE", timeout=0.002 * (step + 1)))
    assert "r1-h1" in next(get(client.northbound, paths[0], type="STATE")).data.data


def test_bad_requests_are_refused(client):
    for fields, cause in (({"encoding": 7}, "encoding"), ({"type": 7}, "data type")):
        with fails("INVALID_ARGUMENT", cause):
            list(get(client.northbound, "/frr-vrf:lib", **fields))
    with fails("INVALID_ARGUMENT", "empty"):
        list(get(client.northbound, ""))
    with fails("INVALID_ARGUMENT", "Not an RPC"):
        client.unary("Execute", path="/frr-vrf:lib")
    with client.candidate() as candidate:
        for method, fields, cause in (("Commit", {"phase": 7}, "phase"),
                                      ("LoadToCandidate", {"type": 7}, "load type"),
                                      ("LoadToCandidate", {"config": {"encoding": 7}}, "encoding")):
            with fails("INVALID_ARGUMENT", cause):
                client.unary(method, candidate_id=candidate.id, **fields)


def test_execute_says_why_it_failed(client):
    with fails("INTERNAL", "EVPN not enabled"):
        echo_pairs(client, ("vni-id", "5"), path=CLEAR)
    with fails("INVALID_ARGUMENT", "vni-id", "five"):
        echo_pairs(client, ("vni-id", "five"), path=CLEAR)
    with fails(None, "EVPN not enabled"):
        client.call(CLEAR, {"vni-id": 5})
    with fails(None, "vni-id", "five"):
        client.call(CLEAR, {"vni-id": "five"})


def test_the_stream_reads_plain_state(client):
    assert "r1-h1" in json.dumps(client.get("/", "STATE")["frr-interface:lib"])


def test_a_path_may_name_several_nodes_of_plain_state(client):
    state = "/frr-interface:lib/interface[name='r1-h1']/state"
    assert client.get(f"{state}/mtu | /frr-vrf:lib/vrf/state/id", "STATE") == {
        "frr-interface:lib": {"interface": [{"name": "r1-h1", "state": {"mtu": 1500}}]},
        "frr-vrf:lib": {"vrf": [{"name": "default", "state": {"id": 0}}]}}
    assert client.get(f"{state}/*", "STATE") == client.get(state, "STATE")
    assert client.get("//frr-interface:mtu", "STATE") == client.get(
        "/frr-interface:lib/interface/state/mtu", "STATE")


def test_the_stream_carries_plain_notifications(r1):
    r1.configure("router isis 1\n net 49.0001.0000.0000.0001.00")
    with Client(r1.target(50052)) as client, client.subscribe("/frr-isisd:*") as subscription:
        r1.configure("router isis 1\n set-overload-bit")
        event = subscription.wait_for(lambda each: each.name == "database-overload")
    assert event.data["overload"] == "on"


@pytest.mark.parametrize("config, causes", [
    (maps({"sequence": 1, "action": "deny", "colour": "red"}), ['"colour" not found']),
    (maps({"sequence": 1, "action": "maybe"}), ["maybe", "action"]),
    (maps(*[{"sequence": 1, "action": "deny"}] * 2), ["Duplicate", ENTRY]),
    (maps(*[{"sequence": n % 9 + 1, "action": "deny"} for n in range(10)]), ["Duplicate", ENTRY]),
    ('{"frr-route-map:lib": ', ["end-of-input"]),
], ids=range(5))
def test_a_bad_load_is_named(client, config, causes):
    with client.candidate() as candidate, fails("INVALID_ARGUMENT", *causes):
        candidate.load(config)


def test_a_bad_edit_is_named(client):
    with client.candidate() as candidate:
        with fails("INVALID_ARGUMENT", "maybe"):
            candidate.edit({f"{ENTRY}/action": "maybe"})
        with fails("INVALID_ARGUMENT", "exactly one node"):
            candidate.edit(delete=[ENTRY])
        with fails("INVALID_ARGUMENT", "it is a key"):
            candidate.edit({f"{ENTRY}/action": "deny"}, delete=[f"{ENTRY}/sequence"])


def test_any_top_level_node_can_be_deleted_and_added_again(client):
    with client.candidate() as candidate:
        modules = "affinity-map filter interface route-map vrf".split()
        candidate.edit(delete=[f"/frr-{module}:lib" for module in modules])
        candidate.edit({f"{ENTRY}/action": "deny", "/frr-affinity-map:lib": ""})
        candidate.commit("VALIDATE")


def test_a_fragment_is_merged_and_checked_at_commit(client):
    fragment = maps({"sequence": 1, "description": "a"})
    with fails("INVALID_ARGUMENT", "action"):
        client.configure(fragment)
    client.configure(maps({"sequence": 1, "action": "deny"}))
    client.configure(fragment)
    assert running_maps(client) == maps({"sequence": 1, "action": "deny", "description": "a"})
    client.configure(delete=[f"/{MAPS}"])


def test_a_candidate_outlives_its_transactions(client):
    with client.candidate() as candidate:
        candidate.edit({f"{ENTRY}/action": "deny"})
        candidate.commit("PREPARE")
        for change in lambda: candidate.edit(delete=[ENTRY]), lambda: candidate.load({}):
            with fails("FAILED_PRECONDITION", "middle of a transaction"):
                change()
        candidate.commit("ABORT")
        assert running_maps(client) == {}
        candidate.commit("PREPARE")
        candidate.commit("APPLY")
        with fails("FAILED_PRECONDITION", "no transaction"):
            candidate.commit("APPLY")
        candidate.edit(delete=[f"/{MAPS}"])
        candidate.commit("PREPARE")
        candidate.delete()
    assert running_maps(client) == maps({"sequence": 1, "action": "deny"})
    client.configure(delete=[f"/{MAPS}"])


def test_candidates_are_limited(client):
    with ExitStack() as stack:
        for _ in range(100):
            stack.enter_context(client.candidate())
        with fails("RESOURCE_EXHAUSTED", "the limit is 100"):
            client.candidate()
    client.candidate().delete()


def test_no_transaction_is_made_up(client):
    assert not list(client.northbound.ListTransactions(proto.message("ListTransactionsRequest")))


def test_sigterm_in_mid_call(r1, client):
    client.candidate(), client.candidate()
    stalled = get(r1.new_client().northbound, *["/frr-interface:lib"] * 50000, type="STATE")
    next(stalled)
    calls = []

    def keep_calling():
        with suppress(Error):
            while True:
                calls.append(client.unary("GetCapabilities"))

    threads = [threading.Thread(target=keep_calling) for _ in range(4)]
    for thread in threads:
        thread.start()
    wait_for(lambda: len(calls) > 50)
    assert r1.stop("zebra") == 0
    for thread in threads:
        thread.join()
    r1.start("zebra")
