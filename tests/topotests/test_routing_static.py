# SPDX-License-Identifier: GPL-2.0-or-later
"""The static routes of ietf-routing forward, and survive every way of saving configuration.

h1 sends through r1 to 198.51.100.1, which a, b and c all have.
"""

import pytest
from i2rs import Error, model
from i2rslab import Lab, count_flows, wait_for
from i2rslab.state import kernel_changes
from routing_model import (PROTOCOLS, ROUTING, active_route, entries, hop, listed, plain, ribs,
                           statics)

TARGET, NETWORK = "198.51.100.1", "198.51.100.0/24"
A, B, C = "192.0.2.2", "10.0.2.2", "10.0.3.2"

# The static route of the example in RFC 9403, with the spacing that a printed page gives numbers.
EXAMPLE = """
<routing xmlns="urn:ietf:params:xml:ns:yang:ietf-routing"
         xmlns:v4="urn:ietf:params:xml:ns:yang:ietf-ipv4-unicast-routing"
         xmlns:ext="urn:ietf:params:xml:ns:yang:ietf-rib-extension">
  <control-plane-protocols><control-plane-protocol>
    <type>static</type>
    <name>static-routing-protocol</name>
    <static-routes><v4:ipv4><v4:route>
      <v4:destination-prefix>0.0.0.0/0</v4:destination-prefix>
      <v4:next-hop>
        <v4:next-hop-address>192.0.2.2</v4:next-hop-address>
        <ext:preference>
          30</ext:preference>
        <ext:tag>
          99</ext:tag>
      </v4:next-hop>
    </v4:route></v4:ipv4></static-routes>
  </control-plane-protocol></control-plane-protocols>
</routing>"""

LINES = """\
 static %22odd%22%20name%3F vrf red description two words, %20%21%23 and caf%C3%A9%20
 static %22odd%22%20name%3F vrf red route 10.9.0.0/16 prohibit
 static empty
 static main route 10.8.0.0/16 interface r1-a tag 4
 static main route 198.51.100.0/24 next-hop 1 via 192.0.2.2 preference 10 tag 7
 static main route 198.51.100.0/24 next-hop spare%20one via 10.0.2.2 interface r1-b preference 20
 static main route 198.51.100.0/24 description to the servers
 static main route 2001:db8:9::/48 via fe80::1 interface r1-b preference 4294967295
""".splitlines()


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["mgmtd", "zebra", "bgpd", "i2rsd"])
        lab.link(r1, lab.host("h1"), "10.0.1.0/24", "2001:db8:1::/64")
        for number, name, subnet in (1, "a", "192.0.2"), (2, "b", "10.0.2"), (3, "c", "10.0.3"):
            host = lab.host(name, loopback=[f"{TARGET}/32", "2001:db8:9::1/128"])
            lab.link(r1, host, f"{subnet}.0/24", f"2001:db8:a{number}::/64")
        yield lab.start()


@pytest.fixture(autouse=True)
def r1(lab):
    yield lab.r1
    lab.r1.configure("no i2rs")
    wait_for(lambda: lab.r1.routes("proto 199") + lab.r1.routes("proto 199", 6), [])


def receivers(lab, target=TARGET):
    counts = count_flows(lab.h1, target, [lab[name].port("r1") for name in "abc"], 60)
    return "".join(port.node.name for port, count in counts.items() if count)


def in_zebra(r1, prefix):
    return [(route["route-preference"], route.get("tag")) for route in entries(r1, prefix)]


def configured(r1, kind="CONFIG"):
    tree = plain(r1.client.get(PROTOCOLS, kind)).get("routing", {})
    return [each for each in tree.get("control-plane-protocols", {}).get(
        "control-plane-protocol", []) if each["type"].endswith("static")]


def lines(r1):
    return [line for line in r1.vtysh("show running-config").splitlines()
            if line.startswith(" static ")]


def test_the_published_example(lab, r1):
    r1.client.configure(EXAMPLE)
    wait_for(lambda: lab.h1.ping(TARGET))
    assert receivers(lab) == "a"

    for kind in "CONFIG", "STATE":
        (instance,) = configured(r1, kind)
        assert instance["static-routes"]["ipv4"]["route"] == [{
            "destination-prefix": "0.0.0.0/0",
            "next-hop": {"next-hop-address": A, "preference": 30, "tag": 99}}]
    (route,) = entries(r1, "0.0.0.0/0")
    assert (route["source-protocol"], "active" in route) == ("static", True)
    assert in_zebra(r1, "0.0.0.0/0") == [(30, [99])]
    assert lines(r1) == [
        " static static-routing-protocol route 0.0.0.0/0 via 192.0.2.2 preference 30 tag 99"]
    assert "rib-list" not in plain(r1.client.get("routing-instance"))["routing-instance"]


