# SPDX-License-Identifier: GPL-2.0-or-later
"""The writable nodes of a route, a nexthop and a RIB, with their types.

XML says nothing of types, and sync must compare what a person wrote with what the server prints.
So both are brought to one form here. A test holds this table to the YANG modules.
"""

from typing import Any, NamedTuple

from ..tree import Tree, bare
from .syntax import local
from .values import (boolean, identity, ip_address, ipv4_address, ipv4_prefix, ipv6_address,
                     ipv6_prefix, mac, number, shown, string, uint8, uint16, uint32, uint64)


class Container(NamedTuple):
    """Children by bare name: the full name, the parser or Container, and whether it is needed."""

    children: dict[str, tuple[str, Any, bool]]
    # Set if this describes the entries of a list.
    key: str = ""
    # Whether it means something even when it is empty.
    presence: bool = False


def container(children: Tree, key: str = "", presence: bool = False) -> Container:
    """A name that ends with "!" is mandatory, and a dictionary is a container."""
    return Container({
        bare(name.rstrip("!")):
            (name.rstrip("!"), container(node) if isinstance(node, dict) else node, name[-1] == "!")
        for name, node in children.items()
    }, key, presence)


def _uint64_text(value: Any) -> str:
    return str(uint64(value))


def _flag(value: Any) -> bool | None:
    """The server takes false for absent, and does not print it."""
    return boolean(value) or None


def _ip_match(family: str, prefix: Any) -> Tree:
    dest, src = f"dest-{family}-prefix", f"src-{family}-prefix"
    return {dest: prefix, src: prefix,
            f"dest-src-{family}-address": {f"{dest}!": prefix, f"{src}!": prefix}}


def _members(leaves: Tree) -> Tree:
    return {"nexthop-list!": container({"nexthop-member-id!": uint32, **leaves},
                                       "nexthop-member-id")}


def _optional(children: Tree) -> Tree:
    return {name.rstrip("!"): node for name, node in children.items()}


_TTL_ACTION = identity("no-action", "copy-to-inner", "decrease-and-copy-to-inner",
                       "decrease-and-copy-to-next")
_DECAPSULATION = identity("ipv4-decapsulation", "ipv6-decapsulation")
_IPV4_HEADER = {"src-ipv4-address!": ipv4_address, "dest-ipv4-address!": ipv4_address,
                "protocol!": uint8, "ttl": uint8, "dscp": uint8}
_IPV6_HEADER = {"src-ipv6-address!": ipv6_address, "dest-ipv6-address!": ipv6_address,
                "next-header!": uint8, "traffic-class": uint8, "flow-label": number(0xfffff),
                "hop-limit": number(255, 1)}
_IP_HEADER = _optional(_IPV4_HEADER | _IPV6_HEADER)

_BASE = {
    "special": identity("discard", "discard-with-error", "receive", "cos-value"),
    "outgoing-interface": string,
    "ipv4-address": ipv4_address,
    "ipv6-address": ipv6_address,
    "egress-interface-ipv4-address": {"outgoing-interface!": string, "ipv4-address!": ipv4_address},
    "egress-interface-ipv6-address": {"outgoing-interface!": string, "ipv6-address!": ipv6_address},
    "egress-interface-mac-address": {"outgoing-interface!": string, "ieee-mac-address!": mac},
    "tunnel-encapsulation": {
        "ipv4-header": _IPV4_HEADER,
        "ipv6-header": _IPV6_HEADER,
        "mpls-header": {"label-operations": container({
            "label-oper-id!": uint32,
            "label-push": {"label!": uint32, "s-bit": boolean, "tc-value": uint8,
                           "ttl-value": uint8},
            "label-swap": {"in-label!": uint32, "out-label!": uint32, "ttl-action": _TTL_ACTION},
        }, "label-oper-id")},
        "gre-header": {"ipv4-dest": ipv4_address, "ipv6-dest": ipv6_address,
                       "protocol-type!": uint16, "key": _uint64_text},
        "nvgre-header": {**_IP_HEADER, "virtual-subnet-id!": uint32, "flow-id": uint8},
        "vxlan-header": {**_IP_HEADER, "vxlan-identifier!": uint32},
    },
    "tunnel-decapsulation": {
        "ipv4-decapsulation": {"ipv4-decapsulation!": _DECAPSULATION, "ttl-action": _TTL_ACTION},
        "ipv6-decapsulation": {
            "ipv6-decapsulation!": _DECAPSULATION,
            "hop-limit-action": identity("hop-limit-no-action", "hop-limit-copy-to-inner")},
        "label-pop": {"label-pop!": identity("label-push", "label-pop", "label-swap"),
                      "ttl-action": _TTL_ACTION},
    },
    "logical-tunnel": {
        "tunnel-type!": identity(*(f"{kind}-tunnel"
                                   for kind in ("ipv4", "ipv6", "mpls", "gre", "vxlan", "nvgre"))),
        "tunnel-name!": string},
    "rib-name": string,
    "nexthop-ref": uint32,
}

