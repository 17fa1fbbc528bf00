# SPDX-License-Identifier: GPL-2.0-or-later
"""The fields of a route in a list, whether a header names them or they are words on a line."""

import re
from collections.abc import Iterable

from .. import model
from ..tree import Tree
from . import values
from .content import encode
from .values import shown

# Text by the name of the field.
Fields = dict[str, str]

_SPELLINGS = {
    "prefix": "prefix prefixes destination dest dst network net subnet cidr route destinationprefix"
              " destprefix ipprefix",
    "length": "length len prefixlength prefixlen masklen mask netmask subnetmask",
    "source": "source src from sourceprefix srcprefix",
    "nexthop": "nexthop nh via gateway gw nexthopaddress nexthopip",
    "interface": "interface dev device iface ifname oif outgoinginterface",
    "nexthop-id": "nexthopid nhid",
    "index": "index routeindex",
    "preference": "preference pref routepreference distance",
    "onlink": "onlink",
    "local-only": "localonly",
    "metric": "metric",
    "tag": "tag",
    "application-tag": "applicationtag",
    "comment": "comment comments description note notes remark remarks",
}
_FIELDS = {spelling: name for name, text in _SPELLINGS.items() for spelling in text.split()}
# In a line of words, each of these is followed by its value.
_KEYWORDS = {
    "via": "nexthop", "dev": "interface", "from": "source", "nhid": "nexthop-id",
    "nexthop": "nexthop-id", "distance": "preference", "pref": "preference",
} | {name: name for name in ("interface", "nexthop-id", "index", "preference", "metric", "tag",
                             "application-tag")}
# vtysh has these for nexthops that a list cannot describe. They must not pass for interfaces.
_VTYSH_ONLY = {"bfd", "cos-value", "lookup", "reference", "load-balance", "protection",
               "replicate", "chain", "encap", "decap"}
_SPECIALS = {
    "discard": "discard", "blackhole": "discard", "null0": "discard", "drop": "discard",
    "discard-with-error": "discard-with-error", "reject": "discard-with-error",
    "unreachable": "discard-with-error", "receive": "receive",
}
# What spreadsheets and databases write for an empty cell.
_EMPTY = {"", "-", "n/a", "#n/a", "na", "null", "none", "nan"}
_INTERFACE = re.compile(r"(?=.*[^\W\d])[^\s/:#=]{1,15}")
_VENDOR = ("metric", "tag", "application-tag")

COLUMNS = ", ".join(_SPELLINGS)


def column(title: str) -> str | None:
    """Return the field that a column's title names, in any case and with any punctuation."""
    return _FIELDS.get(re.sub(r"[\W_]", "", title.lower()))


def is_empty(text: str) -> bool:
    return text.lower() in _EMPTY


def like_address(word: str) -> bool:
    """True also for a mistyped address, which must not pass for a name."""
    return bool(re.match(r"\d+\.\w*\.|\w*\.\d+\.\d+\.|[0-9a-fA-F]*:[0-9a-fA-F]*:", word))


def _set(fields: Fields, name: str, text: str) -> None:
    if name in fields:
        hint = "; for several, use a nexthop-id" if name == "nexthop" else ""
        raise ValueError(f"more than one {name}: {shown(fields[name])} and {shown(text)}{hint}")
    fields[name] = text


def from_words(words: Iterable[str], fields: Fields) -> Fields:
    """Add the fields that follow the prefix on a line, such as `via 192.0.2.1 eth0 20`."""
    rest = (word for word in words if not is_empty(word))
    for word in rest:
        if name := _KEYWORDS.get(word.lower()):
            if (text := next(rest, None)) is None:
                raise ValueError(f"{word} needs a value")
            _set(fields, name, text)
        elif word.lower() in ("local-only", "onlink"):
            _set(fields, word.lower(), "true")
        elif word.lower() in _VTYSH_ONLY:
            raise ValueError(f"a list cannot say {word}; add that nexthop with nh-add, "
                             "and give its nexthop-id")
        elif word.startswith("255.") and not fields:
            _set(fields, "length", word)
        elif like_address(word) or word.lower() in _SPECIALS:
            _set(fields, "nexthop", word)
        elif not re.fullmatch(r"[\d.+-]+", word):
            _set(fields, "interface", word)
        elif fields.keys() & {"nexthop", "interface", "nexthop-id"}:
            _set(fields, "preference", word)
        else:
            raise ValueError(f"{shown(word)} is not a next hop; for an id, write nexthop-id {word}")
    return fields


def _interface(name: str) -> str:
    if not _INTERFACE.fullmatch(name) or not name.isprintable():
        raise ValueError(f"{shown(name)} is neither an address nor the name of an interface")
    return name


def _nexthop(fields: Fields) -> Tree | int:
    gateway, interface = fields.get("nexthop"), fields.get("interface")
    if "nexthop-id" in fields:
        if gateway or interface:
            raise ValueError("a nexthop-id and a next hop exclude each other")
        return _number(fields, "nexthop-id")
    if gateway is None:
        if interface is None:
            raise ValueError("no next hop; give one on the line, or for all lines with --via")
        return model.interface(_interface(interface))
    if special := _SPECIALS.get(gateway.lower()):
        if interface:
            raise ValueError(f"{gateway} takes no interface, but {shown(interface)} is given")
        return model.special(special)

    gateway, _, zone = gateway.partition("%")
    if zone and interface and zone != interface:
        raise ValueError(f"more than one interface: {shown(zone)} and {shown(interface)}")
    interface = interface or zone
    gateway = values.ip_address(gateway)
    # Routing tables are printed with this for "no gateway".
    if interface and gateway in ("0.0.0.0", "::"):
        return model.interface(_interface(interface))
    return model.address(gateway, _interface(interface) if interface else None)


def _number(fields: Fields, name: str, parse: values.Parser = values.uint32) -> int:
    try:
        return int(parse(fields[name]))
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def body(fields: Fields, defaults: Fields) -> str:
    """defaults has what the command line gives for lines that lack it."""
    via = fields if fields.keys() & {"nexthop", "interface", "nexthop-id"} else defaults | fields
    nexthop = model.nexthop(_nexthop(via))
    if "onlink" in via and _number(via, "onlink", values.boolean):
        nexthop = model.onlink(nexthop)
    fields = {"preference": str(model.DEFAULT_PREFERENCE), "local-only": "no", **defaults, **fields}
    vendor = {name: _number(fields, name) for name in _VENDOR if name in fields}
    return encode(model.route_body(nexthop, _number(fields, "preference"),
                                   bool(_number(fields, "local-only", values.boolean)), **vendor))


def _with_length(prefix: str, length: str) -> str:
    if "/" in prefix:
        raise ValueError(f"{shown(prefix)} has a length already, and {shown(length)} is another")
    if length.count(".") == 3:
        bits = "".join(f"{int(part):08b}" for part in values.ipv4_address(length).split("."))
        if "01" in bits:
            raise ValueError(f"{shown(length)} is not a netmask")
        return f"{prefix}/{bits.count('1')}"
    return f"{prefix}/{_number({'length': length.lstrip('/')}, 'length', values.number(128))}"


def match(prefix: str, fields: Fields) -> str:
    if "length" in fields:
        prefix = _with_length(prefix, fields["length"])
    prefix = values.prefix(prefix)
    if "source" not in fields:
        return prefix
    source = values.prefix(fields["source"])
    if model.family_of(source) != model.family_of(prefix):
        raise ValueError(f"the source {source} is not of the family of {prefix}")
    return encode(model.match(prefix, source))


def index(fields: Fields) -> int | None:
    return _number(fields, "index", values.uint64) if "index" in fields else None
