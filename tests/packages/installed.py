# SPDX-License-Identifier: GPL-2.0-or-later
"""What either package must hold, and how a router that has it is used."""

import fnmatch

from debian_root import TOP

DAEMONS = """babeld bfdd bgpd eigrpd fabricd i2rsd isisd ldpd mgmtd nhrpd ospf6d ospfd pathd pbrd
    pim6d pimd ripd ripngd sharpd staticd vrrpd watchfrr zebra""".split()
MODULES = "bgpd_bmp bgpd_rpki dplane_fpm_nl grpc pathd_pcep zebra_fpm zebra_snmp".split()
WANTED = [
    *(f"/usr/lib/frr/{name}" for name in [*DAEMONS, "frrinit.sh", "frr-reload.py"]),
    *(f"/usr/lib*/frr/modules/{name}.so" for name in MODULES),
    *(f"/usr/share/yang/{path.name}" for path in TOP.glob("yang/*.yang")),
    *(f"/usr/share/doc/frr/{path.relative_to(TOP)}" for path in TOP.glob("doc/*.md")),
    *(f"/usr/share/man/man{name[-1]}/{name}*"
      for name in ("i2rsctl.1", "i2rsd.8", "frr-i2rsd.8", "vtysh.1", "frr-zebra.8")),
    "/usr/bin/i2rsctl", "/usr/bin/vtysh", "/usr/lib/python3*/i2rs/northbound.protoset",
    "/usr/share/yang/ietf-routing.yang", "/usr/share/frr/proto/frr-northbound-stream.proto",
    "*/systemd/system/frr.service", "/etc/logrotate.d/frr", "/etc/pam.d/frr",
]
UNWANTED = ["*.la", "*.h", "*.pyc", "/usr/local/*", "/root/*", "/tmp/*"]

FRRINIT = "/usr/lib/frr/frrinit.sh"


def package(pattern):
    found = list((TOP / "build").glob(pattern))
    assert len(found) == 1, f"tools/test --packages builds {pattern}"
    return found[0]


def assert_complete(files):
    missing = [pattern for pattern in WANTED if not fnmatch.filter(files, pattern)]
    stray = [name for pattern in UNWANTED for name in fnmatch.filter(files, pattern)]
    assert not missing and not stray, f"missing: {missing}; stray: {stray}"


def wait(boot, condition):
    boot.run(f"until {condition}; do [ $SECONDS -lt 120 ]; sleep 0.2; done")


def add_neighbour(boot):
    """The router is 192.0.2.1. Its neighbour, 192.0.2.2, also answers for 198.51.100.1."""
    boot.run("""
        ip netns add far
        ip link add eth0 up type veth peer name eth0 netns far
        ip address add 192.0.2.1/24 dev eth0
        ip -n far link set eth0 up
        ip -n far address add 192.0.2.2/24 dev eth0
        ip -n far address add 198.51.100.1/32 dev eth0
    """)


def reaches_neighbour(boot):
    return boot.execute("ping -c 1 -W 5 198.51.100.1").returncode == 0


def start(boot, script=FRRINIT, action="start"):
    boot.run(f"{script} {action}")
    wait(boot, "i2rsctl get >/dev/null 2>&1 && vtysh -c 'show zebra client summary' | grep ^i2rs")


def program_route(boot, user="root"):
    assert not reaches_neighbour(boot)
    boot.run("echo 198.51.100.0/24 192.0.2.2 | i2rsctl load default - --wait", user)
    assert "198.51.100.0/24" in boot.run("ip route show proto i2rs")
    assert reaches_neighbour(boot)
