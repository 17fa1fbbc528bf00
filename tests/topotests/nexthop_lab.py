# SPDX-License-Identifier: GPL-2.0-or-later
"""What the tests of tunnels, chains and replication share: h1 sends through r1 to a, b and c."""

from contextlib import contextmanager

import pytest
from i2rs import Refused, model
from i2rslab import Lab, wait_for

V4, V6 = "default:ipv4", "default:ipv6"
NEAR4, NEAR6 = "10.255.0.1", "2001:db8:ff::1"
PREFIX = {V4: "192.0.2.0/24", V6: "2001:db8:99::/64"}
TARGET = {V4: "192.0.2.1", V6: "2001:db8:99::1"}


@contextmanager
def star(daemons, mpls=False):
    with Lab() as lab:
        r1 = lab.router("r1", daemons, loopback=[f"{NEAR4}/32", f"{NEAR6}/128"])
        for number, name in enumerate(["h1", "a", "b", "c"], 1):
            lab.link(r1, lab.host(name), f"10.0.{number}.0/24", f"2001:db8:{number}::/64",
                     mpls=mpls)
        lab.start()
        lab.ports = [node.port("r1") for node in (lab.a, lab.b, lab.c)]
        # The first packet to an unresolved neighbour waits, and a burst behind it is lost.
        for port in lab.ports + [lab.h1.port("r1")]:
            wait_for(lambda: r1.ping(port.ipv4) and r1.ping(port.ipv6))
        yield lab


def our_devices(router):
    return {link["ifname"] for link in router.ip_json("link show")
            if link["ifname"].startswith("i2rs")}


def leftovers(router):
    """Everything in the kernel that is recognisably i2rsd's."""
    found = router.run("ip -o link show group 8431; nft list tables; for f in -4 -6; do"
                       " ip $f rule; ip $f route show table all; ip $f neigh; done")
    return [line for line in found.splitlines()
            if any(sign in line for sign in ("i2rs", "proto 199", "table 21139", "240.199."))]


class Ribs:
    """A RIB of each family, in which a test has one route unless it says otherwise."""

    def __init__(self, router):
        self.router = router
        self.names = []
        self.add(V4, "ipv4")
        self.add(V6, "ipv6")

    @property
    def client(self):
        return self.router.client

    def add(self, name, family, **options):
        self.client.rib_add(name, family, **options)
        self.names.append(name)

    def nh(self, rib, *contents):
        ids = [self.client.nh_add(rib, content) for content in contents]
        return ids if len(ids) > 1 else ids[0]

    def chain(self, rib, *contents):
        return model.chain(*(self.nh(rib, content) for content in contents))

    def write(self, rib, nexthop, prefix=None, index=1):
        self.client.route_add(rib, [model.route(index, prefix or PREFIX[rib], nexthop)])

    def route(self, rib, nexthop, prefix=None, index=1):
        self.write(rib, nexthop, prefix, index)
        self.wait(rib, "installed", index)

    def why(self, rib, index=1):
        status = self.client.route(rib, index)["route-status"]
        return status.get("frr-i2rs:unresolved-reason") or status["frr-i2rs:detail"]

    def wait(self, rib, why, index=1):
        __tracebackhide__ = True
        wait_for(lambda: self.why(rib, index), why)
        self.client.wait_installed(rib)

    def counts(self):
        return self.client.get("/frr-i2rs:kernel/objects")["frr-i2rs:kernel"]["objects"]

    def refused(self, rib, nexthop, words, code=101):
        __tracebackhide__ = True
        with pytest.raises(Refused, match=words) as caught:
            self.write(rib, nexthop, index=99)
        assert caught.value.output["failure-detail"]["failed-routes"][0]["error-code"] == code
        assert self.client.route(rib, 99) is None


@contextmanager
def fresh_ribs(router):
    """Deleting the RIBs must take every kernel object with it."""
    ribs = Ribs(router)
    yield ribs
    for name in reversed(ribs.names):
        ribs.client.rib_delete(name)
    wait_for(lambda: set(ribs.counts().values()), {0})
    wait_for(lambda: leftovers(router), [])