NEXTHOP = container({
    "nexthop-id": uint32,
    "sharing-flag": boolean,
    "nexthop-base": _BASE,
    "nexthop-chain": _members({"frr-i2rs:position": number(2 ** 32 - 1, 1)}),
    "nexthop-replicate": _members({}),
    "nexthop-protection": _members({"nexthop-preference!": number(99, 1)}),
    "nexthop-lb": _members({"nexthop-lb-weight!": number(99)}),
    "frr-i2rs:onlink": _flag,
    "frr-i2rs:inner-mac": mac,
    "frr-i2rs:bfd": container({"multi-hop": _flag, "source": ip_address, "profile": string},
                              presence=True),
})

# Of these, a nexthop has one at each level.
NEXTHOP_KINDS = {"nexthop-base", "nexthop-chain", "nexthop-replicate", "nexthop-protection",
                 "nexthop-lb", *_BASE}

NEXTHOP_IDS = container({"nexthop-member-id!": uint32}, "nexthop-member-id")

MATCH = container({
    "ipv4": _ip_match("ipv4", ipv4_prefix),
    "ipv6": _ip_match("ipv6", ipv6_prefix),
    "mpls-label": uint32,
    "mac-address": mac,
    "interface-identifier": string,
})

# All of a route but its index and match.
BODY = container({
    "nexthop!": NEXTHOP,
    "route-attributes!": {"route-preference!": uint32, "local-only!": boolean,
                          "address-family-route-attributes": {}},
    "route-vendor-attributes": {"frr-i2rs:metric": uint32, "frr-i2rs:tag": uint32,
                                "frr-i2rs:application-tag": uint32},
})

RIB = container({
    "name!": string,
    "address-family": identity(*(f"{family}-address-family"
                                 for family in ("ipv4", "ipv6", "mpls", "ieee-mac"))),
    "ip-rpf-check": boolean,
    "frr-i2rs:vrf": string,
    "frr-i2rs:table-id": uint32,
})

# What a read returns besides. It is skipped, so that a saved read can be loaded again.
STATE = {"route-status", "nexthop-status", "owner", "total-routes", "active-routes",
         "installed-routes", "pending-routes"}


def as_list(value: Any) -> list[Any]:
    """XML does not show that a lone element is a list."""
    return value if isinstance(value, list) else [value]


def members(value: Any, name: str) -> Tree:
    """Return the children of a container by their local names."""
    if value == "":
        return {}
    if not isinstance(value, dict):
        raise ValueError(f"{name} must be one object, not {shown(value)}")
    children = {local(child): content for child, content in value.items()}
    if len(children) < len(value):
        raise ValueError(f"{name} has a node twice, with and without its module")
    return children


def canonical(node: Any, value: Any, name: str) -> Any:
    """Check a value and return its one form. Raise ValueError for the first fault."""
    if not isinstance(node, Container):
        try:
            if isinstance(value, (list, dict)):
                raise ValueError("needs exactly one value")
            return node(value)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
    if not node.key:
        return _canonical_children(node, value, name)

    entries = [_canonical_children(node, entry, name) for entry in as_list(value)]
    if len({entry[node.key] for entry in entries}) < len(entries):
        raise ValueError(f"{name} has the same {node.key} twice")
    return sorted(entries, key=lambda entry: int(entry[node.key]))


def _canonical_children(node: Container, value: Any, name: str) -> Tree:
    result = {}
    for child, content in members(value, name).items():
        if child in node.children:
            full_name, child_node, _ = node.children[child]
            converted = canonical(child_node, content, child)
            if converted not in (None, {}, []) or converted == {} and child_node.presence:
                result[full_name] = converted
        elif child not in STATE:
            raise ValueError(f"{name} has no node named {shown(child)}")
    for full_name, _, mandatory in node.children.values():
        if mandatory and full_name not in result:
            raise ValueError(f"{name} lacks {full_name}")
    return result
