# SPDX-License-Identifier: GPL-2.0-or-later
"""A lab: nodes and links on a Topogen, from declaration to the checks at the end."""

import ipaddress
import itertools
import os
from collections import defaultdict

import frr_daemons
import pytest
from lib.topogen import Topogen

from .framework import Namespace
from .node import Node, Port
from .router import Router
from .waiting import wait_for

PRIVATE_DIRECTORIES = ["/etc/frr", "/run/frr", "/var/lib/frr", "/var/log/frr", "/var/tmp/frr"]


class Lab:
    """Nodes are attributes (lab.r1) and items (lab["r1"]). Only one lab exists at a time."""

    current = None

    def __init__(self):
        self.nodes = {}
        self._links = []
        self._setup = defaultdict(list)
        self._mpls_ports = []
        self._gateways = set()

    def __enter__(self):
        assert os.environ.get("I2RSD_ISOLATED"), "run topotests with tools/test"
        assert not Lab.current, "another lab is still open"
        self.tgen = Topogen(None, "i2rsd")
        Lab.current = self
        return self

    def __exit__(self, *exception):
        try:
            for node in self.nodes.values():
                node.close()
        finally:
            Lab.current = None
            self.tgen.stop_topology()
        self.check()

    def __getitem__(self, name):
        return self.nodes[name]

    def __getattr__(self, name):
        try:
            return vars(self)["nodes"][name]
        except KeyError:
            raise AttributeError(f"the lab has no node {name}") from None

    @property
    def routers(self):
        return [node for node in self.nodes.values() if isinstance(node, Router)]

    def _gear(self, name, directories):
        return self.tgen.add_router(name, cls=Namespace, private_mounts=directories)

    def _add(self, node, loopback):
        self.nodes[node.name] = node
        self._setup[node] += [f"address add {address} dev lo" for address in loopback]
        return node

    def router(self, name, daemons=frr_daemons.BASE_DAEMONS, config="", arguments=None,
               loopback=()):
        """config is the text of frr.conf; arguments maps a daemon to a list that replaces its own.

        Leave out mgmtd to start sooner if nothing configures zebra or staticd.
        """
        gear = self._gear(name, PRIVATE_DIRECTORIES)
        return self._add(Router(gear, daemons, config, arguments or {}), loopback)

    def host(self, name, loopback=(), forward=False):
        """A node without daemons, with default routes over its first link."""
        host = Node(self._gear(name, []))
        for family in "ipv4", "ipv6":
            host.sysctl(f"net/{family}/conf/all/forwarding", int(forward))
        return self._add(host, loopback)

    def link(self, first, second, *subnets, names=None, mpls=False):
        """Join two nodes and return the two ports, named as in "r1-r2" on r1 and "r2-r1" on r2.

        first gets address 1 of each subnet and second address 2. With mpls both accept labels.
        """
        names = names or (f"{first}-{second}", f"{second}-{first}")
        ports = []
        for side, node, name in zip((1, 2), (first, second), names):
            assert name not in node.ports, f"{node} has {name} already: give the link names"
            node.ports[name] = Port(node, name, f"02:00:00:00:{len(self._links) + 1:02x}:0{side}")
            ports.append(node.ports[name])
            self._setup[node].append(f"link set {name} up")
        ports[0].peer, ports[1].peer = ports[1], ports[0]
        self._links.append(ports)
        self._mpls_ports += ports if mpls else []
        for subnet in map(ipaddress.ip_network, subnets):
            self._address(ports, subnet)
        return tuple(ports)

    def _address(self, ports, subnet):
        addresses = [str(address) for address in itertools.islice(subnet.hosts(), 2)]
        for port, own, other in zip(ports, addresses, reversed(addresses)):
            setattr(port, f"ipv{subnet.version}", own)
            setup = self._setup[port.node]
            setup.append(f"address add {own}/{subnet.prefixlen} dev {port}")
            if port.node not in self.routers and (port.node, subnet.version) not in self._gateways:
                self._gateways.add((port.node, subnet.version))
                setup.append(f"route add default via {other} dev {port}")

    def _make_links(self):
        """Topogen's add_link() runs nine commands for a link; this runs one for them all."""
        commands = []
        for ends in self._links:
            first, second = (f"name {port} address {port.mac} netns {port.node.gear.net.pid}"
                             for port in ends)
            commands.append(f"link add {first} type veth peer {second}")
            for port in ends:
                port.node.gear.register_link(port.name, port.peer.node.gear, port.peer.name)
                port.node.gear.net.register_interface(port.name)
        if commands:
            self._links[0][0].node.ip(*commands)
        for port in self._mpls_ports:
            port.node.sysctl(f"net/mpls/conf/{port}/input", 1)
        for node, commands in self._setup.items():
            if commands:
                node.ip(*commands)

    def _wait_for_links(self):
        """The kernel may take a second to act on carrier; it adds the link-local address then."""
        for node in self.nodes.values():
            def ready():
                with node.call(open, "/proc/thread-self/net/if_inet6") as file:
                    rows = [line.split() for line in file]
                tentative = 0x40
                return node.ports.keys() <= {row[5] for row in rows if row[0].startswith("fe80")
                                             and not int(row[4], 16) & tentative}

            wait_for(ready, what=f"the links of {node}")

    def start(self):
        """Make the links, start and configure the daemons, and return the lab once it is ready."""
        self.tgen.start_topology()
        self._make_links()
        orders = [frr_daemons.start_order(router.daemons) for router in self.routers]
        for groups in itertools.zip_longest(*orders, fillvalue=[]):
            wave = [(router, name) for router, group in zip(self.routers, groups) for name in group]
            for router, daemon in wave:
                router.start(daemon, wait=False)
            for router, daemon in wave:
                router.wait_ready(daemon)
        for router in self.routers:
            router.load_configuration()
        self._wait_for_links()
        return self

    def check(self):
        """Fail if a daemon has crashed, leaked or exited unasked. Runs after every test."""
        if problems := [problem for router in self.routers for problem in router.take_problems()]:
            pytest.fail("\n\n".join(problems), pytrace=False)
