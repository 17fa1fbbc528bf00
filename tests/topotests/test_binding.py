# SPDX-License-Identifier: GPL-2.0-or-later
"""The five rules that bind a RIB to a VRF, for RIBs from RPCs and from configuration.

This kernel has only the default VRF, so a RIB that is bound to another shows it by staying idle.
"""

import pytest
from i2rs import Error, Refused
from i2rs.model import route, special
from i2rslab import Lab
from i2rslab.config import (block, instance, refusal, reset, rib_config, running, write_file)
from i2rslab.state import forwards_by, route_status, settle

PREFIX = "192.0.2.0/24"
ROUTE = route(1, PREFIX, special("discard"))


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        lab.router("r1", ["zebra", "i2rsd"])
        yield lab.start()


@pytest.fixture
def r1(lab):
    yield lab.r1
    reset(lab.r1)


def by_rpc(router, name, **options):
    router.client.rib_add(name, **options)
    router.client.route_add(name, [ROUTE])


def by_configuration(router, name, **options):
    router.client.configure(instance(rib_config(name, routes=[ROUTE], **options)))


def vrf_of(router, name):
    """The RIB's VRF, after checking that its route is in the kernel only if that is the default."""
    settle(router)
    vrf = router.client.rib_leaf(name, "frr-i2rs:vrf")
    if vrf == "default":
        assert forwards_by(router, PREFIX) == {"blackhole"}
    else:
        assert forwards_by(router, PREFIX) == set()
        assert route_status(router, name, 1)["frr-i2rs:unresolved-reason"] == "vrf-absent"
    return vrf


@pytest.mark.parametrize("add", [by_rpc, by_configuration])
@pytest.mark.parametrize("name, leaf, settings, vrf", [
    ("default", "red", ["bind rib default vrf blue", "bind unbound vrf green"], "red"),
    ("main", "default", ["bind rib main vrf blue"], "default"),
    ("default", None, ["bind rib default vrf blue", "bind unbound vrf green"], "blue"),
    ("my rib", None, ["bind rib my%20rib vrf default"], "default"),
    ("default:more", None, ["bind rib default vrf blue", "bind unbound vrf green"], "default"),
    ("red:ipv4", None, ["bind unbound vrf green"], "green"),
    ("main", None, ["bind unbound vrf default"], "default"),
], ids=["1", "1-default", "2", "2-default", "3", "4", "4-default"])
def test_the_first_rule_that_applies_decides(r1, add, name, leaf, settings, vrf):
    r1.configure("\n".join(["i2rs", *settings]))
    add(r1, name, vrf=leaf)
    assert vrf_of(r1, name) == vrf


@pytest.mark.parametrize("name", ["main", "red:ipv4", "defaults"])
def test_a_rib_that_no_rule_binds_is_refused_with_the_remedy(r1, name):
    remedy = '"bind rib NAME vrf VRF" under "i2rs"'
    with pytest.raises(Refused, match=remedy):
        by_rpc(r1, name)
    with pytest.raises(Error, match=remedy):
        by_configuration(r1, name)
    assert remedy in refusal(r1, f"rib {name} ipv4")
    assert running(r1) == ""


def test_bindings_read_back_and_can_be_removed(r1):
    bindings = {"rib": [{"name": "a b", "vrf": "red"}], "unbound-vrf": "blue"}
    r1.client.configure({"frr-i2rs:i2rs": {"bindings": bindings}})
    for kind in "CONFIG", "STATE":
        assert r1.client.get("/frr-i2rs:i2rs/bindings", kind) == {
            "frr-i2rs:i2rs": {"bindings": bindings}}
    assert running(r1) == block("""
        i2rs
         bind rib a%20b vrf red
         bind unbound vrf blue
        exit
        """)

    r1.configure("i2rs\nno bind rib a%20b\nno bind unbound")
    assert running(r1) == ""
    with pytest.raises(Refused, match="bound to no VRF"):
        by_rpc(r1, "a b")


def test_bad_bindings_are_refused(r1):
    assert "bad vrf" in refusal(r1, "bind rib a vrf " + "v" * 36)
    assert "limit of 35 bytes" in refusal(r1, "bind unbound vrf " + "%C3%A9" * 20)
    assert "limit of 255 bytes" in refusal(r1, f"bind rib {'r' * 256} vrf red")
    assert "quotation mark" in refusal(r1, "bind rib %22%27 vrf red")
    assert running(r1) == ""


@pytest.mark.parametrize("add, vrf", [(by_rpc, "default"), (by_configuration, "red")])
def test_a_new_binding_moves_only_configured_ribs(r1, add, vrf):
    r1.configure("i2rs\nbind rib main vrf default")
    add(r1, "main")
    assert vrf_of(r1, "main") == "default"
    r1.configure("i2rs\nbind rib main vrf red")
    assert vrf_of(r1, "main") == vrf


def test_a_binding_stays_while_a_configured_rib_needs_it(r1):
    r1.configure("i2rs\nbind rib main vrf default")
    by_configuration(r1, "main")
    message = refusal(r1, "no bind rib main")
    assert 'RIB "main" is bound to no VRF' in message and message.count('RIB "main"') == 1

    r1.client.route_add("main", [route(2, "198.51.100.0/24", special("discard"))])
    assert "(anonymous) uses it" in refusal(r1, "bind rib main vrf red")
    assert vrf_of(r1, "main") == "default"


def test_a_file_may_name_a_rib_after_a_vrf_that_is_yet_to_come(r1):
    text = block(f"""
        i2rs
         rib red:ipv4 ipv4
          route 1 {PREFIX} discard
         exit
        exit
        """)
    r1.run(["vtysh", "-f", write_file(r1, text)])
    assert vrf_of(r1, "red:ipv4") == "red"
    assert running(r1) == text

    # Now a restart before the VRF exists would choose differently, so the VRF is spelt out.
    r1.configure("i2rs\nbind unbound vrf default")
    assert vrf_of(r1, "red:ipv4") == "red"
    assert " rib red:ipv4 ipv4 vrf red\n" in running(r1)
    r1.vtysh("write")
    r1.restart(empty=True)
    assert vrf_of(r1, "red:ipv4") == "red"
