# SPDX-License-Identifier: GPL-2.0-or-later
"""i2rs routes among other protocols: competing by preference, and redistribution."""

import pytest
from i2rs.model import address, new_attributes, new_vendor_attributes, route, update
from i2rslab import Lab, wait_for
from i2rslab.state import INSTALLED, UNINSTALLED, Events, clear, route_state, route_status, settle

RIB = "default"
VIA = address("10.0.1.2")
OSPF_PREFIX, STATIC_PREFIX = "192.0.2.2/32", "198.51.100.0/24"
RESOLVED, LOWER, HIGHER = "resolved-nexthop", "lower-route-preference", "higher-route-preference"

CONFIG = """
interface {name}-{peer}
 ip ospf area 0
 ip ospf network point-to-point
 ip ospf dead-interval minimal hello-multiplier 5
interface lo
 ip ospf area 0
router ospf
 ospf router-id 10.0.12.{own}
 timers throttle lsa all 0
 timers lsa min-arrival 0
route-map tags permit 10
 match tag 7
 set metric 77
route-map tags permit 20
router bgp 6500{own}
 no bgp ebgp-requires-policy
 neighbor 10.0.12.{other} remote-as external
 neighbor 10.0.12.{other} timers connect 1
 address-family ipv4 unicast
  redistribute i2rs route-map tags
"""


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        protocols = ["mgmtd", "zebra", "ospfd", "bgpd"]
        r1 = lab.router("r1", [*protocols, "staticd", "i2rsd"],
                        CONFIG.format(name="r1", peer="r2", own=1, other=2))
        r2 = lab.router("r2", protocols, CONFIG.format(name="r2", peer="r1", own=2, other=1),
                        loopback=[OSPF_PREFIX])
        lab.link(r1, r2, "10.0.12.0/24")
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        yield lab.start()


@pytest.fixture
def r1(lab):
    lab.r1.client.rib_add(RIB)
    yield lab.r1
    clear(lab.r1)


def device(router, prefix):
    return [each["dev"] for each in router.routes(prefix)]


def test_behind_a_static_route_that_is_withdrawn(r1):
    static = f"ip route {STATIC_PREFIX} 10.0.12.2 10"
    r1.configure(static)
    wait_for(lambda: device(r1, STATIC_PREFIX), ["r1-r2"])

    with Events(r1) as events:
        r1.client.route_add(RIB, [route(1, STATIC_PREFIX, VIA, 20)])
        settle(r1)
        assert route_state(r1, RIB, 1) == UNINSTALLED
        assert route_status(r1, RIB, 1)["frr-i2rs:detail"] == "other-protocol-preferred"

        for line, state, way in [(f"no {static}", INSTALLED, "r1-h1"),
                                 (static, UNINSTALLED, "r1-r2")]:
            r1.configure(line)
            wait_for(lambda: route_state(r1, RIB, 1), state)
            wait_for(lambda: device(r1, STATIC_PREFIX), [way])

        r1.client.route_delete(RIB, [1])
        settle(r1)
        wait_for(lambda: events.of_route(1), [(*UNINSTALLED, {RESOLVED, HIGHER}),
                                              (*INSTALLED, {LOWER}), (*UNINSTALLED, {HIGHER}),
                                              "deleted"])


def test_winning_and_losing_against_ospf(r1):
    wait_for(lambda: device(r1, OSPF_PREFIX), ["r1-r2"], timeout=60)

    with Events(r1) as events:
        r1.client.route_add(RIB, [route(1, OSPF_PREFIX, VIA, 109)])
        settle(r1)
        assert device(r1, OSPF_PREFIX) == ["r1-h1"]
        for preference, way in (111, "r1-r2"), (0, "r1-h1"):
            r1.client.route_update(RIB, [update(1, new_attributes(preference))])
            settle(r1)
            assert device(r1, OSPF_PREFIX) == [way]
        wait_for(lambda: events.of_route(1), [(*INSTALLED, {RESOLVED, LOWER}),
                                              (*UNINSTALLED, {HIGHER}), (*INSTALLED, {LOWER})])

    r1.client.route_delete(RIB, [1])
    settle(r1)
    assert device(r1, OSPF_PREFIX) == ["r1-r2"]


def test_redistribution_into_bgp_unless_local_only(lab, r1):
    def learned():
        routes = lab.r2.vty_json("bgpd", "show bgp ipv4 unicast json").get("routes", {})
        return {prefix: paths[0].get("metric", 0) for prefix, paths in routes.items()}

    first, second = "203.0.113.0/25", "203.0.113.128/25"
    r1.client.route_add(RIB, [route(1, first, VIA, local_only=True), route(2, second, VIA)])
    wait_for(learned, {second: 0}, timeout=60)
    assert device(r1, first) == device(r1, second) == ["r1-h1"]

    r1.client.route_update(RIB, [update(1, new_attributes()),
                                 update(2, new_attributes(local_only=True))])
    wait_for(learned, {first: 0})
    r1.client.route_update(RIB, [update(1, new_vendor_attributes(tag=7))])
    wait_for(learned, {first: 77})

    # A protocol that asks later gets the routes by another way through zebra.
    for line, routes in ("no redistribute i2rs", {}), ("redistribute i2rs", {first: 0}):
        r1.configure(f"router bgp 65001\n address-family ipv4 unicast\n  {line}")
        wait_for(learned, routes)
