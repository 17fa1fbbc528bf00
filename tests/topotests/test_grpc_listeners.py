# SPDX-License-Identifier: GPL-2.0-or-later
"""The gRPC module's listeners: where they listen, whom they let in, and as who."""

import grp
import os
import socket
import stat
import sys
from contextlib import ExitStack

import grpc_probe as probe
import pytest
from certificates import FILES, MAKE_CERTIFICATES, TLS_PORT, tls_client
from grpc_calls import fails
from grpc_probe import echo, echo_pairs, state
from i2rs import Client
from i2rslab import Lab, wait_for

SOCKET = f"/run/frr/{probe.DAEMON}.grpc"
OPTIONS = f"50051,unix,tls=0.0.0.0:{TLS_PORT},{FILES},listen=10.0.1.1:50052,insecure"

# The imports come first, since the user may not be able to read the checkout.
AS_USER = f"""
import grp, os, pwd, sys
sys.path.insert(0, "{probe.TOP}/tools")
from i2rs import Client
client = Client("{SOCKET}", timeout=20)
os.setgroups([grp.getgrnam(name).gr_gid for name in sys.argv[2:]])
os.setgid(pwd.getpwnam("nobody").pw_gid)
os.setuid(int(sys.argv[1]))
print(client.call("/probe:echo")["peer"]["identity"])
"""


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", probe.DAEMON],
                        arguments={probe.DAEMON: probe.arguments(OPTIONS)})
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        r1.run(MAKE_CERTIFICATES)
        lab.start()
        yield lab


def listening(node, daemon):
    return {line.split()[3] for line in node.run("ss -ltnpH").splitlines()
            if f'"{daemon}"' in line and ":50" in line}


def reaches(node, port):
    with node.socket() as sock:
        return sock.connect_ex(("10.0.1.1", port)) == 0


def test_a_bare_port_is_on_loopback_only(lab):
    assert listening(lab.r1, probe.DAEMON) == {"127.0.0.1:50051", "[::1]:50051",
                                               f"0.0.0.0:{TLS_PORT}", "10.0.1.1:50052"}
    assert not reaches(lab.h1, 50051)
    assert reaches(lab.h1, 50052)


@pytest.mark.parametrize("target, address", [("127.0.0.1:50051", "127.0.0.1:"),
                                             ("[::1]:50051", "[::1]:"),
                                             ("10.0.1.1:50052", "10.0.1.1:")])
def test_plain_tcp_proves_no_identity(lab, target, address):
    script = f'from i2rs import Client; print(Client("{target}").call("/probe:echo")["peer"])'
    peer = lab.r1.run(["env", f"PYTHONPATH={probe.TOP}/tools", sys.executable, "-Bc", script])
    assert peer.startswith(f"{{'transport': 'plain', 'address': '{address}")


def test_the_socket_is_for_the_vty_group(lab):
    file = lab.r1.call(os.stat, SOCKET)
    assert (stat.S_IMODE(file.st_mode), file.st_gid) == (0o660, grp.getgrnam("frrvty").gr_gid)
    as_user = [sys.executable, "-Bc", AS_USER]
    assert lab.r1.run([*as_user, "65534", "frrvty"]) == "nobody\n"
    assert lab.r1.run([*as_user, "54321", "frrvty"]) == "54321\n"
    assert "Permission denied" in lab.r1.execute([*as_user, "65534"]).stderr


def test_a_unix_peer_is_its_user_on_both_services(lab):
    with Client(lab.r1.path(SOCKET), secondary_identity="app") as client:
        assert echo(client)["peer"] == {"transport": "unix", "identity": "root", "secondary": "app",
                                        "address": f"unix:/var{SOCKET}"}
        assert echo_pairs(client)["/probe:echo/peer/identity"] == "root"


@pytest.mark.parametrize("name, identity", [("controller", "controller"),
                                            ("alternative", "controller.example")])
def test_a_tls_peer_is_its_certificates_name(lab, name, identity):
    with tls_client(lab.r1, name) as client:
        peer = echo(client)["peer"]
        assert (peer["transport"], peer["identity"]) == ("tls", identity)
        assert echo_pairs(client)["/probe:echo/peer/identity"] == identity


@pytest.mark.parametrize("name, code", [(None, "UNAVAILABLE"), ("foreign", "UNAVAILABLE"),
                                        ("expired", "UNAVAILABLE"),
                                        ("nameless", "PERMISSION_DENIED")])
