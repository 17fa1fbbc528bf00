# SPDX-License-Identifier: GPL-2.0-or-later
"""show i2rs, and debug i2rs."""

import json
import re
import textwrap

import pytest
from i2rs import model
from i2rs.model import address, load_balance, protection, ref, route, special
from i2rslab import Lab, wait_for
from vty_session import Session, refusal

ODD_NAME = 'a b|\t#"é\u009b%'
ODD_WORD = "a%20b%7C%09%23%22%C3%A9%C2%9B%25"
MANY = 30_000


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", config="ip route 198.18.0.0/24 10.0.1.2",
                        daemons=["mgmtd", "zebra", "staticd", "i2rsd"])
        for n in 1, 2, 3:
            lab.link(r1, lab.host(f"h{n}"), f"10.0.{n}.0/24", f"2001:db8:{n}::/64")
        yield lab.start()


@pytest.fixture(scope="module")
def r1(lab):
    client = lab.r1.client
    client.rib_add("default")
    nexthops = {1: address("10.0.1.2"), 2: address("10.0.2.2", "r1-h2"), 3: address("10.0.3.2"),
                4: address("10.9.9.9"), 5: special("discard"),
                10: load_balance({1: 30, 2: 70, 4: 5}), 11: protection({10: 1, 3: 2, 5: 3})}
    for id, content in nexthops.items():
        client.nh_add("default", content, id)
    client.route_add("default", [
        route(1, "192.0.2.0/24", 11, 5, tag=7, metric=3, application_tag=9),
        route(2, "192.0.2.0/24", address("10.0.1.2"), 20, local_only=True),
        route(3, "192.0.2.128/25", ref(4), 5),
        route(2**64 - 1, "198.18.0.0/24", 3, 200)])

    client.rib_add("default:ipv6", "ipv6")
    client.nh_add("default:ipv6", address("2001:db8:2::2"), 1)
    client.route_add("default:ipv6", [
        route(1, "2001:db8:a::/48", 1, 5),
        route(2, model.match("2001:db8:b::/48", "2001:db8:1::/64"), 1, 5)])

    client.rib_add(ODD_NAME, vrf="red", table_id=77)
    client.route_add(ODD_NAME, [route(9, "203.0.113.0/24", model.interface("x|y"), 5)])

    wait_for(lambda: lab.r1.vty_json("i2rsd", "show i2rs summary json")["pendingRoutes"], 0)
    return lab.r1


def show(router, words):
    return router.vty("i2rsd", f"show i2rs {words}")


def listed(router, words):
    (items,) = json.loads(show(router, f"{words} json")).values()
    return items


def test_summary(r1):
    summary = r1.vtysh_json("show i2rs summary json")
    expected = {"zebraConnected": True, "ribs": 3, "nexthops": 8, "routes": 7, "activeRoutes": 5,
                "installedRoutes": 3, "pendingRoutes": 0, "lookupLimit": 16}
    assert {key: summary[key] for key in expected} == expected
    text = r1.vtysh("show i2rs summary")
    assert re.search(r"^Installed routes: +3$", text, re.M)
    assert re.search(r"^Zebra connected: +yes$", text, re.M)


def test_ribs(r1):
    assert [line.split() for line in r1.vtysh("show i2rs rib").splitlines()[1:]] == [
        f"{ODD_WORD} ipv4 red 1 0 0 0 0 (anonymous), table 77, VRF absent".split(),
        "default ipv4 default 4 3 1 0 7 (anonymous)".split(),
        "default:ipv6 ipv6 default 2 2 2 0 1 (anonymous)".split()]
    assert listed(r1, f"rib {ODD_WORD}") == listed(r1, "rib vrf red") == [{
        "name": ODD_NAME, "family": "ipv4", "vrf": "red", "vrfPresent": False, "tableId": 77,
        "rpfCheck": False, "owner": "(anonymous)", "routes": 1, "activeRoutes": 0,
        "installedRoutes": 0, "pendingRoutes": 0, "nexthops": 0}]
    assert show(r1, "rib vrf blue") == "No RIBs\n"


def test_routes_say_why_they_are_not_installed(r1):
    assert [" ".join(line.split()) for line in r1.vtysh("show i2rs route").splitlines()] == [
        f"RIB {ODD_WORD} (ipv4, VRF red, table 77)",
        "Index Match Pref State Nexthop",
        "9 203.0.113.0/24 5 inactive interface x%7Cy (nexthop-unresolved: vrf-absent)",
        "",
        "RIB default (ipv4, VRF default)",
        "Index Match Pref State Nexthop",
        "1 192.0.2.0/24 5 installed nexthop 11 protection 3:2,5:3,10:1 metric 3 tag 7 "
        "application-tag 9",
        "2 192.0.2.0/24 20 active via 10.0.1.2 local-only "
        "(other-route-preferred: route 1 of RIB default)",
        "3 192.0.2.128/25 5 inactive nexthop 4 via 10.9.9.9 "
        "(nexthop-unresolved: gateway-unreachable)",
        "18446744073709551615 198.18.0.0/24 200 active nexthop 3 via 10.0.3.2 "
        "(other-protocol-preferred)",
        "",
        "RIB default:ipv6 (ipv6, VRF default)",
        "Index Match Pref State Nexthop",
        "1 2001:db8:a::/48 5 installed nexthop 1 via 2001:db8:2::2",
        "2 2001:db8:b::/48 from 2001:db8:1::/64 5 installed nexthop 1 via 2001:db8:2::2"]


