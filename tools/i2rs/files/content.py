# SPDX-License-Identifier: GPL-2.0-or-later
"""What a file or a RIB holds, in a form that is small and can be compared with ==."""

import json
from dataclasses import dataclass, field
from typing import NamedTuple

from ..tree import Tree

_OTHER_FAMILIES = {"mpls-label": "mpls", "mac-address": "ieee-mac", "interface-identifier": None}


def encode(tree: Tree) -> str:
    return json.dumps(tree, sort_keys=True, separators=(",", ":"), ensure_ascii=False)


class Route(NamedTuple):
    # 0 if the route is not from a file.
    line: int
    # None if the file leaves the choice to us.
    route_index: int | None
    # A destination prefix, or any other match as encode() writes it.
    match: str
    # The nexthop and attributes as encode() writes them. Equal ones share the string.
    body: str

    @property
    def has_prefix(self) -> bool:
        return self.match[0] != "{"

    @property
    def name(self) -> str:
        """For messages. A route that has no line is known by its index."""
        return self.match if self.line else f"{self.match} (index {self.route_index})"

    @property
    def family(self) -> str | None:
        """None if the match fits a RIB of any family."""
        if self.has_prefix:
            return "ipv6" if ":" in self.match else "ipv4"
        (kind,) = json.loads(self.match)
        return _OTHER_FAMILIES.get(kind, kind)


class Nexthop(NamedTuple):
    """A nexthop that has an id. content is empty if a file gives only the id."""

    line: int
    id: int
    content: Tree


class Problem(NamedTuple):
    # 0 if no line is to blame.
    line: int
    message: str


@dataclass
class Content:
    routes: list[Route] = field(default_factory=list)
    # None unless the whole RIB is described: a list of routes says nothing of its nexthops.
    nexthops: list[Nexthop] | None = None
    # The input of rib-add, as far as it is known.
    rib: Tree = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    # Worth telling, but not faults.
    notes: list[Problem] = field(default_factory=list)
