# SPDX-License-Identifier: GPL-2.0-or-later
"""The RPCs as commands of vtysh. tests/unit/test_words.c has the words of every kind."""

import socket

import pytest
from i2rs import model
from i2rs.model import address, route
from i2rslab import Lab, wait_for
from vty_session import refusal

VTY_PORT = 2624


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", config="password secret")
        lab.link(r1, lab.host("h1"), "10.0.1.0/24", "2001:db8:1::/64")
        for n in 2, 3:
            host = lab.host(f"h{n}", loopback=["192.0.2.1/32", "2001:db8:a::1/128"])
            lab.link(r1, host, f"10.0.{n}.0/24", f"2001:db8:{n}::/64")
        yield lab.start()


@pytest.fixture
def r1(lab):
    lab.r1.vty("i2rsd", "i2rs rib add default ipv4")
    yield lab.r1
    lab.r1.vty("i2rsd", "i2rs rib delete default")


def written(router, rib="default"):
    """The routes as gRPC reads them, without their state."""
    return [{name: value for name, value in each.items() if name != "route-status"}
            for each in router.client.routes(rib)]


def devices(router, prefix):
    return [each.get("dev") for each in router.routes(prefix)]


def test_all_seven_steer_packets(lab, r1):
    assert r1.vtysh("i2rs nexthop add default via 10.0.2.2") == "Nexthop id: 1\n"
    assert r1.vtysh("i2rs route add default 7 192.0.2.0/24 nexthop 1") == ""
    wait_for(lambda: devices(r1, "192.0.2.0/24"), ["r1-h2"])
    assert lab.h1.ping("192.0.2.1")
    assert "192.0.2.0" not in r1.vtysh("show running-config")

    r1.vtysh("i2rs route update default 7 set via 10.0.3.2 interface r1-h3",
             "i2rs nexthop delete default 1")
    wait_for(lambda: devices(r1, "192.0.2.0/24"), ["r1-h3"])
    assert lab.h1.ping("192.0.2.1")

    r1.vtysh("i2rs route delete default 7 192.0.2.0/24")
    wait_for(lambda: devices(r1, "192.0.2.0/24"), [])
    assert not lab.h1.ping("192.0.2.1")

    r1.vtysh("i2rs rib add six ipv6 vrf default",
             "i2rs route add six 1 2001:db8:a::/48 from 2001:db8:1::/64 via 2001:db8:2::2")
    wait_for(lambda: lab.h1.ping("2001:db8:a::1"))
    r1.vtysh("i2rs rib delete six")
    wait_for(lambda: r1.routes("proto 199", family=6), [])


def test_commands_write_what_grpc_would(r1):
    r1.vtysh("i2rs nexthop add default 1 via 10.0.2.2",
             "i2rs nexthop add default 2 via 10.0.3.2 sharable",
             "i2rs route add default 1 10.1.0.0/16 blackhole",
             "i2rs route add default 2 10.2.0.0/16 reference 2 tag 4 local-only preference 9",
             "i2rs ro a default 3 10.3.0.0/16 load 1:30,2:70 pre 3",
             f"i2rs route add default {2**64 - 1} 10.4.0.0/16 nexthop 8 protection 2,1")
    assert written(r1) == [
        route(1, "10.1.0.0/16", {"nexthop-base": {"special": "discard"}}, 1),
        route(2, "10.2.0.0/16", model.ref(2), 9, True, tag=4),
        route(3, "10.3.0.0/16", model.load_balance({1: 30, 2: 70}), 3),
        route(2**64 - 1, "10.4.0.0/16", model.nexthop(model.protection({1: 2, 2: 1}), 8), 1)]
    assert r1.client.route("default", 1)["route-status"]["frr-i2rs:owner"] == "(operator)"

    assert r1.vtysh("i2rs nexthop add default via 10.0.3.2 sharable") == "Nexthop id: 2\n"
    r1.vtysh("i2rs nexthop add default 5 interface r1-h1",
             "i2rs nexthop delete default interface r1-h1")
    assert r1.vty("i2rsd", "show i2rs nexthop 5") == "No nexthops\n"


@pytest.mark.parametrize("match, nexthop, members", [
    ("from 10.7.0.0/16", "receive", {"sourcePrefix": "10.7.0.0/16"}),
    ("10.6.0.0/16 from 10.7.0.0/16", "via 10.9.9.9 interface r1-h2 onlink",
     {"prefix": "10.6.0.0/16", "sourcePrefix": "10.7.0.0/16"}),
    ("iif a%7Cb", "via 10.0.2.2 bfd profile a%20b", {"incomingInterface": "a|b"})])
def test_routes_are_shown_in_the_words_that_wrote_them(r1, match, nexthop, members):
    r1.vtysh(f"i2rs route add default 1 {match} {nexthop}")
    line = r1.vtysh(f"show i2rs route {match}").splitlines()[2]
    assert f" {match} " in line and f" {nexthop}" in line
    (shown,) = r1.vtysh_json(f"show i2rs route {match} json")["routes"]
    assert members.items() <= shown.items()


