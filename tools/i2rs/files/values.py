# SPDX-License-Identifier: GPL-2.0-or-later
"""Leaf values, from how a file has them to how the server prints them.

Each function raises ValueError with a message for the user. Addresses go through inet_pton()
because the ipaddress module takes ten times as long, which a full table would feel.
"""

import re
from collections.abc import Callable
from socket import AF_INET, AF_INET6, inet_ntop, inet_pton
from typing import Any

Parser = Callable[[Any], Any]

_LENGTHS = {str(length): length for length in range(129)}
_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def shown(value: object) -> str:
    """Quote a value for a message, without control characters or great length."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def string(value: Any) -> str:
    if not isinstance(value, str) or not value.isprintable():
        raise ValueError(f"{shown(value)} is not printable text")
    return value


def number(high: int, low: int = 0) -> Parser:
    def parse(value: Any) -> int:
        # A spreadsheet may give a whole number decimals. Three would be a thousands separator.
        digits = re.fullmatch(r"\+?([0-9]{1,20})(?:[.,]00?)?", str(value).strip())
        if not digits or not low <= int(digits[1]) <= high:
            raise ValueError(f"{shown(value)} is not a whole number from {low} to {high}")
        return int(digits[1])
    return parse


uint8, uint16, uint32, uint64 = (number(2 ** bits - 1) for bits in (8, 16, 32, 64))


def boolean(value: Any) -> bool:
    if (result := _BOOLEANS.get(str(value).strip().lower())) is None:
        raise ValueError(f"{shown(value)} is neither true nor false")
    return result


def identity(*names: str) -> Parser:
    def parse(value: Any) -> str:
        name = str(value).strip().rpartition(":")[2]
        if name not in names:
            raise ValueError(f"{shown(value)} is not one of {', '.join(names)}")
        return f"ietf-i2rs-rib:{name}"
    return parse


def mac(value: Any) -> str:
    text = str(value).strip().lower()
    if not re.fullmatch(r"[0-9a-f]{2}(:[0-9a-f]{2}){5}", text):
        raise ValueError(f"{shown(value)} is not a MAC address")
    return text


def ip_address(value: Any) -> str:
    text = str(value).strip()
    host, percent, zone = text.partition("%")
    family = AF_INET6 if ":" in host else AF_INET
    try:
        return inet_ntop(family, inet_pton(family, host)) + percent + zone
    except (OSError, ValueError):
        raise ValueError(f"{shown(text)} is not an IP address") from None


def prefix(text: str, clear_host_bits: bool = False) -> str:
    """An address without a length is a host route."""
    host, slash, digits = text.partition("/")
    family, width = (AF_INET6, 128) if ":" in host else (AF_INET, 32)
    try:
        packed = inet_pton(family, host)
    except (OSError, ValueError):
        raise ValueError(f"{shown(text)} is not an IP prefix") from None
    length = _LENGTHS.get(digits, 255) if slash else width
    if length > width:
        raise ValueError(f"{shown(text)} needs a prefix length from 0 to {width}")

    bits = int.from_bytes(packed, "big")
    network = bits >> (width - length) << (width - length)
    if network == bits:
        return text if slash and width == 32 else f"{inet_ntop(family, packed)}/{length}"
    meant = f"{inet_ntop(family, network.to_bytes(len(packed), 'big'))}/{length}"
    if not clear_host_bits:
        raise ValueError(f"{shown(text)} has host bits set; its network is {meant}")
    return meant


def _of_family(version: int, parse: Callable[[str], str]) -> Parser:
    def checked(value: Any) -> str:
        result = parse(str(value).strip())
        if (":" in result) != (version == 6):
            raise ValueError(f"{shown(value)} is not IPv{version}")
        return result
    return checked


ipv4_address, ipv6_address = (_of_family(version, ip_address) for version in (4, 6))
# YANG's prefix types allow host bits, and the server clears them.
ipv4_prefix, ipv6_prefix = (_of_family(version, lambda text: prefix(text, True))
                            for version in (4, 6))
