# SPDX-License-Identifier: GPL-2.0-or-later
"""Sources, interfaces, lookups in tables, local delivery and reverse-path checks.

h1 and h2 send, and r1 forwards to a, b or c.
"""

import itertools
import signal
import socket
from ipaddress import ip_address, ip_network

import pytest
from i2rs.model import (load_balance, lookup, match, match_interface, match_label, new_nexthop,
                        protection, route, special, update)
from i2rslab import Lab, count_flows, wait_for
from i2rslab.state import kernel_changes, settle, zebra_messages
from matching import (add, clean, delete, detail, families, leftovers, link, net, our_devices,
                      our_rules, reaches, refusal, via)

SOURCES = ["172.16.1.1", "172.16.2.1", "172.17.0.1"]
RIB = "default"


@pytest.fixture(scope="module")
def lab():
    own = [f"{each}/32" for each in SOURCES] + [f"{net('ipv6', each)}/128" for each in SOURCES]
    with Lab() as lab:
        lab.router("r1", ["zebra", "i2rsd"])
        for number, name in enumerate(["h1", "h2", "a", "b", "c"], 1):
            link(lab, lab.host(name, own if name[0] == "h" else ()), number)
        yield lab.start()


@pytest.fixture
def r1(lab):
    yield lab.r1
    clean(lab.r1)


@pytest.fixture
def family():
    return "ipv4"


class Bench:
    """A RIB of one family, with all addresses written as IPv4."""

    def __init__(self, lab, family):
        self.lab, self.family = lab, family
        lab.r1.client.rib_add(RIB, family)

    def route(self, index, dest, source, way, **attributes):
        what = match(dest and net(self.family, dest), source and net(self.family, source))
        return route(index, what, self.via(way) if isinstance(way, str) else way, **attributes)

    def via(self, name):
        return via(self.lab[name], self.family)

    def add(self, *arguments, rib=RIB, **attributes):
        add(self.lab.r1, rib, self.route(*arguments, **attributes))

    def reaches(self, dest, source=SOURCES[0], sender="h1"):
        return reaches(self.lab[sender], net(self.family, dest), [self.lab[n] for n in "abc"],
                       net(self.family, source))

    def table(self, name, id):
        self.lab.r1.client.rib_add(name, self.family, vrf="default", table_id=id)


@pytest.fixture
def bench(lab, r1, family):
    return Bench(lab, family)


@families
def test_longest_destination_then_longest_source(bench, r1):
    routes = dict(enumerate([
        ("20.0.0.0/8", None, "a"), ("20.1.0.0/16", None, "a"),
        ("20.1.0.0/16", "172.16.0.0/16", "b"),
        ("20.1.0.0/16", "172.16.1.0/24", "c"), ("20.1.1.0/24", None, "a"),
        ("20.1.2.0/24", "172.16.0.0/16", "b"), ("20.0.0.0/8", "172.16.2.0/24", "c")]))

    def check():
        for dest, source in itertools.product(["20.1.0.1", "20.1.1.1", "20.1.2.1", "20.2.0.1"],
                                              SOURCES):
            fits = [(ip_network(to).prefixlen, ip_network(src or "0.0.0.0/0").prefixlen, way)
                    for to, src, way in routes.values()
                    if ip_address(dest) in ip_network(to)
                    and ip_address(source) in ip_network(src or "0.0.0.0/0")]
            assert bench.reaches(dest, source) == max(fits)[2], (dest, source, routes)

    for order in list(routes), list(reversed(routes)):
        for index in order:
            bench.add(index, *routes[index])
        check()
        delete(r1, RIB, *routes)

    add(r1, RIB, *(bench.route(index, *each) for index, each in routes.items()))
    for index in 4, 5, 3, 1, 2:
        del routes[index]
        delete(r1, RIB, index)
        check()


@families
def test_source_is_let_through_a_discard(bench):
    bench.add(1, "20.1.0.0/16", None, special("discard"))
    bench.add(2, "20.1.0.0/16", "172.16.1.0/24", "b")
    assert [bench.reaches("20.1.0.1", each) for each in SOURCES[:2]] == ["b", None]


