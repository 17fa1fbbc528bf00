# SPDX-License-Identifier: GPL-2.0-or-later
"""Configuration as text: vtysh, show running-config, files, restarts and frr-reload.py."""

import pytest
from i2rs import INSTANCE, Error
from i2rs.model import address, load_balance, nexthop, route, special
from i2rslab import Lab, wait_for
from i2rslab.config import block, instance, refusal, reset, rib_config, running, write_file
from i2rslab.state import PROTOCOL, Events, forwards_by, settle

A, B = "10.0.1.2", "10.0.2.2"

EVERYTHING = block("""
    i2rs
     bind rib odd%20%21%23%3F%7C%27%C3%A9 vrf default
     instance-name my%20router
     lookup-limit 8
     rib default ipv4
      nexthop 7 via 10.0.1.2
      route 9 10.9.0.0/16 nexthop 8 via 10.0.2.2 interface r1-b
      nexthop 2 load-balance 7:1,8:3 sharable
      nexthop 9 discard exclusive
      nexthop 1 protection 2:1,9:2
      nexthop 3 via 10.7.7.7 interface r1-a onlink
      nexthop 4 via 10.0.1.9 bfd multi-hop source 10.0.1.1 profile fast
      nexthop 20 encap vxlan vni 7 10.0.1.2 source 10.0.1.1 ttl 9
      nexthop 21 interface r1-a
      nexthop 22 chain 20,21
      nexthop 23 replicate 7,8
      route 1 10.1.0.0/16 nexthop 1 preference 5 local-only metric 1 tag 2 application-tag 3
      route 2 10.2.0.0/16 reference 7
      route 3 10.3.0.0/16 interface r1-a
      route 4 10.4.0.0/16 discard-with-error
      route 5 10.5.0.0/16 via 2001:db8:1::2
      route 6 10.6.0.0/16 receive
      route 7 10.7.0.0/16 cos-value
      route 10 from 10.10.0.0/16 via 10.0.1.2
      route 11 10.11.0.0/16 from 10.12.0.0/16 nexthop 7
      route 12 iif r1-b discard
      route 13 10.13.0.0/16 lookup odd%20%21%23%3F%7C%27%C3%A9
      route 14 10.14.0.0/16 nexthop 22
      route 15 10.15.0.0/16 nexthop 23
      route 16 10.16.0.0/16 interface r1-b mac 02:00:00:00:00:02
      route 17 10.17.0.0/16 tunnel vxlan vx0
      route 18 10.18.0.0/16 encap vxlan vni 8 2001:db8:1::2 source 2001:db8:1::1 hop-limit 5
      route 18446744073709551615 10.8.0.0/16 load-balance 7:0,8:0
      nexthop-list 8
     exit
     rib default:ipv6 ipv6 rpf-check
      route 1 2001:db8:a::/48 via fe80::1 interface r1-a
      route 2 2001:db8:b::/48 from 2001:db8:c::/48 via 2001:db8:1::2
     exit
     rib default:mac mac
      route 1 mac 02:00:00:00:00:01 interface r1-a
     exit
     rib later ipv4 vrf red table 20
     exit
     rib odd%20%21%23%3F%7C%27%C3%A9 ipv4 table 10
      route 0 0.0.0.0/0 discard
     exit
    exit
    """)


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("a"), "10.0.1.0/24", "2001:db8:1::/64")
        lab.link(r1, lab.host("b"), "10.0.2.0/24")
        yield lab.start()


@pytest.fixture
def r1(lab):
    yield lab.r1
    reset(lab.r1)


def load(router, text):
    router.run(["vtysh", "-f", write_file(router, text)])


def reload(router, text):
    router.run(["/usr/lib/frr/frr-reload.py", "--reload", "--stdout", write_file(router, text)])


def kernel(router):
    return sorted((each["dst"], each.get("from", ""), each.get("table", ""), each.get("type", ""))
                  for family in (4, 6)
                  for each in router.routes(f"table all proto {PROTOCOL}", family))


def snapshot(router):
    settle(router)
    return running(router), router.client.get("/", "CONFIG"), kernel(router)


@pytest.fixture
def everything(r1):
    load(r1, EVERYTHING)
    found = snapshot(r1)
    assert found[0] == EVERYTHING
    assert forwards_by(r1, "10.1.0.0/16") == {A, B}
    return found


def test_lines_can_be_committed_and_removed_one_at_a_time(r1, everything):
    reset(r1)
    r1.configure(EVERYTHING)
    assert snapshot(r1) == everything

    lines = EVERYTHING.partition(" rib default ipv4\n")[2].partition(" exit")[0].splitlines()
    r1.configure("\n".join(["i2rs", "rib default", *("no" + each for each in reversed(lines))]))
    assert " rib default ipv4\n exit\n" in running(r1)


def test_what_grpc_commits_survives_write_and_restart(r1, everything):
    reset(r1)
    r1.client.configure(everything[1])
    r1.client.rib_add("default:ephemeral")
    assert snapshot(r1) == everything

    r1.vtysh("write")
    assert "ephemeral" not in r1.run("cat /etc/frr/frr.conf")
    r1.client.rib_delete("default:ephemeral")
    r1.restart()
    wait_for(lambda: snapshot(r1), everything)


