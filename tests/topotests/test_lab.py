# SPDX-License-Identifier: GPL-2.0-or-later
"""The harness itself: its measurements are true, and its checks can fail."""

import signal

import pytest
from i2rslab import Lab, Traffic, count_flows, wait_for


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["mgmtd", "zebra", "staticd", "i2rsd"], config="""
            ip route 192.0.2.0/24 10.0.2.2
            ip route 192.0.2.0/24 10.0.3.2
            ipv6 route 2001:db8:99::/48 2001:db8:2::2
        """)
        for n in 1, 2, 3:
            host = lab.host(f"h{n}", loopback=["192.0.2.1/32"] if n > 1 else [])
            lab.link(r1, host, f"10.0.{n}.0/24", f"2001:db8:{n}::/64")
        lab.start()
        wait_for(lambda: len(r1.routes("192.0.2.0/24")[0]["nexthops"]), 2)
        yield lab


def test_each_node_has_its_own_view(lab):
    assert lab.h1.run("hostname") == lab.h1.gear.cmd_raises("hostname") == "h1\n"
    interfaces = lab.h1.run("ls /sys/class/net").split()
    assert "h1-r1" in interfaces and "r1-h1" not in interfaces


def test_ping(lab):
    far = lab.h2.port("r1")
    assert lab.h1.ping(far.ipv4)
    assert lab.h1.ping(far.ipv6)
    assert lab.r1.ping(f"{far.link_local}%{far.peer}")
    assert not lab.h1.ping("198.51.100.1")


def test_tables(lab):
    wait_for(lambda: lab.r1.routes("2001:db8:99::/48")[0]["dev"], "r1-h2")
    assert lab.r1.routes("table 77") == []
    assert any("group" in nexthop for nexthop in lab.r1.nexthops())
    command = "show ip route 192.0.2.0/24 json"
    for routes in lab.r1.vtysh_json(command), lab.r1.vty_json("zebra", command):
        assert routes["192.0.2.0/24"][0]["protocol"] == "static"
    with pytest.raises(AssertionError, match="Unknown command"):
        lab.r1.configure("no such command")


def test_flows_are_counted_where_they_arrive(lab):
    back, left, right = (lab[name].port("r1") for name in ("h1", "h2", "h3"))
    counts = count_flows(lab.h1, "192.0.2.1", [back, left, right], 2000)
    assert counts[back] == 0 and counts[left] + counts[right] == 2000
    assert 800 < counts[left] < 1200
    assert count_flows(lab.h1, "2001:db8:99::1", [left, right], 10) == {left: 10, right: 0}


def test_traffic_counts_loss(lab):
    far = lab.h2.port("r1")
    with Traffic(lab.h1, far.ipv4, [far]) as traffic, lab.r1.frozen("zebra", "i2rsd"):
        traffic.send_more()
    assert traffic.sent >= 100 and (traffic.lost, traffic.duplicated) == (0, 0)

    with Traffic(lab.h1, far.ipv4, [far]) as traffic:
        lab.r1.ip(f"route add blackhole {far.ipv4}")
        traffic.send_more(50)
        lab.r1.ip(f"route del blackhole {far.ipv4}")
    assert 49 <= traffic.lost < traffic.sent


def test_capture(lab):
    far = lab.h2.port("r1")
    with far.capture() as capture:
        lab.h1.run(f"ping -c1 -p c0ffee {far.ipv4}")
    (request,) = capture.frames(bytes.fromhex("c0ffee"))
    assert request[:6].hex(":") == far.mac


def test_restart(lab):
    before = lab.r1.pid()
    lab.r1.kill()
    lab.r1.start()
    assert lab.r1.pid() != before
    assert int(lab.r1.run("cat /run/frr/i2rsd.pid")) == lab.r1.pid()


def test_a_crash_is_reported(lab):
    lab.r1.send_signal("i2rsd", signal.SIGSEGV)
    (problem,) = wait_for(lab.r1.take_problems)
    assert "i2rsd ended with status" in problem
    lab.r1.start()


def test_a_leak_is_reported(lab):
    lab.r1.run("echo 'i2rsd: memstats:  Route : 1 * 64' >>i2rsd.log")
    lab.r1.restart()
    with pytest.raises(pytest.fail.Exception, match="leaked memory"):
        lab.check()


def test_wait_for_says_what_it_saw():
    with pytest.raises(AssertionError, match=r"(?s)lambda: 1 \+ 1.*last result: 2.*expected: 3"):
        wait_for(lambda: 1 + 1, 3, timeout=0)
