# SPDX-License-Identifier: GPL-2.0-or-later
"""Nexthops that need kernel objects and that any kernel has: VXLAN, MAC, replicate and sinks."""

import os
import signal
import socket
import subprocess
from contextlib import contextmanager

import pytest
from i2rs.model import (address, chain, decapsulate, gre, interface, ip_tunnel, load_balance,
                        logical_tunnel, nvgre, pop, protection, push, replicate, special, swap,
                        vxlan)
from i2rslab import Traffic, count_flows, wait_for
from i2rslab.state import UNINSTALLED, Events
from i2rslab.wire import assert_headers, catch, dissect, trace
from nexthop_lab import (NEAR4, NEAR6, PREFIX, TARGET, V4, V6, fresh_ribs, leftovers, our_devices,
                         star)

FAR = "198.51.100.7"


@pytest.fixture(scope="module")
def lab():
    with star(["zebra", "i2rsd"]) as lab:
        yield lab


@pytest.fixture
def ribs(lab):
    with fresh_ribs(lab.r1) as ribs:
        yield ribs


def gateways(lab, rib):
    return [address(port.ipv4 if rib == V4 else port.ipv6) for port in lab.ports]


def flows(lab, rib=V4, count=100):
    counts = count_flows(lab.h1, TARGET[rib], lab.ports, count)
    return [counts[port] for port in lab.ports]


def vni_at(lab, port, destination=TARGET[V4]):
    return dict(dissect(trace(lab.h1, destination, port)))["vxlan"]["vni"]


def test_all_twelve_features_are_advertised(lab):
    library = lab.r1.client.get("/ietf-yang-library:yang-library")["ietf-yang-library:yang-library"]
    (module,) = [each for each in library["module-set"][0]["module"]
                 if each["name"] == "ietf-i2rs-rib"]
    assert len(module["feature"]) == 12


@pytest.mark.parametrize("rib", [V4, V6])
def test_vxlan_over_both_families(lab, ribs, rib):
    a = lab.ports[0]
    inner = (rib[-4:], {"dst": TARGET[rib], "ttl": 63})
    ribs.route(rib, ribs.client.nh_add(rib, vxlan(NEAR4, a.ipv4, 5000, ttl=9, dscp=46), id=1))
    assert_headers(trace(lab.h1, TARGET[rib], a),
                   ("ipv4", {"src": NEAR4, "dst": a.ipv4, "ttl": 9, "dscp": 46}), "udp",
                   ("vxlan", {"vni": 5000}), ("ethernet", {"dst": "ff:ff:ff:ff:ff:ff"}), inner)

    header = vxlan(NEAR6, a.ipv6, 0xFFFFFF, hop_limit=7, traffic_class=0x28, flow_label=0xABCDE)
    ribs.client.nh_add(rib, header | {"frr-i2rs:inner-mac": "02:00:00:00:00:09"}, id=1)
    ribs.wait(rib, "installed")
    assert_headers(trace(lab.h1, TARGET[rib], a),
                   ("ipv6", {"src": NEAR6, "dst": a.ipv6, "ttl": 7, "traffic_class": 0x28,
                             "flow_label": 0xABCDE}), "udp",
                   ("vxlan", {"vni": 0xFFFFFF}), ("ethernet", {"dst": "02:00:00:00:00:09"}), inner)


def test_a_linux_vtep_answers(lab, ribs):
    lab.a.ip(f"link add vx address 02:00:00:00:00:0a type vxlan id 7 dstport 4789 remote {NEAR4}",
             "link set vx up", f"address add {TARGET[V4]}/32 dev vx")
    ribs.route(V4, vxlan(NEAR4, lab.ports[0].ipv4, 7))
    assert lab.h1.ping(TARGET[V4])
    lab.a.ip("link del vx")


