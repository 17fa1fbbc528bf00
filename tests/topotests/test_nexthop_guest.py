# SPDX-License-Identifier: GPL-2.0-or-later
"""Labels, IP tunnels, GRE, NVGRE, decapsulation and their chains, on the wire."""

import socket
import struct

import pytest
from i2rs.model import (address, chain, decapsulate, gre, interface, ip_tunnel, load_balance,
                        logical_tunnel, lookup, nvgre, pop, protection, push, replicate, special,
                        swap, vxlan)
from i2rslab import count_flows
from i2rslab.wire import assert_headers, catch, dissect, trace
from nexthop_lab import NEAR4, NEAR6, TARGET, V4, V6, fresh_ribs, star

pytestmark = pytest.mark.guest

FAR4, FAR6 = "198.51.100.7", "2001:db8:77::7"
ETHERTYPE = {V4: 0x0800, V6: 0x86DD}
PROTOCOL = {V4: 4, V6: 41}
FIELDS4 = {"ttl": 9, "dscp": 46}
FIELDS6 = {"hop_limit": 7, "traffic_class": 0x28, "flow_label": 0xABCDE}


@pytest.fixture(scope="module")
def lab():
    with star(["zebra", "i2rsd"], mpls=True) as lab:
        yield lab


@pytest.fixture
def ribs(lab):
    with fresh_ribs(lab.r1) as ribs:
        yield ribs


def use(ribs, rib, nexthop):
    """Give the RIB's one route this nexthop."""
    ribs.client.nh_add(rib, nexthop, id=1000)
    if not ribs.client.route(rib, 1):
        ribs.write(rib, 1000)
    ribs.wait(rib, "installed")


def check(lab, rib, port, *outer):
    __tracebackhide__ = True
    assert_headers(trace(lab.h1, TARGET[rib], port), *outer, (rib[-4:], {"dst": TARGET[rib]}))


def outer4(port):
    return "ipv4", {"src": NEAR4, "dst": port.ipv4, **FIELDS4}


def outer6(port):
    return "ipv6", {"src": NEAR6, "dst": port.ipv6, "ttl": 7, "traffic_class": 0x28,
                    "flow_label": 0xABCDE}


def label(value):
    return "mpls", {"label": value}


def test_every_capability_is_there(lab):
    kernel = lab.r1.client.get("/frr-i2rs:kernel")["frr-i2rs:kernel"]
    assert [each["name"] for each in kernel["capability"] if not each["available"]] == []


@pytest.mark.parametrize("rib", [V4, V6])
def test_labels_then_gateway(lab, ribs, rib):
    a = lab.ports[0]
    via, first, second = ribs.nh(rib, address(a.ipv4 if rib == V4 else a.ipv6), push(100, 200),
                                 push(300))
    use(ribs, rib, chain(via, first, second))
    check(lab, rib, a, label(300), label(200), label(100))

    reordered = chain(via, first, second)
    for member, position in zip(reordered["nexthop-chain"]["nexthop-list"][1:], [2, 1]):
        member["frr-i2rs:position"] = position
    use(ribs, rib, reordered)
    check(lab, rib, a, label(200), label(100), label(300))

    use(ribs, rib, ribs.chain(rib, push(400, s_bit=True), interface("r1-a", a.mac)))
    check(lab, rib, a, label(400))


def test_labelled_members_of_lists(lab, ribs):
    a, b, c = lab.ports
    to_a, to_b, to_c = (ribs.nh(V4, ribs.chain(V4, push(value), address(port.ipv4)))
                        for value, port in [(101, a), (102, b), (103, c)])
    use(ribs, V4, load_balance({to_a: 1, to_b: 3}))
    counts = count_flows(lab.h1, TARGET[V4], [a, b], 400)
    assert [counts[a], counts[b]] == pytest.approx([100, 300], abs=45)

    use(ribs, V4, replicate(to_a, to_b, ribs.nh(V4, gre(c.ipv4))))
    assert count_flows(lab.h1, TARGET[V4], lab.ports, 20) == dict.fromkeys(lab.ports, 20)
    check(lab, V4, b, label(102))

    use(ribs, V4, protection({to_c: 1, to_b: 2}))
    check(lab, V4, c, label(103))
    with lab.r1.frozen("zebra", "i2rsd"):
        c.down()
        check(lab, V4, b, label(102))
    c.up()
    check(lab, V4, c, label(103))

    use(ribs, V4, load_balance({to_a: 1, ribs.nh(V4, special("discard")): 1}))
    assert count_flows(lab.h1, TARGET[V4], [a], 200)[a] == pytest.approx(100, abs=40)


@pytest.mark.parametrize("rib", [V4, V6])
def test_ip_tunnels(lab, ribs, rib):
    a = lab.ports[0]
    use(ribs, rib, ip_tunnel(NEAR4, a.ipv4, PROTOCOL[rib], **FIELDS4))
    check(lab, rib, a, outer4(a))
    use(ribs, rib, ip_tunnel(NEAR4, a.ipv4, PROTOCOL[rib], ttl=20))
    check(lab, rib, a, ("ipv4", {"ttl": 20, "dscp": 0}))
    use(ribs, rib, ip_tunnel(NEAR6, a.ipv6, PROTOCOL[rib], **FIELDS6))
    check(lab, rib, a, outer6(a))


