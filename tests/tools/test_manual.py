# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual's console examples run as printed, each page in a sandbox of its own.

Run as a program with a page's path, this file is what plays the page in that sandbox.
"""

import json
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.no_isolation

DOC = Path(__file__).resolve().parents[2] / "doc"
COMMAND = re.compile(r"^\$ (.*<<'END'\n(?s:.*?)\nEND|.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# These only look, so they are repeated until the daemons have caught up.
LOOKS = re.compile(r"ip route get |i2rsctl get |vtysh -c 'show ")


@pytest.mark.parametrize("page", ["../README.md", "tutorial.md", "api.md", "i2rsctl.md"])
def test_examples(tool, page):
    done = tool("sandbox", "python3", __file__, DOC / page)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("\n$ ") >= 2


def meaning(text):
    try:
        return json.loads(text)
    except ValueError:
        return [line.rstrip() for line in text.splitlines()]


def play(page):
    for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        for command, expected in COMMAND.findall(block):
            print(f"\n$ {command}")
            deadline = time.monotonic() + (30 if LOOKS.match(command) else 0)
            while True:
                done = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
                if meaning(done.stdout) == meaning(expected) and (expected or not done.returncode):
                    break
                if time.monotonic() > deadline:
                    sys.exit(f"printed:\n{done.stdout}{done.stderr}the manual has:\n{expected}")
                time.sleep(0.05)


if __name__ == "__main__":
    play(Path(sys.argv[1]))
