# SPDX-License-Identifier: GPL-2.0-or-later
"""Real packets: capture, many flows, and a steady stream.

Each datagram carries a random mark and a number, so it is recognised under any encapsulation.
"""

import errno
import os
import socket
import struct
import threading
import time
from collections import Counter
from contextlib import ExitStack, suppress

from .waiting import SLOWDOWN, wait_for

ETH_P_ALL = 3
SO_RCVBUFFORCE = 33
SOL_PACKET, PACKET_STATISTICS, PACKET_IGNORE_OUTGOING = 263, 6, 23
FIRST_PORT = 10000


class Capture:
    """Collects the frames that arrive on an interface from now on."""

    def __init__(self, node, interface):
        self._frames = []
        self._socket = node.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
        self._socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 256 << 20)
        self._socket.setsockopt(SOL_PACKET, PACKET_IGNORE_OUTGOING, 1)
        self._socket.bind((interface, ETH_P_ALL))
        self._socket.setblocking(False)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()

    def _drain(self):
        while True:
            try:
                self._frames.append(self._socket.recv(65536))
            except BlockingIOError:
                break
            except OSError as error:  # The socket is told once that its interface went down.
                if error.errno != errno.ENETDOWN:
                    raise
        _, drops = struct.unpack("II", self._socket.getsockopt(SOL_PACKET, PACKET_STATISTICS, 8))
        if drops:
            raise RuntimeError(f"the capture missed {drops} frames")

    def frames(self, containing=b""):
        """The frames so far as bytes, from the Ethernet header on. This works after close()."""
        if self._socket.fileno() >= 0:
            self._drain()
        return [frame for frame in self._frames if containing in frame]

    def close(self):
        with self._socket:
            self.frames()


class _Probe:
    """Numbered UDP datagrams from a node, and captures of them at some ports."""

    def __init__(self, sender, destination, at, source):
        self.sent = 0
        self._mark = os.urandom(8)
        self._destination = destination
        self._stack = ExitStack()
        self._captures = {port: self._stack.enter_context(port.capture()) for port in at}
        family = socket.AF_INET6 if ":" in destination else socket.AF_INET
        self._socket = self._stack.enter_context(sender.socket(family, socket.SOCK_DGRAM))
        # A fixed source port makes a flow hash alike from one call to the next.
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._socket.bind((source or "", FIRST_PORT - 1))

    def send(self, flow):
        with suppress(OSError):  # A sender without a route loses the packet like any other hop.
            self._socket.sendto(self._mark + struct.pack("!I", self.sent),
                                (self._destination, FIRST_PORT + flow))
        self.sent += 1

    def arrivals(self):
        """The numbers seen at each port, leaving out those that ICMP errors quote."""
        return {port: [frame.partition(self._mark)[2][:4] for frame in capture.frames(self._mark)
                       if not _is_icmp(frame)]
                for port, capture in self._captures.items()}

    def finish(self, expected):
        """Wait until the expected number have arrived, or no more do, and return arrivals()."""
        with self._stack:
            seen, quiet_since = -1, 0
            while True:
                arrivals = self.arrivals()
                total = sum(map(len, arrivals.values()))
                if total != seen:
                    seen, quiet_since = total, time.monotonic()
                elif total >= expected or time.monotonic() - quiet_since > 0.3 * SLOWDOWN:
                    return arrivals
                time.sleep(0.02)


def _is_icmp(frame):
    ethertype = frame[12:14]
    return (ethertype, frame[23]) == (b"\x08\x00", 1) or (ethertype, frame[20]) == (b"\x86\xdd", 58)


def count_flows(sender, destination, at, flows=1000, *, source=None):
    """Send one UDP datagram in each of many flows. Return how many arrive at each port of at."""
    probe = _Probe(sender, destination, at, source)
    for flow in range(flows):
        probe.send(flow)
    return Counter({port: len(numbers) for port, numbers in probe.finish(flows).items()})


class Traffic:
    """Sends UDP steadily, over some flows, for as long as the with block lasts.

    Afterwards: sent, lost (arrived at no port of at), duplicated, and counts by port.
    """

    def __init__(self, sender, destination, at, rate=1000, flows=64, *, source=None):
        self._probe = _Probe(sender, destination, at, source)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._send, args=(SLOWDOWN / rate, flows))

    def _send(self, interval, flows):
        while not self._stop.wait(interval):
            self._probe.send(self._probe.sent % flows)

    @property
    def sent(self):
        return self._probe.sent

    @property
    def counts(self):
        return Counter({port: len(numbers) for port, numbers in self._probe.arrivals().items()})

    def send_more(self, packets=100):
        """Return when that many more have been sent."""
        goal = self.sent + packets
        wait_for(lambda: self.sent >= goal)

    def __enter__(self):
        self._thread.start()
        self.send_more(10)
        return self

    def __exit__(self, *exception):
        self.send_more(10)
        self._stop.set()
        self._thread.join()
        numbers = [number for at in self._probe.finish(self.sent).values() for number in at]
        self.lost = self.sent - len(set(numbers))
        self.duplicated = len(numbers) - len(set(numbers))
