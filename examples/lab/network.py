# SPDX-License-Identifier: GPL-2.0-or-later
"""Nodes are network namespaces, and links are veth pairs.

The node "router" is the sandbox itself. Both ends of a link have the link's name. The Nth link is
10.0.N.0/24, with .1 at the end nearer the client and .2 at the other.
"""

import ctypes
import os
import socket
from pathlib import Path

from .guard import refuse
from .story import check, run, wait_until

# The server answers at every address of the prefix.
SERVER, PREFIX = "192.0.2.1", "192.0.2.0/24"


def _enter(namespace: int) -> None:
    check(ctypes.CDLL(None).setns(namespace, 0) == 0, "to enter a network namespace")


def open_socket(node: str, family: int, kind: int) -> socket.socket:
    with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{node}") as there:
        _enter(there.fileno())
        try:
            return socket.socket(family, kind)
        finally:
            _enter(home.fileno())


class Lab:
    """A client that is linked to the router, and a server that is not linked yet."""

    def __init__(self) -> None:
        if os.path.exists("/run/netns/router"):
            refuse("this sandbox has a lab already; leave it and run")
        # The node at the far end of each link beyond the router.
        self.links: dict[str, str] = {}
        run(f"ip netns attach router {os.getpid()}\n"
            "sysctl -qw net.ipv4.nexthop_compat_mode=0 net.ipv4.fib_multipath_hash_policy=1")
        self.node("client")
        self.node("server")
        self._connect("access", "client", "router", 0)
        run("ip -n client route add default via 10.0.0.2\n"
            f"ip -n server route add local {PREFIX} dev lo")

    def node(self, name: str) -> None:
        run(f"""ip netns add {name}
                ip -n {name} link set lo up
                ip netns exec {name} sysctl -qw net.ipv4.ip_forward=1 \\
                    net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0""")

    def link(self, name: str, near: str = "router", far: str = "server", *,
             switched: bool = False) -> None:
        """far answers the client over its newest link. A switch is a node named after its link."""
        self.links[name] = far
        number = len(self.links)
        self._connect(name, near, far, number, switched)
        run(f"ip -n {far} route add default via 10.0.{number}.1 metric {100 - number}")
        if near == "router":
            # The kernel can take a second to announce carrier.
            wait_until(lambda: f"10.0.{number}.0/24" in run("vtysh -c 'show ip route connected'"),
                       f"zebra to see the link {name}")

    def _connect(self, name: str, near: str, far: str, number: int, switched: bool = False) -> None:
        if switched:
            self.node(name)
            run(f"ip -n {name} link add switch up type bridge")
            for node in near, far:
                run(f"ip -n {name} link add {node} up master switch "
                    f"type veth peer name {name} netns {node}")
        else:
            run(f"ip -n {near} link add {name} type veth peer name {name} netns {far}")
        for host, node in enumerate((near, far), 1):
            run(f"ip -n {node} address add 10.0.{number}.{host}/24 dev {name}\n"
                f"ip -n {node} link set {name} up")

    def start(self, node: str, daemon: str, options: str = "") -> None:
        """Start a daemon of FRR on another node, where `vtysh -N NODE` reaches it."""
        run(f"""install -d -o frr -g frr /etc/frr/{node} /run/frr/{node}
                cp /etc/frr/vtysh.conf /etc/frr/{node}
                ip netns exec {node} {daemon} -d -N {node} {options} \\
                    >/var/log/frr/{node}-{daemon}.log 2>&1""")
        wait_until(Path(f"/run/frr/{node}/{daemon}.vty").exists, f"{daemon} to start on {node}")
