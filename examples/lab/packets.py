# SPDX-License-Identifier: GPL-2.0-or-later
"""Real packets from the client, and what the kernel does meanwhile."""

import re
import socket
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .network import SERVER, Lab, open_socket
from .story import check, wait_until

# In each of our packets, to tell them from ARP, BFD and the like.
MARK = b"i2rs-lab"
ETH_P_ALL, SO_RCVBUFFORCE, RTMGRP_IPV4_ROUTE = 3, 33, 0x40


class Capture:
    """After the with block, frames has those of ours that reached the far end of each link."""

    def __init__(self, lab: Lab) -> None:
        self.frames: dict[str, list[bytes]] = {link: [] for link in lab.links}
        self._sockets = {link: open_socket(node, socket.AF_PACKET, socket.SOCK_RAW)
                         for link, node in lab.links.items()}

    def __enter__(self) -> "Capture":
        for link, each in self._sockets.items():
            each.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
            each.settimeout(0.05)
            each.bind((link, ETH_P_ALL))
        return self

    def __exit__(self, *exception: object) -> None:
        for link, each in self._sockets.items():
            # Reading ends with an error when the link is quiet, or down.
            with each, suppress(OSError):
                while True:
                    frame, (_, _, kind, *_) = each.recvfrom(2048)
                    if kind == socket.PACKET_HOST and MARK in frame:
                        self.frames[link].append(frame)

    def counts(self) -> dict[str, int]:
        return {link: len(frames) for link, frames in self.frames.items()}


def _ping(lab: Lab, count: int, source: str, destination: str) -> tuple[int, dict[str, int]]:
    command = (f"ip netns exec client ping -nq -c{count} -i0.01 -W0.3 -p{MARK.hex()} "
               f"-I{source} {destination}")
    with Capture(lab) as capture:
        output = subprocess.run(command.split(), capture_output=True, text=True).stdout
    replies = re.search(r"(\d+) received", output)
    return int(replies[1]) if replies else 0, capture.counts()


def expect_pings(lab: Lab, *over: str, source: str = "10.0.0.1", destination: str = SERVER) -> None:
    """All pings are answered and cross just these links; or, given none, nothing gets through."""
    def expected(count: int) -> tuple[int, dict[str, int]]:
        return count if over else 0, {link: count if link in over else 0 for link in lab.links}

    claim = f"packets over {' and '.join(over) or 'no link'}"
    wait_until(lambda: _ping(lab, 1, source, destination) == expected(1), claim)
    count = 20 if over else 3
    replies, links = result = _ping(lab, count, source, destination)
    print(f"ping {source} > {destination}: {replies} of {count} answered; "
          + ", ".join(f"{packets} over {link}" for link, packets in links.items()))
    check(result == expected(count), claim)


def send_flows(lab: Lab, flows: int) -> dict[str, int]:
    """Send the server a datagram in each of many flows, and count them on each link."""
    with Capture(lab) as capture:
        with open_socket("client", socket.AF_INET, socket.SOCK_DGRAM) as sender:
            for flow in range(flows):
                sender.sendto(MARK, (SERVER, 10000 + flow))
    return capture.counts()


@contextmanager
def steady_traffic(lab: Lab) -> Iterator[None]:
    """Send the server datagrams throughout the with block. None may be lost."""
    stop = threading.Event()
    sent = 0

    def send() -> None:
        nonlocal sent
        with open_socket("client", socket.AF_INET, socket.SOCK_DGRAM) as sender:
            while not stop.wait(0.002):
                sender.sendto(MARK, (SERVER, 10000))
                sent += 1

    thread = threading.Thread(target=send, daemon=True)
    with Capture(lab) as capture:
        thread.start()
        wait_until(lambda: sent > 0, "traffic to start")
        yield
        stop.set()
        thread.join()
    arrived = sum(capture.counts().values())
    print(f"meanwhile, to {SERVER}: {arrived} of {sent} datagrams arrived")
    check(arrived == sent, "no loss")


@contextmanager
def route_events() -> Iterator[list[str]]:
    """After the with block, the list has a line for each change to the router's IPv4 routes."""
    lines: list[str] = []
    messages = b""
    # Unlike a running `ip monitor`, a socket is known to be listening, and to have been drained.
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE) as listener:
        listener.bind((0, RTMGRP_IPV4_ROUTE))
        yield lines
        with suppress(BlockingIOError):
            while True:
                messages += listener.recv(65536, socket.MSG_DONTWAIT)
    text = subprocess.check_output(["ip", "monitor", "file", "/dev/stdin"], input=messages)
    lines += text.decode().splitlines()