def test_one_vni_to_many_ends_beside_the_operators(lab, ribs):
    a, b, _ = lab.ports
    lab.r1.ip("link add theirs type vxlan id 42 dstport 4789", "link set theirs up")
    before = lab.r1.run("ip -d link show theirs")
    ribs.route(V4, load_balance(dict(zip(ribs.nh(V4, vxlan(NEAR4, a.ipv4, 42),
                                                 vxlan(NEAR4, b.ipv4, 42)), [1, 3]))))
    assert flows(lab, count=1000) == pytest.approx([250, 750, 0], abs=70)
    assert lab.r1.run("ip -d link show theirs") == before

    ribs.route(V4, vxlan(NEAR4, b.ipv4, 42), "203.0.113.0/24", 2)
    assert vni_at(lab, b, "203.0.113.1") == 42
    assert len(our_devices(lab.r1)) == ribs.counts()["devices"] == 2
    lab.r1.ip("link del theirs")


def test_replacing_a_tunnel_loses_nothing(lab, ribs):
    a, b, _ = lab.ports
    ribs.route(V4, ribs.client.nh_add(V4, vxlan(NEAR4, a.ipv4, 1), id=1))
    with Traffic(lab.h1, TARGET[V4], [a, b]) as traffic:
        for content in vxlan(NEAR4, b.ipv4, 2), vxlan(NEAR4, a.ipv4, 2), address(b.ipv4):
            ribs.client.nh_add(V4, content, id=1)
            ribs.wait(V4, "installed")
            traffic.send_more(50)
    assert traffic.lost == 0 and traffic.counts[b] >= 100


def test_a_tunnel_follows_its_ends(lab, ribs):
    a, b, _ = lab.ports
    ribs.write(V4, vxlan("10.255.0.2", FAR, 3))
    ribs.wait(V4, "gateway-unreachable")
    ribs.route(V4, address(b.ipv4), "198.51.100.0/24", 2)
    ribs.wait(V4, "source-not-local")
    lab.r1.ip("address add 10.255.0.2/32 dev lo")
    ribs.wait(V4, "installed")
    assert vni_at(lab, b) == 3

    ribs.client.route_delete(V4, [2])
    ribs.wait(V4, "gateway-unreachable")
    assert lab.r1.routes(PREFIX[V4]) == []
    lab.r1.ip("address del 10.255.0.2/32 dev lo")


def test_a_route_does_not_go_through_its_own_tunnel(lab, ribs):
    a = lab.ports[0]
    ribs.route(V4, address(a.ipv4), "198.51.100.0/24")
    ribs.write(V4, vxlan(NEAR4, FAR, 3), f"{FAR}/32", 2)
    ribs.write(V4, vxlan(NEAR4, a.ipv4, 4), f"{a.ipv4}/32", 3)
    ribs.wait(V4, "resolves-through-itself", 2)
    ribs.wait(V4, "resolves-through-itself", 3)

    # With an egress of its own, the outer packet needs no route.
    ribs.route(V4, ribs.chain(V4, vxlan(NEAR4, "203.0.113.9", 5), address(a.ipv4)),
               "203.0.113.0/24", 4)
    assert vni_at(lab, a, "203.0.113.9") == 5


def test_tunnel_then_egress(lab, ribs):
    a, b, c = lab.ports
    ribs.route(V4, address(a.ipv4), "198.51.100.0/24", 2)
    tunnel, via_b, via_c = ribs.nh(V4, vxlan(NEAR4, FAR, 6), address(b.ipv4), address(c.ipv4))
    ribs.route(V4, chain(ribs.nh(V4, protection({via_b: 1, via_c: 2})), tunnel))
    assert flows(lab) == [0, 100, 0]
    b.down()
    wait_for(lambda: flows(lab), [0, 0, 100])
    b.up()
    lab.b.ip(f"route replace default via {b.peer.ipv4}")
    wait_for(lambda: flows(lab), [0, 100, 0])


