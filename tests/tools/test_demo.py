# SPDX-License-Identifier: GPL-2.0-or-later
"""The demo shows packets following the routes, and --shell leaves a working lab."""

import re

import pytest

pytestmark = pytest.mark.no_isolation


def test_demo(tool):
    done = tool("demo", "--shell", stdin="""
        set -e
        vtysh -c 'show ip route i2rs'
        ip netns exec client ping -c1 192.0.2.1
        exit 3
    """)
    assert done.returncode == 3, done.stdout + done.stderr
    pings = re.findall(r"(\d+) of \d+ answered; (\d+) over primary, (\d+) over backup", done.stdout)
    primary, backup = ("20", "20", "0"), ("20", "0", "20")
    assert pings == [("0", "0", "0"), primary, primary, backup, primary]
    assert re.search(r"^\w>\* +192\.0\.2\.0/24", done.stdout, re.MULTILINE)
