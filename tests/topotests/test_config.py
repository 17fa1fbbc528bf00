# SPDX-License-Identifier: GPL-2.0-or-later
"""routing-instance as configuration: commits, refusals, and living beside clients."""

import random
import re

import pytest
from i2rs import INSTANCE, Error, Refused, rib_path
from i2rs.model import (address, load_balance, lookup, match, nexthop, protection, ref, route,
                        special)
from i2rs.tree import ribs, route_path
from i2rslab import Lab, count_flows, wait_for
from i2rslab.config import instance, refusal, reset, rib_config, running
from i2rslab.state import (Events, forwards_by, nexthop_state, nexthop_status, route_status,
                           settle, zebra_messages)
from routing_model import hop, listed, statics

RIB = "default"
PREFIX, OTHER, THIRD = "192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24"
A, B = "10.0.1.2", "10.0.2.2"
DISCARD, REJECT = special("discard"), special("discard-with-error")


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("src"), "10.0.0.0/24")
        lab.link(r1, lab.host("a"), "10.0.1.0/24")
        lab.link(r1, lab.host("b"), "10.0.2.0/24")
        yield lab.start()


@pytest.fixture
def r1(lab):
    yield lab.r1
    reset(lab.r1)


def replace(router, *ribs, **leaves):
    router.client.configure(instance(*ribs, **leaves), replace=True)
    settle(router)


def state(router):
    settle(router)
    return router.client.get(INSTANCE, "STATE")


def sent_by(router, change):
    """What zebra is sent, and which routes are notified, because of a change."""
    settle(router)
    before = zebra_messages(router)
    with Events(router) as events:
        change()
        settle(router)
        sent = zebra_messages(router) - before
        # Notifications keep their order, so this one shows that all others have come.
        router.client.rib_add("default:mark")
        router.client.route_add("default:mark", [route(999, "10.99.0.0/16", DISCARD)])
        wait_for(lambda: events.of_route(999))
        router.client.rib_delete("default:mark")
    return sent, {each["route-index"] for each in events.named("route-change")} - {"999"}


def test_a_commit_forwards_packets_and_reads_back(lab, r1):
    routes = [route(1, PREFIX, 3, tag=7)]
    nexthops = {1: address(A), 2: address(B), 3: protection({1: 1, 2: 2})}
    replace(r1, rib_config(RIB, nexthops, routes), name="edge", lookup_limit=4)

    a, b = lab.a.port("r1"), lab.b.port("r1")
    assert count_flows(lab.src, "192.0.2.1", [a, b], 20) == {a: 20, b: 0}
    top = state(r1)[INSTANCE[1:]]
    assert (top["name"], top["lookup-limit"]) == ("edge", 4)
    (rib,) = top["rib-list"]
    status = rib["route-list"][0].pop("route-status")
    assert rib["route-list"] == routes
    assert {rib["frr-i2rs:owner"], status["frr-i2rs:owner"],
            nexthop_status(r1, RIB, 3)["owner"]} == {"(configuration)"}
    with pytest.raises(Refused, match=r"belongs to \(configuration\)"):
        r1.client.route_delete(RIB, [1])

    r1.client.configure(delete=[route_path(RIB, 1)])
    wait_for(lambda: forwards_by(r1, PREFIX), set())


def test_editing_single_leaves(r1):
    replace(r1, rib_config(RIB, {1: address(B)}, [route(1, PREFIX, address(A))]))
    r1.client.configure(update={f"{route_path(RIB, 1)}/nexthop/nexthop-base/nexthop-ref": 1})
    wait_for(lambda: forwards_by(r1, PREFIX), {B})
    r1.client.configure(update={f"{route_path(RIB, 1)}/match/ipv4/dest-ipv4-prefix": OTHER})
    wait_for(lambda: [forwards_by(r1, PREFIX), forwards_by(r1, OTHER)], [set(), {B}])


def test_only_the_difference_reaches_zebra(r1):
    def config(gateway, *more):
        routes = [route(i, f"10.1.{i}.0/24", 1) for i in range(50)]
        return rib_config(RIB, {1: address(gateway)}, [*routes, *more])

    replace(r1, config(A, route(100, PREFIX, DISCARD)))
    assert sent_by(r1, lambda: replace(r1, config(A, route(101, OTHER, DISCARD)))) == (
        {"routes": 2}, {"100", "101"})
    assert sent_by(r1, lambda: replace(r1, config(B, route(101, OTHER, DISCARD)))) == (
        {"groups": 1}, set())
    assert forwards_by(r1, "10.1.7.0/24") == {B}


