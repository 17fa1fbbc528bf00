# SPDX-License-Identifier: GPL-2.0-or-later
"""Restarts of i2rsd: what was acknowledged returns, and forwarding does not stop."""

import itertools
import random
import signal
import threading
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from i2rs import INSTANCE, Error, Refused, model
from i2rs.model import address, batch, bulk, load_balance, lookup, ref, route, route_body, special
from i2rs.tree import failures, refusal, ribs
from i2rslab import Lab, Traffic, wait_for
from i2rslab.router import JOURNAL
from i2rslab.state import (INSTALLED, PROTOCOL, clear, forwards_by, our_groups, route_state,
                           settle)
from matching import leftovers

RIB, RIB6 = "default", "default:ipv6"
A, B, A6 = "10.0.1.2", "10.0.2.2", "2001:db8:1::2"
PREFIX = "192.0.2.0/24"
PEER = "bfd\n peer 10.0.2.1\n"


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "bfdd", "i2rsd"])
        lab.link(r1, lab.host("src"), "10.0.0.0/24", "2001:db8::/64")
        lab.link(r1, lab.host("a"), "10.0.1.0/24", "2001:db8:1::/64")
        lab.link(r1, lab.router("b", ["zebra", "bfdd"], PEER), "10.0.2.0/24")
        yield lab.start()


@pytest.fixture
def r1(lab):
    lab.r1.client.rib_add(RIB)
    yield lab.r1
    lab.r1.run("truncate -s 0 /etc/frr/frr.conf")
    lab.r1.configure("no i2rs")
    clear(lab.r1)


def summary(router):
    return router.vty_json("i2rsd", "show i2rs summary json")


def complete(router):
    wait_for(lambda: summary(router)["restart"]["phase"], "complete", timeout=120)
    settle(router)


def start(router, **options):
    router.start(**options)
    complete(router)


def indexes(router):
    return {int(each["route-index"]) for each in router.client.routes(RIB)}


def host(number):
    return f"100.{64 + (number >> 16)}.{number >> 8 & 255}.{number & 255}/32"


def add_hosts(router, count, via):
    for reply in router.client.pipeline(
            ("route-add-bulk", bulk(RIB, at, map(host, range(at, at + 1000)), route_body(via)))
            for at in range(0, count, 1000)):
        assert not refusal(reply.output)


def in_kernel(router):
    routes = [router.routes(f"table all proto {PROTOCOL}", family) for family in (4, 6)]
    return sum(routes, []) + our_groups(router)


def read(router):
    return router.call(Path(JOURNAL).read_bytes)


def write(router, content):
    router.call(Path(JOURNAL).write_bytes, content)


def program_variety(router):
    client = router.client
    client.rib_add(RIB6, "ipv6", rpf_check=True)
    client.rib_add("t", vrf="default", table_id=100)
    client.rib_add("later", vrf="absent")
    one, two, spare = (client.nh_add(RIB, address(each)) for each in (A, B, B))
    client.nh_delete(RIB, spare)
    client.nh_add(RIB, load_balance({one: 1, two: 3}), id=9, sharing=True)
    client.route_add(RIB, [route(8, PREFIX, one)])
    client.route_add(RIB, [
        route(1, PREFIX, ref(two)),
        route(2, "192.0.3.0/24", 9, 5, True, metric=3, tag=4, application_tag=5),
        route(3, "192.0.4.0/24", model.nexthop(address(B), id=20)),
        route(4, "192.0.5.0/24", address("192.0.2.9")),
        route(5, model.match(src="172.16.0.0/24"), address(A)),
        route(6, "192.0.6.0/24", lookup("t"))])
    client.route_add("t", [route(1, "192.0.6.0/24", address(A))])
    client.route_add(RIB6, [route(1, model.match("2001:db8:9::/48", "2001:db8::/64"), address(A6))])
    settle(router)
    return spare


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT],
                         ids=lambda number: number.name)
def test_everything_reads_back_the_same(r1, number):
    last_id = program_variety(r1)
    before, boots = r1.client.get(INSTANCE), summary(r1)["bootCount"]
    counts = len(in_kernel(r1)), len(leftovers(r1))
    assert all(counts)

    r1.stop("i2rsd", number)
    wait_for(lambda: (len(in_kernel(r1)), len(leftovers(r1))),
             (0, 0) if number == signal.SIGINT else counts)
    start(r1)

    wait_for(lambda: r1.client.get(INSTANCE), before)
    wait_for(lambda: (len(in_kernel(r1)), len(leftovers(r1))), counts)
    assert summary(r1)["bootCount"] == boots + 1
    assert forwards_by(r1, PREFIX) == {A}, "the first written wins the tie"
    assert r1.client.nh_add(RIB, address(A)) == last_id + 1
    r1.client.route_delete(RIB, [3])
    with pytest.raises(Refused, match="no nexthop 20"):
        r1.client.nh_delete(RIB, 20)


