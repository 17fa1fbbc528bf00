# SPDX-License-Identifier: GPL-2.0-or-later
"""Labs of routers and hosts for i2rsd's topotests, on FRR's Topogen. See doc/testing.md.

    @pytest.fixture(scope="module")
    def lab():
        with Lab() as lab:
            r1, h1 = lab.router("r1"), lab.host("h1")
            lab.link(r1, h1, "10.0.1.0/24", "2001:db8:1::/64")
            yield lab.start()

    def test_ping(lab):
        assert lab.r1.ping(lab.h1.port("r1").ipv4)
"""

from .lab import Lab
from .node import Node, Port
from .packets import Capture, Traffic, count_flows
from .router import Router
from .waiting import wait_for

__all__ = ["Capture", "Lab", "Node", "Port", "Router", "Traffic", "count_flows", "wait_for"]