def test_a_route_can_define_an_id_with_the_standard_alone(r1):
    def config(gateway):
        return rib_config(RIB, routes=[
            route(1, PREFIX, load_balance({5: 1, 6: 1})), route(2, OTHER, ref(5)),
            route(3, THIRD, nexthop(address(gateway), 5)),
            route(4, "10.4.0.0/16", nexthop(address(B), 6)),
        ]) | {"nexthop-list": [{"nexthop-member-id": 5}]}

    replace(r1, config(A))
    assert [forwards_by(r1, each) for each in (PREFIX, OTHER, THIRD)] == [{A, B}, {A}, {A}]
    sent, notified = sent_by(r1, lambda: replace(r1, config("10.0.1.3")))
    assert (sent["routes"], notified) == (0, set())
    assert forwards_by(r1, OTHER) == {"10.0.1.3"}
    with pytest.raises(Error, match="nexthop-list names nexthop 5"):
        r1.client.configure(delete=[route_path(RIB, 3)])


def exclusive(content):
    return nexthop(content, sharing=False)


@pytest.mark.parametrize("before, after, ways", [
    ({1: ref(2), 2: address(A)}, {2: ref(1), 1: address(B)}, {B}),
    ({1: load_balance({2: 1, 3: 1}), 2: address(A), 3: address(B)},
     {1: protection({2: 1, 3: 2}), 2: address(A), 3: REJECT}, {A}),
    ({1: ref(3), 2: ref(4), 3: exclusive(address(A)), 4: exclusive(address(B))},
     {1: ref(4), 2: ref(3), 3: exclusive(address(A)), 4: exclusive(address(B))}, {B}),
    ({1: ref(2), 2: ref(3), 3: address(A)}, {1: address(B), 2: ref(3), 3: ref(1)}, {B}),
], ids=["reversed", "reject-in-a-former-balance", "exclusive-swapped", "through-unchanged"])
def test_edits_that_no_order_of_rpcs_would_allow(r1, before, after, ways):
    for nexthops, expected in (before, None), (after, ways), (before, None):
        replace(r1, rib_config(RIB, nexthops, [route(1, PREFIX, 1)]), lookup_limit=3)
        assert not expected or forwards_by(r1, PREFIX) == expected


def test_any_configuration_leads_to_any_other(r1):
    def config(rng):
        ids = rng.sample(range(1, 9), rng.randint(2, 7))
        nexthops = {}
        for place, id in enumerate(ids):
            members = rng.sample(ids[:place], min(place, rng.randint(0, 2)))
            nexthops[id] = (rng.choice([load_balance, protection])(
                {member: rng.randint(1, 3) for member in members}) if members
                else address(rng.choice([A, B])))
        return rib_config(RIB, nexthops, [
            route(index, f"10.1.{third}.0/24", rng.choice(ids), tag=rng.choice([None, 1]))
            for index, third in zip(rng.sample(range(6), 4), rng.sample(range(6), 4))])

    def outcome():
        found = state(r1)
        for entry in ribs(found)[0]["route-list"]:
            del entry["route-status"]["route-reason"]
        return found, [forwards_by(r1, f"10.1.{third}.0/24") for third in range(6)]

    rng = random.Random(1)
    for _ in range(12):
        rib = config(rng)
        replace(r1, rib)
        by_difference = outcome()
        replace(r1)
        replace(r1, rib)
        assert outcome() == by_difference


GOOD = {1: address(A), 2: ref(1)}


def with_routes(*routes):
    return instance(rib_config(RIB, GOOD, routes))


def with_nexthops(nexthops):
    return instance(rib_config(RIB, GOOD | nexthops))


