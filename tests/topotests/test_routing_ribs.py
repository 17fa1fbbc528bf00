# SPDX-License-Identifier: GPL-2.0-or-later
"""/routing/ribs is zebra's RIB, and all that i2rsd sends is valid.

r1, r2 and r3 are a triangle of IS-IS, with LFA on r1. r2 also speaks OSPF and BGP to r1.
"""

import json
import shutil
import subprocess
import time
from collections import Counter
from datetime import datetime
from pathlib import Path

import pytest
from i2rs import Error, model, proto
from i2rs.tree import bare
from i2rslab import Lab, wait_for
from routing_model import (ROUTING, active_route, entries, hop, hops, listed, plain, rib_path, ribs,
                           statics)

TOP = Path(__file__).resolve().parents[2]
BULK = [f"100.64.{n // 256}.{n % 256}/32" for n in range(1500)]
BULK6 = [f"2001:db8:b:{n + 1:x}::/64" for n in range(700)]

PROTOCOLS = {"connected": "direct", "static": "static"}
OUR_STATICS = {
    "198.51.100.0/24": listed(hop("10.0.2.2", tag=5), hop("10.0.3.2")),
    "2001:db8:51::/48": hop("2001:db8:3::2", preference=9),
}


def isis(number, *interfaces, options=""):
    return "".join(f"""
        interface {name}
         ip router isis lab
         isis network point-to-point
         isis hello-interval 1
         isis hello-multiplier 30
         {options}
        exit
        """ for name in interfaces) + f"""
        interface lo
         ip router isis lab
         isis passive
        exit
        router isis lab
         net 49.0001.0000.0000.000{number}.00
         is-type level-1
         lsp-gen-interval 1
         spf-interval 1
        exit
        """


def ospf_and_bgp(own, peer, extra="", ipv4="", ipv6=""):
    return f"""
        interface r{own}-r{peer}
         ip ospf area 0
         ip ospf network point-to-point
         ip ospf hello-interval 1
         ip ospf dead-interval 30
         ip ospf retransmit-interval 1
        exit
        router ospf
         timers throttle spf 0 50 200
         timers throttle lsa all 0
         timers lsa min-arrival 0
         {extra}
        exit
        router bgp 6500{own}
         no bgp ebgp-requires-policy
         no bgp network import-check
         neighbor 10.0.2.{peer} remote-as external
         neighbor 10.0.2.{peer} timers connect 1
         address-family ipv4 unicast
          {ipv4}
         exit-address-family
         address-family ipv6 unicast
          neighbor 10.0.2.{peer} activate
          {ipv6}
         exit-address-family
        exit
        """


R1 = isis(1, "r1-r2", "r1-r3", options="isis fast-reroute lfa") + ospf_and_bgp(1, 2) + """
        ip router-id 10.255.0.1
        ip route 192.0.2.0/24 10.0.3.2 tag 77 200
        ip route 203.0.113.0/26 blackhole
        ip route 203.0.113.64/26 reject
        ip route 203.0.113.128/26 10.0.2.2 255
        ip route 172.20.0.0/16 10.255.0.3
        ipv6 route 2001:db8:a::/48 2001:db8:2::2
        ipv6 route 2001:db8:a::/48 2001:db8:3::2
        ipv6 route 2001:db8:a::/48 from 2001:db8:f::/48 2001:db8:3::2
        """
R2 = isis(2, "r2-r1", "r2-r3") + ospf_and_bgp(
    2, 1, "redistribute connected metric 33", "network 192.0.2.0/24", "network 2001:db8:bb::/48")


def add_own_routes(r1):
    client = r1.client
    client.rib_add("default")
    client.rib_add("default:ipv6", "ipv6")
    near, far = (client.nh_add("default", model.address(f"10.0.{n}.2")) for n in (2, 3))
    link = client.nh_add("default", model.interface("r1-r2"))
    client.route_add("default", [
        model.route(1, "192.0.2.0/24", near, 150, metric=7, tag=8, application_tag=9),
        model.route(2, "172.16.2.0/24", model.protection({near: 1, far: 2})),
        model.route(3, "172.16.3.0/24", model.load_balance({near: 1, far: 99})),
        model.route(4, "172.16.4.0/24", model.address("2001:db8:3::2")),
        model.route(5, "172.16.5.0/24", model.protection({link: 1, far: 2})),
    ])
    client.must("route-add-bulk", model.bulk("default", 100, BULK, model.route_body(near)))
    client.must("route-add-bulk", model.bulk("default:ipv6", 100, BULK6,
                                             model.route_body(model.address("2001:db8:2::2"))))
    client.configure(statics(OUR_STATICS))


