# SPDX-License-Identifier: GPL-2.0-or-later
"""Several controllers: priority, quota, resynchronisation, expiry, start and stop, the trace."""

from datetime import datetime
from pathlib import Path

import pytest
from controllers import (ADMIN, DISCARD, SOCKET, Controllers, bulk, controllers_lab, owners,
                         prefix, refused, rib_names, routes)
from grpc_calls import fails
from i2rs import INSTANCE, Client, model, rib_path
from i2rs.tree import ribs
from i2rslab import wait_for
from i2rslab.state import kernel_changes

RIB = "default"
WRITE = "rib default* write"
GATEWAY = model.address("10.0.1.2")


@pytest.fixture(scope="module")
def r1():
    with controllers_lab() as lab:
        yield lab.r1


@pytest.fixture
def net(r1):
    with Controllers(r1) as net:
        net.admin.rib_add(RIB)
        yield net


def nexthop_ids(client, rib=RIB):
    (entry,) = ribs(client.get(rib_path(rib)))
    return sorted(each["nexthop-member-id"] for each in entry.get("nexthop-list", []))


@pytest.mark.parametrize("priority", [10, 9], ids=["equal", "lower"])
def test_the_first_writer_keeps_its_objects(net, priority):
    alice = net.admit("alice", "priority 10", WRITE)
    bob = net.admit("bob", f"priority {priority}", WRITE)
    alice.rib_add("default:a")
    alice.nh_add(RIB, DISCARD, 1)
    alice.route_add(RIB, routes([1]))
    for call in [
        lambda: bob.route_add(RIB, routes([1], GATEWAY)),
        lambda: bob.route_update(RIB, [model.update(1, model.new_nexthop(GATEWAY))]),
        lambda: bob.route_delete(RIB, [1]),
        lambda: bob.nh_add(RIB, GATEWAY, 1),
        lambda: bob.nh_delete(RIB, 1),
        lambda: bob.rib_delete("default:a"),
    ]:
        with refused(102, f"alice, whose priority 10 is not below the {priority} of bob"):
            call()
    assert owners(bob, RIB) == {1: "alice"}


def test_a_higher_priority_wins_and_only_the_loser_is_told(net, r1):
    alice = net.admit("alice", "priority 10", WRITE)
    bob = net.admit("bob", "priority 11", WRITE)
    before = net.shown("alice")["preemptions"]
    alice.rib_add("default:a")
    alice.nh_add(RIB, DISCARD, 5)
    alice.route_add(RIB, routes([1]))
    with alice.subscribe("preempted") as lost, bob.subscribe("preempted") as bobs:
        bob.route_add(RIB, routes([1], GATEWAY))
        bob.nh_add(RIB, GATEWAY, 5)
        bob.rib_delete("default:a")
        who = {"loser": "alice", "winner": "bob", "winner-priority": 11}
        assert [lost.wait_for().data for _ in range(3)] == [
            {"rib-name": RIB, "route-index": "1", **who}, {"rib-name": RIB, "nexthop-id": 5, **who},
            {"rib-name": "default:a", **who}]
        wait_for(lambda: r1.routes(prefix(1))[0]["gateway"], "10.0.1.2")

        net.admin.route_delete(RIB, [1])
        assert bobs.wait_for().data["loser"] == "bob"
    assert owners(alice, RIB) == {}
    assert net.shown("alice")["preemptions"] == before + 3


def test_the_configuration_has_a_priority(net):
    alice = net.admit("alice", "priority 10", WRITE)
    alice.rib_add("default:c")
    alice.route_add("default:c", routes([1]))
    config = {INSTANCE[1:]: {"rib-list": [model.rib("default:c") | {"route-list": routes([1])}]}}
    net.settings("configuration-priority 9")
    with fails("INVALID_ARGUMENT", "belongs to alice"):
        net.admin.configure(config)

    # The priorities that count are those of the commit itself.
    net.admin.configure(config, update={"/frr-i2rs:i2rs/access/client[name='alice']/priority": 8})
    assert owners(alice, "default:c") == {1: "(configuration)"}
    with refused(102, "belongs to (configuration)"):
        alice.route_delete("default:c", [1])
    net.grant("alice", "priority 10")
    alice.route_delete("default:c", [1])