INVALID = {
    "router-id cannot be configured": instance(router_id="10.0.0.1"),
    "interface-list cannot be configured": instance(interface_list=[{"name": "a'\""}]),
    "name is longer than the limit": instance(name="n" * 256),
    "lookup-limit of 0": instance(lookup_limit=0),
    "past the lookup-limit of 1": instance(rib_config(RIB, GOOD), lookup_limit=1),
    "both kinds of quotation mark": instance(rib_config("'\"", vrf="default")),
    "name is empty": instance(rib_config("", vrf="default")),
    'table 9 is in use in VRF "a"': instance(rib_config("a", vrf="a", table_id=9),
                                             rib_config("b", vrf="b", table_id=9)),
    "Mandatory node": instance({"name": RIB}),
    "route 5: there is no nexthop 9": with_routes(route(5, OTHER, 9)),
    "route 6: .*ipv4": with_routes(route(6, "2001:db8::/32", 1)),
    "route 7: .*match": with_routes(route(7, {}, 1)),
    "route 8: .*nexthop": with_routes(route(8, OTHER, {})),
    "route 9: nexthop 1 is defined elsewhere": with_routes(route(9, OTHER, nexthop(DISCARD, 1))),
    "route 10: source ::/0": instance(rib_config("default:6", family="ipv6", routes=[
        route(10, match("2001:db8::/32", "::/0"), DISCARD)])),
    "1024 routes with the same match": with_routes(*(route(i, OTHER, 1) for i in range(1025))),
    "nexthop 3: there is no nexthop 9": with_nexthops({3: ref(9)}),
    "nexthop 1 would contain itself": with_nexthops({1: ref(2)}),
    "nexthop 4: Linux cannot share load": with_nexthops({3: REJECT,
                                                         4: load_balance({1: 1, 3: 1})}),
    "nexthop 1: it has sharing-flag false": with_nexthops({1: exclusive(address(A)), 3: ref(1)}),
    "a session has one profile": with_nexthops({
        id: address(B) | {"frr-i2rs:bfd": {"profile": f"p{id}"}} for id in (3, 4)}),
}


def test_an_invalid_candidate_is_refused_with_the_cause_and_changes_nothing(r1):
    replace(r1, rib_config(RIB, GOOD, [route(1, PREFIX, 2)]))
    before = state(r1), running(r1), zebra_messages(r1)
    for cause, config in INVALID.items():
        with r1.client.candidate() as candidate:
            candidate.load(config, replace=True)
            for phase in "VALIDATE", "PREPARE", "ALL":
                with pytest.raises(Error, match=cause):
                    candidate.commit(phase)
    assert (state(r1), running(r1), zebra_messages(r1)) == before


def test_two_phase_commit_holds_off_rpcs_that_could_break_it(r1):
    r1.client.rib_add("default:free")
    late = route(1, OTHER, address(B))
    with r1.client.candidate() as candidate, r1.client.candidate() as rival:
        candidate.load(instance(rib_config(RIB, routes=[route(1, PREFIX, address(A))])))
        candidate.commit("PREPARE")
        with pytest.raises(Refused, match="prepared configuration commit"):
            r1.client.rib_add(RIB, "ipv6")
        candidate.commit("ABORT")
        assert r1.client.rib_leaf(RIB, "name") is None

        r1.client.rib_add(RIB)
        candidate.commit("PREPARE")
        for write in (lambda: r1.client.route_add(RIB, [late]), lambda: r1.client.rib_delete(RIB),
                      lambda: r1.client.nh_add(RIB, DISCARD)):
            with pytest.raises(Refused, match="prepared configuration commit"):
                write()
        r1.client.route_add("default:free", [late])
        rival.load(instance(rib_config("default:rival")))
        rival.commit("VALIDATE")
        assert "another transaction" in refusal(r1, "lookup-limit 3")
        assert forwards_by(r1, PREFIX) == set()

        candidate.commit("APPLY")
    wait_for(lambda: forwards_by(r1, PREFIX), {A})
    assert r1.client.rib_leaf("default:rival", "name") is None
    r1.client.nh_add(RIB, DISCARD)


