# SPDX-License-Identifier: GPL-2.0-or-later
"""VRFs and label matches, in the guest.

h1, a and b are in r1's default VRF, hr and ar in red, and hb and ab in blue.
"""

import os
import socket
import struct
from collections import Counter
from contextlib import ExitStack

import pytest
from i2rs import Error
from i2rs.model import (chain, interface, load_balance, lookup, match, match_interface,
                        match_label, new_attributes, pop, protection, push, route, special, swap,
                        update)
from i2rslab import Lab, wait_for
from i2rslab.config import instance, rib_config
from i2rslab.state import INACTIVE, INSTALLED, Events, settle, zebra_messages
from matching import add, clean, delete, detail, link, net, our_rules, reaches, refusal, via

pytestmark = pytest.mark.guest

FAMILIES = ["ipv4", "ipv6"]
MEMBERS = {"red": ["hr", "ar"], "blue": ["hb", "ab"]}
SENDERS = ["h1", "hr", "hb"]
RECEIVERS = ["a", "b", "ar", "ab"]
PREFIX, DEST, SOURCE = "20.0.0.0/8", "20.0.0.1", "172.16.1.1"
LABELS = "default:mpls"


def make_vrf(router, name, table):
    router.ip(f"link add {name} up type vrf table {table}",
              *(f"link set r1-{each} master {name}" for each in MEMBERS[name]))
    for each in MEMBERS[name]:
        wait_for(lambda: "tentative" not in router.run(f"ip -6 address show dev r1-{each}")
                 and router.routes(f"fe80::/64 dev r1-{each} vrf {name}"))


@pytest.fixture(scope="module")
def lab():
    own = [f"{SOURCE}/32", f"{net('ipv6', SOURCE)}/128"]
    with Lab() as lab:
        lab.router("r1", ["zebra", "i2rsd"])
        for number, name in enumerate(SENDERS + RECEIVERS, 1):
            link(lab, lab.host(name, own if name[0] == "h" else ()), number, mpls=name == "h1")
        lab.start()
        make_vrf(lab.r1, "red", 10)
        make_vrf(lab.r1, "blue", 20)
        yield lab


@pytest.fixture
def r1(lab):
    yield lab.r1
    clean(lab.r1)


def goes(lab, sender, family="ipv4", dest=DEST, source=None):
    return reaches(lab[sender], net(family, dest), [lab[each] for each in RECEIVERS],
                   source and net(family, source))


def exits(lab, family):
    """A RIB named VRF:FAMILY in each VRF, with a route to that VRF's receiver."""
    for vrf, receiver in ("default", "a"), ("red", "ar"), ("blue", "ab"):
        lab.r1.client.rib_add(f"{vrf}:{family}", family)
        lab.r1.client.route_add(f"{vrf}:{family}",
                                [route(1, net(family, PREFIX), via(lab[receiver], family))])
    settle(lab.r1)


@pytest.mark.parametrize("family", FAMILIES)
def test_vrfs_forward_apart_and_look_into_each_other(lab, r1, family):
    exits(lab, family)
    assert [goes(lab, each, family) for each in SENDERS] == ["a", "ar", "ab"]

    for vrf, target in ("default", "red"), ("red", "blue"), ("blue", "default"):
        third = {"default": 1, "red": 2, "blue": 3}[vrf]
        add(r1, f"{vrf}:{family}",
            route(2, net(family, f"20.0.{third}.0/24"), lookup(f"{target}:{family}")))
    assert [goes(lab, sender, family, f"20.0.{n}.1")
            for n, sender in enumerate(SENDERS, 1)] == ["ar", "ab", "a"]

    # Policy stays in its VRF, and holds for packets that are looked up there.
    red = f"red:{family}"
    add(r1, red, route(3, match(src=net(family, "172.16.0.0/16")), via(lab.b, family, True)))
    assert [goes(lab, each, family, source=SOURCE) for each in SENDERS] == ["a", "b", "ab"]
    wait_for(lambda: goes(lab, "h1", family, "20.0.1.1", SOURCE), "b")
    delete(r1, red, 3)

    add(r1, red, route(3, match(net(family, PREFIX), net(family, "172.16.0.0/16")),
                       via(lab.b, family, True)))
    assert [goes(lab, "hr", family, dest, SOURCE) for dest in (DEST, "20.0.2.1")] == ["b", "ab"]
    assert goes(lab, "hr", family) == "ar"

    add(r1, red, route(4, match_interface("r1-hr"), via(lab.a, family, True)),
        route(5, match_interface("r1-hb"), via(lab.a, family, True)))
    assert [goes(lab, each, family) for each in ("hr", "hb")] == ["a", "ab"]
    assert detail(r1, red, 5) == "interface-unattached"
    assert goes(lab, "h1", family, "20.0.1.1") == "ar"
    delete(r1, red, 4)

    r1.client.rib_add("side", family, vrf="red", table_id=111)
    add(r1, "side", route(1, net(family, PREFIX), via(lab.a, family, True)),
        route(2, match(src=net(family, "172.16.0.0/16")), via(lab.ab, family, True)))
    add(r1, red, route(6, net(family, "20.6.0.0/16"), lookup("side")))
    assert [goes(lab, "hr", family, "20.6.0.1", each) for each in (None, SOURCE)] == ["a", "ab"]


