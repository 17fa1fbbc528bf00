# SPDX-License-Identifier: GPL-2.0-or-later
"""The kernel comes back to what the RIB says: after zebra's absence, and after outside damage."""

import pytest
from i2rs.model import address, interface, load_balance, protection, route, special
from i2rslab import Lab, wait_for
from i2rslab.state import (INACTIVE, INSTALLED, Events, clear, forwards_by, our_groups, route_state,
                           route_status, settle, states)

V4, V6 = "default", "default:ipv6"
A, B = "10.0.1.2", "10.0.2.2"

ROUTES = [
    (V4, "192.0.2.1/32", address(A), {A}),
    (V4, "192.0.2.2/32", load_balance({1: 1, 2: 2}), {A, B}),
    (V4, "192.0.2.3/32", protection({2: 1, 1: 2}), {B}),
    (V4, "192.0.2.4/32", interface("r1-b"), {"r1-b"}),
    (V4, "192.0.2.5/32", special("discard"), {"blackhole"}),
    (V4, "192.0.2.6/32", address("172.16.0.1"), {B}),
    (V4, "192.0.2.7/32", address("192.0.2.1"), {A}),
    (V6, "2001:db8:f::/64", address("2001:db8:1::2"), {"2001:db8:1::2"}),
]
GROUPS = 6


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("a"), "10.0.1.0/24", "2001:db8:1::/64")
        lab.link(r1, lab.host("b"), "10.0.2.0/24")
        yield lab.start()


@pytest.fixture
def r1(lab):
    lab.r1.ip(f"route replace 172.16.0.0/16 via {B}")
    yield lab.r1
    clear(lab.r1)


def program(router):
    router.client.rib_add(V4)
    router.client.rib_add(V6, "ipv6")
    router.client.nh_add(V4, address(A), id=1)
    router.client.nh_add(V4, address(B), id=2)
    for index, (rib, prefix, via, _) in enumerate(ROUTES):
        router.client.route_add(rib, [route(index, prefix, via)])


def converge(router):
    def picture():
        return ([(forwards_by(router, prefix), route_state(router, rib, index))
                 for index, (rib, prefix, _, _) in enumerate(ROUTES)], len(our_groups(router)))

    expected = ([(ways, INSTALLED) for _, _, _, ways in ROUTES], GROUPS)
    wait_for(picture, expected)
    settle(router)
    wait_for(picture, expected)


def test_zebra_starts_last(r1):
    r1.stop("i2rsd")
    r1.stop("zebra")
    r1.start("i2rsd", wait=False, empty=True)
    r1.client.wait_ready()
    program(r1)
    settle(r1)
    assert route_state(r1, V4, 0) == INACTIVE
    assert route_status(r1, V4, 0)["frr-i2rs:unresolved-reason"] == "zebra-unavailable"

    r1.start("zebra")
    converge(r1)


@pytest.mark.parametrize("how", ["stop", "kill", "retain"])
def test_only_zebra_restarts(r1, how):
    if how == "retain":
        r1.restart("zebra", "--retain")
    program(r1)
    converge(r1)

    with Events(r1) as events:
        r1.kill("zebra") if how == "kill" else r1.stop("zebra")
        wait_for(lambda: route_state(r1, V4, 0), INACTIVE)
        assert bool(r1.routes("proto 199")) == (how != "stop")
        r1.start("zebra")
        converge(r1)
        wait_for(lambda: [change[:2] for change in events.of_route(0)], [INACTIVE, INSTALLED])

    # Tracking has come back too.
    r1.ip(f"route replace 172.16.0.0/16 via {A}")
    wait_for(lambda: forwards_by(r1, "192.0.2.6/32"), {A})


def test_what_changed_while_zebra_was_away_is_learned(r1):
    r1.ip("link add gone type veth peer name gone-peer", "link set gone up",
          "link set gone-peer up")
    r1.client.rib_add(V4)
    r1.client.route_add(V4, [route(1, "198.51.100.0/24", interface("gone")),
                             route(2, "203.0.113.0/24", address(A))])
    wait_for(lambda: route_state(r1, V4, 1), INSTALLED)

    r1.stop("zebra")
    r1.ip("link del gone")
    r1.client.route_add(V4, [route(3, "192.0.2.0/24", address(A))])
    r1.client.route_delete(V4, [2])
    r1.start("zebra")
    wait_for(lambda: [each["dst"] for each in r1.routes("proto 199")], ["192.0.2.0/24"])
    assert route_status(r1, V4, 1)["frr-i2rs:unresolved-reason"] == "interface-absent"


def member_id(router, gateway):
    return next(each["id"] for each in router.nexthops("protocol 199")
                if each.get("gateway") == gateway)


@pytest.mark.parametrize("damage", [
    lambda r1: [f"route del {prefix}" for _, prefix, _, _ in ROUTES],
    lambda r1: [f"nexthop del id {each['id']}" for each in our_groups(r1)],
    lambda r1: [f"nexthop del id {member_id(r1, A)}"],
    lambda r1: [f"nexthop replace id {member_id(r1, A)} via 10.0.1.99 dev r1-a"],
    lambda r1: [f"nexthop replace id {r1.routes('192.0.2.2')[0]['nhid']} group {member_id(r1, A)}"],
    lambda r1: ["nexthop flush"],
], ids=["routes", "groups", "member", "changed-member", "changed-group", "all"])
def test_outside_damage_is_repaired(r1, damage):
    with Events(r1) as events:
        program(r1)
        converge(r1)
        commands = damage(r1)
        with r1.frozen("zebra"):
            r1.ip(*commands)
        converge(r1)
        wait_for(lambda: {change["route-index"]: states(change)
                          for change in events.named("route-change")},
                 {str(index): INSTALLED for index in range(len(ROUTES))})