def test_many_ends_of_one_vni(lab, ribs):
    ends = range(1, 41)
    ribs.route(V4, address(lab.ports[0].ipv4), "198.51.100.0/24")
    for end in ends:
        ribs.write(V4, vxlan(NEAR4, f"198.51.100.{end}", 13), f"203.0.113.{end}/32", 100 + end)
    ribs.client.wait_installed(V4)
    for end in ends:
        assert_headers(trace(lab.h1, f"203.0.113.{end}", lab.ports[0]),
                       ("ipv4", {"dst": f"198.51.100.{end}"}), "udp", ("vxlan", {"vni": 13}),
                       "ethernet", "ipv4")


@pytest.mark.parametrize("rib", [V4, V6])
def test_interface_with_mac(lab, ribs, rib):
    ribs.route(rib, interface("r1-b", "02:11:22:33:44:55"))
    frame = trace(lab.h1, TARGET[rib], lab.ports[1])
    assert dissect(frame)[0][1]["dst"] == "02:11:22:33:44:55"
    assert_headers(frame, (rib[-4:], {"ttl": 63}))


def test_logical_tunnel_has_its_type_checked(lab, ribs):
    a = lab.ports[0]
    ribs.write(V4, logical_tunnel("vxlan", "mine"))
    ribs.wait(V4, "interface-absent")
    lab.r1.ip("link add mine type bridge")
    ribs.wait(V4, "wrong-interface-type")
    lab.r1.ip("link del mine", f"link add mine type vxlan id 8 dstport 4789 remote {a.ipv4}",
              "link set mine up arp off")
    ribs.wait(V4, "installed")
    assert vni_at(lab, a) == 8
    ribs.refused(V4, logical_tunnel("gre", "mine"), "vxlan device, .* gre-tunnel", 3)
    lab.r1.ip("link del mine")


@pytest.mark.parametrize("rib", [V4, V6])
def test_each_resolved_member_gets_one_copy(lab, ribs, rib):
    a, b, c = lab.ports
    first, second, absent = ribs.nh(rib, address(a.ipv6), vxlan(NEAR4, b.ipv4, 9),
                                    interface("absent"))
    inner = ribs.nh(rib, replicate(second, ribs.nh(rib, interface("r1-c", c.mac))))
    ribs.route(rib, ribs.client.nh_add(rib, replicate(first, inner, absent), id=50))
    assert flows(lab, rib) == [100, 100, 100]
    assert_headers(trace(lab.h1, TARGET[rib], a), (rib[-4:], {"ttl": 63, "dst": TARGET[rib]}))
    assert count_flows(lab.r1, TARGET[rib], lab.ports, 10) == dict.fromkeys(lab.ports, 10)

    ribs.client.nh_add(rib, replicate(first, second), id=50)
    ribs.wait(rib, "installed")
    assert flows(lab, rib) == [100, 100, 0]
    ribs.client.nh_add(rib, replicate(absent), id=50)
    ribs.wait(rib, "no-member-resolved")


def test_replicate_over_groups(lab, ribs):
    """The members differ in their MAC address, so that one port can tell them apart."""
    a = lab.ports[0]
    macs = [f"02:00:00:00:01:0{number}" for number in range(5)]
    ids = ribs.nh(V4, *(interface("r1-a", mac) for mac in macs))
    ribs.route(V4, replicate(*ribs.nh(V4, load_balance(dict(zip(ids[:2], [50, 50]))),
                                      load_balance(dict(zip(ids[2:], [20, 20, 60]))))))
    with a.capture() as capture:
        assert flows(lab, count=2000) == [4000, 0, 0]
    seen = [frame[:6].hex(":") for frame in capture.frames()]
    counts = [seen.count(mac) for mac in macs]
    assert sum(counts[:2]) == sum(counts[2:]) == 2000
    assert counts == pytest.approx([1000, 1000, 400, 400, 1200], abs=120)


