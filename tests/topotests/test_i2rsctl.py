# SPDX-License-Identifier: GPL-2.0-or-later
"""The installed i2rsctl against real daemons, judged by the kernel's tables."""

import json
import os
import pty
import random
import signal
import subprocess
import termios

import pytest
from i2rs import model, rib_path, tree
from i2rs.model import address, load_balance, route, special
from i2rslab import Lab, Traffic, wait_for
from i2rslab.state import clear, kernel_changes

A, B = "10.0.2.2", "10.0.3.2"
IIR = "urn:ietf:params:xml:ns:yang:ietf-i2rs-rib"


@pytest.fixture(scope="module")
def lab():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        for n in 1, 2, 3:
            host = lab.host(f"h{n}", loopback=["192.0.2.1/32"] if n > 1 else [])
            lab.link(r1, host, f"10.0.{n}.0/24", f"2001:db8:{n}::/64")
        yield lab.start()


@pytest.fixture
def r1(lab):
    yield lab.r1
    clear(lab.r1)


def ctl(r1, *arguments, stdin="", status=0):
    done = r1.execute(["i2rsctl", *arguments], stdin)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


def transfer(r1, command, content, *options, rib="default", status=0):
    text = content if isinstance(content, str) else json.dumps(content, indent=1)
    return ctl(r1, command, rib, "-", "--wait", *options, stdin=text, status=status)


def failed_lines(done):
    return [int(line.split(":")[1]) for line in done.stderr.splitlines()]


def kernel(r1, family=4):
    return {each["dst"]: each.get("nexthops", [each])[0].get("gateway", each.get("type"))
            for each in r1.routes("proto 199", family)}


def saved(r1):
    return ctl(r1, "get").stdout


def test_load_forwards_and_can_be_repeated(lab, r1, tmp_path):
    file = tmp_path / "routes.csv"
    file.write_text(f"Lab routes;\r\n\r\nPREFIX;Next Hop\r\n192.0.2.0/24;{A}\r\n"
                    "203.0.113.0/24;blackhole\r\n", encoding="utf-16")

    assert "2 added" in ctl(r1, "load", "default", file, "--wait").stdout
    assert kernel(r1) == {"192.0.2.0/24": A, "203.0.113.0/24": "blackhole"}
    assert lab.h1.ping("192.0.2.1")
    assert "0 added, 0 changed, 0 deleted, 2 unchanged" in ctl(r1, "load", "default", file).stdout

    transfer(r1, "load", "198.51.100.0/24\n", "--via", B, "--preference", "7")
    assert r1.client.route("default", 3)["route-attributes"]["route-preference"] == 7
    assert kernel(r1)["198.51.100.0/24"] == B


def test_load_names_each_bad_line_and_adds_the_rest(r1):
    big = 2 ** 64 - 1
    transfer(r1, "load", f"172.16.0.0/24 {A} index {big}\n")
    done = transfer(r1, "load", f"""\
        172.16.1.0/24 {A}
        172.16.2.0/33 {A}
        2001:db8:9::/48 discard
        172.16.4.0/24 nexthop-id 99
        172.16.5.0/24 {A} index {big}
        172.16.6.0/24 198.18.0.1
        172.16.1.0/24 {B} 20
    """, status=1)

    assert failed_lines(done) == [2, 3, 4, 5, 6]
    assert "not in the kernel: nexthop unresolved, gateway unreachable" in done.stderr
    assert kernel(r1) == {"172.16.0.0/24": A, "172.16.1.0/24": A}


def test_failure_inside_a_bulk_request_has_its_line(r1):
    transfer(r1, "load", f"172.16.0.0/24 {A} index 150\n")
    lines = "".join(f"172.17.{n}.0/24 {A}\n" for n in range(100))
    assert failed_lines(transfer(r1, "load", lines, "--first-index", "101", status=1)) == [50]
    assert len(kernel(r1)) == 100


def test_two_families_need_two_ribs(r1):
    both = f"192.0.2.0/24 {A}\n2001:db8:9::/48 2001:DB8:2::2\n"
    assert "--family" in transfer(r1, "load", both, status=1).stderr
    assert r1.client.rib_leaf("default", "name") is None

    transfer(r1, "sync", both, "--family", "ipv4")
    transfer(r1, "sync", both, "--family", "ipv6", rib="default:ipv6")
    assert kernel(r1) | kernel(r1, 6) == {"192.0.2.0/24": A, "2001:db8:9::/48": "2001:db8:2::2"}