def test_the_daemons_own_file_is_read_before_zebra_is_there(r1, everything):
    path = write_file(r1, r1.vty("i2rsd", "show running-config"))
    reset(r1)
    r1.stop("i2rsd")
    r1.stop("zebra")
    # A daemon reads its own file only if there is no integrated one.
    r1.run("mv /etc/frr/frr.conf /etc/frr/frr.conf.away")
    r1.start("i2rsd", "-f", path, wait=False)
    wait_for(lambda: r1.execute(["vtysh", "-c", "show running-config"]).stdout.count(EVERYTHING))
    r1.run("mv /etc/frr/frr.conf.away /etc/frr/frr.conf")

    r1.start("zebra")
    wait_for(lambda: snapshot(r1), everything, timeout=60)


def test_reload_adds_keeps_and_removes_everything(r1, everything):
    reload(r1, "hostname r1\n")
    assert snapshot(r1)[::2] == ("", [])
    reload(r1, EVERYTHING)
    assert snapshot(r1) == everything
    assert "i2rs" not in r1.run(["/usr/lib/frr/frr-reload.py", "--test", "/etc/frr/candidate.conf"]
                                ).replace("-i2rsd", "")


def test_reload_changes_lines_in_place(r1):
    def text(*lines):
        return "\n".join(["i2rs", *lines, "exit", ""])

    kept = "  route 1 10.1.0.0/16 nexthop 1"
    load(r1, text(" lookup-limit 5", " rib default ipv4", f"  nexthop 1 via {A}",
                  f"  nexthop 2 via {A}", "  nexthop 3 reference 2", kept,
                  "  route 2 10.2.0.0/16 nexthop 3", "  route 3 10.3.0.0/16 discard", " exit",
                  " rib gone ipv4 vrf red", " exit",
                  " rib moved ipv4 vrf red", "  route 4 10.4.0.0/16 discard", " exit"))
    after = text(" lookup-limit 6", " rib default ipv4", f"  nexthop 1 via {B}", kept,
                 "  route 2 10.2.0.0/16 nexthop 1", " exit",
                 " rib moved ipv4 vrf default", "  route 4 10.4.0.0/16 discard", " exit")
    settle(r1)

    with Events(r1) as events:
        reload(r1, after)
        wait_for(lambda: events.of_route(3), ["deleted"])
        settle(r1)
    assert running(r1) == after
    assert [forwards_by(r1, f"10.{i}.0.0/16") for i in (1, 2, 3, 4)] == [
        {B}, {B}, set(), {"blackhole"}]
    assert events.of_route(1) == [] and "deleted" not in events.of_route(2)


def test_a_file_is_one_commit(r1):
    routes = [f"  route {i} 10.{100 + i // 256}.{i % 256}.0/24 nexthop 1" for i in range(5100)]
    head = ["i2rs", " rib default ipv4", *routes]

    result = r1.execute(["vtysh", "-f", write_file(r1, "\n".join([*head, ""]))])
    assert result.returncode and "there is no nexthop 1" in result.stdout + result.stderr
    assert running(r1) == ""

    load(r1, "\n".join([*head, f"  nexthop 1 via {A}", ""]))
    settle(r1)
    assert len(kernel(r1)) == 5100


def test_no_other_commit_can_undo_a_file_that_is_being_read(r1):
    with r1.popen(["vtysh", "--no-fork", "-f", "/dev/stdin"], stdin=-1) as vtysh:
        vtysh.stdin.write(b"i2rs\n rib default ipv4\n")
        vtysh.stdin.flush()
        wait_for(lambda: "locked" in refusal(r1))
        with pytest.raises(Error, match="locked"):
            r1.client.configure(instance(lookup_limit=3))
    assert vtysh.returncode == 0
    assert running(r1) == "i2rs\n rib default ipv4\n exit\nexit\n"


def test_mistakes_in_vtysh_are_explained_and_change_nothing(r1):
    r1.client.configure(instance(rib_config(
        nexthops={1: address(A), 2: load_balance({1: 1})},
        routes=[route(1, "10.1.0.0/16", nexthop(special("discard"), 3))])))
    before = snapshot(r1)

    for commands, cause in [
        (["rib new"], "needs its family"),
        (["rib %22%27 ipv4"], "quotation mark"),
        (["rib 100% ipv4"], "write %25"),
        (["rib default ipv6"], "nexthop 1: wrong address family"),
        (["rib default", "route one 10.2.0.0/16 discard"], "bad route-index"),
        (["rib default", "no route one"], "bad route-index"),
        (["rib default", "route 1 10.1.0.0/16 nexthop 9"], "there is no nexthop 9"),
        (["rib default", "nexthop 2 load-balance 1:1,1:2"], "twice"),
        (["rib default", "no nexthop 1"], "nexthop 2: there is no nexthop 1"),
    ]:
        assert cause in refusal(r1, *commands)
    assert snapshot(r1) == before
    assert r1.client.get(f"{INSTANCE}/lookup-limit", "CONFIG") == {}