def send_multicast(lab, group, ttl=64):
    """Returns the frames at each port. One more, which must arrive at b, ends the wait."""
    v6 = ":" in group
    mark = os.urandom(8)
    captures = [port.capture() for port in lab.ports]
    option = ((socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS) if v6
              else (socket.IPPROTO_IP, socket.IP_MULTICAST_TTL))
    with lab.h1.socket(socket.AF_INET6 if v6 else socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"h1-r1")
        udp.setsockopt(*option, ttl)
        udp.sendto(mark, (group, 9))
        udp.setsockopt(*option, 64)
        catch(lab.ports[1], lambda last: udp.sendto(last, ("ff3e::1" if v6 else "239.1.1.1", 9)))
    for capture in captures:
        capture.close()
    return [capture.frames(mark) for capture in captures]


@pytest.mark.parametrize("rib, prefix, group, single, link_local, mac", [
    (V4, "224.0.0.0/4", "239.1.1.1", "239.2.2.2/32", "224.0.0.9", "01:00:5e:01:01:01"),
    (V6, "ff00::/8", "ff3e::1", "ff3e::2/128", "ff02::9", "33:33:00:00:00:01")])
def test_multicast(lab, ribs, rib, prefix, group, single, link_local, mac):
    via_a, via_b, _ = gateways(lab, rib)
    members = ribs.nh(rib, via_a, interface("r1-b"), vxlan(NEAR4, lab.ports[2].ipv4, 10))
    ribs.route(rib, replicate(*members), prefix)
    ribs.route(rib, via_b, single, 2)

    (to_a,), (to_b,), (to_c,) = send_multicast(lab, group)
    assert_headers(to_a, (rib[-4:], {"dst": group, "ttl": 63}))
    assert dissect(to_b)[0][1]["dst"] == mac
    assert_headers(to_c, "ipv4", "udp", "vxlan", "ethernet", (rib[-4:], {"dst": group}))
    assert list(map(len, send_multicast(lab, single.split("/")[0]))) == [0, 1, 0]
    assert send_multicast(lab, group, ttl=1) == send_multicast(lab, link_local) == [[], [], []]