def test_sync_of_100000_routes_touches_only_the_changes(r1):
    table = {f"100.{64 + (n >> 16)}.{n >> 8 & 255}.{n & 255}": (A, B)[n % 2] for n in range(100000)}
    transfer(r1, "sync", "".join(f"{prefix} {via}\n" for prefix, via in table.items()))

    pick = random.Random(1)
    changed = pick.sample(sorted(table), 7) + ["100.99.0.1", "100.99.0.2", "100.99.0.3"]
    for prefix in changed[:3]:
        del table[prefix]
    for prefix in changed[3:]:
        table[prefix] = B if table.get(prefix) == A else A
    lines = pick.sample([f"{prefix} {via}\n" for prefix, via in table.items()], len(table))

    with kernel_changes(r1) as changes:
        done = transfer(r1, "sync", "".join(lines))
    assert "3 added, 4 changed, 3 deleted, 99993 unchanged" in done.stdout
    assert {prefix for _, prefix in changes} == {f"{host}/32" for host in changed}
    assert kernel(r1) == table


def test_sync_with_shifted_indexes_leaves_the_kernel_alone(r1):
    def numbered(prefixes):
        return [route(index, prefix, address(A)) for index, prefix in enumerate(prefixes, 1)]

    prefixes = [f"172.16.{n}.0/24" for n in range(50)]
    transfer(r1, "sync", numbered(prefixes))
    prefixes.insert(0, "172.17.0.0/24")
    with kernel_changes(r1) as changes:
        transfer(r1, "sync", numbered(prefixes))
    assert set(changes) == {("written", "172.17.0.0/24")}
    assert {each["route-index"]: each["match"] for each in r1.client.routes("default")} == {
        each["route-index"]: each["match"] for each in numbered(prefixes)}


def test_sync_makes_before_it_breaks(lab, r1):
    transfer(r1, "sync", f"192.0.2.0/24 {A}\n")
    with Traffic(lab.h1, "192.0.2.1", [lab.h2.port("r1"), lab.h3.port("r1")]) as traffic:
        for line in f"192.0.2.0/25 {B}", f"192.0.2.0/25 {A} 20 tag 5", f"192.0.2.0/24 {B}":
            transfer(r1, "sync", line)
            traffic.send_more(10)
    assert traffic.lost == 0 and all(traffic.counts.values())

    # While the new route cannot reach the kernel, the old one stays in the RIB.
    with r1.frozen("zebra"):
        done = transfer(r1, "sync", f"192.0.2.0/26 {B}\n", "--timeout", "1", status=1)
        assert "is zebra running?" in done.stderr
        assert len(list(r1.client.routes("default"))) == 2
    transfer(r1, "sync", f"192.0.2.0/26 {B}\n")
    assert kernel(r1) == {"192.0.2.0/26": B}


@pytest.mark.parametrize("spelling", [
    f"{A} 0 metric 0 tag 0", f"{A} r1-h2 onlink application-tag 9 local-only", "r1-h2", "reject",
    "nexthop-id 4"])
def test_sync_comes_to_rest(r1, spelling):
    r1.client.rib_add("default")
    r1.client.nh_add("default", address(B), id=4)
    transfer(r1, "sync", f"192.0.2.0/24 {B} 30 tag 1\n")
    assert "1 changed" in transfer(r1, "sync", f"192.0.2.0/24 {spelling}\n").stdout
    assert "1 unchanged" in transfer(r1, "sync", f"192.0.2.0/24 {spelling}\n").stdout


@pytest.mark.parametrize("content, options, message", [
    (f"172.16.1.0/24 {B}\n172.16.3.0/24 {A}0000\n", [], ":2: "),
    (f"172.16.1.0/24 {B}\n172.16.3.0/24 nexthop-id 99\n", [], "no nexthop 99"),
    (f"172.16.1.0/24 {B}\n2001:db8:9::/48 discard\n", [], "IPv4 RIB"),
    (f"172.16.1.0/24 {B}\n", ["--vrf", "red"], "cannot change"),
    ("prefix,nexthop\n", [], "--allow-empty"),
    (f"172.16.1.0/24 {A}\n", ["--family", "ipv6", "--allow-empty"], "this RIB is for ipv4"),
    # Only the server knows that this is wrong.
    (f"172.16.1.0/24 {B} 9\n172.16.3.0/24 {B}\n172.16.4.0/24 discard onlink\n", [], ":3: adding"),
])
def test_sync_of_a_bad_file_changes_nothing(r1, content, options, message):
    transfer(r1, "sync", f"172.16.1.0/24 {A}\n172.16.2.0/24 {A}\n")
    before = saved(r1)
    assert message in transfer(r1, "sync", content, *options, status=1).stderr
    wait_for(lambda: saved(r1), before)
    assert kernel(r1) == {"172.16.1.0/24": A, "172.16.2.0/24": A}


