# SPDX-License-Identifier: GPL-2.0-or-later
"""The harness in the guest, whose kernel has what the other tests go there for."""

import pytest
from i2rslab import Lab, count_flows, wait_for

pytestmark = pytest.mark.guest


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        lab.link(lab.router("r1", ["zebra", "i2rsd"]), lab.host("h1"), "10.0.1.0/24", mpls=True)
        yield lab.start()


def test_modules_load_on_demand(lab):
    ipv4, ipv6 = "remote 192.0.2.1", "remote 2001:db8::1"
    kinds = {"dummy": "", "vrf": "table 10", "vxlan": "id 1 dstport 4789", "ipip": ipv4,
             "gre": ipv4, "sit": ipv4, "ip6gre": ipv6, "ip6tnl": ipv6}
    lab.r1.ip(*(f"link add x-{kind} type {kind} {options}" for kind, options in kinds.items()))
    lab.r1.run("nft 'add table netdev t; add chain netdev t c; add rule netdev t c dup to lo'")
    lab.r1.run("tc action add action mirred egress mirror dev lo")
    wait_for(lambda: "x-vrf" in lab.r1.vty("zebra", "show vrf"))


def test_labelled_packets_pass(lab):
    port = lab.h1.port("r1")
    assert "MPLS support enabled: yes" in lab.r1.vty("zebra", "show mpls status")
    lab.r1.ip(f"route add 192.0.2.0/24 encap mpls 100 via {port.ipv4}")
    assert count_flows(lab.r1, "192.0.2.1", [port], 100) == {port: 100}