@contextmanager
def nftables_taken(router):
    """While the process that owns a table lives, the kernel lets nobody else change it."""
    owner = router.popen(["nft", "-i"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
    owner.stdin.write(b"flush ruleset; add table ip i2rsd { flags owner; }\n")
    owner.stdin.flush()
    try:
        wait_for(lambda: "flags owner" in router.run("nft list ruleset"))
        yield
    finally:
        owner.communicate()


def test_multicast_is_installed_only_while_its_rules_are(lab, ribs):
    def forwards():
        ribs.wait(V4, "installed")
        assert list(map(len, send_multicast(lab, "239.1.1.1"))) == [0, 1, 0]

    via_b = ribs.nh(V4, gateways(lab, V4)[1])
    with Events(lab.r1) as events, nftables_taken(lab.r1):
        ribs.write(V4, via_b, "239.0.0.0/8")
        wait_for(lambda: events.of_route(1))
        assert events.of_route(1)[0][:2] == UNINSTALLED
        assert ribs.why(V4) in ("install-failed", "pending")
        # These need no rule.
        ribs.route(V4, via_b, index=2)
        ribs.route(V4, special("discard"), "232.0.0.0/8", 3)
    forwards()

    with nftables_taken(lab.r1):
        ribs.wait(V4, "install-failed")
        assert [ribs.why(V4, index) for index in (2, 3)] == ["installed"] * 2
    forwards()


@pytest.mark.parametrize("rib", [V4, V6])
def test_discard_shares_load(lab, ribs, rib):
    via_a, drop = ribs.nh(rib, gateways(lab, rib)[0], special("discard"))
    ribs.route(rib, load_balance({via_a: 1, drop: 3}))
    assert flows(lab, rib, 1000) == pytest.approx([250, 0, 0], abs=70)


def test_discard_stands_by(lab, ribs):
    a, b, c = lab.ports
    ribs.route(V4, address(b.ipv4), "192.0.0.0/16", 2)
    primary, drop = ribs.nh(V4, address(c.ipv4), special("discard"))
    ribs.route(V4, protection({primary: 1, drop: 2}))
    assert flows(lab) == [0, 0, 100]

    assert lab.r1.vty("i2rsd", "show i2rs route detail").count("standby, preinstalled") == 2

    # The kernel alone keeps the traffic from falling to the shorter prefix.
    with lab.r1.frozen("zebra", "i2rsd"):
        c.down()
        wait_for(lambda: "linkdown" in lab.r1.routes("10.0.4.0/24")[0]["flags"])
        wait_for(lambda: not lab.r1.nexthops("dev r1-c"))
        assert flows(lab) == [0, 0, 0]
    wait_for(lambda: lab.r1.routes(PREFIX[V4])[0].get("type"), "blackhole")
    c.up()
    wait_for(lambda: flows(lab), [0, 0, 100])


@pytest.mark.parametrize("damage", [
    "for d in $(ip -o link show group 8431 | awk -F': ' '{print $2}'); do ip link del $d; done",
    "ip link set group 8431 down",
    "nft flush ruleset",
    "nft flush table ip i2rsd",
    "ip rule flush protocol 199",
    "ip route flush table 2113929218",
    "ip neigh flush nud permanent",
])
def test_damage_is_repaired(lab, ribs, damage):
    a, b, c = lab.ports
    ribs.route(V4, replicate(*ribs.nh(V4, address(a.ipv4), vxlan(NEAR4, b.ipv4, 11),
                                      interface("r1-c", c.mac))))
    with lab.r1.frozen("i2rsd"):
        lab.r1.run(damage)
        assert flows(lab, count=10) != [10, 10, 10]
    wait_for(lambda: flows(lab, count=10), [10, 10, 10])
    ribs.wait(V4, "installed")


@pytest.mark.parametrize("nexthop, words, code", [
    (vxlan(NEAR4, FAR, 1 << 24), "vxlan-identifier 16777216", 3),
    (vxlan(NEAR4, FAR, 1, protocol=6), "protocol 6", 101),
    (vxlan(NEAR4, FAR, 1, ttl=0), "ttl 0", 101),
    (vxlan(NEAR4, FAR, 1, dscp=64), "dscp 64", 3),
    (vxlan(NEAR4, "239.0.0.1", 1), "239.0.0.1 cannot be the destination", 3),
    (vxlan(NEAR6, "2001:db8::1", 1, traffic_class=1), "traffic-class 1", 101),
    (vxlan(NEAR6, "fe80::1", 1), "link-local", 101),
    (nvgre(NEAR4, FAR, 1 << 24), "virtual-subnet-id 16777216", 3),
    (ip_tunnel(NEAR4, FAR, 50), "protocol 50", 101),
    (gre(FAR, 0x0806), "protocol-type 0x0806", 101),
    (push(100, tc_value=5), "tc-value 5", 101),
    (push(100, ttl_value=5), "ttl-value", 101),
    (swap(100, 200, ttl_action="no-action"), "ttl-action", 101),
    (pop(ttl_action="copy-to-inner"), "ttl-action", 101),
    (push(1 << 20), "20 bits", 3),
    (decapsulate("ipv4", ttl_action="copy-to-inner"), "ttl-action", 101),
    (decapsulate("ipv6"), "wrong address family", 3),
    (logical_tunnel("mpls", "t"), "mpls-tunnel", 101),
    (address(FAR) | {"frr-i2rs:inner-mac": "02:00:00:00:00:01"}, "inner-mac", 3),
])
def test_fields_are_refused_by_name(ribs, nexthop, words, code):
    ribs.refused(V4, nexthop, words, code)


def test_combinations_are_refused(lab, ribs):
    first, second, _ = gateways(lab, V4)
    ribs.refused(V4, ribs.chain(V4, first, second), "only one egress")
    ribs.refused(V4, ribs.chain(V4, vxlan(NEAR6, "2001:db8::1", 1), first), "address family", 3)
    copies = replicate(ribs.nh(V4, first))
    ribs.refused(V4, ribs.chain(V4, vxlan(NEAR4, FAR, 1), copies), "replicate after a tunnel")
    ribs.refused(V4, replicate(ribs.nh(V4, special("receive"))), "receive among replicas")


def test_capabilities_agree_with_the_kernel(lab, ribs):
    state = {each["name"]: each
             for each in ribs.client.get("/frr-i2rs:kernel")["frr-i2rs:kernel"]["capability"]}
    shown = lab.r1.vtysh_json("show i2rs capabilities json")["capabilities"]
    assert ({name: each["available"] for name, each in state.items()} ==
            {name: each["available"] for name, each in shown.items()})
    assert all(state[name]["available"] for name in ("vxlan", "nftables-dup", "ipv4-rules"))
    assert "ip_gre" in lab.r1.vtysh("show i2rs capabilities")

    for name, kind, nexthop in [("ipv4-in-ipv4", "ipip", ip_tunnel(NEAR4, FAR, 4)),
                                ("gre-over-ipv4", "gre", gre(FAR)),
                                ("gre-over-ipv6", "ip6gre", nvgre(NEAR6, "2001:db8::1", 1))]:
        far = "2001:db8::1" if "6" in kind else FAR
        works = not lab.r1.execute(f"ip link add t0 type {kind} remote {far}"
                                   " && ip link del t0").returncode
        assert state[name]["available"] == works
        if not works:
            ribs.refused(V4, nexthop, f"module {state[name]['module']},")


def test_restarts_leave_no_orphans_and_spare_the_operator(lab, ribs):
    a, b, c = lab.ports
    theirs = ("ip -d link show i2rsv0123456789; ip rule show priority 90 table 77;"
              " nft list table ip theirs; ip neigh show 10.0.2.77")
    lab.r1.ip("link add i2rsv0123456789 type bridge",
              "rule add priority 90 to 10.7.0.0/16 table 77",
              "neigh add 10.0.2.77 dev r1-a lladdr 02:00:00:00:00:77")
    lab.r1.run("nft add table ip theirs")
    before = lab.r1.run(theirs)

    def program():
        ribs.names.clear()
        ribs.add("all", "ipv4", vrf="default")
        ribs.write("all", replicate(*ribs.nh("all", address(a.ipv4), vxlan(NEAR4, b.ipv4, 12),
                                             interface("r1-c", c.mac))), PREFIX[V4])

    def forwards():
        wait_for(lambda: flows(lab), [100, 100, 100])
        ribs.wait("all", "installed")

    program()
    forwards()
    lab.r1.restart("zebra")
    forwards()

    # What is asked for again before the instance settles is adopted, not made anew.
    devices = lab.r1.run("ip -o link show group 8431")
    lab.r1.kill("i2rsd")
    with lab.r1.frozen("zebra"):
        lab.r1.start("i2rsd", wait=False, empty=True)
        ribs.client.wait_ready()
        program()
    forwards()
    assert lab.r1.run("ip -o link show group 8431") == devices

    lab.r1.kill("i2rsd")
    assert len(our_devices(lab.r1)) == 3
    lab.r1.start("i2rsd", empty=True)
    wait_for(lambda: leftovers(lab.r1), [])

    program()
    forwards()
    lab.r1.stop("i2rsd", signal.SIGINT)
    wait_for(lambda: leftovers(lab.r1), [])
    assert lab.r1.run(theirs) == before

    lab.r1.ip("link del i2rsv0123456789")
    lab.r1.start("i2rsd", empty=True)
    ribs.names.clear()
