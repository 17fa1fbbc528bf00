# SPDX-License-Identifier: GPL-2.0-or-later
"""The sandbox's links, and the moment at which routes are in its kernel."""

import os
import random
import socket
import struct
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from frr_daemons import sysctl

LINKS = (1, 2)
RTM_GETROUTE, RTM_NEWROUTE, RTA_DST, RTM_F_FIB_MATCH = 26, 24, 1, 0x2000
RTMGRP_IPV4_ROUTE = 0x40
TIMEOUT = 600


def gateway(link: int, ipv6: bool = False) -> str:
    return f"fd00:{link}::2" if ipv6 else f"10.0.{link}.2"


def ip(*commands: str) -> None:
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True)


def make_links() -> None:
    """outN leads to a neighbour that is only an interface, peerN, and swallows what it gets."""
    sysctl("net/ipv4/nexthop_compat_mode", 0)
    for n in LINKS:
        ip(f"link add out{n} type veth peer name peer{n}")
        sysctl(f"net/ipv6/conf/peer{n}/disable_ipv6", 1)
        sysctl(f"net/ipv6/conf/out{n}/accept_dad", 0)
        ip(f"link set out{n} up", f"link set peer{n} up",
           f"address add 10.0.{n}.1/24 dev out{n}", f"address add fd00:{n}::1/64 dev out{n} nodad",
           f"neighbour add {gateway(n)} lladdr 02:00:00:00:00:0{n} dev out{n}")

    # The routes of link-local addresses come late, and would spoil the count of an Arrival.
    local = ["ip", "-6", "route", "show", "table", "local"]
    while subprocess.check_output(local, text=True).count("anycast fe80::") < len(LINKS):
        time.sleep(0.01)


def route_count() -> int:
    """The kernel walks its IPv4 table for this, so it is too slow to poll."""
    main = Path("/proc/net/fib_triestat").read_text().partition("Main:")[2]
    ipv4 = int(main.partition("Prefixes:")[2].split()[0])
    return ipv4 + int(Path("/proc/net/rt6_stats").read_text().split()[3], 16)


def route_socket(groups: int = 0) -> socket.socket:
    sock = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
    sock.bind((0, groups))
    return sock


def has_route(sock: socket.socket, prefix: str) -> bool:
    """Right only for a prefix that no longer one overlaps."""
    address, length = prefix.split("/")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    packed = socket.inet_pton(family, address)
    body = struct.pack("BB6xIHH", family, 8 * len(packed), RTM_F_FIB_MATCH, 4 + len(packed),
                       RTA_DST) + packed
    sock.send(struct.pack("IHH8x", 16 + len(body), RTM_GETROUTE, 1) + body)
    reply = sock.recv(4096)
    return bool(struct.unpack_from("H", reply, 4)[0] == RTM_NEWROUTE and reply[17] == int(length))


class Arrival:
    """Made before a change of the table. wait() returns the time at which it was complete.

    Writers differ in their order, so it waits for a sample and only then counts.
    """

    def __init__(self, prefixes: Sequence[str], present: bool = True) -> None:
        longest = [each for each in prefixes if each.endswith(("/24", "/48"))] or prefixes
        self.sample = [*random.Random(1).sample(longest, min(len(longest), 300)), longest[-1]]
        self.present = present
        self.goal = route_count() + (len(prefixes) if present else -len(prefixes))

    def wait(self) -> float:
        deadline = time.monotonic() + TIMEOUT
        with route_socket() as sock:
            for prefix in self.sample:
                while has_route(sock, prefix) != self.present and time.monotonic() < deadline:
                    time.sleep(0.005)
        while (now := time.monotonic()) < deadline:
            count = route_count()
            if count >= self.goal if self.present else count <= self.goal:
                return now
            time.sleep(0.005)
        raise TimeoutError(f"the kernel has {route_count()} routes, not {self.goal}")


def pid_of(daemon: str) -> int:
    return int(Path(f"/run/frr/{daemon}.pid").read_text())


def end(daemon: str, signal: int) -> None:
    pid = pid_of(daemon)
    os.kill(pid, signal)
    while Path(f"/proc/{pid}/exe").exists():
        time.sleep(0.001)


def resident_bytes(daemon: str) -> int:
    pages = Path(f"/proc/{pid_of(daemon)}/statm").read_text().split()[1]
    return int(pages) * os.sysconf("SC_PAGE_SIZE")


def packets_received(interface: str) -> int:
    return int(Path("/proc/net/dev").read_text().partition(f"{interface}:")[2].split()[1])
