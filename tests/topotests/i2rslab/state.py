# SPDX-License-Identifier: GPL-2.0-or-later
"""What i2rsd says of its routes, what it notifies, and what the kernel has."""

import socket
import struct
import threading
from collections import Counter
from contextlib import contextmanager, suppress

from i2rs import INSTANCE, Error, rib_path
from i2rs.tree import bare, ribs

from .packets import SO_RCVBUFFORCE
from .waiting import wait_for

PROTOCOL = 199
RTMGRP_IPV4_ROUTE, RTMGRP_IPV6_ROUTE = 0x40, 0x400
RTM_DELROUTE, RTA_DST, RTA_SRC = 25, 1, 2

INSTALLED = ("active", "installed")
UNINSTALLED = ("active", "uninstalled")
INACTIVE = ("inactive", "uninstalled")


def states(node):
    """The two states in a route-status or a route-change."""
    return bare(node["route-state"]), bare(node["route-installed-state"])


def route_status(router, rib, index):
    return router.client.route(rib, index)["route-status"]


def route_state(router, rib, index):
    return states(route_status(router, rib, index))


def nexthop_status(router, rib, id):
    tree = router.client.get(f"{rib_path(rib)}/frr-i2rs:nexthop[nexthop-id='{id}']")
    return ribs(tree)[0]["frr-i2rs:nexthop"][0]["nexthop-status"]


def nexthop_state(router, rib, id):
    """The word "resolved", or why the nexthop is not."""
    return nexthop_status(router, rib, id).get("unresolved-reason", "resolved")


def settle(router):
    """Wait until nothing is in flight in any RIB."""
    leaf = "frr-i2rs:pending-routes"
    wait_for(lambda: router.client.get(f"{INSTANCE}/{leaf}")[INSTANCE[1:]][leaf], "0", timeout=120)


def clear(router):
    """Delete every RIB, and check that nothing of ours is left in the kernel."""
    for rib in ribs(router.client.get(f"{INSTANCE}/rib-list/name")):
        router.client.rib_delete(rib["name"])
    settle(router)
    assert [router.routes(f"table all proto {PROTOCOL}", family) for family in (4, 6)] == [[], []]
    wait_for(lambda: our_groups(router), [])


def our_groups(router):
    return [each for each in router.nexthops(f"protocol {PROTOCOL}") if "group" in each]


def kernel_shares(router, route, nexthops=None):
    """{gateway or device or route type: share} for an entry of routes(). Standbys are left out."""
    if route.get("type", "unicast") != "unicast":
        return {route["type"]: 1}

    nexthops = nexthops or {each["id"]: each for each in router.nexthops()}
    top = nexthops[route["nhid"]]
    if top.get("type") == "resilient":
        buckets = router.ip_json(f"nexthop bucket show id {top['id']}")
        weights = Counter(each["bucket"]["nhid"] for each in buckets)
    else:
        weights = {each["id"]: each.get("weight", 1) for each in top.get("group", [top])}
    return {nexthops[id].get("gateway", nexthops[id]["dev"]): weight / sum(weights.values())
            for id, weight in weights.items()}


def forwards_by(router, prefix):
    """The gateways, devices or route type by which the kernel forwards one of our prefixes."""
    return {way for route in router.routes(f"{prefix} proto {PROTOCOL}", 6 if ":" in prefix else 4)
            for way in kernel_shares(router, route)}


def _route_change(message):
    kind, family, *lengths = struct.unpack_from("4xH10xBBB", message)
    size = 4 if family == socket.AF_INET else 16

    def prefix(attribute, length):
        value = message[28:].partition(struct.pack("HH", 4 + size, attribute))[2]
        return f"{socket.inet_ntop(family, value[:size] if length else bytes(size))}/{length}"

    source = f" from {prefix(RTA_SRC, lengths[1])}" if lengths[1] else ""
    return "deleted" if kind == RTM_DELROUTE else "written", prefix(RTA_DST, lengths[0]) + source


@contextmanager
def kernel_changes(router, version=4):
    """Yields a list, which afterwards has ("written" or "deleted", "PREFIX[ from SOURCE]")."""
    changes = []
    with router.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as monitor:
        monitor.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)
        monitor.bind((0, RTMGRP_IPV4_ROUTE if version == 4 else RTMGRP_IPV6_ROUTE))
        yield changes
        with suppress(BlockingIOError):
            while message := monitor.recv(65536, socket.MSG_DONTWAIT):
                changes.append(_route_change(message))


def zebra_messages(router):
    """How many route and group messages zebra has had from i2rsd."""
    text = router.vty("zebra", "show zebra client").partition("Client: i2rs")[2]
    rows = {words[0]: words[1:4] for words in map(str.split, reversed(
        text.partition("Client: ")[0].splitlines())) if words}
    return Counter(routes=sum(map(int, rows["IPv4"] + rows["IPv6"])),
                   groups=sum(map(int, rows["NHG"])))


class Events:
    """Records every notification from now until the end of the with block."""

    def __init__(self, router):
        self.all = []
        self._subscription = router.client.subscribe()
        self._thread = threading.Thread(target=self._record)
        self._thread.start()

    def _record(self):
        with suppress(Error):  # The daemon may be stopped on purpose.
            for notification in self._subscription:
                self.all.append(notification)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._subscription.cancel()
        self._thread.join()

    def named(self, name):
        return [each.data for each in list(self.all) if each.name == name]

    def of_route(self, index):
        """(route-state, route-installed-state, {reasons}) or "deleted", for each change."""
        return ["deleted" if change.get("frr-i2rs:deleted") else
                (*states(change), {bare(each["route-change-reason"])
                                   for each in change.get("route-change-reasons", [])})
                for change in self.named("route-change") if change["route-index"] == str(index)]

    def of_nexthop(self, id):
        return [bare(change["nexthop-state"])
                for change in self.named("nexthop-resolution-status-change")
                if change["nexthop"].get("nexthop-id") == id]