@pytest.mark.parametrize("family", FAMILIES)
def test_receive_and_reverse_path_check_in_a_vrf(lab, r1, family):
    exits(lab, family)
    add(r1, f"red:{family}", route(2, net(family, "21.0.0.0/8"), special("receive")))
    af = socket.AF_INET if family == "ipv4" else socket.AF_INET6
    with r1.socket(af, socket.SOCK_DGRAM) as server, lab.hr.socket(af, socket.SOCK_DGRAM) as client:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"red")
        server.bind(("", 7777))
        server.settimeout(20)
        client.sendto(b"hello", (net(family, "21.0.0.1"), 7777))
        assert server.recv(16) == b"hello"

    r1.client.rib_add("red:strict", family, rpf_check=True)
    r1.ip("neighbour flush dev r1-hr", "neighbour flush dev r1-ar")
    assert [goes(lab, each, family, source=SOURCE) for each in SENDERS] == ["a", None, "ab"]
    assert goes(lab, "hr", family) == "ar"


def test_vrf_is_deleted_and_created_again(lab, r1):
    exits(lab, "ipv4")
    r1.client.rib_add("side", vrf="red", table_id=111)
    add(r1, "side", route(11, "22.0.0.0/8", special("discard")))
    add(r1, "red:ipv4", route(12, "21.0.0.0/8", special("discard")),
        route(13, match(src="172.16.0.0/16"), special("discard")))
    add(r1, "default:ipv4", route(14, "20.0.0.0/24", lookup("red:ipv4")))

    def changes():
        return [[change[:2] for change in events.of_route(index)] for index in (11, 12, 13, 14)]

    with Events(r1) as events:
        r1.ip("link del red")
        wait_for(changes, [[INACTIVE]] * 4)
        settle(r1)
        assert goes(lab, "h1") == "a" and our_rules(r1) == []
        assert {each.get("table", "main") for each in r1.routes("table all proto 199")} == {
            "main", "20"}

        r1.client.rib_add("late", "ipv6", vrf="red")
        add(r1, "late", route(15, net("ipv6", PREFIX), via(lab.ar, "ipv6")))
        assert detail(r1, "late", 15) == "vrf-absent"
        assert "bound to no VRF" in refusal(r1.client.rib_add, "red:ipv6", "ipv6")[1]

        make_vrf(r1, "red", 11)
        wait_for(lambda: [(each[0], each[-1]) for each in changes()], [(INACTIVE, INSTALLED)] * 4)
    wait_for(lambda: [goes(lab, "h1"), goes(lab, "hr"), goes(lab, "hr", "ipv6")], ["ar"] * 3)
    assert goes(lab, "hr", source=SOURCE) is None
    assert r1.routes("table 10") == [] and len(r1.routes("table 11 proto 199")) == 2


def test_standby_is_a_lookup_in_another_vrf(lab, r1):
    exits(lab, "ipv4")
    rib = "default:ipv4"
    members = {r1.client.nh_add(rib, way): n
               for n, way in enumerate([via(lab.b), lookup("red:ipv4")], 1)}
    add(r1, rib, route(2, "20.0.0.0/24", protection(members)))
    assert goes(lab, "h1") == "b"
    r1.port("b").down()
    wait_for(lambda: goes(lab, "h1"), "ar")
    r1.port("b").up()
    wait_for(lambda: goes(lab, "h1"), "b")