def test_what_is_there_already_is_taken_over_undisturbed(r1):
    nexthops = {1: address(A), 2: address(B), 3: load_balance({1: 1, 2: 1})}
    r1.client.rib_add(RIB)
    for id, content in nexthops.items():
        r1.client.nh_add(RIB, content, id)
    r1.client.route_add(RIB, [route(1, PREFIX, 3), route(2, OTHER, 3)])

    config = rib_config(RIB, nexthops, [route(1, PREFIX, 3)])
    assert sent_by(r1, lambda: replace(r1, config)) == ({}, set())
    assert [route_status(r1, RIB, index)["frr-i2rs:owner"] for index in (1, 2)] == [
        "(configuration)", "(anonymous)"]
    assert r1.client.rib_leaf(RIB, "frr-i2rs:owner") == "(configuration)"
    assert OTHER not in running(r1)
    assert len(ribs(r1.client.get(rib_path(RIB), "CONFIG"))[0]["route-list"]) == 1


@pytest.mark.parametrize("options", [{"family": "ipv6"}, {"vrf": "red"}, {"table_id": 7}])
def test_a_clients_rib_of_another_kind_is_not_replaced(r1, options):
    r1.client.rib_add(RIB)
    with pytest.raises(Error, match=re.escape('(anonymous) uses it as an ipv4 RIB in VRF "def')):
        replace(r1, rib_config(RIB, **options))


def test_a_configured_rib_can_move_to_another_table(r1):
    for options, table in ({}, "main"), ({"table_id": 7}, "7"), ({}, "main"):
        replace(r1, rib_config(RIB, {1: address(A)}, [route(1, PREFIX, 1)], **options))
        assert [each.get("table", "main") for each in r1.routes(f"table all {PREFIX}")] == [table]


def test_the_rpf_check_changes_in_place(r1):
    def config(**options):
        return rib_config(RIB, routes=[route(1, PREFIX, address(A))], **options)

    replace(r1, config())
    for check in True, False:
        assert sent_by(r1, lambda: replace(r1, config(rpf_check=check))) == ({}, set())
        assert r1.client.rib_leaf(RIB, "ip-rpf-check") == check
        assert ("fib saddr" in r1.run("nft list ruleset")) == check


def test_clients_can_build_on_configured_nexthops(r1):
    base = {1: address(A), 2: address(B)}
    replace(r1, rib_config(RIB, base))
    r1.client.nh_add(RIB, load_balance({1: 1, 2: 1}), 10)
    r1.client.route_add(RIB, [route(i, f"10.1.{i}.0/24", 1) for i in range(5)])

    for cause, config, limit in [
        (r"nexthop 1 cannot be removed: route \d of \(anonymous\)", {2: address(B)}, 16),
        (r"nexthop 2 cannot be removed: nexthop 10 of \(anonymous\)", {1: address(A)}, 16),
        ("nexthop 10: Linux cannot share load", base | {2: REJECT}, 16),
        ("nexthop 1: it has sharing-flag false", base | {1: exclusive(address(A))}, 16),
        ("nexthop 10: .* past the lookup-limit of 1", base, 1),
        # It would be gone after a reboot.
        ("there is no nexthop 10", base | {3: ref(10)}, 16),
    ]:
        with pytest.raises(Error, match=cause):
            replace(r1, rib_config(RIB, config), lookup_limit=limit)

    replace(r1, rib_config(RIB, base | {1: address(B)}))
    assert forwards_by(r1, "10.1.3.0/24") == {B}
    # As with rib-delete by a client of higher priority, the RIB takes all that is in it along.
    replace(r1)
    assert forwards_by(r1, "10.1.3.0/24") == set()


def test_the_lookup_limit_governs_clients_and_recursion(r1):
    r1.client.rib_add(RIB)
    r1.client.nh_add(RIB, address("192.0.2.1"), 1)
    r1.client.route_add(RIB, [route(1, PREFIX, address(A))])
    wait_for(lambda: nexthop_state(r1, RIB, 1), "resolved")

    r1.configure("i2rs\nlookup-limit 1")
    wait_for(lambda: nexthop_state(r1, RIB, 1), "lookup-limit-exceeded")
    with pytest.raises(Refused, match="lookup-limit of 1"):
        r1.client.nh_add(RIB, ref(1))

    r1.configure("i2rs\nno lookup-limit")
    wait_for(lambda: nexthop_state(r1, RIB, 1), "resolved")
    r1.client.nh_add(RIB, ref(1))
    assert "past the lookup-limit of 1" in refusal(r1, "lookup-limit 1")


def refused_whole(router, cause, config):
    before = state(router), running(router)
    with pytest.raises(Error, match=cause):
        router.client.configure(config)
    assert (state(router), running(router)) == before


