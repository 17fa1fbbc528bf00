# SPDX-License-Identifier: GPL-2.0-or-later
"""Telling what happens, and stopping when it is not what was claimed."""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

# Enough for the guest on a busy host.
PATIENCE = 120


def step(title: str) -> None:
    print(f"\n== {title}", flush=True)


def run(script: str) -> str:
    """Run shell commands, all of which must succeed, and return their output."""
    return subprocess.check_output(["sh", "-ec", script], text=True)


def show(command: str) -> None:
    """Print a command and its output, less vtysh's legend."""
    print(f"$ {command}", flush=True)
    print(re.sub(r"(?s)^Codes:.*?\n\n", "", run(command)), end="", flush=True)


def check(holds: bool, claim: str) -> None:
    if not holds:
        sys.stdout.flush()
        sys.exit(f"{Path(sys.argv[0]).name}: expected {claim}")


def wait_until(condition: Callable[[], bool], claim: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        check(time.monotonic() < deadline, claim)
        time.sleep(0.05)