def test_dry_run_and_emptying(r1):
    transfer(r1, "sync", f"172.16.1.0/24 {A}\n")
    assert "1 deleted" in transfer(r1, "sync", "", "--allow-empty", "--dry-run").stdout
    assert kernel(r1) == {"172.16.1.0/24": A}
    transfer(r1, "sync", "", "--allow-empty")
    assert kernel(r1) == {}


@pytest.mark.parametrize("options", [[], ["--xml"]])
def test_a_saved_rib_can_be_restored(r1, options):
    client = r1.client
    client.rib_add("default")
    client.nh_add("default", address(A), id=2)
    client.nh_add("default", address(B), id=3)
    client.nh_add("default", load_balance({3: 1, 2: 3}), id=1)
    client.route_add("default", [route(7, "192.0.2.0/24", 1, tag=4),
                                 route(9, "203.0.113.0/24", special("discard"))])
    client.wait_installed("default")
    document, before = ctl(r1, "get", *options).stdout, saved(r1)
    assert "0 changed, 0 deleted, 2 unchanged\n" in transfer(r1, "sync", document).stdout

    client.nh_add("default", address("10.0.1.2"), id=3)
    client.route_add("default", [route(8, "172.16.0.0/24", client.nh_add("default", address(A)))])
    assert "another nexthop 3" in transfer(r1, "load", document, status=1).stderr
    transfer(r1, "sync", document)
    assert saved(r1) == before

    client.rib_delete("default")
    transfer(r1, "load", document)
    assert len(r1.routes("192.0.2.0/24")[0]["nexthops"]) == 2


def test_sync_of_nexthops_that_routes_define(r1):
    def routes(gateway):
        return [route(1, "172.16.1.0/24", model.nexthop(address(gateway), id=5)),
                route(2, "172.16.2.0/24", 5)]

    for gateway in A, B:
        transfer(r1, "sync", routes(gateway))
        assert kernel(r1) == {"172.16.1.0/24": gateway, "172.16.2.0/24": gateway}
    assert "0 changed, 0 deleted, 2 unchanged\n" in transfer(r1, "sync", routes(B)).stdout


@pytest.mark.parametrize("name", ["default:it's", 'default:"] | é\\'])
def test_any_rib_name(r1, name):
    transfer(r1, "sync", f"172.16.1.0/24 {B}\n")
    transfer(r1, "sync", f"192.0.2.0/24 {A}\n", rib=name)
    assert "1 unchanged" in transfer(r1, "sync", f"192.0.2.0/24 {A}\n", rib=name).stdout
    assert [rib["name"] for rib in tree.ribs(r1.client.get(rib_path(name)))] == [name]


def test_a_name_with_both_quotes_selects_nothing_else(r1):
    r1.client.rib_add("default")
    assert r1.client.get(rib_path("\"' or name!='")) == {}


def test_call(r1):
    def call(rpc, content, status=0):
        text = content if isinstance(content, str) else json.dumps(content)
        return ctl(r1, "call", rpc, "-", stdin=text, status=status)

    assert json.loads(call("rib-add", model.rib("default")).stdout) == {
        "ietf-i2rs-rib:rib-add": {"result": True}}
    batch = {"ietf-i2rs-rib:input": model.batch("default", [route(1, "192.0.2.0/24", address(A))])}
    call("route-add", batch)
    assert "1 of 1 routes failed" in call("route-add", batch, status=1).stderr
    assert "colour" in call("rib-delete", {"colour": "red"}, status=1).stderr
    assert "no-such" in call("no-such", {}, status=1).stderr
    assert "<stdin>:2: bad JSON" in call("rib-add", "{\n", status=1).stderr

    xml = f'<?xml version="1.0"?>\n<rib-delete xmlns="{IIR}"><name>default</name></rib-delete>'
    assert "<result>true</result>" in call("rib-delete", xml).stdout
    assert "<result>false</result>" in call("rib-delete", xml, status=1).stdout


