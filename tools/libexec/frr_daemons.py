# SPDX-License-Identifier: GPL-2.0-or-later
"""How the sandbox and the test labs set up a router, start its daemons and know they are ready.

Everything here acts on the namespaces of the calling thread.
"""

import os
import pwd
import socket

GRPC_PORT = 50051
BASE_DAEMONS = ("mgmtd", "zebra", "i2rsd")
ARGUMENTS = {"zebra": ["-s", "90000000"], "i2rsd": ["-M", f"grpc:{GRPC_PORT}"]}

# Daemons that become clients of zebra or mgmtd as they start, with their names there.
ZEBRA_CLIENTS = {"i2rsd": "i2rs", "staticd": "static", "sharpd": "sharp", "bfdd": "bfd"}
MGMTD_CLIENTS = ("zebra", "staticd", "i2rsd")

ROUTER_SYSCTLS = {
    "net/ipv4/conf/all/forwarding": 1,
    "net/ipv6/conf/all/forwarding": 1,
    "net/ipv4/conf/all/rp_filter": 0,
    "net/ipv4/conf/default/rp_filter": 0,
    "net/ipv4/conf/lo/rp_filter": 0,
}
MPLS_LABELS = "net/mpls/platform_labels"


def sysctl(name: str, value: object) -> None:
    with open(f"/proc/sys/{name}", "w") as file:
        file.write(str(value))


def prepare_kernel() -> None:
    for name, value in ROUTER_SYSCTLS.items():
        sysctl(name, value)
    if os.path.exists(f"/proc/sys/{MPLS_LABELS}"):
        sysctl(MPLS_LABELS, 2**20 - 1)


def write_configuration(text: str) -> None:
    frr = pwd.getpwnam("frr")
    for name, content in ("vtysh.conf", "service integrated-vtysh-config\n"), ("frr.conf", text):
        with open(f"/etc/frr/{name}", "w") as file:
            file.write(content)
            os.fchown(file.fileno(), frr.pw_uid, frr.pw_gid)
            os.fchmod(file.fileno(), 0o644)


def start_order(daemons: list[str]) -> list[list[str]]:
    """Groups that start together. A client that finds no server waits before it tries again."""
    servers = ["mgmtd", "zebra"]
    groups = [[name] for name in servers if name in daemons]
    return groups + [[name for name in daemons if name not in servers]]


def vty(daemon: str, command: str, timeout: float = 120) -> str:
    """Run one command on a daemon's own socket, which is much quicker than starting vtysh."""
    with socket.socket(socket.AF_UNIX) as sock:
        sock.settimeout(timeout)
        sock.connect(f"/run/frr/{daemon}.vty")
        for line in "enable", command:
            sock.sendall(line.encode() + b"\0")
            reply = bytearray()
            while reply[-4:-1] != b"\0\0\0":
                if not (data := sock.recv(1 << 20)):
                    raise ConnectionResetError(f"{daemon} closed its vty")
                reply += data
    text = reply[:-4].decode(errors="replace")
    if reply[-1]:
        raise ValueError(f"{daemon}: {command}: {text}")
    return text


def grpc_answers() -> bool:
    """An HTTP/2 server answers the client's preface and empty SETTINGS with its own."""
    with socket.socket() as sock:
        sock.settimeout(5)
        sock.connect(("127.0.0.1", GRPC_PORT))
        sock.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + b"\0\0\0\4\0\0\0\0\0")
        return sock.recv(9)[3:4] == b"\4"


def awaited(daemon: str, running: list[str], grpc: bool) -> str:
    """What daemon still has to do before it is ready beside those running; empty when nothing."""
    step = "answer on its vty"
    try:
        vty(daemon, "show version", timeout=5)
        step = "connect to zebra"
        if daemon in ZEBRA_CLIENTS and "zebra" in running:
            if f"\n{ZEBRA_CLIENTS[daemon]} " not in vty("zebra", "show zebra client summary"):
                return step
        step = "connect to mgmtd"
        if daemon in MGMTD_CLIENTS and "mgmtd" in running:
            if daemon not in vty("mgmtd", "show mgmt backend-adapter all"):
                return step
        step = f"answer gRPC on 127.0.0.1:{GRPC_PORT}"
        return step if grpc and not grpc_answers() else ""
    except OSError:
        return step
