# SPDX-License-Identifier: GPL-2.0-or-later
"""Clients' rights hold on every path."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from certificates import PKI, TLS_PORT
from controllers import (DISCARD, Controllers, bulk, controllers_lab, owners, prefix, refused,
                         rib_names, routes)
from grpc_calls import fails, get
from i2rs import INSTANCE, Client, Error, model, rib_path
from i2rs.tree import ribs
from i2rslab import wait_for
from i2rslab.config import refusal, running

DENIED = "PERMISSION_DENIED"
SETTINGS = "/frr-i2rs:i2rs"
ROUTING = "/ietf-routing:routing"
ALICE = f"{SETTINGS}/access/client[name='alice']"
MINE, SECRET = "default:a", "default:secret"
# Routes over it stay out of zebra.
NOWHERE = model.interface("absent0")


@pytest.fixture(scope="module")
def r1():
    with controllers_lab() as lab:
        yield lab.r1


@pytest.fixture
def net(r1):
    with Controllers(r1) as net:
        for rib in MINE, SECRET:
            net.admin.rib_add(rib)
        net.admin.route_add(SECRET, routes([7]))
        yield net


def stock_get(client, path):
    return json.loads(next(get(client.northbound, path)).data.data)


def stock_delete(client, rib):
    reply = client.unary("Execute", path="/ietf-i2rs-rib:rib-delete",
                         input=[{"path": "name", "value": rib}])
    return {pair.path.rpartition(":")[2]: pair.value for pair in reply.output}


CONFIGURATION_CALLS = [
    Client.candidate,
    lambda client: client.unary("LockConfig"),
    lambda client: client.unary("UnlockConfig"),
    lambda client: client.unary("Commit", candidate_id=1, phase="ALL"),
]

CONFIGURATION_READS = [
    lambda client: client.get("/", "CONFIG"),
    lambda client: client.get(INSTANCE, "CONFIG"),
    lambda client: client.get(SETTINGS, "STATE"),
    lambda client: client.get(f"{ALICE}/priority"),
    lambda client: stock_get(client, SETTINGS),
    lambda client: client.unary("GetTransaction", transaction_id=1),
]

ALL_CALLS = [
    *CONFIGURATION_CALLS, *CONFIGURATION_READS,
    lambda client: client.unary("GetCapabilities"),
    lambda client: client.rib_delete(SECRET),
    lambda client: stock_delete(client, SECRET),
    lambda client: client.get(INSTANCE),
    lambda client: stock_get(client, INSTANCE),
    Client.subscribe,
]


@pytest.mark.parametrize("name, code, cause", [
    (None, "UNAVAILABLE", ""),
    ("foreign", "UNAVAILABLE", ""),
    ("bob", DENIED, "bob is not a configured client"),
    ("(anonymous)", DENIED, "(anonymous) is not a configured client"),
    ("(operator)", DENIED, "cannot begin with"),
])
def test_a_stranger_is_refused_on_every_path(net, name, code, cause):
    net.grant("controller", "rib * write")  # The name in the foreign certificate.
    client = net.connect(name)
    for call in ALL_CALLS:
        with fails(code, cause):
            call(client)
    assert owners(net.admin, SECRET) == {7: "root"}


def test_everyone_has_every_right_until_there_is_a_client(net, r1):
    r1.configure("no i2rs")
    anonymous, bob = net.connect("(anonymous)"), net.connect("bob")
    for client in anonymous, bob, net.admin:
        assert rib_names(client) == [MINE, SECRET]

    bob.configure(update={f"{SETTINGS}/access/client[name='(anonymous)']/rib[name='{MINE}']/right":
                          "read"})
    assert rib_names(anonymous) == [MINE]
    for client in bob, net.admin:
        with fails(DENIED, "not a configured client"):
            rib_names(client)
    assert net.shown("bob")["refusedCalls"]


def test_require_clients_closes_the_time_before_the_configuration(net, r1):
    r1.restart("i2rsd", "--require-clients", empty=True)
    with fails(DENIED, "root is not a configured client"):
        net.connect("root").wait_ready()
    net.grant("root", "rib * read")
    net.connect("root").wait_ready()
    r1.restart(empty=True)


@pytest.mark.parametrize("right", ["rib default:secre write", f"rib {SECRET} read"])
def test_no_rpc_writes_a_rib_without_the_right(net, right):
    alice = net.admit("alice", "priority 4294967295", right)
    change = model.new_attributes(5)
    for call in [
        lambda rib: alice.rib_add(rib),
        lambda rib: alice.rib_delete(rib),
        lambda rib: alice.nh_add(rib, DISCARD),
        lambda rib: alice.nh_delete(rib, 1),
        lambda rib: alice.route_add(rib, routes([1])),
        lambda rib: alice.must("route-add-bulk", bulk(rib, 2, DISCARD)),
        lambda rib: alice.route_delete(rib, [7]),
        lambda rib: alice.route_update(rib, [model.update(7, change)]),
        lambda rib: alice.rib_mark(rib),
        lambda rib: alice.rib_sweep(rib, 1),
    ]:
        # The answer does not tell whether the RIB exists.
        for rib in SECRET, "default:absent":
            with refused(102, f'alice may not write RIB "{rib}"'):
                call(rib)
    with pytest.raises(Error, match="alice may not write RIB"):
        alice.call("route-update", {"rib-name": SECRET, "update-parameters": change,
                                    "input-route-attributes": model.attributes()})
    assert stock_delete(alice, SECRET)["error-code"] == "102"
    assert owners(net.admin, SECRET) == {7: "root"}


def test_a_rib_goes_only_where_the_operator_allows(net):
    alice = net.admit("alice", "rib a-* write", "vrf tenant*", "table 100")
    net.settings("bind rib a-bound vrf red")
    with refused(102, 'alice may not choose VRF "default"'):
        alice.rib_add("a-bound", vrf="default")
    with refused(102, "alice may not choose table 101"):
        alice.rib_add("a-1", vrf="tenant1", table_id=101)
    alice.rib_add("a-bound", vrf="red")
    alice.rib_add("a-1", vrf="tenant1", table_id=100)
    assert rib_names(alice) == ["a-1", "a-bound"]


def test_a_lookup_takes_the_right_to_read(net):
    alice = net.admit("alice", f"rib {MINE} write")
    net.admin.rib_add("default:inner", table_id=100)
    alice.route_add(MINE, routes([1]))
    lookup = model.lookup("default:inner")
    change = model.new_nexthop(lookup)
    for call in [
        lambda: alice.nh_add(MINE, lookup),
        lambda: alice.route_add(MINE, routes([2], lookup)),
        lambda: alice.must("route-add-bulk", bulk(MINE, 1, lookup)),
        lambda: alice.route_update(MINE, [model.update(1, change)]),
        lambda: alice.must("route-update", {"rib-name": MINE, "update-parameters": change,
                                            "input-route-attributes": model.attributes()}),
    ]:
        with pytest.raises(Error, match='alice may not read RIB "default:inner"'):
            call()
    net.grant("alice", "rib default:inner read")
    alice.route_add(MINE, routes([2], lookup))


def test_reads_show_nothing_of_other_ribs(net, r1):
    alice = net.admit("alice", "rib default:a* read")
    for tree in alice.get("/"), stock_get(alice, "/"):
        assert [rib["name"] for rib in ribs(tree)] == [MINE]
        assert SETTINGS[1:] not in tree
        assert [each["name"] for each in tree["frr-i2rs:agent"]["client"]] == ["alice"]
    for read in Client.get, stock_get:
        with fails(DENIED, f'alice may not read RIB "{SECRET}"'):
            read(alice, f"{rib_path(SECRET)}/frr-i2rs:total-routes")

    for path in [f"{INSTANCE}/rib-list[starts-with(name, 'default:s')]",
                 f"{INSTANCE}[rib-list/route-list/route-index = 7]/rib-list/name",
                 f"{INSTANCE}[count(rib-list) > 1]/rib-list/name"]:
        assert SECRET in rib_names(net.admin, path)
        assert rib_names(alice, path) == []

    leaf = "frr-i2rs:pending-routes"
    with r1.frozen("zebra"):
        net.admin.route_add(SECRET, routes([8]))
        pending = [int(client.get(f"{INSTANCE}/{leaf}")[INSTANCE[1:]][leaf])
                   for client in (net.admin, alice)]
    assert pending[0] and not pending[1]


def test_zebras_ribs_take_rights_by_their_own_names(net):
    alice = net.admit("alice", "rib ipv6-primary read")
    primary = f"{ROUTING}/ribs/rib[name='ipv4-primary']"
    destination = {"ietf-ipv4-unicast-routing:destination-address": "10.0.1.2"}
    tree = alice.get(ROUTING)[ROUTING[1:]]
    assert [rib["name"] for rib in tree["ribs"]["rib"]] == ["ipv6-primary"]
    assert "control-plane-protocols" not in tree
    with fails(DENIED, 'alice may not read RIB "ipv4-primary"'):
        alice.get(primary)
    with pytest.raises(Error, match='alice may not read RIB "ipv4-primary"'):
        alice.call(f"{primary}/active-route", destination)

    net.grant("alice", "rib ipv4-* read")
    assert "route" in alice.call(f"{primary}/active-route", destination)


def test_static_routes_take_the_right_to_their_vrf(net):
    alice = net.admit("alice", "configuration write", "priority 4294967295", "vrf red")
    protocol = (f"{ROUTING}/control-plane-protocols"
                "/control-plane-protocol[type='ietf-routing:static'][name='s']")
    alice.configure(update={f"{protocol}/frr-i2rs:vrf": "red"})
    with fails(DENIED, 'alice may not choose VRF "default"'):
        alice.configure(delete=[f"{protocol}/frr-i2rs:vrf"])


def test_a_subscription_follows_the_rights(net):
    alice = net.admit("alice", f"rib {MINE} read")
    with alice.subscribe(["route-change", "nexthop-resolution-status-change"]) as events:
        def write(hidden, visible, index):
            net.admin.nh_add(hidden, NOWHERE)
            for rib in hidden, visible:
                net.admin.route_add(rib, routes([index], NOWHERE))
                net.admin.route_delete(rib, [index])
            seen = set()
            while not (data := events.wait_for().data).get("frr-i2rs:deleted"):
                seen.add(data.get("rib-name") or data["frr-i2rs:rib-name"])
            assert seen | {data["rib-name"]} == {visible}

        net.admin.wait_installed(SECRET)
        write(SECRET, MINE, 1)
        net.settings(f"no client alice rib {MINE}", f"client alice rib {SECRET} read")
        write(MINE, SECRET, 2)


def test_rights_are_withdrawn_in_mid_request_and_in_mid_read(net):
    alice, right, count = net.connect("alice"), f"{ALICE}/rib[name='{MINE}']", 100000
    request = bulk(MINE, count, NOWHERE) | {"return-failure-detail": False}

    def interrupted_write():
        net.admin.rib_delete(MINE)
        net.admin.rib_add(MINE)
        net.grant("alice", f"rib {MINE} write")
        with net.admin.candidate() as candidate, ThreadPoolExecutor() as pool:
            candidate.edit(delete=[right])
            candidate.commit("PREPARE")
            reply = pool.submit(alice.call, "route-add-bulk", request)
            while net.admin.rib_leaf(MINE, "frr-i2rs:total-routes") == "0" and not reply.done():
                pass
            candidate.commit("APPLY")
        return reply.result()["failed-count"] and reply.result()

    # The write can win the race on a busy machine.
    net.settings("trace notification")
    with net.admin.subscribe("trace") as trace:
        output = wait_for(interrupted_write, timeout=120)
        assert trace.wait_for(lambda each: "error-code" in each.data).data["error-code"] == 102
    assert 0 < output["success-count"] == int(net.admin.rib_leaf(MINE, "frr-i2rs:total-routes"))

    net.admin.must("route-add-bulk", request)
    net.grant("alice", f"rib {MINE} read")
    reads = [alice.documents(rib_path(MINE)), alice.documents(INSTANCE)]
    for read in reads:
        next(read)
    net.admin.configure(delete=[right])
    with fails(DENIED, "alice may not read RIB"):
        list(reads[0])
    assert not any(prefix(count - 1) in page for page in reads[1])


def test_the_configuration_takes_a_right_of_its_own(net):
    alice = net.admit("alice", "priority 4294967295", "rib * write")
    for call in CONFIGURATION_READS:
        with fails(DENIED, "alice may not read the configuration"):
            call(alice)
    net.grant("alice", "configuration read")
    assert alice.get(SETTINGS, "CONFIG") == alice.get(SETTINGS) == net.admin.get(SETTINGS) != {}
    for call in CONFIGURATION_CALLS:
        with fails(DENIED, "alice may not write the configuration"):
            call(alice)


@pytest.mark.parametrize("rights", [("priority 4294967294", "rib * write"),
                                    ("priority 4294967295", "rib d* write"),
                                    ("priority 4294967295", "rib * write", "route-quota 9")])
def test_no_commit_raises_a_clients_rights(net, rights):
    alice = net.admit("alice", "configuration write", *rights)
    before = net.admin.get("/", "CONFIG")
    for edit in [
        {"update": {f"{ALICE}/rib[name='x']/right": "write"}},
        {"update": {f"{SETTINGS}/access/client[name='bob']/priority": 1}},
        {"update": {f"{SETTINGS}/access/configuration-priority": 0}},
        {"update": {f"{SETTINGS}/bindings/unbound-vrf": "default"}},
        {"update": {f"{INSTANCE}/lookup-limit": 3}},
        {"delete": [f"{SETTINGS}/access/client[name='root']"]},
        {"config": {}, "replace": True},
    ]:
        with fails(DENIED, "alice may not change"):
            alice.configure(**edit)

    with net.admin.candidate() as candidate, fails("NOT_FOUND"):
        alice.unary("EditCandidate", candidate_id=candidate.id,
                    update=[{"path": f"{ALICE}/priority", "value": "5"}])
    assert net.admin.get("/", "CONFIG") == before


def configured(name, via=DISCARD, **options):
    return {INSTANCE[1:]: {"rib-list": [model.rib(name, **options)
                                        | {"route-list": routes([1], via)}]}}


def test_configured_routes_are_no_way_round(net):
    alice = net.admit("alice", "configuration write", "priority 10", "rib default:a* write",
                      "route-quota 5")
    net.admin.configure(configured("default:c"))
    with fails(DENIED, "its priority 10 is below the configuration's 4294967295"):
        alice.configure(configured("default:a2"))
    net.settings("configuration-priority 10")
    with fails(DENIED, "it has a route quota"):
        alice.configure(configured("default:a2"))
    net.settings("no client alice route-quota")

    for config, cause in [(configured("default:b"), 'write RIB "default:b"'),
                          (configured("default:a2", vrf="red"), 'choose VRF "red"'),
                          (configured("default:a2", table_id=9), "choose table 9"),
                          (configured("default:a2", model.lookup(SECRET)), "read RIB")]:
        with fails(DENIED, f"alice may not {cause}"):
            alice.configure(config)
    with fails(DENIED, 'alice may not write RIB "default:c"'):
        alice.configure(delete=[rib_path("default:c")])
    alice.configure(configured("default:a2"))
    assert owners(alice, "default:a2") == {1: "(configuration)"}


LINES = """\
 configuration-priority 50
 client a%20'b
 client a%20'b priority 7
 client a%20'b rib red:* write
 client a%20'b vrf red
 client a%20'b table 100
 client a%20'b route-quota 0
 client a%20'b expire-after 60
 client a%20'b configuration read
 trace log