def test_watch(r1):
    pipe = subprocess.PIPE
    watch = r1.popen("i2rsctl watch route-change --count 1", stdout=pipe, stderr=pipe, text=True)
    assert "watching" in watch.stderr.readline()
    transfer(r1, "load", "192.0.2.0/24 discard\n")

    event = json.loads(watch.communicate(timeout=20)[0])
    assert (watch.returncode, event["sequence"]) == (0, 1)
    assert event["data"]["ietf-i2rs-rib:route-change"]["match"] == model.match("192.0.2.0/24")
    assert "watching" not in ctl(r1, "watch", "no-such", status=1).stderr


def test_progress_is_shown_only_on_a_terminal(r1):
    assert transfer(r1, "load", "172.16.0.0/24 discard\n").stderr == ""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    load = r1.popen("echo 172.16.1.0/24 discard | i2rsctl load default -", stderr=theirs)
    assert load.wait(20) == 0
    assert b"adding" in os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)


def test_a_word_that_is_taken_for_an_absent_interface_gets_a_note(r1):
    lines = "172.16.1.0/24 r1-h2\n172.16.2.0/24 dicsard\n172.16.3.0/24 dicsard 20\n"
    (note,) = ctl(r1, "load", "default", "-", stdin=lines).stderr.splitlines()
    assert note.startswith("<stdin>:2: note: 'dicsard' is taken for an interface")


@pytest.mark.parametrize("line, messages", [
    ("get -t 127.0.0.1:1", ["UNAVAILABLE: cannot connect: Connection refused", "is i2rsd running"]),
    ("get -t ./absent", ["cannot connect: No such file", "is i2rsd running"]),
    ("get -t 127.0.0.1", ["--target is HOST:PORT"]),
    ("get -t 127.0.0.1:2624", ["does not speak gRPC"]),
    ("get routing", ["get --help"]),
    ("watch route-chnge", ["unknown notification", "watch --help"]),
    ("call rib-ad", ["unknown operation", "call --help"]),
    ("""call rib-delete '{"name": "x"}'""", ["write - for FILE"]),
    ("call rib-add - <<END\n{\n\"vrf\": \"red\"}\nEND", ["rib-add.\n", '"frr-i2rs:vrf"']),
    ("call rib-delete - <<END\n{\"name\": \"\\ud800\"}\nEND", ["not a character"]),
    ('call route-delete - <<END\n{"rib-name": "x", "routes": {"route-list": [{"route-index": "1"}]}'
     '}\nEND', ["1 of 1 routes failed; set return-failure-detail"]),
    ("load main - <<END\n192.0.2.0/24 discard\nEND", ["bound to no VRF", "--vrf NAME"]),
    ("load default - <&-", ["the standard input is closed"]),
    ("get >/dev/full", ["cannot write the output"]),
], ids=lambda value: value.partition("\n")[0] if isinstance(value, str) else "")
def test_a_mistake_is_explained(r1, line, messages):
    done = r1.execute(f"i2rsctl {line}")
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert all(message in done.stderr for message in messages), done.stderr


def test_the_paths_in_the_help_can_be_read(r1):
    r1.client.rib_add("default")
    r1.configure("i2rs\nrestart-time 100")
    examples = ctl(r1, "get", "--help").stdout.partition("Examples of PATH:\n\n")[2].splitlines()
    assert examples
    for line in examples:
        assert r1.client.get(line.split()[0].strip('"')), line
    r1.configure("no i2rs")


def test_output_that_nobody_reads(r1):
    done = r1.execute("echo 192.0.2.0/24 discard | i2rsctl load default - --wait >&-")
    assert (done.returncode, done.stderr, kernel(r1)) == (0, "", {"192.0.2.0/24": "blackhole"})

    get = r1.popen(["i2rsctl", "get"], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    get.stdout.close()
    assert (get.stderr.read(), get.wait(20)) == (b"", 128 + signal.SIGPIPE)


def test_ctrl_c(r1, tmp_path):
    watch = r1.popen(["i2rsctl", "watch"], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert b"watching" in watch.stderr.readline()
    watch.send_signal(signal.SIGINT)
    assert (watch.stderr.read(), watch.wait(20)) == (b"", 128 + signal.SIGINT)

    # While it is still importing.
    (tmp_path / "grpc.py").write_text("import signal\nsignal.raise_signal(signal.SIGINT)\n")
    done = r1.execute(["env", f"PYTHONPATH={tmp_path}", "i2rsctl", "watch"])
    assert (done.stderr, done.returncode) == ("", 128 + signal.SIGINT)
