# SPDX-License-Identifier: GPL-2.0-or-later
"""Restarts of i2rsd with routes in a VRF and with LSPs."""

import pytest
from i2rs.model import address, match_label, route
from i2rslab import Lab, wait_for
from i2rslab.state import INSTALLED, PROTOCOL, our_groups, route_state, settle

pytestmark = pytest.mark.guest


def test_vrfs_and_lsps_are_kept_and_swept():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("a"), "10.0.1.0/24", mpls=True)
        lab.link(r1, lab.host("b"), "10.0.2.0/24")
        lab.start()
        r1.ip("link add red type vrf table 10", "link set red up", "link set r1-b master red")

        def kernel():
            return ({each["dst"] for each in r1.ip_json("-f mpls route")},
                    {each["dst"] for each in r1.routes(f"table 10 proto {PROTOCOL}")},
                    len(our_groups(r1)))

        def add(number):
            r1.client.route_add("red", [route(number, f"192.0.{number}.0/24", address("10.0.2.2"))])
            r1.client.route_add("labels", [route(number, match_label(100 + number),
                                                 address("10.0.1.2"))])

        r1.client.rib_add("red", vrf="red")
        r1.client.rib_add("labels", "mpls", vrf="default")
        add(1)
        r1.run("cp -p /run/frr/i2rsd.journal /run/frr/earlier")
        add(2)
        both = {"101", "102"}, {"192.0.1.0/24", "192.0.2.0/24"}, 1
        wait_for(kernel, both)

        r1.kill()
        wait_for(lambda: "Keeping the routes" in r1.log("zebra"))
        assert kernel() == both
        r1.run("mv /run/frr/earlier /run/frr/i2rsd.journal")
        r1.start()
        wait_for(kernel, ({"101"}, {"192.0.1.0/24"}, 1))
        settle(r1)
        assert route_state(r1, "red", 1) == route_state(r1, "labels", 1) == INSTALLED

        r1.configure("i2rs\nrestart-time 1")
        r1.kill()
        wait_for(kernel, (set(), set(), 0))
