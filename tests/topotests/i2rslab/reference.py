# SPDX-License-Identifier: GPL-2.0-or-later
"""A small model of one RIB, written from the manual and sharing nothing with the daemon.

A nexthop is a tuple: ("neighbour", link), ("interface", link), ("far", n) for a gateway in
172.16.n.0/24, ("discard",), ("id", id), or ("balance" or "protect", {id: value}).
"""

from collections import Counter, namedtuple

from i2rs import model

from .state import INACTIVE, INSTALLED, UNINSTALLED

Route = namedtuple("Route", "prefix preference nexthop")


def device(link):
    return f"r1-n{link}"


def gateway(link):
    return f"10.0.{link}.2"


def far_prefix(n):
    return f"172.16.{n}.0/24"


def members(nexthop):
    if nexthop[0] == "id":
        return [nexthop[1]]
    return list(nexthop[1]) if nexthop[0] in ("balance", "protect") else []


def as_yang(nexthop):
    kind, *value = nexthop
    return {
        "neighbour": lambda link: model.address(gateway(link)),
        "interface": lambda link: model.interface(device(link)),
        "far": lambda n: model.address(f"172.16.{n}.1"),
        "discard": lambda: model.special("discard"),
        "id": model.ref,
        "balance": model.load_balance,
        "protect": model.protection,
    }[kind](*value)


class Reference:
    def __init__(self, links):
        self.up = set(links)
        self.addressed = set(links)
        self.nexthops = {}
        # In the order in which they were added.
        self.routes = {}

    def contains(self, nexthop, id):
        return any(each == id or self.contains(self.nexthops[each], id)
                   for each in members(nexthop))

    def accepts(self, nexthop, id=None):
        return (all(each in self.nexthops for each in members(nexthop))
                and not self.contains(nexthop, id))

    def in_use(self, id):
        users = [*self.nexthops.values(), *(route.nexthop for route in self.routes.values())]
        return any(id in members(user) for user in users)

    def shares(self, nexthop):
        """{gateway, device or "blackhole": share}. It is empty if the nexthop is unresolved."""
        kind, value = nexthop[0], nexthop[-1]
        if kind == "discard":
            return {"blackhole": 1}
        if kind == "neighbour":
            return {gateway(value): 1} if value in self.up & self.addressed else {}
        if kind == "interface":
            return {device(value): 1} if value in self.up else {}
        if kind == "far":
            winner = self.winner(far_prefix(value))
            return {} if winner is None else self.shares(self.routes[winner].nexthop)
        if kind == "id":
            return self.shares(self.nexthops[value])

        weights = {id: each for id, each in value.items() if self.shares(self.nexthops[id])}
        if kind == "protect":
            weights = {id: 1 for id, each in weights.items() if each == min(weights.values())}
        result = Counter()
        for id, weight in weights.items():
            for way, share in self.shares(self.nexthops[id]).items():
                result[way] += share * weight / sum(weights.values())
        return dict(result)

    def winner(self, prefix):
        active = [index for index, route in self.routes.items()
                  if route.prefix == prefix and self.shares(route.nexthop)]
        return min(active, key=lambda index: self.routes[index].preference, default=None)

    def route_states(self):
        return {index: INSTALLED if self.winner(route.prefix) == index else
                UNINSTALLED if self.shares(route.nexthop) else INACTIVE
                for index, route in self.routes.items()}

    def nexthop_states(self):
        return {id: "resolved" if self.shares(nexthop) else "unresolved"
                for id, nexthop in self.nexthops.items()}

    def kernel(self):
        return {route.prefix: self.shares(route.nexthop) for index, route in self.routes.items()
                if self.winner(route.prefix) == index}
