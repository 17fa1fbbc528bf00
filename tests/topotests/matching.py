# SPDX-License-Identifier: GPL-2.0-or-later
"""What the tests of matches and lookups share."""

import pytest
from i2rs import INSTANCE, Refused
from i2rs.model import address
from i2rs.tree import failures, ribs
from i2rslab import count_flows, wait_for
from i2rslab.state import PROTOCOL, clear, route_status, settle

families = pytest.mark.parametrize("family", ["ipv4", "ipv6"])


def net(family, text):
    """Write an IPv4 address or prefix in either family, so that both nest alike."""
    if family == "ipv4":
        return text
    host, _, length = text.partition("/")
    if length == "0":
        return "::/0"
    groups = "{:02x}{:02x}:{:02x}{:02x}".format(*map(int, host.split(".")))
    return f"2001:db8:{groups}::" + (f"/{int(length) + 32}" if length else "1")


def link(lab, host, number, **options):
    """Link a host to r1, with subnet 10.0.NUMBER.0/24 in both families."""
    subnet = f"10.0.{number}.0/24"
    return lab.link(lab.r1, host, subnet, net("ipv6", subnet), **options)


def via(host, family="ipv4", leak=False):
    """A gateway in another VRF is found only with its interface."""
    port = host.port("r1")
    return address(getattr(port, family), port.peer.name if leak else None)


def add(router, rib, *routes):
    router.client.route_add(rib, routes)
    settle(router)


def delete(router, rib, *indexes):
    router.client.route_delete(rib, indexes)
    settle(router)


def detail(router, rib, index):
    """Why a route's nexthop is unresolved, or else why it does or does not forward."""
    status = route_status(router, rib, index)
    return status.get("frr-i2rs:unresolved-reason", status["frr-i2rs:detail"])


def refusal(call, *arguments, **options):
    """The code and the message with which a write is refused."""
    with pytest.raises(Refused) as caught:
        call(*arguments, **options)
    output = caught.value.output
    for failure in failures(output):
        return failure.code, failure.message
    return output["frr-i2rs:error-code"], output["reason"]


def reaches(sender, destination, receivers, source=None):
    """The name of the receiver that gets a packet, or None."""
    ports = [each.port("r1") for each in receivers]
    counts = +count_flows(sender, destination, ports, 1, source=source)
    assert counts.total() <= 1, counts
    return next((port.node.name for port in counts), None)


def our_rules(router):
    return [rule for family in ("-4", "-6") for rule in router.ip_json(f"{family} -d rule")
            if rule.get("protocol") in (str(PROTOCOL), "i2rs")]


def our_devices(router):
    return [each["ifname"] for each in router.ip_json("link") if each["ifname"].startswith("i2rs")]


def leftovers(router):
    """All of ours that the kernel has, other than routes."""
    entries = [line for line in router.run("bridge fdb").splitlines() if "sticky" in line]
    tables = [line for line in router.run("nft list tables").splitlines() if "i2rsd" in line]
    return our_rules(router) + our_devices(router) + entries + tables


def clean(router):
    """Like clear(), but what nexthops have made may linger for a moment."""
    for_all = f"table all proto {PROTOCOL}"
    for rib in ribs(router.client.get(f"{INSTANCE}/rib-list/name")):
        router.client.rib_delete(rib["name"])
    wait_for(lambda: leftovers(router) + router.routes(for_all) + router.routes(for_all, 6), [])
    clear(router)
