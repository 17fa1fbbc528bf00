# SPDX-License-Identifier: GPL-2.0-or-later
"""Each example runs by the command in examples/README.md, and refuses to run in any other way."""

import re
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.no_isolation

TOP = Path(__file__).resolve().parents[2]
COMMANDS = {name: command for command, name in re.findall(
    r"`(tools/sandbox .*?examples/(\w+\.py))`", (TOP / "examples/README.md").read_text())}
# What each prints last, so that one that stops early does not pass.
ENDINGS = {
    "bfd_failover.py": "20 of 20 answered; 20 over primary, 0 over backup",
    "blackhole.py": "198.51.100.66 > 192.0.2.1: 20 of 20 answered; 20 over uplink",
    "mpls_path.py": "first: 100\nsecond: 200\nlast: no label",
    "resync.py": "Deleted 203.0.113.0/25",
    "steering.py": "0% over east, 100% over west\n\nThe kernel saw 0 routes change.",
}
EXAMPLES = sorted(path.name for path in (TOP / "examples").glob("*.py"))


def run(command, stdin=""):
    return subprocess.run(command.split(), input=stdin, cwd=TOP, capture_output=True, text=True)


@pytest.mark.time_limit(900)
@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    done = run(COMMANDS[name])
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    assert ENDINGS[name] in done.stdout.rpartition("\n== ")[2]


# "Outside" is a sandbox without its mark and without the i2rs package, so that a guard that has
# stopped working harms nothing.
@pytest.mark.parametrize("prefix, names", [
    ("env -u I2RSD_ISOLATED python3 -ES", EXAMPLES),
    ("", ["bfd_failover.py", "mpls_path.py"]),
], ids=["outside", "without-its-option"])
def test_refusal(prefix, names):
    done = run("tools/sandbox sh", f"""
        for name in {" ".join(names)}; do {prefix} examples/$name; echo $?; done
        ip netns
        ls /sys/class/net/*/address
        vtysh -c 'show i2rs summary' | sed -n 's/^Ribs: */ribs=/p'
    """)
    untouched = ["/sys/class/net/lo/address", "ribs=0"]
    assert done.stdout.split() == ["1"] * len(names) + untouched, done.stderr
    assert re.findall(r":\n +(.*)", done.stderr) == [COMMANDS[name] for name in names]


def test_a_second_example_in_one_sandbox_is_refused():
    done = run("tools/sandbox sh", "examples/steering.py && examples/blackhole.py")
    assert done.returncode == 1
    assert done.stderr.endswith(f"lab already; leave it and run:\n    {COMMANDS['blackhole.py']}\n")


def test_a_claim_that_does_not_hold_is_an_error():
    """The sandbox's router is told not to forward."""
    done = run("tools/sandbox sh", "sysctl -qw net.ipv4.ip_forward=0; examples/steering.py")
    assert (done.returncode, done.stderr) == (1, "steering.py: expected every flow to arrive\n")