def converged(r1):
    ipv4, ipv6 = r1.vty_json("zebra", "show ip route 192.0.2.0/24 json"), zebra_routes(r1, "ipv6")
    assert {route["protocol"] for route in ipv4["192.0.2.0/24"]} == {"bgp", "i2rs", "static"}
    assert {"2001:db8:bb::/48", "2001:db8:51::/48", *BULK6} <= ipv6.keys()
    ipv4 = zebra_routes(r1, "ip")
    assert {route["protocol"] for route in ipv4["10.255.0.2/32"]} == {"ospf", "isis"}
    assert ipv4["10.255.0.3/32"][0]["backupNexthops"] and ipv4["172.20.0.0/16"][0]["selected"]
    return not r1.client.pending("default")


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["mgmtd", "zebra", "staticd", "ospfd", "bgpd", "isisd", "i2rsd"], R1)
        r2 = lab.router("r2", ["zebra", "ospfd", "bgpd", "isisd"], R2, loopback=["10.255.0.2/32"])
        r3 = lab.router("r3", ["zebra", "isisd"], isis(3, "r3-r1", "r3-r2"),
                        loopback=["10.255.0.3/32"])
        lab.link(r1, r2, "10.0.2.0/24", "2001:db8:2::/64")
        lab.link(r1, r3, "10.0.3.0/24", "2001:db8:3::/64")
        lab.link(r2, r3, "10.0.23.0/24")
        lab.started = time.time()
        lab.start()
        r1.ip("route add 172.17.0.0/16 via 10.0.2.2 metric 4")
        add_own_routes(r1)
        wait_for(lambda: converged(r1), timeout=60)
        yield lab


def zebra_routes(router, family):
    return router.vty_json("zebra", f"show {family} route json")


def shown_by_zebra(router, family):
    """Each route as a comparable row."""
    for prefix, routes in zebra_routes(router, family).items():
        for route in routes:
            every = route["nexthops"]
            used = [each for each in every if each.get("active") and not each.get("recursive")]
            if prefix == "172.16.2.0/24":
                used = [each for each in used if each["weight"] > 1]
            ways = {("unreachable" if each.get("reject") else "blackhole") if "unreachable" in each
                    else (each.get("ip"), each.get("interfaceName")) for each in used or every}
            protocol = "static" if prefix in OUR_STATICS else route["protocol"]
            yield (route["prefix"], PROTOCOLS.get(protocol, f"frr-i2rs:{protocol}"),
                   route["distance"], route["metric"], route.get("tag"), "selected" in route,
                   frozenset(ways))


def shown_by_i2rsd(rib):
    for route in rib["routes"]["route"]:
        ways = {each.get("special-next-hop")
                or (each.get("next-hop-address") or each.get("address") or each.get("gateway"),
                    each.get("outgoing-interface")) for each in hops(route)}
        source = f" from {route['source-prefix']}" if "source-prefix" in route else ""
        yield (route["destination-prefix"] + source, route["source-protocol"],
               route["route-preference"], route["metric"], route.get("tag", [None])[0],
               "active" in route, frozenset(ways))


@pytest.mark.parametrize("name, family, protocols", [
    ("ipv4-primary", "ip", "direct local kernel static ospf isis bgp i2rs"),
    ("ipv6-primary", "ipv6", "direct local static bgp i2rs"),
])
def test_rib_and_statistics_agree_with_zebra(lab, name, family, protocols):
    def differences():
        ours.update(ribs(lab.r1)[name])
        mine, zebras = Counter(shown_by_i2rsd(ours)), Counter(shown_by_zebra(lab.r1, family))
        return mine - zebras, zebras - mine

    ours = {}
    wait_for(differences, ({}, {}))

    rows, statistics = list(shown_by_i2rsd(ours)), ours["statistics"]
    each = statistics["protocol-statistics"]
    assert {bare(entry["protocol"]) for entry in each} == set(protocols.split())
    assert {bare(one["protocol"]): (one["routes"], one["active-routes"]) for one in each} == {
        bare(protocol): (count, sum(row[5] for row in rows if row[1] == protocol))
        for protocol, count in Counter(row[1] for row in rows).items()}
    assert statistics["total-routes"] == len(rows)
    assert statistics["total-active-routes"] == sum(row[5] for row in rows) < len(rows)
    assert int(statistics["total-route-memory"]) == sum(int(one["route-memory"]) for one in each)