def test_kills_lose_no_acknowledged_write(r1):
    """Two requests add ten routes each, and the third deletes those of the first."""
    chance, numbers = random.Random(1), itertools.count()
    present, sent = set(), []

    def requests():
        for number in numbers:
            adds = number % 3 != 2
            first = 10 * (number if adds else number - 2) % 3000
            sent.append((adds, set(range(first, first + 10))))
            yield ("route-add", batch(RIB, [route(n, host(n), address(A)) for n in sent[-1][1]])) \
                if adds else ("route-delete", batch(RIB, sent[-1][1]))

    def outcomes(routes):
        yield routes
        for adds, these in sent:
            routes = routes | these if adds else routes - these
            yield routes

    for _ in range(50):
        killer = threading.Timer(chance.uniform(0, 0.02), r1.send_signal, ["i2rsd", signal.SIGKILL])
        with suppress(Error):
            for count, _ in enumerate(r1.client.pipeline(requests())):
                adds, these = sent.pop(0)
                present = present | these if adds else present - these
                if not count:
                    killer.start()
        killer.join()
        r1.kill()
        r1.start()
        # Of the requests that had no answer, the first few may have been applied, each whole.
        found = indexes(r1)
        assert found in outcomes(present)
        present = found
        sent.clear()

    complete(r1)
    assert len(present) > 100
    wait_for(lambda: {each["dst"] + "/32" for each in r1.routes(f"proto {PROTOCOL}")},
             set(map(host, present)))
    wait_for(lambda: len(our_groups(r1)), 1)


def test_a_large_table_loses_no_packet(lab, r1):
    add_hosts(r1, 100_000, address(A))
    r1.client.rib_add(RIB6, "ipv6")
    r1.client.route_add(RIB6, [route(1, "2001:db8:9::/48", address(A6))])
    r1.client.route_add(RIB, [
        route(200_000, "0.0.0.0/0", special("discard")),
        route(200_001, PREFIX, special("discard"), 20),
        route(200_002, PREFIX, address("100.64.0.7"), 10),
        route(200_003, model.match("198.51.100.0/24", "10.0.0.0/24"), address(A)),
        route(200_004, "203.0.113.0/24", model.vxlan("10.0.1.1", A, 7))])
    settle(r1)
    old = {each["id"] for each in our_groups(r1)}

    targets = ["100.64.0.1", "100.65.134.159", "2001:db8:9::1", "192.0.2.1", "198.51.100.1",
               "203.0.113.1"]
    with ExitStack() as stack:
        streams = {each: stack.enter_context(Traffic(lab.src, each, [lab.a.port("r1")], rate=200))
                   for each in targets}
        r1.kill()
        start(r1)
        wait_for(lambda: not old & {each["id"] for each in our_groups(r1)})

    assert {each: stream.lost for each, stream in streams.items()} == dict.fromkeys(targets, 0)
    assert len(our_groups(r1)) == len(old)
    assert summary(r1)["installedRoutes"] == 100_005


def test_a_path_under_bfd_is_not_given_up(lab, r1):
    r1.client.nh_add(RIB, model.bfd(address(B)), id=1)
    r1.client.route_add(RIB, [route(1, PREFIX, 1, 1), route(2, PREFIX, special("discard"), 2)])
    wait_for(lambda: forwards_by(r1, PREFIX), {B})

    with Traffic(lab.src, "192.0.2.1", [lab.b.port("r1")], rate=200) as traffic:
        r1.stop()
        wait_for(lambda: r1.vty_json("bfdd", "show bfd peers json"), [])
        start(r1)
    assert traffic.lost == 0
    assert route_state(r1, RIB, 1) == INSTALLED


CONFIGURATION = """
i2rs
 restart-time 60
 rib kept ipv4 vrf default
  nexthop 1 via 10.0.1.2
  route 1 192.0.3.0/24 nexthop 1
 exit
exit
"""


def test_configuration_may_come_late(r1):
    r1.configure(CONFIGURATION)
    assert "\n restart-time 60\n" in r1.vtysh("show running-config")
    r1.client.route_add("kept", [route(2, PREFIX, 1)])
    settle(r1)
    before = r1.client.get(INSTANCE)

    for _ in range(2):
        r1.kill()
        r1.start()
        wait_for(lambda: route_state(r1, "kept", 2)[0], "active")
        assert summary(r1)["restart"]["phase"] != "complete"
        assert forwards_by(r1, "192.0.3.0/24") == forwards_by(r1, PREFIX) == {A}

    r1.call(Path("/etc/frr/frr.conf").write_text, CONFIGURATION)
    r1.load_configuration()
    complete(r1)
    assert r1.client.get(INSTANCE) == before
    assert forwards_by(r1, "192.0.3.0/24") == {A}

    # A RIB that is no longer configured stays for its clients, and can be deleted.
    r1.call(Path("/etc/frr/frr.conf").write_text, "i2rs\n restart-time 60\n")
    r1.kill()
    start(r1)
    wait_for(lambda: forwards_by(r1, "192.0.3.0/24"), set())
    assert route_state(r1, "kept", 2) == INSTALLED
    r1.client.route_delete("kept", [2])
    r1.vtysh("i2rs rib delete kept")


