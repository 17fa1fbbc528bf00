#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Protect a route with a backup, and let BFD find a failure that leaves the link up.

    tools/sandbox --with bfdd examples/bfd_failover.py
"""

import lab
from i2rs import Client, Subscription
from i2rs.model import address, bfd, protection, route
from i2rs.tree import bare

# The controller

RIB = "default"
PRIMARY, BACKUP = 1, 2


def protect(client: Client, prefix: str, primary: str, backup: str) -> None:
    """After this the router fails over and back by itself, with or without the controller."""
    client.rib_add(RIB)
    client.nh_add(RIB, bfd(address(primary), profile="quick"), id=PRIMARY)
    client.nh_add(RIB, address(backup), id=BACKUP)
    client.route_add(RIB, [route(1, prefix, protection({PRIMARY: 1, BACKUP: 2}))])


def primary_news(changes: Subscription) -> str:
    """Wait for the primary's next change: "resolved", or the reason why it is not."""
    news = changes.wait_for(lambda each: each.data["frr-i2rs:rib-name"] == RIB
                            and each.data["nexthop"].get("nexthop-id") == PRIMARY).data
    return bare(news.get("frr-i2rs:unresolved-reason", news["nexthop-state"]))


# The lab: client --- router === server, with a switch in the primary link and bfdd at both its ends

PROFILE = """configure
bfd
 profile quick
  receive-interval 100
  transmit-interval 100
  detect-multiplier 10"""
PEER = """
 peer 10.0.1.1
  profile quick"""


def expect_news(changes: Subscription, expected: str) -> None:
    news = primary_news(changes)
    print(f"i2rsd reports the primary: {news}")
    lab.check(news == expected, expected)


def main() -> None:
    net = lab.Lab()
    net.link("primary", switched=True)
    net.link("backup")
    lab.run(f"vtysh -c '{PROFILE}'")

    with Client() as client, client.subscribe("nexthop-resolution-status-change") as changes:
        lab.step("Until the neighbour answers BFD, the backup forwards")
        protect(client, lab.PREFIX, primary="10.0.1.2", backup="10.0.2.2")
        expect_news(changes, "bfd-down")
        lab.expect_pings(net, "backup")

        lab.step("The neighbour starts its bfdd, and the primary takes over")
        net.start("server", "zebra")
        net.start("server", "bfdd")
        lab.run(f"vtysh -N server -c '{PROFILE}{PEER}'")
        expect_news(changes, "resolved")
        lab.expect_pings(net, "primary")
        lab.show("vtysh -c 'show bfd peers brief'")

        lab.step("The switch stops forwarding. The router keeps carrier, so only BFD can tell")
        lab.show("ip -n primary link set switch down")
        expect_news(changes, "bfd-down")
        lab.expect_pings(net, "backup")
        lab.show("ip -brief link show dev primary")
        lab.check(lab.run("cat /sys/class/net/primary/carrier") == "1\n", "carrier on the primary")

        lab.step("The switch recovers, and the traffic returns")
        lab.show("ip -n primary link set switch up")
        expect_news(changes, "resolved")
        lab.expect_pings(net, "primary")


if __name__ == "__main__":
    main()