def test_statistics_alone_follow_the_routes(lab):
    def own():
        rib = ribs(lab.r1, f"{rib_path('ipv4-primary')}/ietf-rib-extension:statistics")
        assert "routes" not in rib["ipv4-primary"]
        (entry,) = (entry for entry in rib["ipv4-primary"]["statistics"]["protocol-statistics"]
                    if entry["protocol"] == "frr-i2rs:i2rs")
        return entry["routes"], int(entry["route-memory"])

    count, memory = own()
    assert count == len(BULK) + 5
    lab.r1.client.route_add("default", [model.route(9, "172.16.9.0/24", model.special("discard"))])
    wait_for(lambda: own()[0], count + 1)
    assert own()[1] > memory
    lab.r1.client.route_delete("default", [9])
    wait_for(own, (count, memory))


def test_attributes_of_a_route_that_is_not_selected(lab):
    routes = {route["source-protocol"]: route for route in entries(lab.r1, "192.0.2.0/24")}
    ours = routes["frr-i2rs:i2rs"]
    assert lab.started - 2 <= datetime.fromisoformat(ours.pop("last-updated")).timestamp() \
        <= time.time()
    assert ours == {
        "destination-prefix": "192.0.2.0/24", "source-protocol": "frr-i2rs:i2rs",
        "route-preference": 150, "metric": 7, "tag": [8], "application-tag": 9,
        "next-hop": {"outgoing-interface": "r1-r2", "next-hop-address": "10.0.2.2"}}
    assert [name for name, route in routes.items() if "active" in route] == ["frr-i2rs:bgp"]
    assert "application-tag" not in routes["static"]


NEAR = {"outgoing-interface": "r1-r2", "next-hop-address": "10.0.2.2"}
FAR = {"outgoing-interface": "r1-r3", "next-hop-address": "10.0.3.2"}


@pytest.mark.parametrize("prefix, next_hop", [
    pytest.param("10.255.0.3/32", FAR | {"repair-path": NEAR}, id="IS-IS LFA"),
    pytest.param("172.16.2.0/24", NEAR | {"repair-path": FAR}, id="standby in zebra"),
    pytest.param("172.16.5.0/24", {"outgoing-interface": "r1-r2", "repair-path": FAR},
                 id="standby in i2rsd"),
])
def test_repair_path(lab, prefix, next_hop):
    assert [route["next-hop"] for route in entries(lab.r1, prefix)] == [next_hop]


def test_a_light_member_is_no_standby(lab):
    (route,) = entries(lab.r1, "172.16.3.0/24")
    assert sorted(each["address"] for each in hops(route)) == ["10.0.2.2", "10.0.3.2"]
    assert "repair-path" not in json.dumps(route)


def test_router_id_interfaces_and_names(lab):
    def read(path):
        return plain(lab.r1.client.get(f"{ROUTING}/{path}"))["routing"]

    assert read("router-id") == {"router-id": "10.255.0.1"}
    assert {"r1-r2", "r1-r3"} <= set(read("interfaces")["interfaces"]["interface"])
    assert read("ribs/rib/name")["ribs"]["rib"] == [
        {"name": f"{family}-primary",
         "address-family": f"ietf-{family}-unicast-routing:{family}-unicast"}
        for family in ("ipv4", "ipv6")]
    assert not ribs(lab.r1, rib_path("absent:ipv4")) and not entries(lab.r1, "172.16.0.0/16")


def test_a_module_that_is_only_referred_to_has_no_data(lab):
    assert lab.r1.client.get("/ietf-interfaces:interfaces") == {}


@pytest.mark.parametrize("address, prefix, protocol", [
    ("192.0.2.9", "192.0.2.0/24", "frr-i2rs:bgp"),
    ("198.51.100.9", "198.51.100.0/24", "static"),
    ("10.0.2.1", "10.0.2.1/32", "frr-i2rs:local"),
    ("2001:db8:b:5::1", "2001:db8:b:5::/64", "frr-i2rs:i2rs"),
])
def test_active_route(lab, address, prefix, protocol):
    route = active_route(lab.r1, address)
    assert (route["destination-prefix"], route["source-protocol"]) == (prefix, protocol)
    assert "active" in route and all("outgoing-interface" in each for each in hops(route))


