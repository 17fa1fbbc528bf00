#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Share traffic between two uplinks by weight, and change the weights without touching a route.

    tools/sandbox examples/steering.py
"""

import lab
from i2rs import Client
from i2rs.model import address, load_balance, route

# The controller

RIB = "default"


class Steering:
    """All routes use one nexthop, so replacing it moves them all, however many there are."""

    def __init__(self, client: Client, gateways: dict[str, str], prefixes: list[str]) -> None:
        self.client = client
        client.rib_add(RIB)
        self.uplinks = {name: client.nh_add(RIB, address(gateway))
                        for name, gateway in gateways.items()}
        self.shared = client.nh_add(RIB, load_balance({id: 1 for id in self.uplinks.values()}))
        client.route_add(RIB, [route(index, prefix, self.shared)
                               for index, prefix in enumerate(prefixes, 1)])
        client.wait_installed(RIB)

    def steer(self, weights: dict[str, int]) -> None:
        """Weights are from 1 to 99. To drain an uplink, leave it out."""
        members = {self.uplinks[name]: weight for name, weight in weights.items()}
        self.client.nh_add(RIB, load_balance(members), id=self.shared)
        self.client.wait_installed(RIB)


# The lab: client --- router === server, over the links east and west

FLOWS = 4000


def expect_shares(net: lab.Lab, weights: dict[str, int]) -> None:
    counts = lab.send_flows(net, FLOWS)
    print(f"{FLOWS} flows: " + ", ".join(f"{n / FLOWS:.0%} over {to}" for to, n in counts.items()))
    lab.check(sum(counts.values()) == FLOWS, "every flow to arrive")
    for link, count in counts.items():
        share = weights.get(link, 0) / sum(weights.values())
        # Flows are hashed, so a share is met only roughly.
        lab.check(abs(count / FLOWS - share) < 0.05 and bool(count) == bool(share),
                  f"{share:.0%} over {link}")


def main() -> None:
    net = lab.Lab()
    net.link("east")
    net.link("west")

    with Client() as client:
        lab.step("A thousand routes share two uplinks equally")
        prefixes = [lab.PREFIX] + [f"100.64.{n // 256}.{n % 256}/32" for n in range(999)]
        steering = Steering(client, {"east": "10.0.1.2", "west": "10.0.2.2"}, prefixes)
        expect_shares(net, {"east": 1, "west": 1})

        with lab.route_events() as events:
            for weights in {"east": 80, "west": 20}, {"east": 25, "west": 75}, {"west": 1}:
                lab.step(f"The weights become {weights}")
                steering.steer(weights)
                expect_shares(net, weights)
        print(f"\nThe kernel saw {len(events)} routes change.")
        lab.check(not events, "no route to be rewritten")


if __name__ == "__main__":
    main()