@families
def test_connected_subnet_beats_a_default_route_for_a_source(bench, lab, family):
    bench.add(1, "0.0.0.0/0", "172.16.1.0/24", "b")
    assert bench.reaches("20.1.0.1") == "b"
    assert reaches(lab.h1, getattr(lab.a.port("r1"), family), [lab.a, lab.b],
                   net(family, SOURCES[0])) == "a"

    own = {"ipv4": "20.1.0.9/24", "ipv6": "2001:db8:1401:1::9/64"}[family]
    lab.r1.ip(f"address add {own} dev r1-c")
    wait_for(lambda: bench.reaches("20.1.0.1"), None)
    lab.r1.ip(f"address del {own} dev r1-c")
    wait_for(lambda: bench.reaches("20.1.0.1"), "b")


def test_many_longer_destinations(bench, r1):
    add(r1, RIB, *(bench.route(n, f"20.{n // 256}.{n % 256}.0/24", None, "a") for n in range(5000)))
    bench.add(5000, "20.0.0.0/8", "172.16.1.0/24", "b")
    first, last, beyond = "20.0.0.1", "20.19.135.1", "20.19.136.1"
    assert [bench.reaches(each) for each in (first, last, beyond)] == ["a", "a", "b"]


def test_plain_ipv6_route_yields_to_another_protocol(lab, r1):
    bench, prefix = Bench(lab, "ipv6"), net("ipv6", "20.1.0.0/16")
    bench.add(1, "20.1.0.0/16", None, "a")
    bench.add(2, "20.1.0.0/16", "172.16.1.0/24", "b")
    r1.ip(f"route add {prefix} via {lab.c.port('r1').ipv6} metric 5")
    wait_for(lambda: detail(r1, RIB, 1), "other-protocol-preferred")
    settle(r1)
    assert bench.reaches("20.1.0.1", SOURCES[1]) != "a"
    r1.ip(f"route del {prefix} metric 5")
    wait_for(lambda: bench.reaches("20.1.0.1", SOURCES[1]), "a")


@families
def test_interface_then_source_then_destination(bench, r1):
    bench.add(1, "20.1.0.0/24", "172.16.0.0/16", "a")
    bench.add(2, None, "172.16.0.0/16", "b")
    bench.add(3, None, "172.16.1.0/24", "c")
    assert [bench.reaches("20.1.0.1", each) for each in SOURCES] == ["c", "b", None]

    add(r1, RIB, route(4, match_interface("r1-h2"), bench.via("a")))
    assert [bench.reaches("20.1.0.1", sender=each) for each in ("h1", "h2")] == ["c", "a"]
    delete(r1, RIB, 2, 3, 4)
    assert bench.reaches("20.1.0.1") == "a"


@families
def test_preference_and_kinds_of_nexthop(bench, r1):
    bench.add(1, None, "172.16.1.0/24", "a", preference=20)
    bench.add(2, None, "172.16.1.0/24", "b", preference=10)
    assert detail(r1, RIB, 1) == "other-route-preferred"
    for way, receiver in [(special("discard"), None), (special("receive"), None),
                          (bench.via("c"), "c")]:
        r1.client.route_update(RIB, [update(2, new_nexthop(way))])
        settle(r1)
        assert (detail(r1, RIB, 2), bench.reaches("20.1.0.1")) == ("installed", receiver)
    delete(r1, RIB, 2)
    assert bench.reaches("20.1.0.1") == "a"


@families
def test_routes_follow_their_nexthop_and_grouped_ones_are_not_sent(bench, r1, family):
    id = r1.client.nh_add(RIB, bench.via("a"))
    add(r1, RIB, *(bench.route(n, f"21.0.{n}.0/24", None, id) for n in range(200)),
        bench.route(200, "21.0.0.0/24", "172.16.1.0/24", id))
    before = zebra_messages(r1)["routes"]
    r1.client.nh_add(RIB, bench.via("b"), id)
    settle(r1)
    assert {bench.reaches(dest, source) for dest in ("21.0.0.1", "21.0.9.1")
            for source in SOURCES} == {"b"}
    # In IPv6: the route with a source, and the plain one beside it with its two copies.
    assert zebra_messages(r1)["routes"] - before == (4 if family == "ipv6" else 0)