def test_group_replace_after_another_client_has_exited(lab, r1):
    r1.client.rib_add("default")
    id = r1.client.nh_add("default", via(lab.a))
    add(r1, "default", route(1, PREFIX, id))
    r1.start("sharpd")
    wait_for(lambda: "sharp" in r1.vty("zebra", "show zebra client summary"))
    r1.stop("sharpd")
    wait_for(lambda: "sharp" not in r1.vty("zebra", "show zebra client summary"))

    before = zebra_messages(r1)["routes"]
    r1.client.nh_add("default", via(lab.b), id)
    settle(r1)
    assert goes(lab, "h1") == "b" and zebra_messages(r1)["routes"] == before


def labelled(lab, *labels, dest=DEST, flows=1):
    """Send labelled packets from h1, and count them by (receiver, labels...) as they arrive."""
    mark, port = os.urandom(8), lab.h1.port("r1")
    stack = b"".join(struct.pack("!I", label << 12 | (n == len(labels)) << 8 | 64)
                     for n, label in enumerate(labels, 1))
    ethernet = bytes.fromhex((port.peer.mac + port.mac).replace(":", "")) + b"\x88\x47"
    seen = Counter()
    with ExitStack() as context:
        captures = {name: context.enter_context(lab[name].port("r1").capture())
                    for name in RECEIVERS}
        raw = context.enter_context(lab.h1.socket(socket.AF_PACKET, socket.SOCK_RAW))
        for flow in range(flows):
            raw.sendto(ethernet + stack + ipv4_packet(flow, dest, mark), (port.name, 0))
        # The router takes packets in order, so the answer comes after them all.
        assert lab.h1.ping(port.peer.ipv4, timeout=10)
    for name, capture in captures.items():
        for frame in capture.frames(mark):
            assert frame[:6].hex(":") == lab[name].port("r1").mac
            seen[name, *labels_in(frame)] += 1
    return seen


def ipv4_packet(flow, dest, payload):
    header = struct.pack("!BBHIBBHI4s", 0x45, 0, 20 + len(payload), 0, 64, 253, 0,
                         0xac100000 + flow + 1, socket.inet_aton(dest))
    checksum = 0xffff - sum(struct.unpack("!10H", header)) % 0xffff
    return header[:10] + struct.pack("!H", checksum) + header[12:] + payload


def labels_in(frame):
    offset, bottom = 14, frame[12:14] != b"\x88\x47"
    while not bottom:
        (entry,) = struct.unpack_from("!I", frame, offset)
        offset, bottom = offset + 4, entry & 0x100
        yield entry >> 12


def steps(router, *contents, rib=LABELS):
    return chain(*(router.client.nh_add(rib, each) for each in contents))


def test_label_operations(lab, r1):
    exits(lab, "ipv4")
    r1.client.rib_add("side", vrf="default", table_id=111)
    r1.client.route_add("side", [route(1, PREFIX, via(lab.b))])
    r1.client.rib_add(LABELS, "mpls")
    r1.client.rib_add("red:mpls", "mpls")
    ways = {
        100: (steps(r1, swap(100, 200), via(lab.a)), ("a", 200)),
        101: (steps(r1, swap(101, 201), push(300), via(lab.a, "ipv6")), ("a", 300, 201)),
        102: (steps(r1, push(300), via(lab.a)), ("a", 300, 102)),
        103: (via(lab.b), ("b", 103)),
        104: (steps(r1, pop(), via(lab.b)), ("b",)),
        105: (steps(r1, pop(), lookup("default:ipv4")), ("a",)),
        106: (steps(r1, pop(), lookup("red:ipv4")), ("ar",)),
        107: (steps(r1, pop(), lookup("side")), ("b",)),
        108: (pop(), ("a",)),
        109: (special("discard"), None),
    }
    add(r1, LABELS, *(route(label, match_label(label), way) for label, (way, _) in ways.items()),
        route(110, match_label(110), steps(r1, pop(), interface("r1-b"))),
        route(111, match_label(111), steps(r1, pop(), lookup(LABELS))))
    add(r1, "red:mpls", route(1, match_label(112), steps(r1, pop(), via(lab.ar), rib="red:mpls")))

    assert {detail(r1, LABELS, label) for label in range(100, 112)} == {"installed"}
    for label, (_, expected) in ways.items():
        assert list(labelled(lab, label)) == ([expected] if expected else []), label
    assert list(labelled(lab, 104, 999)) == [("b", 999)]
    assert list(labelled(lab, 110, dest=lab.b.port("r1").ipv4)) == [("b",)]
    assert list(labelled(lab, 111, 100)) == [("a", 200)]
    assert list(labelled(lab, 112)) == [("ar",)]

    for refused, words in [
            (route(1, match_label(120), steps(r1, swap(121, 200), via(lab.a))), "in-label 121"),
            (route(1, match_label(120), lookup("default:ipv4")), "must follow label-pop"),
            (route(1, match_label(120), interface("r1-a")), "needs a gateway"),
            (route(1, match_label(120), special("receive")), "receive"),
            (route(1, match_label(120), via(lab.a), metric=1), "metric"),
            (route(1, match_label(112), via(lab.a)), 'in use in VRF "red"')]:
        assert words in refusal(add, r1, LABELS, refused)[1]

    r1.client.rib_delete(LABELS)
    r1.client.rib_delete("red:mpls")
    settle(r1)
    assert r1.routes(family="mpls") == []


