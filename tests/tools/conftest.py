# SPDX-License-Identifier: GPL-2.0-or-later
"""These tests run the commands in tools/ as a user does."""

import subprocess
from pathlib import Path

import pytest

TOOLS = Path(__file__).resolve().parents[2] / "tools"


@pytest.fixture
def tools():
    return TOOLS


@pytest.fixture
def tool(tmp_path):
    def run(name, *arguments, stdin=""):
        return subprocess.run([TOOLS / name, *arguments], input=stdin, capture_output=True,
                              text=True, cwd=tmp_path)

    return run
