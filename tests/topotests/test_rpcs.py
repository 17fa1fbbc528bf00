# SPDX-License-Identifier: GPL-2.0-or-later
"""The seven RPCs, the basic nexthops, and the state and notifications that follow from them."""

import socket

import pytest
from i2rs import INSTANCE, Error, Refused, model, rib_path
from i2rs.model import (address, attributes, batch, interface, load_balance, match, new_attributes,
                        new_nexthop, new_vendor_attributes, nexthop, ref, route, route_body,
                        route_key, special, update, vendor_attributes)
from i2rs.tree import failures, ribs
from i2rslab import Lab, count_flows, wait_for
from i2rslab.state import (INACTIVE, INSTALLED, UNINSTALLED, Events, clear, forwards_by,
                           nexthop_state, our_groups, route_state, route_status, settle)

V4, V6 = "default", "default:ipv6"
PREFIX, HOST = "192.0.2.0/24", "192.0.2.1"
A, B = "10.0.1.2", "10.0.2.2"


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("src"), "10.0.0.0/24", "2001:db8::/64")
        lab.link(r1, lab.host("a", [f"{HOST}/32"]), "10.0.1.0/24", "2001:db8:1::/64")
        lab.link(r1, lab.host("b"), "10.0.2.0/24", "2001:db8:2::/64")
        yield lab.start()


@pytest.fixture
def r1(lab):
    lab.r1.client.rib_add(V4)
    lab.r1.client.rib_add(V6, "ipv6")
    yield lab.r1
    clear(lab.r1)


def codes(output):
    return {each.route_index: each.code for each in failures(output)}


def written(router, rib, index):
    entry = router.client.route(rib, index)
    del entry["route-status"]
    return entry


@pytest.mark.parametrize("via", [
    lambda port: address(port.ipv4),
    lambda port: address(port.ipv4, port.peer.name),
    lambda port: interface(port.peer.name),
    lambda port: address(port.ipv6),
    lambda port: address(port.link_local, port.peer.name),
    lambda port: address(f"{port.link_local}", port.peer.name) | {"sharing-flag": False},
], ids=["address", "both", "interface", "global-ipv6", "link-local-ipv6", "unshared"])
def test_ipv4_packets_follow_each_kind_of_nexthop(lab, r1, via):
    entry = route(1, PREFIX, via(lab.a.port("r1")), metric=3, tag=4, application_tag=5)
    r1.client.route_add(V4, [entry])
    r1.client.wait_installed(V4)

    assert route_state(r1, V4, 1) == INSTALLED
    assert lab.src.ping(HOST)
    assert written(r1, V4, 1) == entry
    (shown,) = r1.vty_json("zebra", "show ip route i2rs json")[PREFIX]
    assert (shown["metric"], shown["tag"]) == (3, 4)


def test_discard_is_silent_and_discard_with_error_is_not(lab, r1):
    r1.client.route_add(V4, [route(1, PREFIX, address(A)),
                             route(2, "192.0.2.2/32", special("discard")),
                             route(3, "192.0.2.3/32", special("discard-with-error"))])
    r1.client.wait_installed(V4)
    far = lab.a.port("r1")

    with lab.src.port("r1").capture() as capture:
        for host, arrivals in ("192.0.2.2", 0), ("192.0.2.3", 0), (HOST, 5):
            assert count_flows(lab.src, host, [far], 5)[far] == arrivals
    from_r1 = socket.inet_aton("10.0.0.1")
    complaints = [frame for frame in capture.frames() if frame[23] == 1 and frame[26:30] == from_r1]
    assert {socket.inet_ntoa(frame[58:62]) for frame in complaints} == {"192.0.2.3"}


def with_base(**leaves):
    return {"nexthop": {"nexthop-base": {name.replace("_", "-"): value
                                         for name, value in leaves.items()}}}