def test_commits_share_the_labels_of_all_vrfs(lab, r1):
    def config(holder):
        return instance(*(
            rib_config(name, family="mpls",
                       routes=[route(1, match_label(100), via(host))] if host is holder else [])
            for name, host in [("blue:mpls", lab.ab), ("red:mpls", lab.ar)]))

    clients = route(1, match_label(100), via(lab.a))
    r1.client.rib_add(LABELS, "mpls")
    add(r1, LABELS, clients)
    for holder in lab.ab, lab.ar:
        with pytest.raises(Error, match='label 100 is in use in VRF "default"'):
            r1.client.configure(config(holder))

    delete(r1, LABELS, 1)
    with r1.client.candidate() as candidate:
        candidate.load(config(lab.ab))
        candidate.commit("PREPARE")
        assert "prepared configuration commit" in refusal(add, r1, LABELS, clients)[1]
        candidate.commit("APPLY")

    # The new route is sent before the old one is withdrawn in one direction, and after it in the
    # other.
    for holder, rib in (lab.ar, "red:mpls"), (lab.ab, "blue:mpls"):
        r1.client.configure(config(holder), replace=True)
        settle(r1)
        assert detail(r1, rib, 1) == "installed"
        assert list(labelled(lab, 100)) == [(holder.name, 100)]
    r1.client.configure(instance(), replace=True)


def test_labels_share_load_and_fail_over(lab, r1):
    r1.client.rib_add(LABELS, "mpls")
    first, second, third = (r1.client.nh_add(LABELS, steps(r1, swap(100, out), via(lab[name])))
                            for name, out in [("b", 201), ("b", 202), ("a", 203)])
    group = r1.client.nh_add(LABELS, load_balance({first: 1, second: 3}))
    add(r1, LABELS, route(1, match_label(100), protection({group: 1, third: 2})))
    seen = labelled(lab, 100, flows=400)
    assert seen == pytest.approx({("b", 201): 100, ("b", 202): 300}, abs=45)

    r1.port("b").down()
    wait_for(lambda: list(labelled(lab, 100)), [("a", 203)])
    r1.port("b").up()
    wait_for(lambda: {each[0] for each in labelled(lab, 100)}, {"b"})


def test_label_competes_and_is_repaired(lab, r1):
    def state():
        return detail(r1, LABELS, 1), list(labelled(lab, 100))

    ours, static = ("installed", [("a", 200)]), f"mpls lsp 100 {lab.b.port('r1').ipv4} 900"
    r1.client.rib_add(LABELS, "mpls")
    add(r1, LABELS, route(1, match_label(100), steps(r1, swap(100, 200), via(lab.a))))
    for damage in "del 100", "replace 100 as 5000 dev lo":
        r1.run(f"ip -M route {damage}")
        wait_for(state, ours)

    r1.vtysh("configure terminal", static)
    wait_for(state, ("other-protocol-preferred", [("b", 900)]))
    r1.vtysh("configure terminal", f"no {static}")
    wait_for(state, ours)

    r1.client.route_update(LABELS, [update(1, new_attributes(77))])
    settle(r1)
    assert [each["distance"] for each in
            r1.vty_json("zebra", "show mpls table 100 json")["nexthops"]] == [77]

    r1.sysctl("net/mpls/platform_labels", 50)
    wait_for(lambda: detail(r1, LABELS, 1), "install-failed")
    r1.sysctl("net/mpls/platform_labels", 100000)
    wait_for(state, ours)
