# SPDX-License-Identifier: GPL-2.0-or-later
"""MAC matches. h1, a and b are on r1's bridge; far and other are ends of tunnels."""

import os
import socket

import pytest
from i2rs.model import (interface, load_balance, logical_tunnel, match_mac, protection, route,
                        special, vxlan)
from i2rslab import Lab, wait_for
from matching import add, clean, delete, detail, leftovers, link, refusal, via

RIB = "default:mac"
MAC = "02:aa:00:00:00:01"
RECEIVERS = ["a", "b", "far", "other"]


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        for name in "h1", "a", "b":
            lab.link(r1, lab.host(name))
        link(lab, lab.host("far"), 1)
        link(lab, lab.host("other"), 2)
        lab.start()
        r1.ip("link add br0 up type bridge",
              *(f"link set r1-{name} master br0" for name in ("h1", "a", "b")))
        yield lab


@pytest.fixture
def r1(lab):
    lab.r1.client.rib_add(RIB, "ieee-mac")
    yield lab.r1
    clean(lab.r1)


def send(node, to, source, payload=b""):
    with node.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
        frame = bytes.fromhex((to + source).replace(":", "")) + b"\x88\xb5" + payload.ljust(46)
        raw.sendto(frame, (node.port("r1").name, 0))


def arrivals(lab):
    """{receiver: frame} for one frame from h1 to MAC."""
    mark = os.urandom(8)
    captures = {name: lab[name].port("r1").capture() for name in RECEIVERS}
    send(lab.h1, MAC, lab.h1.port("r1").mac, mark)
    wait_for(lambda: any(each.frames(mark) for each in captures.values()))
    for each in captures.values():
        each.close()
    return {name: frame for name, each in captures.items() for frame in each.frames(mark)}


def receivers(lab):
    return list(arrivals(lab))


def station(way, index=1, **attributes):
    return route(index, match_mac(MAC), way, **attributes)


def test_port(lab, r1):
    assert receivers(lab) == ["a", "b"]
    send(lab.b, "ff:ff:ff:ff:ff:ff", MAC)
    wait_for(lambda: receivers(lab), ["b"])

    add(r1, RIB, station(interface("r1-a")))
    send(lab.b, "ff:ff:ff:ff:ff:ff", MAC)
    assert (detail(r1, RIB, 1), receivers(lab)) == ("installed", ["a"])
    add(r1, RIB, station(interface("r1-b"), 2, preference=1))
    assert receivers(lab) == ["b"]
    delete(r1, RIB, 1, 2)
    assert receivers(lab) == ["a", "b"]


def test_protection(lab, r1):
    members = {r1.client.nh_add(RIB, interface(f"r1-{name}")): n for n, name in enumerate("ab", 1)}
    add(r1, RIB, station(protection(members)))
    assert receivers(lab) == ["a"]
    lab.a.port("r1").down()
    wait_for(lambda: r1.run(f"bridge fdb get {MAC} br br0").split()[2], "r1-b")
    lab.a.port("r1").up()
    wait_for(lambda: receivers(lab), ["a"])


def test_damage_is_repaired(lab, r1):
    add(r1, RIB, station(interface("r1-a")))
    r1.run(f"bridge fdb del {MAC} dev r1-a master")
    wait_for(lambda: receivers(lab), ["a"])
    r1.ip("link set r1-a nomaster")
    wait_for(lambda: detail(r1, RIB, 1), "interface-unattached")
    r1.ip("link set r1-a master br0")
    wait_for(lambda: (detail(r1, RIB, 1), receivers(lab)), ("installed", ["a"]))


def test_the_operators_entry_wins_and_stays(lab, r1):
    r1.run(f"bridge fdb add {MAC} dev r1-b master static")
    add(r1, RIB, station(interface("r1-a")))
    assert (detail(r1, RIB, 1), receivers(lab)) == ("other-protocol-preferred", ["b"])
    delete(r1, RIB, 1)
    assert receivers(lab) == ["b"]

    add(r1, RIB, station(interface("r1-a")))
    r1.run(f"bridge fdb del {MAC} dev r1-b master")
    wait_for(lambda: (detail(r1, RIB, 1), receivers(lab)), ("installed", ["a"]))


