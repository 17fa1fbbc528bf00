# SPDX-License-Identifier: GPL-2.0-or-later
"""State, RPCs and notifications through mgmtd."""

import fcntl
import json
import re
import socket
import struct
import termios

import pytest
from i2rs import INSTANCE, model
from i2rs.model import address, route, special
from i2rslab import Lab, wait_for
from vty_session import refusal

ROUTE_CHANGE = "/ietf-i2rs-rib:route-change"
NEXTHOP_CHANGE = "/ietf-i2rs-rib:nexthop-resolution-status-change"

# From FRR's mgmt_msg.h and mgmt_msg_native.h.
FRAME, HEADER = struct.Struct("=II"), struct.Struct("=HxxIQQ8s")
NATIVE = 0x23232301
ERROR, GET_DATA, NOTIFY, RPC, RPC_REPLY, SELECT, SESSION = 0, 3, 4, 7, 8, 9, 10
JSON, STATE, OPERATIONAL = 2, 1, 3


class Frontend:
    """A client of mgmtd's own protocol."""

    def __init__(self, router, *selectors):
        self.socket = router.socket(socket.AF_UNIX)
        self.socket.settimeout(60)
        router.call(self.socket.connect, "/run/frr/mgmtd_fe.sock")
        self.file = self.socket.makefile("rb")
        self.session = 0
        self.socket.sendall(self.message(SESSION, b"test\0\0\0\0"))
        self.receive()
        if selectors:
            self.socket.sendall(self.message(SELECT, b"\1", "\0".join(selectors)))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.file.close()
        self.socket.close()

    def message(self, code, fields, text=None, data=None):
        text = b"" if text is None else text.encode() + b"\0"
        body = HEADER.pack(code, len(text) if data else 0, self.session, 1, fields) + text
        body += json.dumps(data).encode() + b"\0" if data else b""
        return FRAME.pack(NATIVE, FRAME.size + len(body)) + body

    def receive(self):
        """The next message's code, and its last string."""
        _, length = FRAME.unpack(self.file.read(FRAME.size))
        body = self.file.read(length - FRAME.size)
        code, split, self.session, _, _ = HEADER.unpack_from(body)
        return code, body[HEADER.size + split:].rstrip(b"\0").decode()

    def notification(self):
        code, text = self.receive()
        assert code == NOTIFY, text
        ((name, content),) = json.loads(text).items()
        return f"/{name}", content

    def unread(self):
        """How much of what was sent mgmtd has yet to read."""
        return struct.unpack("i", fcntl.ioctl(self.socket, termios.TIOCOUTQ, bytes(4)))[0]


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1")
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        lab.link(r1, lab.host("h2", loopback=["192.0.2.1/32"]), "10.0.2.0/24")
        yield lab.start()


@pytest.fixture
def r1(lab):
    lab.r1.client.rib_add("default")
    yield lab.r1
    lab.r1.vty("i2rsd", "i2rs rib delete default")


def rpc_command(name, content):
    document = json.dumps({name: content}, separators=(",", ":"))
    return f"mgmt rpc /{name} {document}"


def rpc(router, name, content):
    name = f"ietf-i2rs-rib:{name}"
    return json.loads(router.configure(rpc_command(name, content)))[name]


def bulk(rib, count):
    prefixes = (f"100.64.{n >> 8}.{n & 255}/32" for n in range(count))
    return model.bulk(rib, 0, prefixes, model.route_body(special("discard")))


def messages_from_i2rsd(router):
    text = router.vty("mgmtd", "show mgmt backend-adapter all")
    return int(re.search(r"Client:\s+i2rsd.*?Msg-Recvd:\s+(\d+)", text, re.S)[1])


def subscribed(router):
    return bool(re.search(r"^Northbound subscriber *: *[1-9]", router.vty("i2rsd", "show memory"),
                          re.M))


def test_rpcs(lab, r1):
    assert rpc(r1, "nh-add", {"rib-name": "default", **address("10.0.2.2")}) == {
        "result": True, "nexthop-id": 1}
    output = rpc(r1, "route-add", model.batch("default", [
        route(1, "192.0.2.0/24", 1), route(2, "198.51.100.0/24", 99)]))
    (failure,) = output["failure-detail"]["failed-routes"]
    assert (output["success-count"], failure["route-index"], failure["error-code"]) == (1, 2, 3)
    wait_for(lambda: lab.h1.ping("192.0.2.1"))
    assert r1.client.route("default", 1)["route-status"]["frr-i2rs:owner"] == "(operator)"


@pytest.mark.parametrize("words, cause", [
    ("/ietf-i2rs-rib:rib-add", "lacks the mandatory name"),
    ('/ietf-i2rs-rib:rib-add {"ietf-i2rs-rib:rib-add":{"colour":1}}', "colour"),
    ('/ietf-i2rs-rib:rib-add {"ietf-i2rs-rib:rib-delete":{"name":"default"}}', "not that of"),
    ("/ietf-i2rs-rib:rib-add {", "end-of-input")])
def test_bad_rpcs_fail(r1, words, cause):
    output = r1.configure(f"mgmt rpc {words}")
    assert output.startswith("% ") and cause in output
    assert r1.client.rib_leaf("default", "frr-i2rs:vrf") == "default"


def test_a_large_request_whose_end_comes_late(r1):
    with Frontend(r1) as frontend:
        name = "frr-i2rs:route-add-bulk"
        message = frontend.message(RPC, bytes([JSON]), f"/{name}", {name: bulk("default", 5000)})
        assert len(message) > 65536
        frontend.socket.sendall(message[:-4])
        wait_for(frontend.unread, 0)
        frontend.socket.sendall(message[-4:])
        code, text = frontend.receive()
    assert (code, json.loads(text)[name]["success-count"]) == (RPC_REPLY, 5000)


