# SPDX-License-Identifier: GPL-2.0-or-later
"""BFD fails a member over when its link stays up but its neighbour is dead."""

import pytest
from i2rs import Refused
from i2rs.model import address, protection, route
from i2rslab import Lab, count_flows, wait_for
from i2rslab.state import Events, clear, forwards_by, nexthop_state

RIB, PREFIX, HOST = "default", "192.0.2.0/24", "192.0.2.1"
PRIMARY, STANDBY, FAR = "10.0.1.2", "10.0.2.2", "172.16.0.2"
DAEMONS = ["mgmtd", "zebra", "bfdd"]

PROFILE = """
bfd
 profile quick
  receive-interval 100
  transmit-interval 100
  detect-multiplier 10
"""
PEERS = f"""
 peer 10.0.1.1
  profile quick
 peer 10.0.1.1 multihop local-address {FAR}
  profile quick
"""


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", [*DAEMONS, "i2rsd"], PROFILE)
        lab.link(r1, lab.host("src"), "10.0.0.0/24")
        lab.link(r1, lab.router("r2", DAEMONS, PROFILE + PEERS, loopback=[f"{FAR}/32"]),
                 "10.0.1.0/24")
        lab.link(r1, lab.host("spare"), "10.0.2.0/24")
        lab.start()
        r1.ip(f"route add {FAR} via {PRIMARY}")
        yield lab


@pytest.fixture
def r1(lab):
    lab.r1.client.rib_add(RIB)
    yield lab.r1
    clear(lab.r1)
    wait_for(lambda: sessions(lab.r1), [])


def sessions(router):
    return router.vty_json("bfdd", "show bfd peers json")


def guarded(gateway, **options):
    return address(gateway) | {"frr-i2rs:bfd": {"profile": "quick", **options}}


@pytest.mark.parametrize("primary", [
    guarded(PRIMARY),
    guarded(FAR, **{"multi-hop": True}),
    guarded(FAR, **{"multi-hop": True, "source": "10.0.1.1"}),
], ids=["single-hop", "multi-hop", "multi-hop-with-source"])
def test_failover_under_a_drop(lab, r1, primary):
    near, spare = lab.r2.port("r1"), lab.spare.port("r1")
    r1.client.nh_add(RIB, primary, id=1)
    r1.client.nh_add(RIB, address(STANDBY), id=2)
    r1.client.route_add(RIB, [route(1, PREFIX, protection({1: 1, 2: 2}))])
    wait_for(lambda: forwards_by(r1, PREFIX), {PRIMARY})
    wait_for(lambda: [(each["multihop"], each["remote-receive-interval"], each["receive-interval"])
                      for each in sessions(r1)],
             [("multi-hop" in primary["frr-i2rs:bfd"], 100, 100)])

    with Events(r1) as events:
        lab.r2.run("nft -f -", "table inet dead { chain in { type filter hook input priority 0;"
                               " policy drop; }; }")
        wait_for(lambda: forwards_by(r1, PREFIX), {STANDBY})
        assert nexthop_state(r1, RIB, 1) == "bfd-down"
        assert count_flows(lab.src, HOST, [near, spare], 50) == {near: 0, spare: 50}

        lab.r2.run("nft delete table inet dead")
        wait_for(lambda: forwards_by(r1, PREFIX), {PRIMARY})
        assert count_flows(lab.src, HOST, [near, spare], 50) == {near: 50, spare: 0}
        assert events.of_nexthop(1) == ["unresolved", "resolved"]
        assert events.of_route(1) == []


def test_nexthops_share_a_session(r1):
    first, second = (r1.client.nh_add(RIB, guarded(PRIMARY)) for _ in range(2))
    wait_for(lambda: nexthop_state(r1, RIB, second), "resolved")
    with pytest.raises(Refused, match='with profile "quick"'):
        r1.client.nh_add(RIB, guarded(PRIMARY, profile="other"))

    r1.client.nh_delete(RIB, first)
    assert [each["status"] for each in sessions(r1)] == ["up"]


def test_a_neighbour_that_never_answers_is_never_used(r1):
    r1.client.nh_add(RIB, guarded(STANDBY), id=1)
    wait_for(lambda: [each["peer"] for each in sessions(r1)], [STANDBY])
    assert nexthop_state(r1, RIB, 1) == "bfd-down"


def test_sessions_return_after_zebra_restarts(r1):
    r1.client.nh_add(RIB, guarded(PRIMARY), id=1)
    r1.client.route_add(RIB, [route(1, PREFIX, 1)])
    wait_for(lambda: forwards_by(r1, PREFIX), {PRIMARY})
    r1.restart("zebra")
    wait_for(lambda: forwards_by(r1, PREFIX), {PRIMARY})
