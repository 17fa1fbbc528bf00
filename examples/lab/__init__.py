# SPDX-License-Identifier: GPL-2.0-or-later
"""Scaffolding for the examples and the demo. A real controller needs none of it.

A lab changes the network that it runs in, so importing this package ends the program unless it is
in a sandbox with the options that its docstring names. Import it before i2rs, which may not be
installed outside.
"""

from .guard import require_sandbox
from .network import PREFIX, SERVER, Lab
from .packets import Capture, expect_pings, route_events, send_flows, steady_traffic
from .story import check, run, show, step, wait_until

__all__ = [
    "PREFIX", "SERVER", "Capture", "Lab", "check", "expect_pings", "route_events", "run",
    "send_flows", "show", "steady_traffic", "step", "wait_until",
]

require_sandbox()