@pytest.mark.parametrize("target, prefix, gateways", [
    (TARGET, NETWORK, (A, B, C)),
    ("2001:db8:9::1", "2001:db8:9::/48", [f"2001:db8:a{n}::2" for n in (1, 2, 3)]),
], ids=["IPv4", "IPv6"])
def test_the_lowest_reachable_preference_forwards(lab, r1, target, prefix, gateways):
    a, b, c = gateways
    r1.client.configure(statics({prefix: listed(
        hop(c, preference=20, tag=2), hop(a, preference=10, tag=1), hop(b, preference=10),
        hop(interface="absent", preference=5))}))
    steps = [(None, "ab", (10, [1])), (r1.port("a").down, "b", (10, [1])),
             (r1.port("b").down, "c", (20, [2])), (r1.port("a").up, "a", (10, [1])),
             (r1.port("b").up, "ab", (10, [1]))]
    for step, expected, attributes in steps:
        if step:
            step()
        wait_for(lambda: receivers(lab, target), expected)
        wait_for(lambda: in_zebra(r1, prefix), [attributes])


def test_route_maps_match_the_tag(r1):
    r1.client.configure(statics({NETWORK: hop(A, tag=99), "10.7.0.0/16": hop(A, tag=98)}))
    r1.configure("""
        route-map tagged permit 10
         match tag 99
        router bgp 65001
         address-family ipv4 unicast
          redistribute i2rs route-map tagged""")

    def redistributed():
        return list(r1.vty_json("bgpd", "show bgp ipv4 unicast json")["routes"])

    wait_for(redistributed, [NETWORK])
    r1.client.configure(statics({NETWORK: hop(A, tag=98), "10.7.0.0/16": hop(A, tag=99)}))
    wait_for(redistributed, ["10.7.0.0/16"])
    r1.configure("no router bgp\nno route-map tagged")


@pytest.mark.parametrize("prefix", [NETWORK, "2001:db8:9::/48"])
def test_special_next_hops(r1, prefix):
    for special, kind in {"blackhole": "blackhole", "unreachable": "unreachable",
                          "prohibit": "prohibit", "receive": "local"}.items():
        r1.client.configure(statics({prefix: {"special-next-hop": special}}))
        wait_for(lambda: [route.get("type") for route in r1.routes(f"{prefix} table all")], [kind])
        assert entries(r1, prefix)[0]["next-hop"] == {"special-next-hop": special}


def test_a_commit_touches_only_what_it_changes(r1):
    routes = {f"10.100.{n}.0/24": listed(hop(A), hop(B)) for n in range(20)}
    r1.client.configure(statics(routes))
    wait_for(lambda: len(r1.routes("proto 199")), 20)

    del routes["10.100.0.0/24"]
    routes["10.100.1.0/24"] = hop(C, preference=3)
    with kernel_changes(r1) as changes:
        r1.client.configure(statics(routes, description="changed too"), replace=True)
        wait_for(lambda: r1.routes("10.100.1.0/24")[0]["gateway"], C)
        wait_for(lambda: r1.routes("10.100.0.0/24"), [])
    assert {prefix for _, prefix in changes} == {"10.100.0.0/24", "10.100.1.0/24"}


def test_statics_compete_with_i2rs_routes(lab, r1):
    r1.client.configure(statics({NETWORK: hop(A, preference=30)}))
    r1.client.rib_add("default")
    r1.client.route_add("default", [model.route(1, NETWORK, model.address(B), 20)])
    wait_for(lambda: receivers(lab), "b")
    assert entries(r1, NETWORK)[0]["source-protocol"] == "frr-i2rs:i2rs"
    r1.client.rib_delete("default")
    wait_for(lambda: receivers(lab), "a")


def test_an_instance_moves_with_its_vrf(r1):
    r1.client.configure(statics({NETWORK: hop(A)}))
    wait_for(lambda: r1.routes(NETWORK))
    r1.client.configure(statics({}, **{"frr-i2rs:vrf": "absent"}))
    wait_for(lambda: r1.routes(NETWORK), [])
    r1.client.configure(statics({}, **{"frr-i2rs:vrf": "default"}))
    wait_for(lambda: r1.routes(NETWORK))


def bad(next_hop, prefix="10.6.0.0/16", **leaves):
    return statics({"10.5.0.0/16": hop(B), prefix: next_hop}, **leaves)


