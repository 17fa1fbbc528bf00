# SPDX-License-Identifier: GPL-2.0-or-later
"""Static routes in a VRF, and that VRF's RIBs, as it comes and goes."""

import pytest
from i2rslab import Lab, wait_for
from routing_model import active_route, entries, hop, ribs, statics

pytestmark = pytest.mark.guest

NETWORK = "198.51.100.0/24"


def test_a_vrf_that_appears_later():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("h1", loopback=["198.51.100.1/32"]), "10.0.1.0/24")
        lab.start()
        r1.client.configure(statics({NETWORK: hop("10.0.1.2", tag=3)}, **{"frr-i2rs:vrf": "red"}))

        r1.ip("link add red type vrf table 10", "link set red up", "link set r1-h1 master red")
        wait_for(lambda: r1.ping("198.51.100.1", "red"))
        assert {name: rib.get("default-rib", True) for name, rib in ribs(r1).items()} == {
            "ipv4-primary": True, "ipv6-primary": True, "red:ipv4": False, "red:ipv6": False}
        (route,) = entries(r1, NETWORK, "red:ipv4")
        assert (route["source-protocol"], route["tag"]) == ("static", [3])
        assert active_route(r1, "198.51.100.1", "red:ipv4")["next-hop"] == {
            "outgoing-interface": "r1-h1", "next-hop-address": "10.0.1.2"}
        assert not active_route(r1, "198.51.100.1")

        r1.ip("link delete red")
        wait_for(lambda: sorted(ribs(r1)), ["ipv4-primary", "ipv6-primary"])
        assert not r1.routes(NETWORK)
