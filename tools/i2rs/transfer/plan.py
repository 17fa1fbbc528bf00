# SPDX-License-Identifier: GPL-2.0-or-later
"""What has to change for a RIB to have the routes of a file. Nothing here talks to a server.

A route with an index in the file is the RIB's route of that index. One without is found by what it
says, never by its line, so inserting or reordering lines changes nothing else.
"""

import itertools
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from ..files import FileError, Nexthop, Route
from ..tree import Tree

# Smaller files are numbered in the order of their lines, as speed is of no concern.
_GROUP_ABOVE = 1000


@dataclass
class Plan:
    """Every route here has its index."""

    unchanged: list[Route] = field(default_factory=list)
    adds: list[Route] = field(default_factory=list)
    # The old and the new, which have the same index and match.
    updates: list[tuple[Route, Route]] = field(default_factory=list)
    deletes: list[Route] = field(default_factory=list)
    # A stand-in at a free index, and the route whose own index is taken until the deletes are done.
    moves: list[tuple[Route, Route]] = field(default_factory=list)

    def wanted(self) -> list[Route]:
        """Return the file's routes."""
        return self.unchanged + self.adds + [new for _, new in self.updates + self.moves]


def _at(route: Route, index: int | None) -> Route:
    return Route(route.line, index, route.match, route.body)


def _free_indexes(routes: Iterable[Route], first: int = 1) -> Iterator[int]:
    used = {route.route_index for route in routes}
    return itertools.filterfalse(used.__contains__, itertools.count(first))


def _distinct(routes: Iterable[Route]) -> list[Route]:
    """Drop repeated lines, and put routes with the same body together, as bulk requests need.

    The first route for a match stays ahead of its rivals, because the first written wins a tie.
    """
    firsts: dict[str, Route] = {}
    rivals: dict[tuple[str, str], Route] = {}
    for route in routes:
        if firsts.setdefault(route.match, route).body != route.body:
            rivals.setdefault((route.match, route.body), route)
    if len(firsts) <= _GROUP_ABOVE:
        return sorted([*firsts.values(), *rivals.values()], key=lambda route: route.line)
    return sorted(firsts.values(), key=lambda route: route.body) + list(rivals.values())


def _keep_equal(plan: Plan, spare: dict[int | None, Route], wanted: list[Route]) -> list[Route]:
    """Let spare routes of the RIB stand for the wanted ones that they equal. Return the others."""
    if not spare:
        return wanted
    # Of equal routes the first is kept, which is likely the one that forwards.
    indexes = {(route.match, route.body): index for index, route in reversed(spare.items())}
    missing = []
    for route in wanted:
        if (index := indexes.get((route.match, route.body))) is None:
            missing.append(route)
        else:
            del spare[index]
            plan.unchanged.append(_at(route, index))
    return missing


def _split(wanted: list[Route]) -> tuple[list[Route], list[Route]]:
    return ([route for route in wanted if route.route_index is not None],
            _distinct(route for route in wanted if route.route_index is None))


def load(current: list[Route], wanted: list[Route], first_index: int = 1) -> Plan:
    indexed, loose = _split(wanted)
    plan = Plan(adds=indexed)
    free = _free_indexes(current + indexed, first_index)
    missing = _keep_equal(plan, {route.route_index: route for route in current}, loose)
    plan.adds += map(_at, missing, free)
    return plan


def sync(current: list[Route], wanted: list[Route]) -> Plan:
    indexed, loose = _split(wanted)
    plan = Plan()
    free = _free_indexes(current + indexed)
    spare = {route.route_index: route for route in current}

    for route in indexed:
        old = spare.pop(route.route_index, None)
        if old is None:
            plan.adds.append(route)
        elif old.match != route.match:
            plan.deletes.append(old)
            plan.moves.append((_at(route, next(free)), route))
        elif old.body != route.body:
            plan.updates.append((old, route))
        else:
            plan.unchanged.append(route)

    missing = _keep_equal(plan, spare, loose)
    by_match = {route.match: route for route in spare.values()}
    for route in missing:
        if old := by_match.pop(route.match, None):
            del spare[old.route_index]
            plan.updates.append((old, _at(route, old.route_index)))
        else:
            plan.adds.append(_at(route, next(free)))
    plan.deletes += spare.values()
    return plan


def references(nexthop: Tree) -> list[int]:
    """Return the ids of the nexthops that a nexthop is made of."""
    ids = [member["nexthop-member-id"] for part in nexthop.values() if isinstance(part, dict)
           for member in part.get("nexthop-list", [])]
    if (ref := nexthop.get("nexthop-base", {}).get("nexthop-ref")) is not None:
        ids.append(ref)
    return ids


def defined_in(routes: list[Route]) -> list[Nexthop]:
    """Return the nexthops that routes define by giving both an id and content."""
    lines = {route.body: route.line for route in reversed(routes)}
    nexthops = [(line, json.loads(body)["nexthop"]) for body, line in lines.items()]
    return [Nexthop(line, content.pop("nexthop-id"), content) for line, content in nexthops
            if "nexthop-id" in content and content.keys() - {"nexthop-id", "sharing-flag"}]


def members_first(nexthops: Iterable[Nexthop]) -> list[Nexthop]:
    by_id = {nexthop.id: nexthop for nexthop in nexthops}
    graph = {id: references(nexthop.content) for id, nexthop in by_id.items()}
    try:
        return [by_id[id] for id in TopologicalSorter(graph).static_order() if id in by_id]
    except CycleError as error:
        cycle = error.args[1]
        raise FileError(f"nexthops form a loop: {', '.join(map(str, cycle))}",
                        by_id[cycle[0]].line) from None
