#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Set up a label-switched path over three routers, with no signalling protocol: push, swap, pop.

    tools/sandbox --guest examples/mpls_path.py
"""

from typing import NamedTuple

import lab
from i2rs import Client, Error, Tree
from i2rs.model import address, chain, match, match_label, pop, push, route, swap

# The controller


class Hop(NamedTuple):
    router: Client
    # Where it sends the packet.
    gateway: str


def program(hop: Hop, family: str, what: Tree, operation: Tree) -> None:
    """Add a route whose nexthop is a chain: the label operation, and then the gateway."""
    client, rib = hop.router, f"default:{family}"
    client.rib_add(rib, family)
    steps = chain(client.nh_add(rib, operation), client.nh_add(rib, address(hop.gateway)))
    with client.subscribe("route-change") as changes:
        client.route_add(rib, [route(1, what, steps)])
        try:
            changes.wait_for(lambda each: each.data["rib-name"] == rib
                             and each.data.get("frr-i2rs:detail") == "installed")
        except Error as error:
            raise Error(f"{client.target} has not installed {what}: {error}") from None


def set_up_path(prefix: str, hops: list[Hop], labels: list[int]) -> None:
    """There is a label for each link between two hops."""
    # From the far end, so that no router sends a label that the next does not know yet.
    program(hops[-1], "mpls", match_label(labels[-1]), pop())
    for n in reversed(range(1, len(labels))):
        program(hops[n], "mpls", match_label(labels[n - 1]), swap(labels[n - 1], labels[n]))
    program(hops[0], "ipv4", match(prefix), push(labels[0]))


# The lab: client --- router --- transit --- egress --- server, with an i2rsd on each router

def add_router(net: lab.Lab, name: str, link: str, near: str) -> Client:
    net.node(name)
    net.link(link, near, name)
    lab.run(f"ip netns exec {name} sysctl -qw net.mpls.platform_labels=1000 "
            f"net.mpls.conf.{link}.input=1")
    socket = f"/run/frr/{name}/i2rsd.grpc"
    net.start(name, "zebra")
    net.start(name, "i2rsd", f"-M grpc:unix={socket}")
    client = Client(socket)
    client.wait_ready()
    return client


def top_label(frame: bytes) -> int | None:
    return int.from_bytes(frame[14:17], "big") >> 4 if frame[12:14] == b"\x88\x47" else None


def main() -> None:
    net = lab.Lab()
    lab.step("Three routers start. None has a route to the server")
    transit = add_router(net, "transit", "first", "router")
    egress = add_router(net, "egress", "second", "transit")
    net.link("last", "egress", "server")
    lab.expect_pings(net)

    lab.step("The controller programs each of them")
    with Client() as ingress, transit, egress:
        hops = [Hop(ingress, "10.0.1.2"), Hop(transit, "10.0.2.2"), Hop(egress, "10.0.3.2")]
        set_up_path(lab.PREFIX, hops, labels=[100, 200])
    lab.show("ip nexthop show protocol 199")
    lab.show("ip -n transit -family mpls route")
    lab.show("ip -n egress -family mpls route")

    lab.step("Packets follow the path, with these labels on the wire")
    with lab.Capture(net) as capture:
        lab.expect_pings(net, "first", "second", "last")
    for link, label in ("first", 100), ("second", 200), ("last", None):
        seen = {top_label(frame) for frame in capture.frames[link]}
        print(f"{link}: {', '.join(str(each or 'no label') for each in seen)}")
        lab.check(seen == {label}, f"{label or 'no label'} on {link}")


if __name__ == "__main__":
    main()