def test_tls_refuses_other_certificates(lab, name, code):
    for call in echo, echo_pairs, state, Client.candidate, lambda client: next(client.subscribe()):
        with tls_client(lab.r1, name) as client, fails(code):
            call(client)


def test_tls_refuses_plain_text(lab):
    with Client(lab.r1.target(TLS_PORT), timeout=20) as client, fails("UNAVAILABLE"):
        echo(client)


def test_presence_follows_connections(lab):
    def present():
        return sorted(name for name in state(lab.r1.client)["present"] if ":" not in name)

    wait_for(present, [])
    with tls_client(lab.r1, "controller") as first, Client(lab.r1.path(SOCKET)) as second:
        first.unary("GetCapabilities")
        echo(second), echo(second)
        with tls_client(lab.r1, "controller") as third:
            third.subscribe()
            assert present() == ["controller", "controller", "root"]
        wait_for(present, ["controller", "root"])
    wait_for(present, [])


def test_connections_are_limited_for_each_listener(lab):
    def is_served(stack):
        sock = stack.enter_context(socket.socket(socket.AF_UNIX))
        sock.connect(lab.r1.path(SOCKET))
        sock.settimeout(20)
        return bool(sock.recv(1))

    with ExitStack() as stack:
        assert [is_served(stack) for _ in range(257)] == [True] * 256 + [False]
        assert echo(lab.r1.client)
    assert "refusing connections" in lab.r1.log(probe.DAEMON)
    with ExitStack() as stack:
        wait_for(lambda: is_served(stack))


TLS = "tls=127.0.0.1:50444," + FILES


@pytest.mark.parametrize("options, cause", [
    ("port=50060", 'option "port=50060": unknown; the options are PORT, unix'),
    ("127.0.0.1:50060", "listen=ADDRESS:PORT"),
    ("50060,", 'option "": unknown'),
    ("80", "from 1024 to 65535"),
    ("99999999999999999999", "from 1024 to 65535"),
    ("listen=localhost:50060", "numeric address"),
    ("listen=::1:50060", "[2001:db8::1]:50051"),
    ("listen=0.0.0.0:50060", "add the option insecure"),
    ("listen=[::]:50060", "add the option insecure"),
    ("50060,insecure", "insecure applies only"),
    ("listen=0.0.0.0:50060,insecure=no", "takes no value"),
    ("50060,subscriber-queue=0", "from 1 to"),
    ("50051", "127.0.0.1:50051: Address already in use"),
    (f"unix={SOCKET}", f"{SOCKET}: Address already in use"),
    ("unix=/etc/frr/frr.conf", "Address already in use"),
    ("unix=/nowhere/socket", "/nowhere/socket: No such file"),
    ("unix=socket", "must be absolute"),
    ("tls=127.0.0.1:50444", "needs cert=, key= and client-ca="),
    (FILES, "apply only to tls="),
    (TLS.replace("server.crt", "absent.crt"), "absent.crt: the daemon's user cannot read it"),
    (TLS.replace("server.key", "roots.key"), "roots.key: the daemon's user cannot read it"),
    (TLS.replace("server.crt", "server.key"), "holds no certificate"),
    (TLS.replace("ca.crt", "frr.conf"), "client-ca=/etc/frr/frr.conf: it holds no certificate"),
    (TLS.replace("server.key", "controller.key"), "does not match the certificate"),
    (TLS.replace("server.key", "locked.key"), "without a passphrase"),
    (TLS.replace("server", "expired"), "has expired"),
], ids=range(26))
def test_a_bad_listener_stops_start_up_before_the_daemon_detaches(lab, options, cause):
    done = lab.r1.execute(["/usr/lib/frr/i2rsd", "-d", "-M", f"grpc:{options}"], timeout=20)
    assert done.returncode == 1
    assert cause in done.stderr


def test_the_default_is_port_50051_on_loopback_and_the_socket_is_cleaned_up(lab):
    r1 = lab.r1
    r1.kill(probe.DAEMON)
    assert r1.call(os.path.exists, SOCKET)
    r1.start(probe.DAEMON, arguments=probe.arguments("unix"))
    with Client(r1.path(SOCKET)) as client:
        assert echo(client)
    assert listening(r1, probe.DAEMON) == set()
    r1.stop(probe.DAEMON)
    assert not r1.call(os.path.exists, SOCKET)

    r1.start("i2rsd", arguments=["-M", "grpc"])
    assert listening(r1, "i2rsd") == {"127.0.0.1:50051", "[::1]:50051"}
