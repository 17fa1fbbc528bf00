# SPDX-License-Identifier: GPL-2.0-or-later
"""The Debian package, on a clean system and over Debian's own FRR."""

import re
import shutil
import subprocess

import pytest
from debian_root import clean_root, output
from installed import (DAEMONS, FRRINIT, add_neighbour, assert_complete, package, program_route,
                       reaches_neighbour, start, wait)

pytestmark = [pytest.mark.no_isolation, pytest.mark.time_limit(3600)]

APT = "apt-get -qq --no-install-recommends"
INIT = "/etc/init.d/frr"
OURS = "/srv/frr.deb"
DEBIANS = "frr frr-pythontools frr-rpki-rtrlib frr-snmp"
BGP = "router bgp 64500\n neighbor 192.0.2.2 remote-as 64501\n"


@pytest.fixture(scope="module")
def deb():
    return package("deb/frr_*.deb")


@pytest.fixture(scope="module")
def prepared(deb):
    """A root that has downloaded what the tests install, for they have no network."""
    with clean_root() as root:
        shutil.copy(deb, root / OURS[1:])
        for packages in f"{OURS} iputils-ping procps", DEBIANS:
            root.install("--download-only", packages)
        yield root


def install(router):
    """There is no input, so a question about a configuration file would fail this."""
    return router.run(f"{APT} install {OURS} iputils-ping procps")


def test_content(deb):
    listing = output("dpkg-deb", "--contents", deb).splitlines()
    assert_complete([line.split()[5][1:] for line in listing])


def test_libraries_come_only_from_the_system(deb, tmp_path):
    output("dpkg-deb", "--extract", deb, tmp_path)
    files = [path for path in tmp_path.glob("usr/**/*") if path.is_file()]
    headers = subprocess.run(["readelf", "--dynamic", *files], capture_output=True, text=True)
    paths = set(":".join(re.findall(r"(?:rpath|runpath): \[(.*)\]", headers.stdout)).split(":"))
    assert paths and [path for path in paths if not path.startswith("/usr/lib/")] == []


def test_new_router(router):
    install(router)
    add_neighbour(router)
    router.run("useradd --create-home --groups frrvty te; useradd --create-home guest")
    router.run("sysctl --load /usr/lib/sysctl.d/50-i2rsd.conf")
    assert router.run("sysctl -n net.ipv4.nexthop_compat_mode") == "0\n"
    start(router, INIT)

    program_route(router, "te")
    assert "198.51.100.0/24" in router.run("vtysh -c 'show i2rs route'", "te")
    refused = router.execute("i2rsctl get", "guest")
    assert refused.returncode == 1 and "frrvty" in refused.stdout
    assert "i2rsd.grpc" in router.run("ss --listening --unix")
    listeners = router.run("ss --no-header --listening --tcp --numeric --processes").splitlines()
    assert [line.split()[3] for line in listeners if "i2rsd" in line] == ["127.0.0.1:2624"]

    router.run(f"{INIT} stop")
    assert router.run("ip route show proto i2rs") == ""


def test_every_daemon_starts(router):
    install(router)
    router.run(r"""sed -i -e 's/^\([a-z0-9]*d\)=no/\1=yes/' \
        -e 's/^bgpd_options="/&-M rpki -M bmp -M snmp /' /etc/frr/daemons""")
    start(router, INIT)
    wait(router, f"{INIT} status")
    assert sorted(router.run("vtysh -c 'show daemons'").split()) == DAEMONS
    assert "bgpd_rpki" in router.run("vtysh -d bgpd -c 'show modules'")


def test_configuration_is_reloaded_and_outlives_a_restart(router):
    install(router)
    start(router, INIT)
    router.run(r"printf 'i2rs\n restart-time 300\nexit\n' >>/etc/frr/frr.conf")
    router.run(f"{INIT} reload")
    saved = "vtysh -c 'show running-config' | grep 'restart-time 300'"
    router.run(saved)
    router.run("vtysh -c 'write memory'")
    start(router, INIT, "restart")
    wait(router, saved)


def test_upgrade_keeps_forwarding(router):
    install(router)
    add_neighbour(router)
    start(router, INIT)
    program_route(router)
    before = router.run("cat /etc/frr/daemons /run/frr/zebra.pid")

    router.run("ip monitor route >/run/changes &")
    router.run(f"dpkg --install {OURS}; kill -TERM $(cat /run/frr/i2rsd.pid)")
    summary = "vtysh -c 'show i2rs summary json' 2>&1 | tr -d ' \\n'"
    wait(router, f"""{summary} | grep '"bootCount":2' | grep -q '"phase":"complete"'""")

    assert "installed" in router.run("vtysh -c 'show i2rs route'")
    assert reaches_neighbour(router)
    router.run("ip route add blackhole 203.0.113.0/24")
    wait(router, "grep -q 203.0.113.0 /run/changes")
    assert "Deleted 198.51.100.0" not in router.run("cat /run/changes")
    assert router.run("cat /etc/frr/daemons /run/frr/zebra.pid") == before


@pytest.mark.parametrize("files", [
    {"frr.conf": BGP},
    {"frr.conf": None, "vtysh.conf": "no service integrated-vtysh-config\n", "bgpd.conf": BGP},
], ids=["integrated", "a-file-for-each-daemon"])
def test_replaces_debians_frr(router, files):
    router.run(f"{APT} install {DEBIANS}; sed -i s/^bgpd=no/bgpd=yes/ /etc/frr/daemons")
    folder = router.root / "etc/frr"
    for name, text in files.items():
        (folder / name).write_text(text) if text else (folder / name).unlink()
    router.run(f"chown frr:frr /etc/frr/*; {FRRINIT} start")
    has_bgp = "vtysh -c 'show running-config' | grep 'neighbor 192.0.2.2 remote-as 64501'"
    wait(router, has_bgp)
    daemons, bgpd = (folder / "daemons").read_text(), router.run("cat /run/frr/bgpd.pid")

    assert "Added i2rsd=yes" in install(router)
    router.run(f"kill -0 {bgpd}")
    assert {name: (folder / name).read_text() if (folder / name).exists() else None
            for name in files} == files
    assert (folder / "daemons").read_text().startswith(daemons)
    assert "frr" not in router.run("apt-get --simulate full-upgrade")

    add_neighbour(router)
    start(router, INIT, "restart")
    wait(router, has_bgp)
    program_route(router)

    release = router.run(". /etc/os-release; echo -n $VERSION_CODENAME")
    router.run(f"{INIT} stop; {APT} install --allow-downgrades frr/{release}")
    if not files["frr.conf"]:
        (folder / "frr.conf").unlink(missing_ok=True)
    router.run(f"{FRRINIT} restart")
    wait(router, has_bgp)
    assert "i2rsd" not in router.run("vtysh -c 'show version'; ps -e")


def test_an_operators_choice_is_kept(router):
    install(router)
    router.run(f"sed -i s/^i2rsd=yes/i2rsd=no/ /etc/frr/daemons; dpkg --install {OURS}")
    assert router.run("grep ^i2rsd= /etc/frr/daemons") == "i2rsd=no\n"


def test_removal_keeps_the_configuration_until_a_purge(router):
    install(router)
    router.run(f"i2rsctl --help; echo hostname r1 >>/etc/frr/frr.conf; {APT} remove frr")
    router.run("grep -q r1 /etc/frr/frr.conf")
    router.run(f"{APT} purge frr")
    assert router.run("find /etc /usr -name '*frr*' -o -name '*i2rs*'") == ""
