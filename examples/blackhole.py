#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Drop attack traffic at the router, by its source or by its victim, and let it through again.

    tools/sandbox examples/blackhole.py
"""

import itertools

import lab
from i2rs import Client, Error, Tree
from i2rs.model import address, match, route, special

# The controller

RIB = "default:blackhole"


class Blackholes:
    """The blocks have a RIB of their own, so deleting it lifts them all and nothing else."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.indexes = itertools.count(1)
        client.rib_add(RIB)

    def block(self, what: Tree) -> int:
        """Return the block's index once the kernel is dropping the packets."""
        index = next(self.indexes)
        # Preference 1 beats BGP and the IGPs, and local-only keeps them from announcing it.
        self.client.route_add(RIB, [route(index, what, special("discard"), 1, local_only=True)])

        # The reply meant only "in the RIB".
        self.client.wait_installed(RIB)
        status = (self.client.route(RIB, index) or {}).get("route-status", {})
        if status.get("frr-i2rs:detail") != "installed":
            raise Error(f"block {index} is not in force: {status}")
        return index

    def lift(self, index: int) -> None:
        self.client.route_delete(RIB, [index])
        self.client.wait_installed(RIB)


# The lab: client --- router --- server

ATTACKER, BOTNET, BYSTANDER = "198.51.100.66", "198.51.100.0/24", "192.0.2.2"


def main() -> None:
    net = lab.Lab()
    net.link("uplink")
    lab.run(f"ip -n client address add {ATTACKER} dev lo; ip route add {BOTNET} via 10.0.0.1")

    with Client() as client:
        client.rib_add("default")
        client.route_add("default", [route(1, lab.PREFIX, address("10.0.1.2"))])
        blackholes = Blackholes(client)

        lab.step(f"A customer and the attacker, {ATTACKER}, both reach the server")
        lab.expect_pings(net, "uplink")
        lab.expect_pings(net, "uplink", source=ATTACKER)

        lab.step("Blocking the attacker's network leaves the customer alone")
        by_source = blackholes.block(match(src=BOTNET))
        lab.expect_pings(net, source=ATTACKER)
        lab.expect_pings(net, "uplink")

        lab.step("Against an attack from everywhere, giving up the victim saves its neighbours")
        by_victim = blackholes.block(match(dest=f"{lab.SERVER}/32"))
        lab.show(f"vtysh -c 'show i2rs route rib {RIB}'")
        lab.expect_pings(net)
        lab.expect_pings(net, "uplink", destination=BYSTANDER)

        lab.step("The attack is over")
        blackholes.lift(by_source)
        blackholes.lift(by_victim)
        lab.expect_pings(net, "uplink")
        lab.expect_pings(net, "uplink", source=ATTACKER)


if __name__ == "__main__":
    main()