def add_side_rib(router, *routes):
    router.client.rib_add("side", vrf="default", table_id=100)
    router.client.route_add("side", routes)


def test_a_commit_cannot_close_a_loop_through_clients_routes(r1):
    replace(r1, rib_config(RIB, {1: address(A)}))
    add_side_rib(r1, *(route(i, f"10.{100 + i}.0.0/16", lookup(RIB)) for i in range(9)))
    r1.client.route_add(RIB, [route(i, f"10.{105 + i}.0.0/16", 1) for i in range(10, 19)])
    for prefix in "10.100.0.0/16", "10.100.1.0/24", "0.0.0.0/0":
        refused_whole(r1, "route 1: the lookups for 10.1.* would form a loop",
                      instance(rib_config(RIB, routes=[route(1, prefix, lookup("side"))])))

    # The route that would loop is a client's, and is one among many of the nexthop's.
    r1.client.route_add("side", [route(9, "10.119.0.0/16", lookup(RIB))])
    with pytest.raises(Error, match="nexthop 1: the lookups for 10.119.0.0/16 would form a loop"):
        replace(r1, rib_config(RIB, {1: lookup("side")}))

    # No packet gets as far as the route that leads back.
    r1.client.route_add("side", [route(10, "10.100.1.0/24", address(B))])
    replace(r1, rib_config(RIB, {1: address(A)}, [route(1, "10.100.1.0/24", lookup("side"))]))


def test_a_commit_can_turn_a_lookup_round(r1):
    def config(near, far):
        return [rib_config(RIB, routes=[route(1, PREFIX, near)] if near else []),
                rib_config("side", routes=[route(1, PREFIX, far)] if far else [], vrf="default",
                           table_id=100)]

    replace(r1, *config(lookup("side"), None))
    replace(r1, *config(None, lookup(RIB)))
    assert route_status(r1, "side", 1)["frr-i2rs:detail"] == "installed"


def test_a_loop_among_clients_does_not_hold_up_a_commit(r1):
    replace(r1, rib_config(RIB))
    add_side_rib(r1, route(1, PREFIX, DISCARD), route(2, "192.0.0.0/16", lookup(RIB)))
    r1.client.route_add(RIB, [route(1, PREFIX, lookup("side"))])
    r1.client.route_delete("side", [1])
    replace(r1, rib_config(RIB, routes=[route(2, OTHER, lookup("side"))]))
    assert route_status(r1, RIB, 2)["frr-i2rs:detail"] == "installed"


def crowd(router, count):
    router.client.rib_add("default:crowd")
    router.client.route_add("default:crowd", [route(i, PREFIX, DISCARD) for i in range(count)])


ONE_ROUTE = instance(rib_config(RIB, routes=[route(1, PREFIX, address(A), 1)]))
ONE_STATIC = statics({PREFIX: hop(A)})
FULL = "limit of 1024 routes with the same match"


def test_all_that_a_commit_adds_counts_against_a_shared_limit(r1):
    crowd(r1, 1023)
    refused_whole(r1, FULL, statics({PREFIX: listed(hop(A), hop(B, preference=2))}))
    refused_whole(r1, FULL, ONE_ROUTE | ONE_STATIC)
    r1.client.configure(ONE_STATIC)
    refused_whole(r1, FULL, ONE_ROUTE)
    r1.client.configure(statics({PREFIX: hop(B)}))
    wait_for(lambda: forwards_by(r1, PREFIX), {B})


@pytest.mark.parametrize("config", [ONE_ROUTE, ONE_STATIC], ids=["route", "static"])
def test_a_prepared_commit_keeps_its_room(r1, config):
    crowd(r1, 1022)
    with r1.client.candidate() as candidate:
        candidate.load(config)
        candidate.commit("PREPARE")
        r1.client.route_add("default:crowd", [route(2000, PREFIX, DISCARD)])
        with pytest.raises(Refused, match="prepared configuration commit"):
            r1.client.route_add("default:crowd", [route(2001, PREFIX, DISCARD)])
        with pytest.raises(Refused, match="prepared configuration commit"):
            r1.client.rib_add("default:last")
        candidate.commit("APPLY")
    wait_for(lambda: forwards_by(r1, PREFIX), {A})
    r1.client.rib_add("default:last")