def test_interface_that_comes_and_goes(bench, r1):
    add(r1, RIB, route(1, match_interface("late"), bench.via("a")))
    assert (detail(r1, RIB, 1), our_rules(r1)) == ("interface-unattached", [])
    r1.ip("link add late type veth peer name late-peer")
    wait_for(lambda: detail(r1, RIB, 1), "installed")
    assert [rule["iif"] for rule in our_rules(r1)] == ["late"]
    r1.ip("link del late")
    wait_for(lambda: (detail(r1, RIB, 1), our_rules(r1)), ("interface-unattached", []))


def test_damage_is_repaired(bench, r1):
    bench.add(1, "20.1.1.0/24", None, "a")
    bench.add(2, "20.1.0.0/16", "172.16.1.0/24", "b")
    (rule,) = our_rules(r1)
    for damage in (f"rule del priority {rule['priority']}",
                   f"route del 20.1.0.0/16 table {rule['table']}",
                   f"route del throw 20.1.1.0/24 table {rule['table']}"):
        r1.ip(damage)
        wait_for(lambda: [bench.reaches("20.1.0.1"), bench.reaches("20.1.1.1")], ["b", "a"])


def test_leftovers_are_swept_and_the_operators_stay(lab, r1):
    def program():
        bench = Bench(lab, "ipv4")
        bench.table("t", 100)
        bench.add(1, "20.1.1.0/24", None, lookup("t"))
        bench.add(2, "20.1.0.0/16", "172.16.1.0/24", "b")
        r1.client.rib_add("default:ipv6", "ipv6", rpf_check=True)
        return sorted(map(str, leftovers(r1)))

    r1.ip("rule add from 172.30.0.0/16 priority 32144 table 7",
          "route add throw 20.1.1.0/24 table 7")
    r1.run("nft add table ip operator")
    first = program()
    r1.kill()
    assert sorted(map(str, leftovers(r1))) == first
    r1.start(empty=True)
    wait_for(lambda: leftovers(r1) + r1.routes("table all proto 199"), [])
    assert program() == first
    r1.stop("i2rsd", signal.SIGINT)
    assert leftovers(r1) == []
    r1.start(empty=True)

    r1.ip("rule del from 172.30.0.0/16 priority 32144 table 7",
          "route del throw 20.1.1.0/24 table 7")
    r1.run("nft delete table ip operator")


def test_everything_returns_after_zebra_restarts(bench, r1):
    bench.table("t", 100)
    bench.add(1, "20.1.1.0/24", None, "a", rib="t")
    bench.add(1, "20.1.1.0/24", None, lookup("t"))
    bench.add(2, "20.1.0.0/16", "172.16.1.0/24", "b")
    r1.stop("zebra")
    wait_for(lambda: detail(r1, RIB, 2), "zebra-unavailable")
    r1.start("zebra")
    wait_for(lambda: [bench.reaches("20.1.0.1"), bench.reaches("20.1.1.1")], ["b", "a"])


@families
def test_lookups_in_tables(bench, r1):
    bench.add(1, "0.0.0.0/0", None, "c")
    bench.add(2, "20.0.0.0/8", None, lookup("one"))
    assert detail(r1, RIB, 2) == "rib-absent"

    bench.table("one", 101)
    bench.table("two", 102)
    bench.add(1, "20.1.0.0/16", None, "a", rib="one")
    bench.add(2, "20.2.0.0/16", None, lookup("two"), rib="one")
    bench.add(3, "20.1.0.0/16", "172.16.2.0/24", "b", rib="one")
    bench.add(1, "0.0.0.0/0", None, "b", rib="two")
    assert [bench.reaches(f"20.{n}.0.1") for n in (1, 2, 3)] == ["a", "b", None]
    assert bench.reaches("20.1.0.1", SOURCES[1]) == "b"

    r1.client.rib_delete("one")
    wait_for(lambda: detail(r1, RIB, 2), "rib-absent")
    wait_for(lambda: bench.reaches("20.1.0.1"), "c")