@pytest.mark.parametrize("seconds", [0, 1])
def test_routes_go_if_it_does_not_return(r1, seconds):
    r1.configure(f"i2rs\nrestart-time {seconds}")
    program_variety(r1)
    r1.kill()
    wait_for(lambda: in_kernel(r1), [])
    start(r1)
    assert forwards_by(r1, PREFIX) == {A}


def test_starting_empty_leaves_no_orphan(r1):
    program_variety(r1)
    r1.stop()
    assert in_kernel(r1) and leftovers(r1)
    start(r1, empty=True)
    assert ribs(r1.client.get(INSTANCE)) == []
    wait_for(lambda: in_kernel(r1) + leftovers(r1), [])


def test_zebra_stops_while_it_keeps_routes(r1):
    r1.client.route_add(RIB, [route(1, PREFIX, address(A))])
    settle(r1)
    r1.kill()
    r1.stop("zebra")
    assert in_kernel(r1) == []
    r1.start("zebra")
    start(r1)
    assert forwards_by(r1, PREFIX) == {A}


def test_a_torn_tail_is_dropped(r1):
    for index in 1, 2:
        r1.client.route_add(RIB, [route(index, host(index), address(A))])
    settle(r1)
    r1.kill()
    write(r1, read(r1)[:-3])
    start(r1)
    assert indexes(r1) == {1}
    assert "unfinished write" in r1.log()
    wait_for(lambda: forwards_by(r1, host(2)), set())

    r1.client.route_add(RIB, [route(3, host(3), address(A))])
    r1.kill()
    start(r1)
    assert indexes(r1) == {1, 3}


def with_other_boot_id(journal):
    end = 24 + int.from_bytes(journal[12:16], "big")
    records = journal[24:25] + b"x" + journal[26:end]
    whole = journal[:20] + zlib.crc32(records).to_bytes(4, "big") + records
    return whole if Path("/proc/sys/kernel/random/boot_id").read_bytes()[:36] in journal else b""


@pytest.mark.parametrize("damage, verdict, words", [
    (lambda journal: journal[:-2] + b"??", "set-aside", "wrong checksum"),
    (lambda journal: journal[:11] + b"\2" + journal[12:], "set-aside", "it has version 2"),
    (lambda journal: b"", "set-aside", "not a journal"),
    (with_other_boot_id, "void", "before the last reboot"),
], ids=["corrupt", "newer", "empty", "other-boot"])
def test_a_journal_that_cannot_be_used(r1, damage, verdict, words):
    r1.client.route_add(RIB, [route(1, PREFIX, address(A))])
    settle(r1)
    r1.kill()
    damaged = damage(read(r1))
    write(r1, damaged)
    start(r1)

    assert summary(r1)["journal"]["atStart"] == verdict
    assert words in r1.log()
    assert ribs(r1.client.get(INSTANCE)) == []
    wait_for(lambda: in_kernel(r1), [])
    if verdict == "set-aside":
        assert r1.call(Path(f"{JOURNAL}.unreadable").read_bytes) == damaged


def test_a_full_disk_fails_the_write(r1):
    r1.client.route_add(RIB, [route(0, host(0), address(A))])
    r1.run("mount -o remount,size=8m /run/frr")
    try:
        assert "No space" in r1.execute("dd if=/dev/zero of=/run/frr/filler bs=4k").stderr
        accepted = {0}
        for first in range(1, 100_000, 1000):
            these = range(first, first + 1000)
            reply = r1.client.call("route-add-bulk", bulk(RIB, first, map(host, these),
                                                          route_body(special("discard"))))
            refused = {each.route_index: each for each in failures(reply)}
            accepted |= set(these) - refused.keys()
            if refused:
                break
        assert {(each.code, each.message) for each in refused.values()} == {
            (103, "the journal cannot be written: No space left on device")}
        with pytest.raises(Refused, match="No space left"):
            r1.client.rib_add(RIB6, "ipv6")
        assert not summary(r1)["journal"]["writable"]
        assert indexes(r1) == accepted
    finally:
        r1.run("rm /run/frr/filler; mount -o remount,size=256m /run/frr")

    r1.client.route_add(RIB, [route(200_000, PREFIX, address(A))])
    assert summary(r1)["journal"]["writable"]
    r1.kill()
    start(r1)
    assert indexes(r1) == accepted | {200_000}


def test_its_size_follows_the_state(r1):
    r1.restart(empty=True)
    r1.client.rib_add(RIB, vrf="absent")
    add_hosts(r1, 10_000, address(A))
    size = len(read(r1))
    for preference in range(1, 13):
        r1.client.must("route-update", {
            "rib-name": RIB, "input-nexthop": address(A),
            "update-parameters-nexthop": model.new_attributes(preference)})
    wait_for(lambda: len(read(r1)) < 3 * size)

    r1.kill()
    r1.start()
    assert [each["route-attributes"]["route-preference"]
            for each in r1.client.routes(RIB)] == [12] * 10_000
    r1.client.rib_delete(RIB)
    wait_for(lambda: len(read(r1)) < 100)
