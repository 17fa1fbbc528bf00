# SPDX-License-Identifier: GPL-2.0-or-later
"""What a release is made from. tests/packages builds and installs it."""

import re
import subprocess
import tarfile
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[2]


def output(*command):
    done = subprocess.run(command, cwd=TOP, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def find(pattern, name):
    return re.search(pattern, (TOP / name).read_text())[1]


def test_versions_agree():
    ours = find(r"AC_INIT\(\[i2rsd\], \[(.*?)\]", "configure.ac")
    assert find(r"\((.*?)\)", "debian/changelog") == ours
    assert find(r"i2rsd_version (.*)", "redhat/frr.spec") == ours
    assert find(r"frr_version (.*\n)", "redhat/frr.spec") == output("build-aux/frr-tree",
                                                                    "--version")


@pytest.mark.no_isolation
def test_dist_has_every_source():
    subprocess.run(["make", "-s", "-C", TOP / "build", "dist"], check=True)
    name = "i2rsd-" + find(r"\((.*?)\)", "debian/changelog")
    with tarfile.open(TOP / f"build/{name}.tar.xz") as archive:
        files = {member.name.removeprefix(f"{name}/") for member in archive if member.isfile()}
    tracked = set(output("git", "-c", "safe.directory=*", "ls-files").splitlines())
    assert tracked - files == {".gitignore"}
    assert "configure" in files
    assert not [name for name in files if name.endswith(".pyc")]


def man_page(name):
    return output("groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rHY=0", f"doc/man/{name}")


def options(*command):
    return set(re.findall(r"--[a-z][-\w]+", output(*command, "--help")))


def test_man_page_has_every_option_of_i2rsctl():
    commands = re.findall(r"^    (\w+) ", output("i2rsctl", "--help"), re.MULTILINE)
    assert "load" in commands
    offered = set().union(*(options("i2rsctl", command) for command in commands))
    page = man_page("i2rsctl.1")
    assert set(re.findall(r"--[a-z][-\w]+", page)) == offered
    assert [name for name in commands if f"\n       {name} " not in page] == []


def test_man_page_has_every_option_of_i2rsd():
    own = options("i2rsd") - options("bfdd")
    assert own and own <= set(re.findall(r"--[a-z][-\w]+", man_page("frr-i2rsd.8")))
