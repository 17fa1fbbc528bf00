# SPDX-License-Identifier: GPL-2.0-or-later
"""Builders for the data of ietf-i2rs-rib and frr-i2rs, as RFC 7951 writes it.

They check nothing: the server does, and tests need to send it bad values. Where a builder takes
keywords for optional leaves, an underscore stands for the hyphen in the leaf's name.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from .tree import Tree

DEFAULT_PREFERENCE = 10


def identity(name: str) -> str:
    return name if ":" in name else f"ietf-i2rs-rib:{name}"


def family_of(address: str) -> str:
    return "ipv6" if ":" in address else "ipv4"


def _leaves(values: Mapping[str, Any], module: str = "") -> Tree:
    return {module + name.replace("_", "-"): value
            for name, value in values.items() if value is not None}


def rib(name: str, family: str = "ipv4", *, rpf_check: bool | None = None, **frr: Any) -> Tree:
    """The input of rib-add. family is ipv4, ipv6, mpls or ieee-mac; frr has vrf and table_id."""
    return {"name": name, "address-family": identity(f"{family}-address-family"),
            **_leaves({"ip-rpf-check": rpf_check}), **_leaves(frr, "frr-i2rs:")}


# Matches

def match(dest: str | None = None, src: str | None = None) -> Tree:
    family = family_of(dest or src or "")
    prefixes = _leaves({f"dest-{family}-prefix": dest, f"src-{family}-prefix": src})
    return {family: {f"dest-src-{family}-address": prefixes} if dest and src else prefixes}


def match_label(label: int) -> Tree:
    return {"mpls-label": label}


def match_mac(mac: str) -> Tree:
    return {"mac-address": mac}


def match_interface(name: str) -> Tree:
    return {"interface-identifier": name}


# Nexthops

def nexthop(content: Tree | int, id: int | None = None, sharing: bool | None = None) -> Tree:
    """Give a nexthop an id or a sharing flag. A number alone names one from nh-add."""
    if isinstance(content, int):
        return {"nexthop-id": content}
    return {**_leaves({"nexthop-id": id, "sharing-flag": sharing}), **content}


def _base(name: str, value: Any) -> Tree:
    return {"nexthop-base": {name: value}}


def address(gateway: str, interface: str | None = None) -> Tree:
    leaf = f"{family_of(gateway)}-address"
    if interface is None:
        return _base(leaf, gateway)
    return _base(f"egress-interface-{leaf}", {"outgoing-interface": interface, leaf: gateway})


def onlink(gateway: Tree) -> Tree:
    return gateway | {"frr-i2rs:onlink": True}


def bfd(gateway: Tree, **options: str | bool) -> Tree:
    """options are multi_hop, source and profile."""
    return gateway | {"frr-i2rs:bfd": _leaves(options)}


def interface(name: str, mac: str | None = None) -> Tree:
    if mac is None:
        return _base("outgoing-interface", name)
    return _base("egress-interface-mac-address",
                 {"outgoing-interface": name, "ieee-mac-address": mac})


def special(name: str) -> Tree:
    """discard, discard-with-error, receive or cos-value."""
    return _base("special", identity(name))


def ref(id: int) -> Tree:
    return _base("nexthop-ref", id)


def lookup(rib: str) -> Tree:
    return _base("rib-name", rib)


def _members(ids: Iterable[int]) -> Tree:
    return {"nexthop-list": [{"nexthop-member-id": id} for id in ids]}


def _rated_members(leaf: str, values: Mapping[int, int]) -> Tree:
    return {"nexthop-list": [{"nexthop-member-id": id, leaf: value}
                             for id, value in values.items()]}


def load_balance(weights: Mapping[int, int]) -> Tree:
    """{member id: weight}"""
    return {"nexthop-lb": _rated_members("nexthop-lb-weight", weights)}


def protection(preferences: Mapping[int, int]) -> Tree:
    """{member id: preference}"""
    return {"nexthop-protection": _rated_members("nexthop-preference", preferences)}


def replicate(*ids: int) -> Tree:
    return {"nexthop-replicate": _members(ids)}


def chain(*ids: int) -> Tree:
    return {"nexthop-chain": _members(ids)}


# Tunnel nexthops

def _encapsulation(kind: str, header: Tree) -> Tree:
    return _base("tunnel-encapsulation", {f"{kind}-header": header})


def _ip_header(src: str, dest: str, protocol: int, leaves: Mapping[str, Any]) -> Tree:
    family = family_of(dest)
    return {f"src-{family}-address": src, f"dest-{family}-address": dest,
            "protocol" if family == "ipv4" else "next-header": protocol, **_leaves(leaves)}


def ip_tunnel(src: str, dest: str, protocol: int, **leaves: int) -> Tree:
    return _encapsulation(family_of(dest), _ip_header(src, dest, protocol, leaves))


def vxlan(src: str, dest: str, vni: int, protocol: int = 17, **leaves: int) -> Tree:
    return _encapsulation("vxlan", _ip_header(src, dest, protocol,
                                              {"vxlan-identifier": vni, **leaves}))


def nvgre(src: str, dest: str, vsid: int, protocol: int = 47, **leaves: int) -> Tree:
    return _encapsulation("nvgre", _ip_header(src, dest, protocol,
                                              {"virtual-subnet-id": vsid, **leaves}))


def gre(dest: str, protocol_type: int = 0x0800, key: int | None = None) -> Tree:
    return _encapsulation("gre", {f"{family_of(dest)}-dest": dest, "protocol-type": protocol_type,
                                  **({} if key is None else {"key": str(key)})})


def _label_operations(kind: str, operations: Iterable[Tree]) -> Tree:
    return _encapsulation("mpls", {"label-operations": [
        {"label-oper-id": id, kind: operation} for id, operation in enumerate(operations, 1)]})


def push(*labels: int, **leaves: int) -> Tree:
    """The operations are numbered in the order of the labels."""
    return _label_operations("label-push", ({"label": each, **_leaves(leaves)} for each in labels))


def _actions(actions: Mapping[str, str]) -> Tree:
    return {name: identity(action) for name, action in _leaves(actions).items()}


def swap(old: int, new: int, **actions: str) -> Tree:
    return _label_operations("label-swap",
                             [{"in-label": old, "out-label": new, **_actions(actions)}])


def _decapsulation(name: str, actions: Mapping[str, str]) -> Tree:
    return _base("tunnel-decapsulation", {name: _actions({name: name, **actions})})


def pop(**actions: str) -> Tree:
    return _decapsulation("label-pop", actions)


def decapsulate(family: str, **actions: str) -> Tree:
    return _decapsulation(f"{family}-decapsulation", actions)


def logical_tunnel(kind: str, name: str) -> Tree:
    """kind is ipv4, ipv6, mpls, gre, vxlan or nvgre."""
    return _base("logical-tunnel", {"tunnel-type": identity(f"{kind}-tunnel"), "tunnel-name": name})


# Routes

def attributes(preference: int = DEFAULT_PREFERENCE, local_only: bool = False) -> Tree:
    return {"route-preference": preference, "local-only": local_only}


def vendor_attributes(**values: int | None) -> Tree:
    """metric, tag and application_tag."""
    return _leaves(values, "frr-i2rs:")


def route_key(index: int, what: Tree | str | None = None) -> Tree:
    """A route's index, with a match or a destination prefix if one is given."""
    if what is None:
        return {"route-index": str(index)}
    return {"route-index": str(index), "match": match(what) if isinstance(what, str) else what}