""".replace("'", "%27")

TREE = {"access": {"configuration-priority": 50, "client": [{
    "name": "a 'b", "priority": 7, "rib": [{"name": "red:*", "right": "write"}], "vrf": ["red"],
    "table": [100], "route-quota": 0, "expire-after": 60, "configuration": "read"}]},
    "trace": {"output": ["log"]}}


def test_the_configuration_goes_round(net, r1):
    net.admin.configure({SETTINGS[1:]: TREE}, replace=True)
    assert running(r1) == f"i2rs\n{LINES}exit\n"
    for _ in range(2):
        net.settings(*(f"no{line}" for line in reversed(LINES.splitlines())))
        assert running(r1) == ""

    net.settings(*LINES.splitlines(), "client root configuration read")
    settings = net.admin.get(SETTINGS, "CONFIG")[SETTINGS[1:]]
    settings["access"]["client"].remove({"name": "root", "configuration": "read"})
    assert settings == TREE


@pytest.mark.parametrize("line, cause", [("client new rib a*b read", "can only end a pattern"),
                                         ("client new table 254", "bad table"),
                                         ("client (operator)", "can begin with"),
                                         (f"client {'%C3%A9' * 128}", "limit of 255 bytes")])
def test_a_bad_line_leaves_no_client(net, r1, line, cause):
    before = net.admin.get(SETTINGS)
    assert cause in refusal(r1, line)
    net.settings("client root")
    assert net.admin.get(SETTINGS) == before


def tls_options(ca="ca", name="alice", server_name="r1"):
    return ["-t", f"127.0.0.1:{TLS_PORT}", "--server-name", server_name, "--ca", f"{PKI}/{ca}.crt",
            "--cert", f"{PKI}/{name}.crt", "--key", f"{PKI}/{name}.key"]


def test_i2rsctl_over_tls_and_the_socket(net, r1):
    net.grant("alice", f"rib {MINE} write")
    r1.run(["i2rsctl", *tls_options(), "load", "--wait", MINE, "-"], f"{prefix(1)} discard\n")
    r1.run(["i2rsctl", "load", "--wait", MINE, "-"], f"{prefix(2)} discard\n")
    assert sorted(owners(net.admin, MINE).values()) == ["alice", "root"]
    assert r1.routes(prefix(1)) and r1.routes(prefix(2))

    result = r1.execute(["i2rsctl", *tls_options(), "load", SECRET, "-"], f"{prefix(3)} discard\n")
    assert result.returncode and "alice may not" in result.stderr
    assert '"client NAME rib RIB write"' in result.stderr


@pytest.mark.parametrize("options, hint", [
    (tls_options()[:2], "--ca, --cert and --key"),
    (tls_options()[:6], "--ca, --cert and --key"),
    (tls_options(ca="other-ca"), "authorities that both ends trust"),
    (tls_options(name="foreign"), "authorities that both ends trust"),
    ([*tls_options(), "-t", "127.0.0.1:50051"], "others take none"),
    (tls_options(server_name="r2"), "with --server-name"),
    ([*tls_options(), "--key", f"{PKI}/bob.key"], "is --key the key of --cert"),
    (tls_options(name="bob"), "the operator gives rights"),
], ids=["plain", "no-certificate", "other-ca", "foreign", "needless", "other-name", "other-key",
        "stranger"])
def test_i2rsctl_says_what_keeps_it_out(net, r1, options, hint):
    result = r1.execute(["i2rsctl", *options, "get"])
    _, advice = result.stderr.splitlines()
    assert result.returncode == 1 and hint in advice, result.stderr


@pytest.mark.parametrize("mode", ["755", "750"], ids=["socket", "folder"])
def test_i2rsctl_names_the_group_of_the_socket(r1, mode):
    r1.run(["chmod", mode, "/run/frr"])
    result = r1.execute("setpriv --reuid 65534 --regid 65534 --clear-groups i2rsctl get")
    r1.run("chmod 755 /run/frr")
    assert result.returncode == 1
    assert "cannot connect: Permission denied" in result.stderr and "frrvty" in result.stderr