@families
def test_lookup_shares_load_and_stands_by(bench, lab, r1, family):
    bench.table("t", 100)
    bench.add(1, "0.0.0.0/0", None, "b", rib="t")
    direct, looked_up = (r1.client.nh_add(RIB, each) for each in (bench.via("a"), lookup("t")))
    group = r1.client.nh_add(RIB, load_balance({direct: 1, looked_up: 3}))
    bench.add(1, "20.0.0.0/8", None, group)
    ports, dest = [lab.a.port("r1"), lab.b.port("r1")], net(family, "20.0.0.1")
    assert count_flows(lab.h1, dest, ports)[ports[1]] == pytest.approx(750, abs=80)
    assert count_flows(r1, dest, ports, 100).total() == 100

    r1.client.nh_add(RIB, protection({direct: 1, looked_up: 2}), group)
    settle(r1)
    assert bench.reaches("20.0.0.1") == "a"
    with r1.frozen("i2rsd", "zebra"):
        r1.port("a").down()
        assert reaches(lab.h1, dest, [lab.b]) == "b"
    r1.port("a").up()
    wait_for(lambda: bench.reaches("20.0.0.1"), "a")


def test_hairpin_is_repaired(bench, r1):
    bench.table("t", 100)
    bench.add(1, "0.0.0.0/0", None, "b", rib="t")
    bench.add(1, "20.0.0.0/8", None, lookup("t"))
    outlet, inlet = sorted(our_devices(r1))
    for damage in f"link del {outlet}", f"link set {inlet} down", f"rule del iif {inlet} table 100":
        r1.ip(damage)
        wait_for(lambda: (bench.reaches("20.0.0.1"), detail(r1, RIB, 1)), ("b", "installed"))


def test_loops_are_refused(bench, r1):
    def loops(rib, dest, target):
        code, message = refusal(bench.add, 9, dest, None, target, rib=rib)
        return code == 3 and "loop" in message

    bench.table("one", 101)
    bench.table("two", 102)
    assert loops(RIB, "20.0.0.0/8", lookup(RIB))
    bench.add(1, "20.1.0.0/16", None, lookup("one"))
    bench.add(1, "20.0.0.0/8", None, lookup("two"), rib="one")
    for dest in "20.1.0.0/16", "20.1.1.0/24", "0.0.0.0/0":
        assert loops("two", dest, lookup(RIB))

    # The way back is open to other destinations, but not by a change of a nexthop.
    bench.add(1, "21.0.0.0/8", None, lookup(RIB), rib="two")
    id = r1.client.nh_add("two", bench.via("a"))
    bench.add(2, "20.1.0.0/16", None, id, rib="two")
    assert "loop" in refusal(r1.client.nh_add, "two", lookup(RIB), id)[1]
    assert bench.reaches("20.1.0.1") == "a"


def test_chain_of_lookups_is_bounded(bench, r1):
    names = [RIB] + [f"t{n}" for n in range(1, 17)]
    for id, name in enumerate(names[1:], 101):
        bench.table(name, id)
    for name, target in zip(names, names[1:16]):
        r1.client.route_add(name, [bench.route(1, "20.0.0.0/8", None, lookup(target))])
    code, message = refusal(bench.add, 1, "20.0.0.0/8", None, lookup("t16"), rib="t15")
    assert code == 103 and "lookup-limit of 16" in message
    bench.add(1, "20.0.0.0/8", None, "a", rib="t15")
    assert bench.reaches("20.0.0.1") == "a"


@families
@pytest.mark.parametrize("name", ["receive", "cos-value"])
def test_local_delivery(bench, lab, r1, family, name):
    af = socket.AF_INET if family == "ipv4" else socket.AF_INET6
    prefix = net(family, "20.1.0.0/16")

    def delivered(dest):
        with r1.socket(af, socket.SOCK_DGRAM) as server, \
                lab.h1.socket(af, socket.SOCK_DGRAM) as client:
            server.bind(("", 0))
            server.settimeout(0.3)
            client.sendto(b"hello", (net(family, dest), server.getsockname()[1]))
            try:
                return server.recv(16) == b"hello"
            except TimeoutError:
                return False

    bench.add(1, "20.1.0.0/16", None, special(name))
    bench.add(2, "20.1.1.0/24", None, "a")
    assert delivered("20.1.0.1") and bench.reaches("20.1.1.1") == "a"

    r1.ip(f"route del local {prefix} table main")
    wait_for(lambda: delivered("20.1.0.1"))
    bench.add(3, "20.1.0.0/16", None, "b", preference=1)
    assert bench.reaches("20.1.0.1") == "b"
    delete(r1, RIB, 3)
    assert delivered("20.1.0.1")


