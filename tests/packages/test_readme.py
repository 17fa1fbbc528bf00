# SPDX-License-Identifier: GPL-2.0-or-later
"""The README's first two commands, from a clone of HEAD on a system with only git and sudo."""

import re

import pytest
from debian_root import TOP, clean_root, output

pytestmark = [pytest.mark.no_isolation, pytest.mark.time_limit(5400)]


def test_first_commands():
    block = re.search(r"```sh\n(.*?)```", (TOP / "README.md").read_text(), re.DOTALL)
    demo, test = block[1].splitlines()
    with clean_root() as root:
        root.install("git", "sudo")
        output("git", "-c", "safe.directory=*", "clone", "--quiet", "--bare", "--no-hardlinks",
               TOP, root / "srv/i2rsd.git")
        (root / "etc/sudoers.d/newcomer").write_text("newcomer ALL=(ALL) NOPASSWD: ALL\n")
        with root.boot(host_network=True) as boot:
            boot.run("useradd --create-home --user-group newcomer; chown -R newcomer /srv/*.git")
            boot.run("git clone file:///srv/i2rsd.git", "newcomer")
            boot.run(f"cd i2rsd; {demo}", "newcomer")
            summary = boot.run(f"cd i2rsd; {test}", "newcomer").splitlines()[-1]
            assert re.fullmatch(r"[1-9]\d+ passed, 0 failed", summary)
            assert boot.run("git -C i2rsd status --short", "newcomer") == ""