def route_body(via: Tree | int, preference: int = DEFAULT_PREFERENCE, local_only: bool = False,
               **vendor: int | None) -> Tree:
    """All of a route but its index and match."""
    body = {"route-attributes": attributes(preference, local_only), "nexthop": nexthop(via)}
    if values := vendor_attributes(**vendor):
        body["route-vendor-attributes"] = values
    return body


def route(index: int, what: Tree | str, via: Tree | int, preference: int = DEFAULT_PREFERENCE,
          local_only: bool = False, **vendor: int | None) -> Tree:
    return route_key(index, what) | route_body(via, preference, local_only, **vendor)


def new_nexthop(via: Tree | int) -> Tree:
    return {"updated-nexthop": nexthop(via)}


def new_attributes(preference: int = DEFAULT_PREFERENCE, local_only: bool = False) -> Tree:
    return {"updated-route-attr": attributes(preference, local_only)}


def new_vendor_attributes(**values: int | None) -> Tree:
    return {"updated-route-vendor-attr": vendor_attributes(**values)}


def update(index: int, change: Tree, what: Tree | str | None = None) -> Tree:
    """An entry of update_batch(); change comes from one of the new_ builders."""
    return route_key(index, what) | change


# The inputs of the route RPCs

def _request(rib: str) -> Tree:
    return {"return-failure-detail": True, "rib-name": rib}


def batch(rib: str, routes: Iterable[Tree | int]) -> Tree:
    """The input of route-add, or of route-delete, for which indexes are enough."""
    entries = [route_key(each) if isinstance(each, int) else each for each in routes]
    return _request(rib) | {"routes": {"route-list": entries}}


def update_batch(rib: str, updates: Iterable[Tree]) -> Tree:
    """The input of route-update for routes that are named one by one."""
    return _request(rib) | {"input-routes": {"route-list": list(updates)}}


def bulk(rib: str, first_index: int, prefixes: Iterable[str], body: Tree) -> Tree:
    """The input of route-add-bulk; body comes from route_body()."""
    return _request(rib) | {"first-route-index": str(first_index), "prefix": list(prefixes)} | body
