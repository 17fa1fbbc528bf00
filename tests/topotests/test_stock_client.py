# SPDX-License-Identifier: GPL-2.0-or-later
"""A client that has only FRR's own frr-northbound.proto programs three routers."""

import importlib
import json
import sys
from pathlib import Path

import grpc
import pytest
from grpc_tools import protoc
from i2rslab import Lab, wait_for

FRR_GRPC = Path(__file__).resolve().parents[2] / "build/frr/grpc"
FAR = {"ipv4": ("192.0.2.3", "192.0.2.0/24"), "ipv6": ("2001:db8:3::3", "2001:db8:3::/64")}
NEAR = {"ipv4": ("198.51.100.1", "198.51.100.0/24"), "ipv6": ("2001:db8:1::1", "2001:db8:1::/64")}


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        daemons = ["zebra", "i2rsd"]
        r1 = lab.router("r1", daemons, loopback=["198.51.100.1/32", "2001:db8:1::1/128"])
        r2 = lab.router("r2", daemons)
        r3 = lab.router("r3", daemons, loopback=["192.0.2.3/32", "2001:db8:3::3/128"])
        lab.link(r1, r2, "10.0.12.0/24", "2001:db8:12::/64")
        lab.link(r2, r3, "10.0.23.0/24", "2001:db8:23::/64")
        yield lab.start()


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stubs")
    assert protoc.main(["protoc", f"-I{FRR_GRPC}", f"--python_out={folder}",
                        f"--grpc_python_out={folder}", "frr-northbound.proto"]) == 0
    sys.path.insert(0, str(folder))
    messages = importlib.import_module("frr_northbound_pb2")
    services = importlib.import_module("frr_northbound_pb2_grpc")

    class Stock:
        def __init__(self, router):
            self.stub = services.NorthboundStub(router.channel())

        def execute(self, rpc, pairs):
            path = f"/ietf-i2rs-rib:{rpc}"
            request = messages.ExecuteRequest(path=path, input=[
                messages.PathValue(path=f"{path}/{leaf}", value=str(value))
                for leaf, value in pairs.items()])
            return {pair.path.removeprefix(f"{path}/"): pair.value
                    for pair in self.stub.Execute(request).output}

        def get(self, path):
            (reply,) = self.stub.Get(messages.GetRequest(type="STATE", path=[path]))
            return json.loads(reply.data.data)

    return Stock


def entry(index, family, prefix, nexthop_id):
    at = f"routes/route-list[route-index='{index}']"
    return {f"{at}/match/{family}/dest-{family}-prefix": prefix,
            f"{at}/route-attributes/route-preference": 10,
            f"{at}/route-attributes/local-only": "false",
            f"{at}/nexthop/nexthop-id": nexthop_id}


@pytest.mark.parametrize("family", ["ipv4", "ipv6"])
def test_ping_follows_the_routes(lab, stock, family):
    rib = f"default:{family}"
    (far, far_prefix), (near, near_prefix) = FAR[family], NEAR[family]
    hops = [(lab.r1, lab.r2, far_prefix), (lab.r2, lab.r3, far_prefix),
            (lab.r3, lab.r2, near_prefix), (lab.r2, lab.r1, near_prefix)]
    assert not lab.r1.ping(far, near)

    for router in lab.routers:
        assert stock(router).execute("rib-add", {
            "name": rib, "address-family": f"ietf-i2rs-rib:{family}-address-family"
        }) == {"result": "true"}
    for index, (router, peer, prefix) in enumerate(hops):
        gateway = getattr(peer.port(router.name), family)
        added = stock(router).execute("nh-add", {
            "rib-name": rib, f"nexthop-base/{family}-address": gateway})
        assert stock(router).execute("route-add", {
            "rib-name": rib, **entry(index, family, prefix, added["nexthop-id"])
        }) == {"success-count": "1", "failed-count": "0"}
    wait_for(lambda: lab.r1.ping(far, near))

    tree = stock(lab.r1).get(f"/ietf-i2rs-rib:routing-instance/rib-list[name='{rib}']")
    (route,) = tree["ietf-i2rs-rib:routing-instance"]["rib-list"][0]["route-list"]
    assert route["match"] == {family: {f"dest-{family}-prefix": far_prefix}}
    assert route["route-status"]["route-installed-state"] == "installed"
    shown = lab.r1.vtysh_json(f"show {'ip' if family == 'ipv4' else 'ipv6'} route i2rs json")
    assert [(each["protocol"], each["distance"], each["installed"])
            for each in shown[far_prefix]] == [("i2rs", 10, True)]

    assert stock(lab.r2).execute("route-delete", {
        "rib-name": rib, "routes/route-list[route-index='1']/route-index": 1
    }) == {"success-count": "1", "failed-count": "0"}
    wait_for(lambda: not lab.r1.ping(far, near))


def test_nested_output_and_error_text(lab, stock):
    client = stock(lab.r1)
    output = client.execute("route-add", {"rib-name": "absent", "return-failure-detail": "true",
                                          **entry(7, "ipv4", "203.0.113.0/24", 1)})
    failed = "failure-detail/failed-routes[route-index='7']"
    assert output[f"{failed}/error-code"] == "100"
    assert output[f"{failed}/frr-i2rs:error-message"] == 'there is no RIB "absent"'

    with pytest.raises(grpc.RpcError) as refusal:
        client.execute("rib-add", {"name": "default"})
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "address-family" in refusal.value.details()
