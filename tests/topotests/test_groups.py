# SPDX-License-Identifier: GPL-2.0-or-later
"""Load-balancing and protection, measured with real flows."""

import pytest
from i2rs import Refused
from i2rs.model import address, interface, load_balance, protection, route, special
from i2rslab import Lab, Traffic, count_flows, wait_for
from i2rslab.state import (INACTIVE, INSTALLED, Events, clear, forwards_by, kernel_shares,
                           nexthop_state, nexthop_status, our_groups, route_state, settle,
                           zebra_messages)

RIB, RIB6 = "default", "default:ipv6"
PREFIX, HOST = "192.0.2.0/24", "192.0.2.1"
PREFIX6, HOST6 = "2001:db8:f::/64", "2001:db8:f::1"
PEERS = range(1, 7)
FLOWS = 8000


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["mgmtd", "zebra", "staticd", "i2rsd"], "".join(
            f"ip route 172.16.0.{n}/32 {gateway(n)}\n" for n in PEERS))
        lab.link(r1, lab.host("src"), "10.0.0.0/24", "2001:db8::/64")
        for n in PEERS:
            lab.link(r1, lab.host(f"n{n}", [f"{HOST}/32"]), f"10.0.{n}.0/24", f"2001:db8:{n}::/64")
        yield lab.start()


@pytest.fixture
def r1(lab):
    """Nexthops 1 to 6 are the neighbours, and 11 to 16 are reached through them."""
    lab.r1.client.rib_add(RIB)
    for n in PEERS:
        lab.r1.client.nh_add(RIB, address(gateway(n)), id=n)
        lab.r1.client.nh_add(RIB, address(f"172.16.0.{n}"), id=10 + n)
    for n in PEERS:
        wait_for(lambda: nexthop_state(lab.r1, RIB, 10 + n), "resolved")
    yield lab.r1
    for n in PEERS:
        port(lab, n).up()
    clear(lab.r1)


def gateway(n):
    return f"10.0.{n}.2"


def port(lab, n):
    return lab[f"n{n}"].port("r1")


def ports(lab):
    return [port(lab, n) for n in PEERS]


def use(router, content, **members):
    """Make content nexthop 100, after the members given as n20=..., and route PREFIX by it."""
    for name, member in members.items():
        router.client.nh_add(RIB, member, id=int(name[1:]))
    router.client.nh_add(RIB, content, id=100)
    if not router.client.route(RIB, 1):
        router.client.route_add(RIB, [route(1, PREFIX, 100)])
    settle(router)


def assert_shares(lab, expected, host=HOST):
    """expected maps neighbours to percentages. The others must get no packet at all."""
    flows = FLOWS if len(expected) > 1 else 2000
    count_flows(lab.src, host, ports(lab), 100)  # Neighbour discovery queues only a few packets.
    counts = count_flows(lab.src, host, ports(lab), flows)
    shares = {n: 100 * counts[port(lab, n)] / flows for n in PEERS if counts[port(lab, n)]}
    assert shares == pytest.approx(expected, abs=3)


def armed(router):
    """The gateways in our only kernel group, standbys included."""
    nexthops = {each["id"]: each for each in router.nexthops()}
    (group,) = our_groups(router)
    return {nexthops[member["id"]].get("gateway") for member in group["group"]}


def test_shares_follow_the_weights(lab, r1):
    use(r1, load_balance({1: 10, 2: 20, 3: 70}))
    assert_shares(lab, {1: 10, 2: 20, 3: 70})
    use(r1, load_balance({1: 0, 2: 0, 14: 0, 15: 0}))
    assert_shares(lab, {1: 25, 2: 25, 4: 25, 5: 25})
    # The same neighbour, reached directly and recursively.
    use(r1, load_balance({1: 1, 11: 2, 2: 1}))
    assert_shares(lab, {1: 75, 2: 25})


def test_nested_shares_multiply(lab, r1):
    use(r1, load_balance({20: 1, 21: 3}),
        n20=load_balance({1: 1, 2: 3}), n21=load_balance({13: 3, 14: 5}))
    assert_shares(lab, {1: 6.25, 2: 18.75, 3: 28.1, 4: 46.9})
    assert sorted(float(path["share"]) for path in nexthop_status(r1, RIB, 100)["path"]) == \
        pytest.approx([6.25, 18.75, 28.125, 46.875], abs=0.01)