@pytest.mark.parametrize("change, changed", [
    ("via 10.0.1.2", route(2, "10.2.0.0/16", address("10.0.1.2"), 20, True, tag=2)),
    ("preference 7", route(2, "10.2.0.0/16", address("10.0.3.2"), 7, tag=2)),
    ("metric 5 application-tag 6",
     route(2, "10.2.0.0/16", address("10.0.3.2"), 20, True, metric=5, application_tag=6))])
@pytest.mark.parametrize("choice", [
    "2", "2 10.2.0.0/16", "where preference 20 local-only", "where tag 2", "where via 10.0.3.2"])
def test_route_update(r1, choice, change, changed):
    r1.vty("i2rsd", "i2rs route add default 1 10.1.0.0/16 via 10.0.2.2 preference 20 tag 1")
    r1.vty("i2rsd",
           "i2rs route add default 2 10.2.0.0/16 via 10.0.3.2 preference 20 local-only tag 2")
    output = r1.vty("i2rsd", f"i2rs route update default {choice} set {change}")
    assert output == ("Routes updated: 1\n" if choice.startswith("where") else "")
    assert written(r1) == [route(1, "10.1.0.0/16", address("10.0.2.2"), 20, tag=1), changed]


@pytest.mark.parametrize("command, cause", [
    ("rib add default ipv4", "exists"),
    ("rib add unbound ipv4", "VRF"),
    ("rib add x ipv4 vrf default table 254", "in 1..252 or 256.."),
    ("rib add bell%07 ipv4 vrf default", "bad name"),
    ("rib add 100% ipv4 vrf default", "write %25"),
    ("rib delete new%0Aline", "new%0Aline"),
    ("nexthop add default load-balance 1,99", "99"),
    ("nexthop add default load-balance 1:100",
     'bad nexthop-lb-weight: "100" is not a number in 0..99'),
    ("nexthop add default load-balance a", 'bad nexthop-member-id: Invalid type uint32 value "a"'),
    ("nexthop add default mpls swap:16:17:ttl-action=copy", "is not one of "),
    ("nexthop add default protection 1,1", "given twice"),
    ("nexthop delete default 1", "in use"),
    ("route add default 1 10.9.0.0/16 discard", "Route 1: "),
    ("route add default 18446744073709551616 10.9.0.0/16 discard", "bad route-index"),
    ("route add default 2 2001:db8::/32 discard", "ipv4"),
    ("route add nope 2 10.9.0.0/16 discard", '"nope"'),
    ("route delete default 1 10.9.0.0/16", "Route 1: "),
    ("route update default 5 set tag 1", "Route 5: "),
    ("route update default where nexthop 1 set nexthop 99", "99"),
    ("route update default 1 set local-only", "Unknown command")])
def test_refusals_name_the_cause_and_change_nothing(r1, command, cause):
    def state():
        return [r1.vty("i2rsd", "show i2rs nexthop"), written(r1),
                [rib["name"] for rib in r1.vty_json("i2rsd", "show i2rs rib json")["ribs"]]]

    r1.vty("i2rsd", "i2rs nexthop add default 1 discard")
    r1.vty("i2rsd", "i2rs route add default 1 10.1.0.0/16 nexthop 1")
    before = state()
    assert cause in refusal(r1, f"i2rs {command}")
    assert state() == before


def test_commands_on_many_routes(r1):
    prefixes = [f"100.64.{n >> 8}.{n & 255}/32" for n in range(5000)]
    r1.client.rib_add("big", vrf="absent")
    r1.client.must("route-add-bulk",
                   model.bulk("big", 0, prefixes, model.route_body(address("10.0.2.2"), 5)))

    assert r1.vtysh("i2rs route update big where preference 5 set tag 1") == (
        "Routes updated: 5000\n")
    lines = refusal(r1, "i2rs route update big where tag 1 set nexthop 99").splitlines()
    assert (len(lines), lines[0], lines[-1]) == (
        22, "Routes updated: 0", "% Further routes that failed: 4980")
    r1.vtysh("i2rs rib delete big", "i2rs rib add big ipv6 vrf absent",
             "i2rs rib delete big")


def test_completion(r1):
    r1.client.rib_add("two words", vrf="default")
    for line, offers in {"i2rs route add ": ["default", "two%20words"],
                         "i2rs rib add x ipv4 vrf ": ["default"],
                         "i2rs nexthop add default interface ": ["r1-h1", "r1-h3"],
                         "show i2rs route iif ": ["r1-h2"]}.items():
        output = r1.run(["vtysh"], f"{line}?\x15\n").replace(line, "")
        assert all(offer in output for offer in offers), output
    r1.vtysh("i2rs rib delete two%20words")


def test_telnet_session(r1):
    with r1.call(socket.create_connection, ("127.0.0.1", VTY_PORT), 20) as telnet:
        telnet.sendall(b"secret\nenable\nterminal length 0\n"
                       b"i2rs route add default 1 10.1.0.0/16 reject\n"
                       b"i2rs route delete default 2\nshow i2rs route\nquit\n")
        output = b""
        while data := telnet.recv(4096):
            output += data
    assert b"% Route 2: " in output and b"discard-with-error" in output