def test_a_quota_spans_ribs(net):
    alice = net.admit("alice", WRITE, "route-quota 3")
    alice.rib_add("default:a")
    alice.route_add("default:a", routes([1]))
    with refused(103, "alice has reached its quota of 3 routes"):
        alice.route_add(RIB, routes([2, 3, 4]))
    assert owners(alice, RIB) == {2: "alice", 3: "alice"}

    net.grant("alice", "route-quota 2")
    alice.route_update(RIB, [model.update(2, model.new_attributes(5))])
    alice.route_delete(RIB, [2, 3])
    alice.route_add(RIB, routes([4]))
    assert (net.shown("alice")["routes"], net.shown("alice")["routeQuota"]) == (2, 2)


def test_resynchronisation_touches_only_the_difference(net, r1):
    alice, bob = net.admit("alice", WRITE), net.admit("bob", WRITE)
    count = 10000  # More than one step.
    for id in 1, 2, 3, 5:
        alice.nh_add(RIB, GATEWAY, id)
    alice.nh_add(RIB, model.load_balance({2: 1, 3: 1}), 4)
    alice.must("route-add-bulk", bulk(RIB, count, 1))
    bob.route_add(RIB, routes([count], 5))
    alice.wait_installed(RIB)

    with kernel_changes(r1) as changes:
        marked = alice.must("rib-mark", {"rib-name": RIB})
        alice.nh_add(RIB, GATEWAY, 1)
        alice.must("route-add-bulk", bulk(RIB, count - 2, 1))
        alice.route_add(RIB, routes([count + 1], 1))
        swept = alice.rib_sweep(RIB, int(marked["mark-id"]))
        alice.wait_installed(RIB)

    assert (marked["marked-routes"], marked["marked-nexthops"]) == (str(count), "5")
    assert (swept["removed-routes"], swept["removed-nexthops"]) == ("2", "3")
    assert sorted(changes) == [("deleted", prefix(count - 2)), ("deleted", prefix(count - 1)),
                               ("written", prefix(count + 1))]
    assert nexthop_ids(alice) == [1, 5]
    assert net.shown("bob")["routes"] == 1


def test_a_sweep_needs_its_own_mark(net):
    alice, bob = net.admit("alice", WRITE), net.admit("bob", WRITE)
    alice.route_add(RIB, routes([1, 2]))
    first, second = alice.rib_mark(RIB), alice.rib_mark(RIB)
    for client, mark in (alice, first), (alice, 0), (bob, second):
        with refused(104, "nothing was removed"):
            client.rib_sweep(RIB, mark)
    with pytest.raises(KeyError), alice.resync(RIB):
        raise KeyError
    assert list(owners(alice, RIB)) == [1, 2]

    with alice.resync(RIB):
        alice.route_add(RIB, routes([2]))
    assert list(owners(alice, RIB)) == [2]


def test_objects_expire_after_the_last_connection(net, r1):
    alice = net.admit("alice", WRITE, "expire-after 1000")
    second, bob = net.connect("alice"), net.admit("bob", WRITE)
    before = net.shown("alice")["expiredRoutes"]
    for rib in "default:alone", "default:shared":
        second.rib_add(rib)
        alice.nh_add(rib, GATEWAY, 1)
    alice.must("route-add-bulk", bulk("default:alone", 1500, 1))
    alice.route_add(RIB, routes([2000]))
    bob.route_add("default:shared", routes([3000], 1))
    bob.close()

    alice.close()
    wait_for(lambda: net.shown("alice")["connections"], 1)
    assert "expiresIn" not in net.shown("alice")
    second.close()
    assert 900 < wait_for(lambda: net.shown("alice")["expiresIn"]) <= 1000

    with net.connect("alice") as alice:
        alice.wait_installed(RIB)
        net.grant("alice", "expire-after 1")
        assert "expiresIn" not in net.shown("alice")
        assert r1.routes(prefix(2000))
    wait_for(lambda: rib_names(net.admin), [RIB, "default:shared"])
    wait_for(lambda: [each["dst"] for each in r1.routes("proto 199")], [prefix(3000)[:-3]])
    assert net.shown("alice")["expiredRoutes"] == before + 1501
    assert nexthop_ids(net.admin, "default:shared") == [1]