def test_routes_as_json(r1):
    first, second, third, _ = r1.vtysh_json("show i2rs route rib default json")["routes"]
    assert (first["metric"], first["tag"], first["applicationTag"]) == (3, 7, 9)
    assert first["installed"] and "reason" not in first
    assert second == {
        "rib": "default", "index": 2, "prefix": "192.0.2.0/24", "preference": 20,
        "localOnly": True, "owner": "(anonymous)", "active": True, "installed": False,
        "reason": "other-route-preferred", "preferredRoute": {"rib": "default", "index": 1},
        "nexthop": {"kind": "address", "content": {"ipv4Address": "10.0.1.2"}, "resolved": True}}
    assert third["nexthop"]["unresolvedReason"] == "gateway-unreachable"
    (inline,) = listed(r1, "route rib default index 2 detail")
    assert inline["nexthop"]["paths"] == [
        {"gateway": "10.0.1.2", "interface": "r1-h1", "role": "active", "share": 100}]


LAST = 2**64 - 1


@pytest.mark.parametrize("words, indexes", [
    ("rib default:ipv6", [1, 2]), ("vrf red", [9]), ("vrf all state inactive", [9, 3]),
    ("192.0.2.0/24", [1, 2]), ("192.0.2.9/24", [1, 2]), ("192.0.2.0/24 longer-prefixes", [1, 2, 3]),
    ("0.0.0.0/0 longer-prefixes", [9, 1, 2, 3, LAST]), ("192.0.2.200", [1, 2, 3]),
    ("192.0.2.5", [1, 2]), ("2001:db8:b::1", [2]), ("from 2001:db8:1::/64", [2]),
    (f"index {LAST}", [LAST]), ("index 1", [1, 1]), ("rib default state installed", [1]),
    ("rib default state active", [1, 2, LAST]), ("state uninstalled", [9, 2, 3, LAST]),
    ("state pending", []), ("nexthop 4", [1, 3]), ("nexthop 3", [1, LAST]),
    ("via 10.0.1.2", [1, 2]), ("via 10.9.9.9 state inactive", [3]),
    ("interface r1-h3", [1, LAST]), ("interface x%7Cy", [9]), ("label 16", []),
    ("mac 02:00:00:00:00:01", []), ("iif r1-h1", [])])
def test_route_filters(r1, words, indexes):
    assert [each["index"] for each in listed(r1, f"route {words}")] == indexes


@pytest.mark.parametrize("words, ids", [
    ("rib default", [1, 2, 3, 4, 5, 10, 11]), ("1", [1, 1]), ("1 rib default:ipv6", [1]),
    ("state unresolved", [4]), ("via 10.0.2.2", [2, 10, 11]), ("interface r1-h3", [3, 11]),
    ("99", [])])
def test_nexthop_filters(r1, words, ids):
    assert [each["id"] for each in listed(r1, f"nexthop {words}")] == ids


@pytest.mark.parametrize("words, cause", [
    ("route rib nope", '"nope"'), ("rib new%0Aline", "new%0Aline"), ("nexthop rib 5%", "%25"),
    ("route index 18446744073709551616", "an index is a number"),
    ("route index -1", "an index is a number"), ("route 10.0.0.0/8 label 16", "only one of")])
def test_bad_filters_fail(r1, words, cause):
    (line,) = refusal(r1, f"show i2rs {words}").splitlines()
    assert cause in line


def test_nexthop_tree(r1):
    (group,) = [each["id"] for each in r1.nexthops() if len(each.get("group", [])) == 3]
    assert r1.vtysh("show i2rs nexthop 11") == textwrap.dedent(f"""\
        RIB default (ipv4, VRF default)
        nexthop 11 protection 3:2,5:3,10:1: resolved
        |- nexthop 3 via 10.0.3.2: resolved, standby, preinstalled
        |- nexthop 5 discard: resolved, standby, not preinstalled
        `- nexthop 10 load-balance 1:30,2:70,4:5: resolved, active, 100%
           |- nexthop 1 via 10.0.1.2: resolved, active, 30%
           |- nexthop 2 via 10.0.2.2 interface r1-h2: resolved, active, 70%
           `- nexthop 4 via 10.9.9.9: unresolved (gateway-unreachable)
        Path: via 10.0.2.2 interface r1-h2, active, 70%
        Path: via 10.0.1.2 interface r1-h1, active, 30%
        Path: via 10.0.3.2 interface r1-h3, standby, preinstalled
        Path: discard, standby, not preinstalled
        Zebra group: {group}
        Users: 1
        Owner: (anonymous)
        """)