@pytest.mark.parametrize("config, cause", [
    (bad(hop(preference=5)), "route 10.6.0.0/16: a next hop needs a next-hop-address"),
    (bad(listed(hop(A), hop())), "a next hop needs a next-hop-address"),
    (bad(listed()), "next-hop"),
    (bad(hop("224.0.0.1")), "224.0.0.1 cannot be a gateway"),
    (bad(hop("fe80::1"), "2001:db8:6::/48"), "needs an outgoing interface"),
    (bad(hop(interface="x" * 16)), "1 to 15 bytes"),
    (bad(listed(hop(A, tag=1), hop(B, tag=2))), "have tags 1 and 2"),
    (bad(listed(*(hop(A, preference=n) for n in range(256)))), "limit of 255"),
    (bad(hop(A), name="n" * 129), "name is longer than the limit of 128"),
    (bad(hop(A), description="d" * 1025), "description is longer than the limit of 1024"),
    (statics({}, type="frr-i2rs:ospf"), "static"),
    ({ROUTING[1:]: {"router-id": "192.0.2.1"}}, "router-id"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_an_invalid_candidate_changes_nothing(r1, config, cause):
    r1.client.configure(statics({NETWORK: hop(A)}))
    before = configured(r1)
    with pytest.raises(Error, match=cause), r1.client.candidate() as candidate:
        candidate.load(config)
        candidate.commit("VALIDATE")
    with pytest.raises(Error, match=cause):
        r1.client.configure(config)
    assert configured(r1) == before
    wait_for(lambda: [route["dst"] for route in r1.routes("proto 199")], [NETWORK])


def test_many_routes_read_back_in_pages(r1):
    routes = {f"10.{100 + n // 256}.{n % 256}.0/24": hop(A, tag=n + 1) for n in range(1200)}
    r1.client.configure(statics(routes | {"2001:db8:9::/48": hop("2001:db8:a1::2")}))
    assert len(list(r1.client.pages(PROTOCOLS, "STATE"))) > 3
    assert configured(r1, "STATE") == configured(r1)
    wait_for(lambda: len(r1.routes("proto 199")), len(routes))


def test_commands_survive_writing_and_a_restart(lab, r1):
    r1.configure("\n".join(["i2rs", *LINES]))
    assert lines(r1) == LINES
    before = configured(r1)
    assert (before[0]["name"], before[0]["description"]) == (
        '"odd" name?', "two words,  !# and café ")

    r1.vtysh("write memory")
    r1.restart()
    assert (lines(r1), configured(r1)) == (LINES, before)
    wait_for(lambda: receivers(lab), "a")


def test_frr_reload(lab, r1):
    def reload(wanted):
        text = r1.vtysh("show running-config")
        head = text[text.index("frr version"):].partition("i2rs\n")[0].removesuffix("end\n")
        r1.run("cat >/etc/frr/new.conf", "\n".join([head + "i2rs", *wanted, "exit", ""]))
        r1.run("/usr/lib/frr/frr-reload.py --reload --stdout /etc/frr/new.conf")
        assert lines(r1) == wanted

    reload(LINES)
    changed = [line.replace("vrf red", "vrf blue") for line in LINES[:2]] + [
        " static empty route 10.4.0.0/16 blackhole",
        " static main route 10.8.0.0/16 next-hop 1 interface r1-b",
        " static main route 198.51.100.0/24 via 10.0.3.2",
        LINES[6]]
    reload(changed)
    wait_for(lambda: receivers(lab), "c")
    reload(LINES)
    wait_for(lambda: receivers(lab), "a")


@pytest.mark.parametrize("command, cause", [
    ("static main vrf red route 10.1.0.0/16 blackhole", "this instance is in VRF default"),
    ("static main route 10.1.0.0/16 description lonely", "a next hop before a description"),
    ("static main route 10.1.0.0/16 via 2001:db8::1", "bad next-hop-address"),
    ("static main route 10.1.0.0/16 via 127.0.0.1", "cannot be a gateway"),
    ("static %FF", "not valid text"),
])
def test_a_bad_command_changes_nothing(r1, command, cause):
    r1.configure(f"i2rs\n{LINES[3]}")
    done = r1.execute(["vtysh", "-c", "configure", "-c", "i2rs", "-c", command])
    assert done.returncode and cause in done.stdout
    assert lines(r1) == [LINES[3]]


@pytest.mark.parametrize("command, gone", [
    ("main route 198.51.100.0/24 next-hop 1", [4]),
    ("main route 198.51.100.0/24 next-hop 1 via 10.0.3.2", []),
    ("main route 198.51.100.0/24 description", [6]),
    ("main route 198.51.100.0/24", [4, 5, 6]),
    ("main vrf red", []),
    ("main", [3, 4, 5, 6, 7]),
])
def test_no_forms(r1, command, gone):
    r1.configure("\n".join(["i2rs", *LINES, f"no static {command}", f"no static {command}"]))
    assert lines(r1) == [line for number, line in enumerate(LINES) if number not in gone]


def test_a_client_reads_only_what_it_may(r1):
    r1.configure(f"i2rs\n{LINES[3]}\nclient (anonymous) rib ipv6-primary read")
    assert list(ribs(r1, ROUTING)) == ["ipv6-primary"]
    assert "10.8.0.0" not in str(r1.client.get(ROUTING))
    assert active_route(r1, "2001:db8:1::2")
    for forbidden in (lambda: entries(r1, "10.8.0.0/16"), lambda: active_route(r1, "10.8.0.1"),
                      lambda: configured(r1, "STATE")):
        with pytest.raises(Error, match="may not"):
            forbidden()