def test_a_restart_is_announced_voids_marks_and_starts_expiry(net, r1):
    net.admin.route_add(RIB, routes([1]))
    mark = net.admin.rib_mark(RIB)
    saved = Path(r1.path("/etc/frr/frr.conf"))
    saved.write_text(f"i2rs{ADMIN}client alice expire-after 1000\nexit\n")
    with net.admin.subscribe() as events:
        start = events.wait_for()
        assert start.name == "agent-start"
        assert start.data["boot-count"] == r1.vtysh_json("show i2rs summary json")["bootCount"]
        r1.restart()
        saved.write_text("")
        assert events.wait_for(lambda each: each.name == "agent-stop").data == start.data

    admin = net.connect("root")
    admin.wait_ready()
    with admin.subscribe("agent-start") as events:
        again = events.wait_for().data
    assert again["start-time"] > start.data["start-time"]
    assert again.items() <= admin.get("agent")["frr-i2rs:agent"].items()
    assert net.shown("alice")["expiresIn"] > 900

    admin.call("rib-add", model.rib(RIB))
    admin.call("route-add", model.batch(RIB, routes([1])))
    with refused(104, "nothing was removed"):
        admin.rib_sweep(RIB, mark)
    assert owners(admin, RIB) == {1: "root"}


def test_the_trace_has_each_write(net, r1):
    client = net.enter_context(Client(r1.path(SOCKET), secondary_identity='app "1"'))
    with client.subscribe("trace") as trace:
        client.nh_add(RIB, DISCARD)
        net.settings("trace notification")
        client.call("route-add", model.batch(RIB, routes([1]) + routes([2], 99)))
        first = trace.wait_for().data
        net.settings("trace log")
        client.call("rib-delete", {"name": "two\nlines"})
        commit, last = trace.wait_for().data, trace.wait_for().data

    started, ended = (datetime.fromisoformat(first.pop(f"{end}-time")) for end in ("start", "end"))
    assert started <= ended and abs(started.timestamp() - datetime.now().timestamp()) < 600
    assert int(first.pop("event-id")) + 2 == int(last["event-id"])
    assert first == {
        "client": "root", "priority": 4294967295, "secondary-identity": 'app "1"',
        "address": f"unix:/var{SOCKET}", "operation": "route-add", "rib-name": RIB,
        "success-count": "1", "failed-count": "1", "error-code": 3,
        "error-message": 'there is no nexthop 99 in RIB "default"'}
    assert (commit["client"], commit["operation"]) == ("(operator)", "commit")

    line = wait_for(lambda: [each for each in r1.log().splitlines()
                             if "operation=rib-delete" in each])[0]
    assert f"event-id={last['event-id']} " in line and r'rib-name="two\nlines"' in line
    assert r'client="root" priority=4294967295 secondary-identity="app \"1\""' in line
    assert "operation=route-add" not in r1.log()


def test_the_trace_of_others_takes_two_rights(net):
    alice = net.admit("alice", WRITE)
    bob = net.admit("bob", "rib default:b read", "configuration read")
    net.settings("trace notification")
    with alice.subscribe("trace") as alices, bob.subscribe("trace") as bobs:
        net.admin.nh_add(RIB, DISCARD)
        alice.rib_add("default:b")
        for trace in alices, bobs:
            assert trace.wait_for().data["client"] == "alice"


def test_clients_are_shown_and_counted(net, r1):
    alice = net.admit("alice", "priority 7", WRITE, "route-quota 1")
    before = r1.vtysh_json("show i2rs summary json")["clients"]
    for index in 1, 2:
        alice.call("route-add", model.batch(RIB, routes([index])))

    summary = r1.vtysh_json("show i2rs summary json")
    assert summary["accessRestricted"] and summary["clients"]["configured"] == 2
    assert [summary["clients"][key] - before[key] for key in ("requests", "failedRequests")] \
        == [2, 1]
    wait_for(lambda: net.shown("alice")["connections"], 1)
    (state,) = net.admin.get("agent/client[name='alice']")["frr-i2rs:agent"]["client"]
    expected = {"configured": True, "priority": 7, "connections": 1, "routes": "1",
                "route-quota": 1, "requests": str(net.shown("alice")["requests"])}
    assert expected.items() <= state.items()
    row = next(line for line in r1.vtysh("show i2rs clients").splitlines() if "alice" in line)
    assert row.split()[:4] == ["alice", "7", "1", "1"] and row.endswith("[quota 1]")