def test_tree_follows_the_links(lab, r1):
    def roles():
        (top,) = listed(r1, "nexthop 11")
        return {member["id"]: (member["role"], member["share"], member.get("preinstalled"))
                for member in [*top["members"], *top["members"][2]["members"]]}

    before = roles()
    assert before[3] == ("standby", 0, True) and before[2] == ("active", 70, None)
    ports = [lab.h1.port("r1"), lab.h2.port("r1")]
    try:
        for port in ports:
            port.down()
        down = ("down", 0, None)
        wait_for(roles, {3: ("active", 100, None), 5: ("standby", 0, True),
                         10: down, 1: down, 2: down, 4: down})
        assert "r1-h2: unresolved (interface-down)" in show(r1, "nexthop 11")
    finally:
        for port in ports:
            port.up()
    wait_for(roles, before)


def test_debug_switches(r1):
    def switched_on():
        return re.findall(r"I2RS (\w+) debugging is on", r1.vtysh("show debugging"))

    def saved():
        return re.findall(r"^debug i2rs (\w+)$", r1.vtysh("show running-config"), re.M)

    r1.vtysh("debug i2rs rpc nexthop")
    assert (switched_on(), saved()) == (["RPC", "nexthop"], [])
    r1.client.call("rib-delete", {"name": "absent"})
    wait_for(lambda: "rib-delete from" in r1.log())

    r1.vtysh("no debug i2rs")
    r1.configure("debug i2rs\nno debug i2rs route")
    assert saved() == ["rpc", "nexthop", "zebra"]
    r1.configure("no debug i2rs")
    assert (switched_on(), saved()) == ([], [])


@pytest.fixture
def big(r1):
    """Far more than a socket holds. Its VRF is absent, so zebra has no work."""
    prefixes = (f"100.64.{n >> 8}.{n & 255}/32" for n in range(MANY))
    r1.client.rib_add("big", vrf="absent")
    r1.client.must("route-add-bulk",
                   model.bulk("big", 0, prefixes, model.route_body(special("discard"))))
    yield
    r1.client.call("rib-delete", {"name": "big"})


def replies(router):
    """How many replies i2rsd has in hand."""
    found = re.search(r"^Reply to a command *: *(\d+)", router.vty("i2rsd", "show memory"), re.M)
    return int(found[1]) if found else 0


def test_long_output_is_complete(r1, big):
    routes = r1.vtysh_json("show i2rs route rib big json")["routes"]
    assert [each["index"] for each in routes] == list(range(MANY))
    assert len(r1.vtysh("show i2rs route rib big").splitlines()) == MANY + 2

    included = r1.vtysh(r"show i2rs route | include \.7/32", "show i2rs rib big").splitlines()
    assert [int(line.split()[0]) for line in included[:-2]] == list(range(7, MANY, 256))
    assert included[-1].startswith("big "), "the filter outlived its command"


def test_output_follows_its_reader(r1, big):
    with Session(r1, "show i2rs route rib big json") as session:
        wait_for(lambda: b"big" in session.peek())
        # Were the output made ahead of the reader, it would lack these changes.
        assert listed(r1, "route rib big 100.64.0.0/32")
        r1.client.route_delete("big", [0, MANY - 1])
        r1.client.route_add("big", [route(MANY + 5, "100.65.0.0/32", special("discard"))])

        status, text = session.finish()
        assert status == 0
        assert [each["index"] for each in json.loads(text)["routes"]] == [
            *range(MANY - 1), MANY + 5]
        session.send("show i2rs rib vrf blue")
        assert session.finish() == (0, "No RIBs\n")


def test_rib_goes_while_it_is_shown(r1, big):
    with Session(r1, "show i2rs route json") as session:
        wait_for(lambda: b'"big"' in session.peek())
        r1.client.rib_delete("big")
        ribs = [each["rib"] for each in json.loads(session.finish()[1])["routes"]]
    assert 0 < ribs.count("big") < MANY and ribs.count("default") == 4


def test_reader_goes_away(r1, big):
    with Session(r1, "show i2rs route") as session:
        wait_for(lambda: b"big" in session.peek())
        assert replies(r1) == 1
    wait_for(lambda: replies(r1), 0)


def test_shutdown_during_output(r1, big):
    with Session(r1, "show i2rs route") as session:
        wait_for(lambda: b"big" in session.peek())
        assert r1.stop("i2rsd") == 0
    r1.start("i2rsd", empty=True)