def test_leftovers_are_swept(lab, r1):
    r1.run("bridge fdb add 02:bb:00:00:00:01 dev r1-b master static sticky")
    add(r1, RIB, station(interface("r1-a")))
    r1.kill()
    assert receivers(lab) == ["a"]
    r1.start(empty=True)
    wait_for(lambda: any(MAC in each for each in leftovers(r1)), False)
    r1.run("bridge fdb del 02:bb:00:00:00:01 dev r1-b master")


def tunnel(lab, name, vni, near="far", **fields):
    return vxlan(lab.r1.port(near).ipv4, lab[name].port("r1").ipv4, vni, **fields)


def encapsulated(lab):
    """(receiver, UDP port, VNI, inner destination) of a frame from h1."""
    ((name, frame),) = arrivals(lab).items()
    return name, int.from_bytes(frame[36:38]), int.from_bytes(frame[46:49]), frame[50:56].hex(":")


def test_into_the_operators_vxlan_device(lab, r1):
    r1.ip(f"link add vx up master br0 type vxlan id 77 local {r1.port('far').ipv4} dstport 4789")
    try:
        id = r1.client.nh_add(RIB, tunnel(lab, "far", 77))
        add(r1, RIB, station(id))
        wait_for(lambda: detail(r1, RIB, 1), "installed")
        assert encapsulated(lab) == ("far", 4789, 77, MAC)

        r1.run(f"bridge fdb del {MAC} dev vx self")
        wait_for(lambda: MAC in r1.run("bridge fdb show dev vx self | grep dst || true"))
        r1.client.nh_add(RIB, tunnel(lab, "other", 77), id)
        wait_for(lambda: encapsulated(lab), ("other", 4789, 77, MAC))

        r1.client.nh_add(RIB, tunnel(lab, "far", 77, ttl=9), id)
        wait_for(lambda: detail(r1, RIB, 1), "vxlan-device-differs")
        wait_for(lambda: MAC in r1.run("bridge fdb"), False)

        r1.run(f"bridge fdb add 00:00:00:00:00:00 dev vx dst {lab.far.port('r1').ipv4}")
        r1.client.nh_add(RIB, logical_tunnel("vxlan", "vx"), id)
        wait_for(lambda: detail(r1, RIB, 1), "installed")
        assert encapsulated(lab) == ("far", 4789, 77, MAC)
    finally:
        r1.ip("link del vx")


def test_into_a_vxlan_device_of_our_own(lab, r1):
    add(r1, RIB, station(tunnel(lab, "far", 78, ttl=9)))
    wait_for(lambda: detail(r1, RIB, 1), "installed")
    assert encapsulated(lab) == ("far", 4789, 78, MAC)
    assert arrivals(lab)["far"][22] == 9

    r1.ip("link add br1 type bridge")
    wait_for(lambda: detail(r1, RIB, 1), "interface-unattached")
    assert receivers(lab) == ["a", "b"]
    r1.client.rib_add("default:br0", "ieee-mac")
    add(r1, "default:br0", station(tunnel(lab, "far", 78, ttl=9), preference=1))
    assert encapsulated(lab) == ("far", 4789, 78, MAC)
    r1.ip("link del br1")


def test_refusals(lab, r1):
    port = interface("r1-a")
    members = {r1.client.nh_add(RIB, interface(f"r1-{name}")): 1 for name in "ab"}
    for refused, words in [
            (station(special("discard")), "discard"), (station(via(lab.far)), "address"),
            (station(load_balance(members)), "load-balance"),
            (station(protection(members)), "same preference"), (station(port, tag=7), "tag"),
            (route(1, match_mac("01:00:5e:00:00:01"), port), "unicast")]:
        code, message = refusal(add, r1, RIB, refused)
        assert code == 101 and words in message, message