@pytest.mark.parametrize("path", [
    INSTANCE, f"{INSTANCE}/rib-list[name='default']/route-list[route-index='700']",
    f"{INSTANCE}/rib-list/frr-i2rs:installed-routes"])
def test_state_is_what_grpc_reads(r1, path):
    r1.client.nh_add("default", address("10.0.2.2"))
    r1.client.must("route-add-bulk", bulk("default", 1500))
    r1.client.wait_installed("default")
    assert r1.vtysh_json(f"show mgmt get-data {path}") == r1.client.get(path)


def test_state_as_xml(r1):
    assert "<name>default</name>" in r1.vtysh(f"show mgmt get-data {INSTANCE}/rib-list xml")


def test_ietf_routing(r1):
    rib = "/ietf-routing:routing/ribs/rib[name='ipv4-primary']"
    prefix = "ietf-ipv4-unicast-routing:destination-prefix"
    r1.client.must("route-add-bulk", bulk("default", 1500))
    r1.client.wait_installed("default")

    state = r1.vtysh_json(f"show mgmt get-data {rib}/routes")["ietf-routing:routing"]
    routes = state["ribs"]["rib"][0]["routes"]["route"]
    assert sum(each[prefix].startswith("100.64.") for each in routes) == 1500

    name = "ietf-routing:active-route"
    document = {name: {"ietf-ipv4-unicast-routing:destination-address": "100.64.1.1"}}
    output = r1.configure(
        f"mgmt rpc {rib}/active-route {json.dumps(document, separators=(',', ':'))}")
    assert json.loads(output)[name]["route"][prefix] == "100.64.1.1/32"


def test_too_much_state_is_refused(r1):
    r1.client.rib_add("big", vrf="absent")
    r1.client.must("route-add-bulk", bulk("big", 15_000))
    assert "limit of 8 MiB" in r1.vtysh(f"show mgmt get-data {INSTANCE}")
    assert "default" in r1.vtysh(f"show mgmt get-data {INSTANCE}/rib-list[name='default']")
    r1.client.rib_delete("big")


@pytest.mark.parametrize("commands", [
    [f"mgmt set-config {INSTANCE}/lookup-limit 5", "mgmt commit apply"],
    ["mgmt set-config /ietf-routing:routing/router-id 192.0.2.1", "mgmt commit apply"]])
def test_configuration_is_refused(r1, commands):
    assert "is configured in i2rsd" in refusal(r1, "configure terminal file-lock", *commands)
    r1.vtysh("configure terminal file-lock", "mgmt commit abort")
    assert "ietf-" not in r1.vtysh("show mgmt datastore-contents running json")
    r1.configure("interface r1-h1\ndescription still works")
    r1.configure("interface r1-h1\nno description")


def test_a_refused_edit_leaves_nothing_behind(r1):
    document = json.dumps({INSTANCE[1:]: {"lookup-limit": 5}}, separators=(",", ":"))
    assert "is configured in i2rsd" in r1.configure(f"mgmt edit merge / lock commit {document}")
    assert "ietf-" not in r1.vtysh("show mgmt datastore-contents candidate json")


def test_notifications_flow_only_while_selected(r1):
    before = messages_from_i2rsd(r1)
    with Frontend(r1, "/frr-interface:lib"):
        r1.client.route_add("default", [route(5000, "192.0.2.0/24", address("10.0.2.2"))])
        r1.client.wait_installed("default")
        assert not subscribed(r1)
    assert messages_from_i2rsd(r1) == before

    with Frontend(r1, ROUTE_CHANGE) as frontend:
        wait_for(lambda: subscribed(r1))
        r1.client.nh_add("default", address("10.0.1.2"))
        r1.client.must("route-add-bulk", bulk("default", 3000))
        installed = set()
        while len(installed) < 3000:
            path, change = frontend.notification()
            assert path == ROUTE_CHANGE
            if change["route-installed-state"] == "installed":
                installed.add(int(change["route-index"]))
        assert installed == set(range(3000))
    wait_for(lambda: not subscribed(r1))


def test_i2rsd_comes_and_goes(lab):
    r1 = lab.r1
    with Frontend(r1, "/ietf-i2rs-rib:nexthop") as listener, Frontend(r1) as reader:
        with r1.frozen("i2rsd"):
            fields = bytes([JSON, STATE, 0, OPERATIONAL])
            reader.socket.sendall(reader.message(GET_DATA, fields, INSTANCE))
            wait_for(lambda: "SHOW" in r1.vty("mgmtd", "show mgmt transaction all"))
            r1.kill("i2rsd")
        assert reader.receive() == (ERROR, "The daemon disconnected before it had answered")
        assert "not connected" in r1.configure(
            rpc_command("ietf-i2rs-rib:rib-delete", {"name": "x"}))

        r1.start("i2rsd", empty=True)
        wait_for(lambda: subscribed(r1))
        r1.client.rib_add("again", vrf="default")
        r1.client.nh_add("again", address("10.0.2.2"), 7)
        path, change = listener.notification()
        assert (path, change["nexthop"]["nexthop-id"]) == (NEXTHOP_CHANGE, 7)


def test_mgmtd_comes_and_goes(r1):
    with Frontend(r1, "/"):
        wait_for(lambda: subscribed(r1))
        r1.kill("mgmtd")
    wait_for(lambda: not subscribed(r1))
    r1.start("mgmtd")
    r1.wait_ready("i2rsd")
    assert rpc(r1, "nh-add", {"rib-name": "default", **special("discard")})["result"]