def test_one_ip_tunnel_for_each_pair_of_addresses(lab, ribs):
    a = lab.ports[0]
    ribs.route(V4, ip_tunnel(NEAR4, a.ipv4, 4, ttl=5), "203.0.113.0/24", 2)
    ribs.write(V4, ip_tunnel(NEAR4, a.ipv4, 4, ttl=6))
    ribs.wait(V4, "conflicts-with-other-nexthop")
    ribs.client.route_delete(V4, [2])
    ribs.wait(V4, "installed")
    check(lab, V4, a, ("ipv4", {"ttl": 6}))

    lab.r1.ip(f"link add theirs type ipip local {NEAR4} remote {lab.ports[1].ipv4}")
    ribs.write(V4, ip_tunnel(NEAR4, lab.ports[1].ipv4, 4), "203.0.113.0/24", 2)
    ribs.wait(V4, "kernel-refused", 2)
    lab.r1.ip("link del theirs")
    ribs.wait(V4, "installed", 2)


@pytest.mark.parametrize("rib", [V4, V6])
def test_gre(lab, ribs, rib):
    a = lab.ports[0]
    use(ribs, rib, gre(a.ipv4, ETHERTYPE[rib]))
    check(lab, rib, a, ("ipv4", {"src": a.peer.ipv4, "dst": a.ipv4}), ("gre", {"key": None}))
    use(ribs, rib, gre(a.ipv6, ETHERTYPE[rib], key=0xFFFFFFFF))
    check(lab, rib, a, ("ipv6", {"src": a.peer.ipv6, "dst": a.ipv6}), ("gre", {"key": 0xFFFFFFFF}))

    use(ribs, rib, ribs.chain(rib, gre(a.ipv4, ETHERTYPE[rib], key=0),
                              ip_tunnel(NEAR4, a.ipv4, 47, **FIELDS4)))
    check(lab, rib, a, outer4(a), ("gre", {"key": 0}))


def test_nvgre(lab, ribs):
    a = lab.ports[0]
    use(ribs, V6, nvgre(NEAR4, a.ipv4, 0x123456, flow_id=0x78, **FIELDS4))
    check(lab, V6, a, outer4(a), ("gre", {"key": 0x12345678}), "ethernet")
    use(ribs, V4, nvgre(NEAR6, a.ipv6, 0x123456, **FIELDS6))
    check(lab, V4, a, outer6(a), ("gre", {"key": 0x12345600}), "ethernet")

    # The same key and ends again.
    use(ribs, V4, nvgre(NEAR4, a.ipv4, 0x123456, flow_id=0x78, ttl=3))
    check(lab, V4, a, ("ipv4", {"ttl": 3}), ("gre", {"key": 0x12345678}), "ethernet")


def test_mpls_over_gre_out_of_an_interface(lab, ribs):
    a, b, _ = lab.ports
    lab.r1.ip(f"route add {FAR4} via {a.ipv4} metric 1", f"route add {FAR4} via {b.ipv4} metric 2")
    out, tunnel, labels = ribs.nh(V4, interface("r1-b"), gre(FAR4, 0x8847, key=5), push(100))
    use(ribs, V4, chain(tunnel, labels))
    check(lab, V4, a, ("ipv4", {"dst": FAR4}), ("gre", {"key": 5}), label(100))
    use(ribs, V4, chain(out, tunnel, labels))
    check(lab, V4, b, ("ipv4", {"dst": FAR4}), ("gre", {"key": 5}), label(100))
    lab.r1.ip(f"route flush {FAR4}")
    ribs.wait(V4, "gateway-unreachable")


def test_tunnels_then_gateway(lab, ribs):
    _, b, c = lab.ports
    use(ribs, V4, ribs.chain(V4, push(100), ip_tunnel(NEAR4, FAR4, 137), address(b.ipv4)))
    check(lab, V4, b, ("ipv4", {"dst": FAR4}), label(100))
    use(ribs, V4, ribs.chain(V4, gre(FAR4), ip_tunnel(NEAR6, FAR6, 4), address(c.ipv6)))
    check(lab, V4, c, ("ipv6", {"dst": FAR6}), ("ipv4", {"dst": FAR4}), "gre")
    use(ribs, V6, ribs.chain(V6, gre(FAR6, 0x86DD), address(b.ipv6)))
    check(lab, V6, b, ("ipv6", {"dst": FAR6}), "gre")


def test_labels_into_a_logical_tunnel(lab, ribs):
    a = lab.ports[0]
    lab.r1.ip(f"link add mine type gre remote {a.ipv4} key 77", "link set mine up")
    use(ribs, V4, ribs.chain(V4, push(100), logical_tunnel("gre", "mine")))
    check(lab, V4, a, "ipv4", ("gre", {"key": 77}), label(100))
    lab.r1.ip("link del mine")


