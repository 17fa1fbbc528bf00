# SPDX-License-Identifier: GPL-2.0-or-later
"""A node of a lab, host or router: its ports, its commands and its kernel's tables."""

import ipaddress
import json
import os
import socket
import subprocess
from dataclasses import dataclass

import frr_daemons

from .packets import Capture
from .waiting import SLOWDOWN

# Addresses work at once, flows spread by their ports, and no burst is lost to a limit.
SYSCTLS = {
    "net/ipv6/conf/all/accept_dad": 0,
    "net/ipv6/conf/default/accept_dad": 0,
    "net/ipv6/conf/all/keep_addr_on_down": 1,
    "net/ipv4/fib_multipath_hash_policy": 1,
    "net/ipv6/fib_multipath_hash_policy": 1,
    "net/ipv4/icmp_ratemask": 0,
    "net/ipv6/icmp/ratelimit": 0,
}


@dataclass(eq=False, repr=False)
class Port:
    """One end of a link. Addresses are text without a length."""

    node: "Node"
    name: str
    mac: str
    peer: "Port" = None
    ipv4: str = None
    ipv6: str = None

    def __repr__(self):
        return self.name

    @property
    def index(self):
        return self.node.call(socket.if_nametoindex, self.name)

    @property
    def link_local(self):
        mac = bytes.fromhex(self.mac.replace(":", ""))
        host = bytes([mac[0] ^ 2]) + mac[1:3] + b"\xff\xfe" + mac[3:]
        return str(ipaddress.IPv6Address(b"\xfe\x80" + bytes(6) + host))

    def down(self):
        """Set this end down. The peer loses carrier."""
        self.node.ip(f"link set {self.name} down")

    def up(self):
        self.node.ip(f"link set {self.name} up")

    def capture(self):
        return Capture(self.node, self.name)


class Node:
    def __init__(self, gear):
        self.gear = gear
        self.name = gear.name
        self.logdir = gear.gearlogdir
        self.ports = {}
        self._processes = []
        self.call(os.chdir, self.logdir)
        self.call(frr_daemons.prepare_kernel)
        for name, value in SYSCTLS.items():
            self.sysctl(name, value)

    def __repr__(self):
        return self.name

    def port(self, peer):
        """The port towards peer, a node or its name; or the port of that interface name."""
        return self.ports.get(f"{self.name}-{peer}") or self.ports[peer]

    def call(self, function, *args, **kwargs):
        """Call function in this node's namespaces: sockets and files that it opens are there."""
        return self.gear.net.call(function, *args, **kwargs)

    def path(self, inner):
        """A path by which the test process reaches a file or a Unix socket of this node's."""
        return f"/proc/{self.gear.net.pid}/root{inner}"

    def socket(self, *args):
        return self.call(socket.socket, *args)

    def sysctl(self, name, value):
        self.call(frr_daemons.sysctl, name if "/" in name else name.replace(".", "/"), value)

    def popen(self, command, **kwargs):
        """Start a shell line or an argument list. It ends with the lab at the latest."""
        kwargs.setdefault("stdin", subprocess.DEVNULL)
        process = self.call(subprocess.Popen, command, shell=isinstance(command, str), **kwargs)
        self._processes = [process] + [p for p in self._processes if p.returncode is None]
        return process

    def execute(self, command, stdin="", timeout=120):
        """Run a shell line or an argument list, and return its CompletedProcess."""
        pipe = subprocess.PIPE
        process = self.popen(command, stdin=pipe, stdout=pipe, stderr=pipe, errors="replace")
        stdout, stderr = process.communicate(stdin, timeout * SLOWDOWN)
        return subprocess.CompletedProcess(command, process.returncode, stdout, stderr)

    def run(self, command, stdin="", timeout=120):
        """Like execute(), but the command must succeed, and its output is returned."""
        __tracebackhide__ = True
        done = self.execute(command, stdin, timeout)
        if done.returncode:
            raise AssertionError(f"{self}: {command} exited with {done.returncode}\n"
                                 f"{stdin[:1000]}\n{done.stdout}{done.stderr}")
        return done.stdout

    def ip(self, *commands):
        """Run commands of ip, such as "link set lo up", all in one process."""
        return self.run(["ip", "-batch", "-"], "\n".join(commands) + "\n")

    def ip_json(self, arguments):
        return json.loads(self.run(["ip", "-json", *arguments.split()]) or "[]")

    def routes(self, selector="", family=None):
        """The kernel's routes for a selector of "ip route show", such as "10.0.0.0/8 vrf red".

        family is 4, 6 or "mpls"; the default is 6 if the selector has a colon, else 4.
        """
        option = {4: "-4", 6: "-6", "mpls": "-M"}[family or (6 if ":" in selector else 4)]
        done = self.execute(["ip", "-json", option, "route", "show", *selector.split()])
        if "table does not exist" in done.stderr:
            return []
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout or "[]")

    def nexthops(self, selector=""):
        """The kernel's nexthop objects and groups."""
        return self.ip_json(f"nexthop show {selector}")

    def ping(self, destination, source=None, timeout=1):
        """Whether one echo request is answered. source is an address, interface or VRF."""
        options = ["-I", source] if source else []
        return self.execute(["ping", "-nqc1", f"-W{timeout}", *options, destination]
                            ).returncode == 0

    def close(self):
        for process in self._processes:
            process.kill()
            process.wait()