@families
def test_received_host_answers(bench, lab, r1, family):
    host = net(family, "20.1.0.1")
    add(r1, RIB, route(1, host + ("/32" if family == "ipv4" else "/128"), special("receive")))
    # Any rule makes the kernel keep its local table apart from the main one.
    bench.add(2, None, "172.17.0.0/16", "a")
    assert lab.h1.ping(host)


@families
def test_reverse_path_check(bench, lab, r1, family):
    bench.add(1, "20.0.0.0/8", None, "a")
    bench.add(2, "172.16.1.0/24", None, "h1")
    bench.add(3, "172.16.0.0/16", None, "h2")

    def passes():
        return [bench.reaches("20.0.0.1", SOURCES[0], each) == "a" for each in ("h1", "h2")]

    r1.client.rib_add("default:other", "ipv6" if family == "ipv4" else "ipv4", rpf_check=True)
    assert passes() == [True, True]
    r1.client.rib_add("default:strict", family, rpf_check=True)
    assert passes() == [True, False]
    assert bench.reaches("20.0.0.1", SOURCES[2]) is None

    r1.run("nft flush ruleset")
    wait_for(passes, [True, False])
    r1.ip("neighbour flush all")
    assert lab.h1.ping(getattr(r1.port("h1"), family))
    r1.client.rib_delete("default:strict")
    assert passes() == [True, True]


def test_the_copy_for_global_sources_is_first_in_a_subtree_and_last_out(lab, r1):
    """A stream cannot show this: Linux itself misroutes while it makes or frees a subtree."""
    bench = Bench(lab, "ipv6")
    bench.add(1, "20.1.0.0/16", None, "a")
    dest, source = (ip_network(net("ipv6", each)) for each in ("20.1.0.0/16", "172.17.0.0/16"))
    subtree = [f"{dest} from {each}" for each in ("::/1", "8000::/1", source)]

    def ways():
        return [bench.reaches("20.1.0.1", each) for each in SOURCES]

    with kernel_changes(r1, 6) as changes:
        bench.add(2, "20.1.0.0/16", "172.17.0.0/16", "b")
        assert ways() == ["a", "a", "b"]
        delete(r1, RIB, 2)
        assert ways() == ["a", "a", "a"]
    assert [each for each in changes if each[1].startswith(str(dest))] == [
        *(("written", each) for each in subtree), *(("deleted", each) for each in subtree[::-1])]


def test_refusals(bench, r1):
    client = r1.client
    bench.table("t", 100)
    client.rib_add("default:ipv6", "ipv6")
    members = {client.nh_add(RIB, each): 1 for each in (bench.via("a"), special("receive"))}
    for (code, message), expected, words in [
            (refusal(bench.add, 1, "20.0.0.0/8", "0.0.0.0/0", "a"), 101, "destination alone"),
            (refusal(add, r1, "t", route(1, match_interface("r1-h1"), bench.via("a"))),
             101, "incoming interface"),
            (refusal(client.nh_add, RIB, lookup("default:ipv6")), 3, "wrong address family"),
            (refusal(client.nh_add, RIB, load_balance(members)), 101, "receive"),
            (refusal(bench.table, "u", 0x7e010001), 3, "i2rsd's own"),
            (refusal(client.rib_add, "default:mpls", "mpls", rpf_check=True), 101, "ip-rpf-check")]:
        assert code == expected and words in message, message

    r1.sysctl("net/ipv4/conf/all/rp_filter", 1)
    try:
        assert "rp_filter" in refusal(client.nh_add, RIB, lookup("t"))[1]
    finally:
        r1.sysctl("net/ipv4/conf/all/rp_filter", 0)


def test_labels_need_the_kernels_module(lab, r1):
    r1.client.rib_add(RIB, "mpls")
    labelled = route(1, match_label(100), via(lab.a))
    if r1.execute("test -d /proc/sys/net/mpls").returncode:
        code, message = refusal(add, r1, RIB, labelled)
        assert code == 101 and "mpls_router" in message
    else:
        r1.sysctl("net/mpls/platform_labels", 0)
        add(r1, RIB, labelled)
        assert detail(r1, RIB, 1) == "install-failed"
