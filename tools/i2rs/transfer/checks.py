# SPDX-License-Identifier: GPL-2.0-or-later
"""Faults that show only when the lines of a file are seen together, or beside the RIB."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator

from ..files import Content, FileError, Problem, Route
from ..tree import Tree, bare
from .plan import references

_NAMES = {"ipv4": "IPv4", "ipv6": "IPv6", "mpls": "MPLS", "ieee-mac": "MAC"}
_INTERFACE = re.compile(r'"outgoing-interface":"([^"\\]*)"')


def family_name(identity: object) -> str:
    return bare(str(identity)).removesuffix("-address-family")


def only_family(routes: list[Route]) -> str | None:
    """Return the family for a new RIB, if the routes show one."""
    lines = {route.family: route.line for route in reversed(routes)}
    found = sorted((line, family) for family, line in lines.items() if family)
    if len(found) > 1:
        listed = " and ".join(f"{_NAMES[family]} (line {line})" for line, family in found)
        raise FileError(f"the file has routes for {listed}, but a RIB has one family; "
                        "give each family a RIB of its own, and pick its routes with --family")
    return found[0][1] if found else None


def drop_other_families(content: Content, family: str) -> None:
    fitting = (family, None)
    if foreign := [route for route in content.routes if route.family not in fitting]:
        content.problems += [Problem(route.line, f"{route.name} cannot be in this "
                                     f"{_NAMES[family]} RIB") for route in foreign]
        content.routes = [route for route in content.routes if route.family in fitting]


def unknown_nexthops(content: Content, known: Collection[int]) -> Iterator[Problem]:
    def unknown(nexthop: Tree) -> list[int]:
        alone = [nexthop["nexthop-id"]] if nexthop.keys() == {"nexthop-id"} else []
        return [id for id in alone + references(nexthop) if id not in known]

    by_body = {body: unknown(json.loads(body)["nexthop"])
               for body in {route.body for route in content.routes}}
    uses = [(route.line, by_body[route.body]) for route in content.routes if by_body[route.body]]
    uses += [(nexthop.line, unknown(nexthop.content)) for nexthop in content.nexthops or []]
    return (Problem(line, f"there is no nexthop {id}") for line, ids in uses for id in ids)


def absent_interfaces(routes: list[Route], present: Callable[[], Collection[str]]) -> list[Problem]:
    """Such an interface may come later, but in a list a mistyped keyword looks just the same."""
    bodies = {route.body: route.line for route in reversed(routes)}
    lines: dict[str, int] = {}
    for body, line in sorted(bodies.items(), key=lambda each: each[1]):
        for name in _INTERFACE.findall(body):
            lines.setdefault(name, line)
    known = present() if lines else ()
    return [Problem(line, f"{name!r} is taken for an interface, but i2rsd lists none of that name")
            for name, line in lines.items() if name not in known]


def not_installed(routes: list[Route], entries: Iterable[Tree]) -> Iterator[Problem]:
    """Name the routes that do not forward, but for standbys of one of the routes that does."""
    status = {int(entry["route-index"]): entry["route-status"] for entry in entries
              if bare(entry["route-status"]["route-installed-state"]) != "installed"}
    forwarding = {route.match for route in routes if route.route_index not in status}
    for route in routes:
        if route.match not in forwarding:
            yield Problem(route.line, f"{route.name} is in the RIB but not in the kernel: "
                                      + _why(status[route.route_index or 0]))


def _why(status: Tree) -> str:
    reasons = (status.get(f"frr-i2rs:{leaf}") for leaf in ("detail", "unresolved-reason"))
    return ", ".join(reason.replace("-", " ") for reason in reasons if reason)