def test_shares_multiply_through_recursion(lab, r1):
    r1.client.route_add(RIB, [route(2, "172.17.0.0/16", load_balance({1: 1, 2: 3}))])
    use(r1, load_balance({20: 4, 3: 1}), n20=address("172.17.0.1"))
    wait_for(lambda: len(forwards_by(r1, PREFIX)), 3)
    assert_shares(lab, {1: 20, 2: 60, 3: 20})


def test_ipv6_groups(lab, r1):
    r1.client.rib_add(RIB6, "ipv6")
    for n in 1, 2, 3:
        r1.client.nh_add(RIB6, address(port(lab, n).link_local, f"r1-n{n}") if n == 1
                         else address(port(lab, n).ipv6), id=n)
    r1.client.nh_add(RIB6, load_balance({1: 1, 2: 3}), id=4)
    r1.client.route_add(RIB6, [route(1, PREFIX6, protection({4: 1, 3: 2}))])
    settle(r1)
    assert_shares(lab, {1: 25, 2: 75}, HOST6)
    port(lab, 1).down()
    port(lab, 2).down()
    wait_for(lambda: forwards_by(r1, PREFIX6), {port(lab, 3).ipv6})
    assert_shares(lab, {3: 100}, HOST6)


def test_flapped_recursive_members_return_with_their_weights(lab, r1):
    use(r1, load_balance({10 + n: n for n in PEERS}))
    with Events(r1) as events:
        for _ in range(5):
            for n in 1, 3, 4, 6:
                port(lab, n).down()
            wait_for(lambda: forwards_by(r1, PREFIX), {gateway(2), gateway(5)})
            for n in 1, 3, 4, 6:
                port(lab, n).up()
            wait_for(lambda: kernel_shares(r1, r1.routes(PREFIX)[0]),
                     pytest.approx({gateway(n): n / 21 for n in PEERS}, abs=0.005))
        assert events.of_route(1) == []
    assert_shares(lab, {n: 100 * n / 21 for n in PEERS})


@pytest.mark.parametrize("frozen", ["zebra", "i2rsd"])
@pytest.mark.parametrize("via", [address(gateway(1)), interface("r1-n1")], ids=["group", "inline"])
def test_a_flap_too_fast_to_see(r1, via, frozen):
    use(r1, via)
    with r1.frozen(frozen):
        r1.ip("link set r1-n1 down", "link set r1-n1 up")
    wait_for(lambda: r1.routes(f"{PREFIX} proto 199"))
    settle(r1)
    wait_for(lambda: (route_state(r1, RIB, 1), len(r1.routes(PREFIX))), (INSTALLED, 1))


def test_the_kernel_fails_over_while_the_daemons_are_stopped(lab, r1):
    use(r1, protection({1: 1, 2: 2, 3: 3}))
    assert armed(r1) == {gateway(1), gateway(2)}
    assert_shares(lab, {1: 100})
    group = r1.routes(PREFIX)[0]["nhid"]
    sent = zebra_messages(r1)

    with Events(r1) as events:
        with r1.frozen("i2rsd", "zebra"):
            port(lab, 1).down()
            wait_for(lambda: forwards_by(r1, PREFIX), {gateway(2)})
            assert_shares(lab, {2: 100})
        wait_for(lambda: armed(r1), {gateway(2), gateway(3)})
        assert_shares(lab, {2: 100})

        with Traffic(lab.src, HOST, ports(lab)) as traffic:
            port(lab, 1).up()
            wait_for(lambda: armed(r1), {gateway(1), gateway(2)})
        assert traffic.lost == 0
        assert_shares(lab, {1: 100})
        assert events.of_route(1) == []
        assert events.of_nexthop(1) == ["unresolved", "resolved"]

    assert r1.routes(PREFIX)[0]["nhid"] == group
    assert zebra_messages(r1)["routes"] == sent["routes"]


def test_a_backup_waits_for_all_before_it(lab, r1):
    use(r1, protection({20: 1, 21: 2}),
        n20=load_balance({1: 1, 2: 2, 13: 3}), n21=protection({4: 10, 15: 20}))
    assert_shares(lab, {1: 16.7, 2: 33.3, 3: 50})
    for failed, shares in (3, {1: 33.3, 2: 66.7}), (2, {1: 100}), (1, {4: 100}), (4, {5: 100}):
        port(lab, failed).down()
        wait_for(lambda: nexthop_state(r1, RIB, failed), "interface-down")
        settle(r1)
        assert_shares(lab, shares)

    port(lab, 5).down()
    wait_for(lambda: route_state(r1, RIB, 1), INACTIVE)
    assert nexthop_state(r1, RIB, 100) == "no-member-resolved"
    port(lab, 2).up()
    wait_for(lambda: forwards_by(r1, PREFIX), {gateway(2)})