@pytest.mark.parametrize("mistake, message", [
    ({"match": match("192.0.2.1")},
     'bad dest-ipv4-prefix: "192.0.2.1" is not an IPv4 prefix such as 192.0.2.0/24'),
    (with_base(ipv4_address="10.0.0.2/24"),
     'bad ipv4-address: "10.0.0.2/24" is not an IPv4 address such as 192.0.2.1'),
    (with_base(special="blackhole"),
     'bad special: "blackhole" is not one of discard, discard-with-error, receive, cos-value'),
    ({"nexthop": load_balance({1: 100})}, 'bad nexthop-lb-weight: "100" is not a number in 0..99'),
    ({"route-index": 1}, 'bad route-index: JSON takes a 64-bit number as a string: write "1"'),
    ({"route-attributes": attributes("5")},
     'bad route-preference: JSON takes this value without quotation marks: write 5'),
    (with_base(ipv4_address=A, outgoing_interface="r1-a"),
     "give one, or put both in egress-interface-ipv4-address"),
    ({"match": {"ipv4": {"dest-ipv4-prefix": "10.0.0.0/8", "src-ipv4-prefix": "10.0.0.0/8"}}},
     "give one, or put both in dest-src-ipv4-address"),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_a_common_mistake_is_told_what_to_write(r1, mistake, message):
    with pytest.raises(Error) as caught:
        r1.client.route_add(V4, [route(1, "198.51.100.0/24", address(A)) | mistake])
    assert message in str(caught.value)


def test_a_missing_part_is_named(r1):
    with pytest.raises(Error, match="nh-add needs the nexthop's content"):
        r1.client.must("nh-add", {"rib-name": V4, "nexthop-id": 3})
    with pytest.raises(Error, match="update-parameters-nexthop: one of updated-nexthop"):
        r1.client.must("route-update", {"rib-name": V4, "input-nexthop": address(A)})


def test_a_batch_installs_the_good_and_names_the_bad(r1):
    large = 2**40
    r1.client.route_add(V4, [route(1, "198.51.100.1/32", address(A))])
    output = r1.client.call("route-add", batch(V4, [
        route(1, "198.51.100.2/32", address(A)),
        route(2, "2001:db8:9::/64", address(A)),
        route(3, "198.51.100.3/32", 99),
        route(4, "198.51.100.4/32", address(B)),
        route(4, "198.51.100.44/32", address(B)),
        route(5, "198.51.100.300/32", address(A)),
        route(6, "198.51.100.6/32", address(A), preference=2**32),
        route_key(7) | route_body(address(A)),
        route_key(8, "198.51.100.8/32") | {"route-attributes": attributes()},
        route_key(9, "198.51.100.9/32") | {"nexthop": address(A)},
        route(10, "198.51.100.10/32", address("fe80::1")),
        route(11, "198.51.100.11/32", address(A) | load_balance({1: 1})),
        route(large, "198.51.100.12/32", ref(99)),
        route(large + 1, "198.51.100.13/32", address(A)),
    ]))

    assert (output["success-count"], output["failed-count"]) == (2, 12)
    assert {each.route_index: (each.code, each.message) for each in failures(output)
            if each.route_index not in (5, 6)} == {
        1: (1, 'route 1 exists already in RIB "default"'),
        2: (3, "wrong address family: 2001:db8:9::/64 cannot be matched in an ipv4 RIB"),
        3: (3, 'there is no nexthop 99 in RIB "default"'),
        4: (1, 'route 4 exists already in RIB "default"'),
        7: (3, "the route has no match"),
        8: (3, "no nexthop is given"),
        9: (3, "route-list lacks the mandatory route-attributes"),
        10: (3, "link-local gateway fe80::1 needs an outgoing interface"),
        11: (3, "nexthop has both nexthop-base and nexthop-lb; give one"),
        large: (3, 'there is no nexthop 99 in RIB "default"'),
    }
    values = {each.route_index: (each.code, each.message) for each in failures(output)}
    assert values[5][0] == values[6][0] == 3
    assert "198.51.100.300/32" in values[5][1] and "route-preference" in values[6][1]
    r1.client.wait_installed(V4)
    assert {each["dst"] for each in r1.routes("proto 199")} == {
        "198.51.100.1", "198.51.100.4", "198.51.100.13"}


def test_failure_detail_is_given_only_on_request(r1):
    content = batch("absent", [route(1, PREFIX, address(A))])
    assert codes(r1.client.call("route-add", content)) == {1: 100}
    del content["return-failure-detail"]
    assert r1.client.call("route-add", content) == {"success-count": 0, "failed-count": 1}


def test_bulk_keeps_each_prefix_at_its_index(r1):
    prefixes = ["198.51.100.9/24", "bad", "2001:db8::/32", "10.9.0.0/33", "203.0.113.0/24"]
    output = r1.client.call("route-add-bulk", model.bulk(V4, 10, prefixes, route_body(address(A))))
    assert codes(output) == {11: 3, 12: 3, 13: 3}
    assert written(r1, V4, 10) == route(10, "198.51.100.0/24", address(A))
    assert written(r1, V4, 14) == route(14, "203.0.113.0/24", address(A))

    with pytest.raises(Error, match="do not fit in 64 bits"):
        r1.client.call("route-add-bulk", model.bulk(V4, 2**64 - 1, prefixes, route_body(1)))


def test_delete_checks_the_match(r1):
    r1.client.route_add(V4, [route(1, PREFIX, address(A)), route(2, "203.0.113.0/24", address(A))])
    output = r1.client.call("route-delete", batch(V4, [
        route_key(1, "203.0.113.0/24"), route_key(2, "203.0.113.0/24"), route_key(3)]))
    assert codes(output) == {1: 2, 3: 2}
    assert [each["route-index"] for each in r1.client.routes(V4)] == ["1"]


SELECTORS = {
    "prefix": lambda change: {"input-routes": {"route-list": [update(1, change, PREFIX)]}},
    "attributes": lambda change: {"input-route-attributes": attributes(10),
                                  "update-parameters": change},
    "vendor": lambda change: {"input-route-vendor-attributes": vendor_attributes(tag=1),
                              "update-parameters-vendor": change},
    "nexthop": lambda change: {"input-nexthop": address(A), "update-parameters-nexthop": change},
}
CHANGES = {
    "nexthop": (new_nexthop(address("10.0.2.9")), route(1, PREFIX, address("10.0.2.9"), 10, tag=1)),
    "attributes": (new_attributes(30, True), route(1, PREFIX, address(A), 30, True, tag=1)),
    "vendor": (new_vendor_attributes(metric=7), route(1, PREFIX, address(A), 10, metric=7)),
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("selector", SELECTORS)
def test_update(r1, selector, change):
    bystander = route(2, "203.0.113.0/24", address(B), 20, tag=2)
    r1.client.route_add(V4, [route(1, PREFIX, address(A), 10, tag=1), bystander])
    r1.client.wait_installed(V4)
    parameters, result = CHANGES[change]

    output = r1.client.must("route-update", {"rib-name": V4} | SELECTORS[selector](parameters))
    r1.client.wait_installed(V4)

    assert output == {"success-count": 1, "failed-count": 0}
    assert [written(r1, V4, 1), written(r1, V4, 2)] == [result, bystander]
    assert forwards_by(r1, PREFIX) == set(result["nexthop"]["nexthop-base"].values())
    (shown,) = r1.vty_json("zebra", "show ip route i2rs json")[PREFIX]
    assert (shown["distance"], shown["metric"]) == (
        result["route-attributes"]["route-preference"], 7 if change == "vendor" else 0)


@pytest.mark.parametrize("content, cause", [
    ({}, "one of input-routes"),
    ({"input-nexthop": {}, "update-parameters-nexthop": new_attributes()}, "nothing to match"),
    ({"input-nexthop": address(A)}, "one of updated-nexthop"),
    ({"rib-name": "absent", "input-nexthop": address(A)}, "there is no RIB"),
])
def test_an_update_that_makes_no_sense_is_refused(r1, content, cause):
    with pytest.raises(Error, match=cause):
        r1.client.call("route-update", {"rib-name": V4} | content)


def test_references(r1):
    client = r1.client
    for _ in range(2):
        id = client.nh_add(V4, address(A))
        entries = [route(1, PREFIX, id), route(2, "203.0.113.0/24", ref(id)),
                   route(3, "198.51.100.0/24", nexthop(address(A), id))]
        client.route_add(V4, entries)
        client.wait_installed(V4)
        assert [written(r1, V4, index) for index in (1, 2, 3)] == entries
        assert len(r1.routes("proto 199")) == 3 and len(our_groups(r1)) == 1

        with pytest.raises(Refused, match="in use by 3 routes"):
            client.nh_delete(V4, id)
        client.route_delete(V4, [1, 2, 3])
        client.nh_delete(V4, address(A))

    with pytest.raises(Refused, match="there is no nexthop 77"):
        client.nh_add(V4, load_balance({77: 1}))
    with pytest.raises(Refused, match="there is no nexthop 77"):
        client.nh_delete(V4, 77)
    with pytest.raises(Refused, match="empty list"):
        client.nh_add(V4, load_balance({}))


def test_sharing_flag(r1):
    client = r1.client
    shared = client.nh_add(V4, address(A), sharing=True)
    assert client.nh_add(V4, address(A), sharing=True) == shared
    private = client.nh_add(V4, address(A), sharing=False)
    assert private != shared

    output = client.call("route-add", batch(V4, [route(1, PREFIX, private),
                                                 route(2, "203.0.113.0/24", private)]))
    assert codes(output) == {2: 3}
    with pytest.raises(Refused, match="give a nexthop-id"):
        client.nh_delete(V4, address(A))


def test_rib_add_and_delete(r1):
    for name, cause in (V4, "exists already"), ("blue", "bound to no VRF"), ("x" * 256, "limit"):
        with pytest.raises(Refused, match=cause):
            r1.client.rib_add(name)
    with pytest.raises(Refused, match="there is no RIB"):
        r1.client.rib_delete("blue")

    odd = "a 'b' %s\n<c>&é/[d]"
    r1.client.rib_add(odd, vrf="default", table_id=1000)
    r1.client.route_add(odd, [route(1, PREFIX, address(A))])
    r1.client.wait_installed(odd)
    assert [each["dst"] for each in r1.routes("table 1000")] == [PREFIX]
    assert not r1.routes(PREFIX)
    assert r1.client.rib_leaf(odd, "frr-i2rs:installed-routes") == "1"


def test_a_rib_in_an_absent_vrf_is_inactive(r1):
    r1.client.rib_add("later", vrf="red")
    r1.client.route_add("later", [route(1, PREFIX, special("discard"))])
    r1.client.wait_installed("later")
    assert route_state(r1, "later", 1) == INACTIVE
    assert route_status(r1, "later", 1)["frr-i2rs:unresolved-reason"] == "vrf-absent"
    assert not r1.routes("table all proto 199")


def test_selection_over_two_ribs_and_its_notifications(lab, r1):
    r1.client.rib_add("default:second")
    with Events(r1) as events:
        r1.client.route_add(V4, [route(1, PREFIX, address(A), 1000)])
        settle(r1)
        r1.client.route_add("default:second", [route(2, PREFIX, address(B), 999),
                                               route(3, PREFIX, address(A), 999)])
        settle(r1)
        assert forwards_by(r1, PREFIX) == {B}
        assert route_status(r1, V4, 1)["frr-i2rs:detail"] == "other-route-preferred"
        assert r1.vty_json("zebra", "show ip route i2rs json")[PREFIX][0]["distance"] == 254

        lab.b.port("r1").down()
        wait_for(lambda: route_state(r1, "default:second", 3), INSTALLED)
        lab.b.port("r1").up()
        wait_for(lambda: route_state(r1, "default:second", 2), INSTALLED)
        r1.client.rib_delete("default:second")

        resolved, unresolved = "resolved-nexthop", "unresolved-nexthop"
        lower, higher = "lower-route-preference", "higher-route-preference"
        wait_for(lambda: events.of_route(1), [
            (*INSTALLED, {resolved}), (*UNINSTALLED, {higher}), (*INSTALLED, {lower})])
        assert events.of_route(2) == [(*INSTALLED, {resolved, lower}), (*INACTIVE, {unresolved}),
                                      (*INSTALLED, {resolved, lower}), "deleted"]
        assert events.of_route(3) == [(*UNINSTALLED, {resolved, higher}), (*INSTALLED, {lower}),
                                      (*UNINSTALLED, {higher}), "deleted"]


def test_a_nexthop_waits_for_its_interface_and_address(r1):
    with Events(r1) as events:
        r1.client.nh_add(V4, address("10.7.0.2", "late"), id=7)
        r1.client.route_add(V4, [route(1, PREFIX, 7)])
        for command, state in [
            ("link set lo up", "interface-absent"),
            ("link add late type veth peer name late-peer", "interface-down"),
            ("link set late up", "interface-down"),
            ("link set late-peer up", "gateway-not-on-link"),
            ("address add 10.7.0.1/24 dev late", "resolved"),
            ("link del late", "interface-absent"),
        ]:
            r1.ip(command)
            wait_for(lambda: nexthop_state(r1, V4, 7), state)
            settle(r1)
            assert route_state(r1, V4, 1) == (INSTALLED if state == "resolved" else INACTIVE)
        wait_for(lambda: events.of_nexthop(7), ["unresolved", "resolved", "unresolved"])
        assert events.named("nexthop-resolution-status-change")[0]["frr-i2rs:rib-name"] == V4


def test_onlink_and_own_address(r1):
    r1.client.nh_add(V4, address("10.99.0.1", "r1-a") | {"frr-i2rs:onlink": True}, id=1)
    r1.client.nh_add(V4, address("10.0.1.1"), id=2)
    r1.client.route_add(V4, [route(1, PREFIX, 1)])
    settle(r1)
    assert forwards_by(r1, PREFIX) == {"10.99.0.1"}
    assert nexthop_state(r1, V4, 2) == "gateway-is-local"
    with pytest.raises(Refused, match="onlink goes only with"):
        r1.client.nh_add(V4, special("discard") | {"frr-i2rs:onlink": True})


def test_recursion_through_our_own_routes(r1):
    r1.client.route_add(V4, [route(1, PREFIX, address("172.16.0.1"))])
    settle(r1)
    assert route_state(r1, V4, 1) == INACTIVE

    r1.client.nh_add(V4, address(A), id=1)
    r1.client.route_add(V4, [route(2, "172.16.0.0/16", 1)])
    wait_for(lambda: forwards_by(r1, PREFIX), {A})
    r1.client.nh_add(V4, address(B), id=1)
    wait_for(lambda: forwards_by(r1, PREFIX), {B})
    r1.client.nh_add(V4, special("discard"), id=1)
    wait_for(lambda: forwards_by(r1, PREFIX), {"blackhole"})
    r1.client.route_delete(V4, [2])
    wait_for(lambda: route_state(r1, V4, 1), INACTIVE)


def test_a_route_never_resolves_through_itself(r1):
    r1.client.route_add(V4, [route(1, "172.16.0.0/12", address(A)),
                             route(2, "172.16.0.0/24", address("172.16.0.1")),
                             route(3, "172.17.0.0/24", address("172.18.0.1")),
                             route(4, f"{A}/32", address(A))])
    wait_for(lambda: route_state(r1, V4, 3), INSTALLED)
    r1.client.route_add(V4, [route(5, "172.18.0.0/24", address("172.17.0.1"))])
    for index in 2, 5:
        wait_for(lambda: route_status(r1, V4, index)["frr-i2rs:detail"], "resolves-through-itself")
    settle(r1)
    assert {each["dst"] for each in r1.routes("proto 199")} == {"172.16.0.0/12", "172.17.0.0/24", A}

    r1.client.route_delete(V4, [1])
    wait_for(lambda: [each["dst"] for each in r1.routes("proto 199")], [A])


def test_a_route_that_the_kernel_refuses_is_not_installed_until_it_can_be(r1):
    r1.ip("link add no6 type veth peer name no6-peer", "link set no6 up", "link set no6-peer up")
    r1.sysctl("net.ipv6.conf.no6.disable_ipv6", 1)
    r1.client.route_add(V6, [route(1, "2001:db8:9::/64", address("fe80::9", "no6"))])
    wait_for(lambda: route_status(r1, V6, 1)["frr-i2rs:detail"], "install-failed")
    assert route_state(r1, V6, 1) == UNINSTALLED

    r1.sysctl("net.ipv6.conf.no6.disable_ipv6", 0)
    wait_for(lambda: route_state(r1, V6, 1), INSTALLED)
    assert forwards_by(r1, "2001:db8:9::/64") == {"fe80::9"}
    r1.ip("link del no6")


@pytest.mark.parametrize("everything", ["/*", "//*"])
def test_a_path_that_selects_all_of_a_page_reads_it(r1, everything):
    r1.client.route_add(V4, [route(1, PREFIX, address(A), 10), route(2, PREFIX, address(B), 20)])
    settle(r1)
    assert r1.client.get(INSTANCE + everything) == r1.client.get(INSTANCE)


def test_reads_follow_the_path(r1):
    r1.client.route_add(V4, [route(index, f"198.51.100.{index}/32", address(A), index)
                             for index in range(1, 4)])
    instance = r1.client.get(INSTANCE)[INSTANCE[1:]]
    assert {"r1-a", "r1-b"} <= {each["name"] for each in instance["interface-list"]}
    assert (instance["name"], instance["lookup-limit"]) == ("default", 16)
    assert [each["name"] for each in instance["rib-list"]] == [V4, V6]

    chosen = r1.client.get(f"{INSTANCE}/rib-list/route-list[route-attributes/route-preference > 1]")
    assert [each["route-index"] for each in ribs(chosen)[0]["route-list"]] == ["2", "3"]
    assert not ribs(r1.client.get(rib_path("absent")))
    with pytest.raises(Error, match="no-such-node"):
        r1.client.get(f"{INSTANCE}/no-such-node")