def test_headers_must_fit_what_they_carry(lab, ribs):
    via = address(lab.ports[0].ipv4)
    ribs.refused(V4, ip_tunnel(NEAR4, FAR4, 41), "says IPv6, but it would carry IPv4")
    ribs.refused(V4, ip_tunnel(NEAR4, FAR4, 47), "says GRE")
    ribs.refused(V4, ribs.chain(V4, push(100), gre(FAR4)), "protocol-type .* carry MPLS")
    ribs.refused(V4, push(100), "chain with a gateway", 3)
    ribs.refused(V4, ribs.chain(V4, push(100), interface("r1-a")), "not point-to-point")
    ribs.refused(V4, ribs.chain(V4, push(100, s_bit=False), via), "s-bit")
    ribs.refused(V4, ribs.chain(V4, push(*range(16, 33)), via), "at most 16", 103)
    ribs.refused(V4, ribs.chain(V4, swap(100, 200), via), "label-swap")
    ribs.refused(V4, ribs.chain(V4, pop(), via), "label-pop")


def inner_packet(rib, mark):
    udp = struct.pack("!HHHH", 9, 9, 8 + len(mark), 1) + mark
    if rib == V6:
        ends = [socket.inet_pton(socket.AF_INET6, end) for end in ("2001:db8:1::2", TARGET[V6])]
        return struct.pack("!IHBB", 6 << 28, len(udp), 17, 30) + b"".join(ends) + udp
    header = struct.pack("!BBHIBBH4s4s", 0x45, 0, 20 + len(udp), 0, 30, 17, 0,
                         socket.inet_aton("10.0.1.2"), socket.inet_aton(TARGET[V4]))
    checksum = 0xFFFF - sum(struct.unpack("!10H", header)) % 0xFFFF
    return header[:10] + checksum.to_bytes(2) + header[12:] + udp


def check_decapsulated(lab, outer_destination, inner, port):
    __tracebackhide__ = True
    family = socket.AF_INET6 if ":" in outer_destination else socket.AF_INET
    with lab.h1.socket(family, socket.SOCK_RAW, PROTOCOL[inner]) as raw:
        frame = catch(port, lambda mark: raw.sendto(inner_packet(inner, mark),
                                                    (outer_destination, 0)))
    assert_headers(frame, (inner[-4:], {"dst": TARGET[inner], "ttl": 29}))


@pytest.mark.parametrize("rib, far, own", [(V4, FAR4, NEAR4), (V6, FAR6, NEAR6)])
def test_decapsulate(lab, ribs, rib, far, own):
    a, b, c = lab.ports
    host, strip = 32 if rib == V4 else 128, decapsulate(rib[-4:])
    lab.r1.sysctl("net.ipv4.conf.default.rp_filter", 2)
    ribs.route(V4, address(a.ipv4))
    ribs.route(V6, address(a.ipv6))
    ribs.route(rib, ribs.client.nh_add(rib, strip, id=50), f"{far}/{host}", 2)
    ribs.route(rib, 50, f"{own}/{host}", 3)
    for inner in V4, V6:
        check_decapsulated(lab, far, inner, a)
        check_decapsulated(lab, own, inner, a)
    assert lab.h1.ping(own, timeout=5)
    assert lab.r1.routes("::/96") == []

    ribs.client.nh_add(rib, ribs.chain(rib, address(b.ipv6), strip), id=50)
    for inner in V4, V6:
        check_decapsulated(lab, far, inner, b)

    ribs.add("other", rib[-4:], vrf="default", table_id=100)
    ribs.route("other", address(c.ipv6), f"{TARGET[rib]}/{host}")
    ribs.client.nh_add(rib, ribs.chain(rib, strip, lookup("other")), id=50)
    check_decapsulated(lab, far, rib, c)

    ribs.client.nh_add(rib, address(b.ipv6), id=50)
    ribs.wait(rib, "other-protocol-preferred", 3)
    lab.r1.sysctl("net.ipv4.conf.default.rp_filter", 0)


def test_in_a_vrf(lab, ribs):
    a, b, _ = lab.ports
    lab.r1.ip("link add red type vrf table 10", "link set red up",
              *(f"link set r1-{name} master red" for name in ("h1", "a", "b")))
    ribs.add("red", "ipv4", vrf="red")
    members = ribs.nh("red", gre(a.ipv4, key=1), vxlan(b.peer.ipv4, b.ipv4, 2))
    ribs.route("red", replicate(*members), "192.0.2.0/24")
    check(lab, V4, a, "ipv4", ("gre", {"key": 1}))
    assert dict(dissect(trace(lab.h1, TARGET[V4], b)))["vxlan"] == {"vni": 2}

    ribs.route("red", ribs.chain("red", ip_tunnel(b.peer.ipv4, FAR4, 4), address(b.ipv4)),
               "203.0.113.0/24", 2)
    assert_headers(trace(lab.h1, "203.0.113.1", b), ("ipv4", {"dst": FAR4}), "ipv4")
    ribs.route("red", ribs.chain("red", decapsulate("ipv4"), address(a.ipv4)), f"{FAR4}/32", 3)
    ribs.client.route_delete("red", [1])
    check_decapsulated(lab, FAR4, V4, a)
    lab.r1.ip("link del red")
    ribs.wait("red", "vrf-absent", 2)
