# SPDX-License-Identifier: GPL-2.0-or-later
"""Routes as YANG data: the input of route-add or route-add-bulk, or a read of the RIBs."""

from functools import lru_cache
from typing import Any

from ..tree import Tree
from . import fields, schema, values
from .content import Content, Nexthop, Problem, Route, encode
from .schema import as_list, canonical, members
from .table import Columns, Options
from .text import FileError
from .values import shown

# Nodes that only wrap what we are after.
_ENVELOPES = {"rpc", "rpc-reply", "data", "config", "input", "route-add", "route-add-bulk"}


def _match(value: Any) -> str:
    match: Tree = canonical(schema.MATCH, value, "match")
    if len(match) != 1:
        raise ValueError("the route needs one match")
    ((kind, what),) = match.items()
    if isinstance(what, dict) and len(what) > 1:
        raise ValueError(f"a destination and a source go inside dest-src-{kind}-address")
    prefix: str = what.get(f"dest-{kind}-prefix", "") if isinstance(what, dict) else ""
    return prefix or encode(match)


def _check_choice(nexthop: Tree) -> None:
    for parent in (nexthop, nexthop.get("nexthop-base", {})):
        if len(kinds := sorted(parent.keys() & schema.NEXTHOP_KINDS)) > 1:
            raise ValueError(f"a nexthop cannot be both {kinds[0]} and {kinds[1]}")


class Converter:
    """Turns entries of route-list and frr-i2rs:nexthop, from a file or the server, into content."""

    def __init__(self, options: Options = Options()) -> None:
        self._bodies: dict[str, str] = {}
        self._columns = lru_cache(64)(lambda *titles: Columns(titles, options))

    def __call__(self, name: str, line: int, entry: Any) -> Route | Nexthop | Problem:
        try:
            if name == "nexthop":
                return self.nexthop(line, entry)
            # An array of prefixes, or of flat objects, is a list that happens to be JSON.
            if isinstance(entry, str) and entry:
                entry = {"prefix": entry}
            if isinstance(entry, dict) and "match" not in entry and "prefix" in map(
                    fields.column, entry):
                cells = ["" if cell is None else str(cell) for cell in entry.values()]
                return self._columns(*entry).route(line, cells)
            return self.route(line, entry)
        except ValueError as error:
            return Problem(line, str(error))

    def route(self, line: int, entry: Any) -> Route:
        parts = members(entry, "the route")
        index = parts.pop("route-index", None)
        match = _match(parts.pop("match", {}))
        if index is not None:
            index = canonical(values.uint64, index, "route-index")
        return Route(line, index, match, self.body(parts))

    def body(self, parts: Tree) -> str:
        key = repr(parts)
        if key not in self._bodies:
            body = canonical(schema.BODY, parts, "the route")
            _check_choice(body["nexthop"])
            self._bodies[key] = encode(body)
        return self._bodies[key]

    def nexthop(self, line: int, entry: Any) -> Nexthop:
        content = canonical(schema.NEXTHOP, entry, "the nexthop")
        _check_choice(content)
        if "nexthop-id" not in content:
            raise ValueError("the nexthop lacks nexthop-id")
        return Nexthop(line, content.pop("nexthop-id"), content)


def _collect(content: Content, entries: Any) -> None:
    for entry in as_list(entries):
        if isinstance(entry, Route):
            content.routes.append(entry)
        elif isinstance(entry, Problem):
            content.problems.append(entry)
        elif isinstance(entry, Nexthop) and content.nexthops is not None:
            content.nexthops.append(entry)
        else:
            raise ValueError(f"{shown(entry)} is not a route")


def _from_instance(instance: Any, rib: str) -> Content:
    ribs = [members(entry, "rib-list")
            for entry in as_list(members(instance, "routing-instance").get("rib-list", []))]
    chosen = [entry for entry in ribs if entry.get("name") == rib]
    if len(chosen) != 1:
        names = ", ".join(shown(entry.get("name")) for entry in ribs) or "none"
        raise ValueError(f"the file needs one RIB named {rib!r}; it has {names}")

    nexthops: list[Nexthop] = []
    content = Content(nexthops=nexthops)
    _collect(content, chosen[0].pop("nexthop", []))
    described: dict[int, Nexthop] = {}
    content.problems += [Problem(each.line, f"the nexthop {each.id} is given twice")
                         for each in nexthops if described.setdefault(each.id, each) is not each]
    listed = canonical(schema.NEXTHOP_IDS, chosen[0].pop("nexthop-list", []), "nexthop-list")
    nexthops += [Nexthop(0, id, {}) for entry in listed
                 if (id := entry["nexthop-member-id"]) not in described]
    _collect(content, chosen[0].pop("route-list", []))
    content.rib = canonical(schema.RIB, chosen[0], "rib-list")
    return content


def _from_bulk(top: Tree) -> Content:
    first = canonical(values.uint64, top.pop("first-route-index"), "first-route-index")
    prefixes = as_list(top.pop("prefix", []))
    body = Converter().body(top)
    return Content([Route(0, values.uint64(index), values.prefix(str(prefix), True), body)
                    for index, prefix in enumerate(prefixes, first)])


def _from_input(top: Tree, rib: str) -> Content:
    if (named := top.pop("rib-name", rib)) != rib:
        raise ValueError(f"the file is for the RIB {shown(named)}, not {rib!r}")
    top.pop("return-failure-detail", None)
    if "first-route-index" in top:
        return _from_bulk(top)

    routes = top.pop("routes", None)
    if routes is not None and not top:
        top = members(routes, "routes")
    elif routes is not None and "route-list" in top:
        raise ValueError("route-list belongs inside routes")
    if unknown := top.keys() - {"route-list"}:
        raise ValueError(f"unknown node {shown(min(unknown))}; expected the input of route-add or "
                         "route-add-bulk, or routing-instance")
    content = Content()
    _collect(content, top.get("route-list", []))
    return content


def read(root: Any, rib: str) -> Content:
    """root is a document that was parsed with a Converter."""
    try:
        top = members({"route-list": root} if isinstance(root, list) else root, "the document")
        while len(top) == 1 and (name := next(iter(top))) in _ENVELOPES:
            top = members(top[name], name)
        if "routing-instance" in top:
            return _from_instance(top["routing-instance"], rib)
        return _from_input(top, rib)
    except ValueError as error:
        raise FileError(str(error)) from None
