# SPDX-License-Identifier: GPL-2.0-or-later
"""make install, into a folder."""

import os
import subprocess

import pytest
from debian_root import TOP

pytestmark = [pytest.mark.no_isolation, pytest.mark.time_limit(3600)]


def test_destdir(tmp_path):
    # With /usr read-only, a rule that overlooks DESTDIR fails.
    subprocess.run(["unshare", "--mount", "sh", "-ec",
                    'mount --bind -o ro /usr /usr; make -C "$0" install DESTDIR="$1"',
                    TOP, tmp_path], check=True)
    usr = tmp_path / "usr"
    environment = {**os.environ, "LD_LIBRARY_PATH": str(usr / "lib/frr"),
                   "PYTHONPATH": str(next(usr.glob("lib/python3*/*-packages")))}
    for program, text in ("lib/frr/i2rsd", "--require-clients"), ("bin/i2rsctl", "--target"):
        assert text in subprocess.check_output([usr / program, "--help"], env=environment,
                                               text=True)
    assert (usr / "share/man/man1/i2rsctl.1").exists()
    assert (usr / "share/doc/i2rsd/doc/tutorial.md").exists()