def test_active_route_without_an_answer(lab):
    assert entries(lab.r1, "203.0.113.128/26") and not active_route(lab.r1, "203.0.113.129")
    with pytest.raises(Error, match='no RIB "absent:ipv4"'):
        active_route(lab.r1, "192.0.2.9", "absent:ipv4")
    with pytest.raises(Error, match="give one ipv6 destination-address"):
        active_route(lab.r1, "192.0.2.9", "ipv6-primary")


def test_whole_answers_of_the_stock_service_and_of_mgmtd(lab):
    def destinations(document):
        (rib,) = plain(json.loads(document))["routing"]["ribs"]["rib"]
        return Counter(route["destination-prefix"] for route in rib["routes"]["route"])

    path = rib_path("ipv6-primary")
    paged = destinations(json.dumps(lab.r1.client.get(path)))
    (whole,) = lab.r1.client.northbound.Get(proto.message("GetRequest", type="STATE", path=[path]))
    assert destinations(whole.data.data) == paged
    assert destinations(lab.r1.vtysh(f"show mgmt get-data {path}")) == paged

    request = json.dumps({"ietf-routing:active-route": {
        "ietf-ipv6-unicast-routing:destination-address": "2001:db8:bb::1"}}).replace(" ", "")
    assert "2001:db8:bb::/48" in lab.r1.configure(f"mgmt rpc {path}/active-route {request}")


def yanglint(folder, kind, documents):
    """Validate against what the daemon has installed."""
    files = []
    for number, document in enumerate(documents):
        files.append(folder / f"{number}.{'xml' if document.startswith('<') else 'json'}")
        files[-1].write_text(document)
    models = Path("/usr/share/yang")
    modules = [models / f"{name}.yang" for name in (
        "ietf-routing", "ietf-ipv4-unicast-routing", "ietf-ipv6-unicast-routing",
        "ietf-rib-extension", "frr-i2rs-deviations-ietf-routing", "ietf-i2rs-rib", "frr-i2rs",
        "frr-deviations-ietf-i2rs-rib")]
    program = shutil.which("yanglint", path=TOP / "build/libyang/bin") or "yanglint"
    done = subprocess.run([program, "-D", "-p", models, "-e", "-t", kind, *modules, *files],
                          capture_output=True, text=True)
    assert files and (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("xml", [False, True], ids=["JSON", "XML"])
def test_every_page_and_notification_is_valid(lab, tmp_path, xml):
    client = lab.r1.client
    paths = [ROUTING, "/ietf-i2rs-rib:routing-instance",
             f"{rib_path('ipv6-primary')}/routes/route/route-preference",
             f"{ROUTING}/control-plane-protocols//ietf-ipv4-unicast-routing:destination-prefix"]
    pages = [page for path in paths for page in client.documents(path, xml=xml)]
    assert sum("route-preference" in page for page in pages) > 10
    yanglint(tmp_path, "data", pages)
    yanglint(tmp_path, "config", client.documents(ROUTING, "CONFIG", xml=xml))
    with pytest.raises(AssertionError):
        yanglint(tmp_path, "data", [page.replace("ipv4-unicast\"", "ipv4\"").replace(
            "ipv4-unicast<", "ipv4<") for page in pages])

    with client.subscribe(xml=xml) as subscription:
        gateway = client.nh_add("default", model.address("10.0.2.9"))
        client.route_add("default", [model.route(9, "172.16.9.0/24", gateway, tag=1),
                                     model.route(10, "172.16.10.0/24", model.interface("absent"))])
        client.wait_installed("default")
        client.route_delete("default", [10, 9])
        client.nh_delete("default", gateway)
        seen = []
        subscription.wait_for(lambda event: seen.append(event)
                              or "deleted" in event.document and "172.16.9.0" in event.document)
    assert {event.name for event in seen} >= {"route-change", "nexthop-resolution-status-change"}
    yanglint(tmp_path, "notif", [event.document for event in seen])


def test_a_read_that_is_given_up_harms_nothing(lab):
    with lab.r1.frozen("zebra"), pytest.raises(Error, match="(?i)deadline"):
        lab.r1.new_client(timeout=0.5).get(f"{ROUTING}/ribs")
    assert active_route(lab.r1, "192.0.2.9")
