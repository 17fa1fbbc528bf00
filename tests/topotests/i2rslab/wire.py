# SPDX-License-Identifier: GPL-2.0-or-later
"""The headers of a packet as they are on the wire, through labels and tunnels."""

import ipaddress
import os
import socket
import struct

from .waiting import wait_for

ETHERTYPES = {0x0800: "ipv4", 0x86DD: "ipv6", 0x8847: "mpls", 0x6558: "ethernet"}
PROTOCOLS = {4: "ipv4", 41: "ipv6", 137: "mpls", 47: "gre", 17: "udp"}


def _address(packed):
    return str(ipaddress.ip_address(packed))


# Each returns its fields, its length, and the name of what follows.

def _ethernet(data):
    return {"dst": data[:6].hex(":")}, 14, ETHERTYPES.get(int.from_bytes(data[12:14]))


def _ipv4(data):
    fields = {"dscp": data[1] >> 2, "ttl": data[8], "src": _address(data[12:16]),
              "dst": _address(data[16:20])}
    return fields, 4 * (data[0] & 15), PROTOCOLS.get(data[9])


def _ipv6(data):
    word = int.from_bytes(data[:4])
    fields = {"traffic_class": word >> 20 & 255, "flow_label": word & 0xFFFFF, "ttl": data[7],
              "src": _address(data[8:24]), "dst": _address(data[24:40])}
    return fields, 40, PROTOCOLS.get(data[6])


def _mpls(data):
    word = int.from_bytes(data[:4])
    return {"label": word >> 12}, 4, f"ipv{data[4] >> 4}" if word & 0x100 else "mpls"


def _gre(data):
    flags, ethertype, key = struct.unpack("!HHI", data[:8])
    assert flags in (0, 0x2000)
    return {"key": key if flags else None}, 8 if flags else 4, ETHERTYPES.get(ethertype)


def _udp(data):
    return {}, 8, "vxlan" if int.from_bytes(data[2:4]) == 4789 else None


def _vxlan(data):
    return {"vni": int.from_bytes(data[4:7])}, 8, "ethernet"


PARSERS = {"ethernet": _ethernet, "ipv4": _ipv4, "ipv6": _ipv6, "mpls": _mpls, "gre": _gre,
           "udp": _udp, "vxlan": _vxlan}


def dissect(frame):
    """The frame's headers, outermost first, as (name, fields)."""
    headers, name = [], "ethernet"
    while name:
        fields, length, following = PARSERS[name](frame)
        headers.append((name, fields))
        frame, name = frame[length:], following
    return headers


def assert_headers(frame, *expected):
    """Each is a name or (name, some fields). They are all that is between Ethernet and UDP."""
    __tracebackhide__ = True
    wanted = [(each, {}) if isinstance(each, str) else each for each in expected]
    headers = dissect(frame)[1:-1]
    assert [name for name, _ in headers] == [name for name, _ in wanted], headers
    assert [(name, {key: fields[key] for key in some})
            for (name, fields), (_, some) in zip(headers, wanted)] == wanted


def catch(port, send):
    """Call send(mark) until a frame with that mark arrives at the port, and return the frame."""
    __tracebackhide__ = True
    mark = os.urandom(8)
    with port.capture() as capture:
        def arrived():
            frames = [each for each in capture.frames(mark) if dissect(each)[-1][0] == "udp"]
            return frames or send(mark) and None

        return wait_for(arrived)[0]


def trace(sender, destination, port):
    """The frame in which a UDP datagram, sent with a TTL of 64, arrives at the port."""
    __tracebackhide__ = True
    family = socket.AF_INET6 if ":" in destination else socket.AF_INET
    with sender.socket(family, socket.SOCK_DGRAM) as udp:
        return catch(port, lambda mark: udp.sendto(mark, (destination, 9)))
