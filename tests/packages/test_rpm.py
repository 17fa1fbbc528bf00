# SPDX-License-Identifier: GPL-2.0-or-later
"""The RPM, as far as Debian can tell: its content, and its scripts under Debian's rpm."""

import re
import shutil

import pytest
from debian_root import clean_root, output
from installed import add_neighbour, assert_complete, package, program_route, start

pytestmark = [pytest.mark.no_isolation, pytest.mark.time_limit(3600)]

# Stands for FRR's own package, which owns the files that operators edit.
STOCK_SPEC = """
Name: frr
Version: 10.5
Release: 1
Summary: FRR without i2rsd
License: none
BuildArch: noarch
%description
%install
mkdir -p %{buildroot}/etc/frr
echo bgpd=no >%{buildroot}/etc/frr/daemons
touch %{buildroot}/etc/frr/frr.conf
%files
%config(noreplace) /etc/frr/*
"""


@pytest.fixture(scope="module")
def rpm():
    return package("rpm/RPMS/*/frr-[0-9]*.rpm")


@pytest.fixture(scope="module")
def prepared(rpm):
    """A root with Debian's equivalents of what the package requires."""
    requires = output("rpm", "--query", "--package", "--requires", rpm)
    libraries = set(re.findall(r"^(lib[^(]+\.so[^(]*)\(", requires, re.MULTILINE))
    private = {name.rsplit("/")[-1] for name in output("rpm", "-qlp", rpm).split()}
    owners = output("dpkg-query", "--search", *(f"*/{name}" for name in libraries - private))
    packages = set(re.findall(r"^(lib[^:,]+):\w+: ", owners, re.MULTILINE))
    packages |= {*re.findall(r"^python3-\w+", requires, re.MULTILINE), "iproute2", "iputils-ping"}
    with clean_root() as root:
        shutil.copy(rpm, root / "srv/frr.rpm")
        root.install("rpm", *packages)
        yield root


def test_content(rpm):
    assert_complete(output("rpm", "--query", "--package", "--list", rpm).split())


def test_new_router(router):
    router.run("rpm --install --nodeps /srv/frr.rpm; rpm --verify --nodeps frr")
    router.run("rpm --reinstall --nodeps /srv/frr.rpm")
    assert router.run("stat --format %U /etc/frr /etc/frr/frr.conf") == "frr\nfrr\n"
    add_neighbour(router)
    start(router)
    program_route(router)


def test_replaces_another_frr(router):
    (router.root / "srv/stock.spec").write_text(STOCK_SPEC)
    router.run("""
        rpmbuild --quiet -bb --nodeps /srv/stock.spec
        rpm --install --nodeps rpmbuild/RPMS/noarch/*.rpm
        echo bgpd=yes >/etc/frr/daemons
        echo router bgp 64500 >/etc/frr/frr.conf
    """)
    for action in "--upgrade --nodeps /srv/frr.rpm", "--erase frr":
        router.run(f"rpm {action}")
        assert router.run("cat /etc/frr/frr.conf") == "router bgp 64500\n"
        assert router.run("grep =yes /etc/frr/daemons") == "bgpd=yes\ni2rsd=yes\n"
