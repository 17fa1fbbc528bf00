# SPDX-License-Identifier: GPL-2.0-or-later
"""Short runs of the fuzzers, from fixed seeds. I2RSD_FUZZ_SCALE multiplies their length."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from i2rs import model as m

TOP = Path(__file__).resolve().parents[2]
OUT = TOP / "build/fuzz"
SCALE = int(os.environ.get("I2RSD_FUZZ_SCALE", 1))

pytestmark = [pytest.mark.no_isolation, pytest.mark.time_limit(600 * SCALE)]

NEXTHOPS = [
    m.special("discard"), m.interface("eth0"), m.interface("eth0", "02:00:00:00:00:01"),
    m.onlink(m.address("10.0.0.1", "eth0")), m.bfd(m.address("2001:db8::1"), multi_hop=True),
    m.ref(1), m.lookup("default"), m.load_balance({1: 1, 2: 3}), m.protection({1: 1, 2: 2}),
    m.replicate(1, 2), m.chain(1, 2), m.ip_tunnel("10.0.0.1", "10.0.0.2", 4, ttl=9),
    m.vxlan("10.0.0.1", "10.0.0.2", 5), m.nvgre("2001:db8::1", "2001:db8::2", 5),
    m.gre("10.0.0.2", key=7), m.push(16, 17), m.pop(), m.decapsulate("ipv4"),
    m.logical_tunnel("gre", "t"),
]
MATCHES = [
    ("ipv4", m.match("192.0.2.0/24")), ("ipv4", m.match("192.0.2.0/24", "10.0.0.0/8")),
    ("ipv6", m.match(None, "2001:db8::/32")), ("ipv4", m.match_interface("eth1")),
    ("mpls", m.match_label(100)), ("ieee-mac", m.match_mac("02:00:00:00:00:02")),
]


def rpc_seeds():
    rib = "default"
    for number, nexthop in enumerate(NEXTHOPS):
        family, match = MATCHES[number % len(MATCHES)]
        calls = [
            ("rib-add", m.rib(rib, family, **({"table_id": 250} if number % 6 == 2 else {}))),
            ("nh-add", {"rib-name": rib, **m.nexthop(m.interface("eth0"), sharing=True)}),
            ("nh-add", {"rib-name": rib, **m.nexthop(m.interface("eth1"), 2)}),
            ("nh-add", {"rib-name": rib, **m.nexthop(nexthop, 3, sharing=number % 2 == 0)}),
            ("route-add", m.batch(rib, [m.route(1, match, 3, tag=1),
                                        m.route(2, match, m.nexthop(nexthop, 4))])),
            ("route-add-bulk", m.bulk(rib, 3, ["10.1.0.0/16"], m.route_body(nexthop))),
            ("route-update", m.update_batch(rib, [m.update(1, m.new_nexthop(2))])),
            ("route-update", {"rib-name": rib, "input-nexthop": m.nexthop(2),
                              "update-parameters-nexthop": m.new_attributes(7)}),
            ("nh-add", {"rib-name": rib, **m.nexthop(nexthop, 2)}),
            ("route-delete", m.batch(rib, [3])),
            ("nh-delete", {"rib-name": rib, "nexthop-id": 3}),
            ("rib-delete", {"name": rib if number % 5 == 4 else "other"}),
        ]
        yield "\n".join(
            json.dumps({("frr-i2rs:" if "bulk" in rpc else "ietf-i2rs-rib:") + rpc: content},
                       separators=(",", ":")) for rpc, content in calls).encode()


def journal_seeds():
    """The sample as a file, and the records of its first frame and of both."""
    text = (TOP / "tests/unit/journal-v1.hex").read_text()
    sample = bytes.fromhex(re.sub("#.*", "", text))
    end = 24 + int.from_bytes(sample[12:16], "big")
    return [sample, sample[24:end], sample[24:end] + sample[end + 12:]]


@pytest.mark.parametrize("target, seeds, runs, reaches", [
    ("journal", journal_seeds, 40_000, "i2rs_route_add"),
    ("rpc", rpc_seeds, 5_000, "i2rs_route_update"),
], ids=["journal", "rpc"])
def test_fuzzer(tmp_path, target, seeds, runs, reaches):
    program = OUT / f"fuzz_{target}"
    subprocess.run(["make", "-s", "-f", "tests/fuzz/fuzz.mk", program.relative_to(TOP)], cwd=TOP,
                   check=True)
    for number, seed in enumerate(seeds()):
        (tmp_path / str(number)).write_bytes(seed)

    done = subprocess.run(
        [program, "-seed=1", f"-runs={runs * SCALE}", "-max_len=8192", "-timeout=60", "-reload=0",
         "-print_coverage=1", f"-artifact_prefix={OUT}/", tmp_path],
        stderr=subprocess.PIPE, text=True, errors="replace")
    assert done.returncode == 0, done.stderr.partition("\nCOVERAGE:")[0][-6000:]
    assert re.search(rf"^COVERED_FUNC: .* {reaches} ", done.stderr, re.MULTILINE)