def test_protected_members_of_a_load_balance_keep_their_shares(lab, r1):
    use(r1, load_balance({20: 1, 21: 3}),
        n20=protection({1: 1, 2: 2}), n21=protection({3: 1, 4: 2}))
    assert_shares(lab, {1: 25, 3: 75})
    port(lab, 3).down()
    wait_for(lambda: forwards_by(r1, PREFIX), {gateway(1), gateway(4)})
    settle(r1)
    assert_shares(lab, {1: 25, 4: 75})


def test_a_default_route_does_not_keep_a_dead_neighbour_alive(lab, r1):
    r1.client.route_add(RIB, [route(2, "0.0.0.0/0", 3)])
    use(r1, protection({1: 1, 2: 2}))
    port(lab, 1).down()
    wait_for(lambda: "10.0.1.0/24" not in r1.vty_json("zebra", "show ip route json"))
    wait_for(lambda: nexthop_state(r1, RIB, 1), "interface-down")
    settle(r1)
    assert_shares(lab, {2: 100})


def test_discard_as_the_last_standby(lab, r1):
    r1.client.route_add(RIB, [route(2, "192.0.0.0/16", 2)])
    use(r1, protection({1: 1, 20: 2}), n20=special("discard"))
    assert_shares(lab, {1: 100})
    port(lab, 1).down()
    wait_for(lambda: forwards_by(r1, PREFIX), {"blackhole"})
    assert not any(count_flows(lab.src, HOST, ports(lab), 100).values())
    assert route_state(r1, RIB, 1) == INSTALLED
    port(lab, 1).up()
    wait_for(lambda: forwards_by(r1, PREFIX), {gateway(1)})


def test_a_change_is_one_group_update_and_no_routes(r1):
    use(r1, load_balance({20: 1, 3: 1}), n20=address(gateway(1)))
    r1.client.route_add(RIB, [route(n, f"198.51.100.{n}/32", 100) for n in range(2, 200)])
    settle(r1)

    for id, content in (20, address(gateway(2))), (100, load_balance({4: 1, 20: 9})):
        sent = zebra_messages(r1)
        r1.client.nh_add(RIB, content, id=id)
        settle(r1)
        assert zebra_messages(r1) - sent == {"groups": 1}
    assert forwards_by(r1, "198.51.100.199/32") == {gateway(2), gateway(4)}


def test_moving_between_forms_drops_no_packet(lab, r1):
    use(r1, address(gateway(1)), n20=interface("r1-n2"), n21=address("172.16.0.4"))
    with Traffic(lab.src, HOST, ports(lab)) as traffic:
        for content, ways in 3 * [
            (interface("r1-n2"), {"r1-n2"}),
            (load_balance({1: 1, 3: 1}), {gateway(1), gateway(3)}),
            (load_balance({1: 1, 20: 1}), {gateway(1), "r1-n2"}),
            (protection({21: 1, 3: 2}), {gateway(4)}),
            (protection({20: 1, 3: 2}), {"r1-n2"}),
            (address("172.16.0.5"), {gateway(5)}),
        ]:
            use(r1, content)
            assert forwards_by(r1, PREFIX) == ways
            traffic.send_more(20)
    assert (traffic.lost, traffic.duplicated) == (0, 0)
    wait_for(lambda: len(our_groups(r1)), 1)


@pytest.mark.parametrize("content, cause", [
    (load_balance({1: 0, 2: 1}), "all members or none"),
    (load_balance({1: 100}), "nexthop-lb-weight"),
    (protection({1: 0}), "nexthop-preference"),
    (load_balance({100: 1}), "cycle"),
    (special("discard-with-error"), "cannot share load with discard-with-error"),
])
def test_a_refused_replacement_changes_nothing(r1, content, cause):
    use(r1, load_balance({20: 1, 2: 1}), n20=address(gateway(1)))
    with pytest.raises(Exception, match=cause):
        r1.client.nh_add(RIB, content, id=20)
    settle(r1)
    assert forwards_by(r1, PREFIX) == {gateway(1), gateway(2)}


def test_nesting_stops_at_the_lookup_limit(r1):
    id = 1
    for _ in range(15):
        id = r1.client.nh_add(RIB, protection({id: 1}))
    with pytest.raises(Refused, match="lookup-limit of 16"):
        r1.client.nh_add(RIB, protection({id: 1}))
    with pytest.raises(Refused, match="lookup-limit of 16"):
        r1.client.nh_add(RIB, load_balance({2: 1}), id=1)
