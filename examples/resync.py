#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""A controller that keeps no record of what it wrote, and yet restarts without disturbing traffic.

    tools/sandbox examples/resync.py
"""

import json
import signal
import subprocess
import sys
from ipaddress import IPv4Network
from pathlib import Path

import lab
from i2rs import Client
from i2rs.model import address, route

# The controller

RIB = "default"


def index_of(prefix: str) -> int:
    """A route must have the same index in every run, so it follows from the prefix."""
    network = IPv4Network(prefix)
    return int(network.network_address) << 8 | network.prefixlen


def resynchronise(client: Client, gateways: dict[str, str]) -> None:
    """Make this client's routes equal to {prefix: gateway}, whatever they were."""
    if client.rib_leaf(RIB, "name") is None:
        client.rib_add(RIB)
    # Marks what we own, and at the end sweeps whatever the block has not written again.
    with client.resync(RIB):
        client.route_add(RIB, [route(index_of(prefix), prefix, address(gateway))
                               for prefix, gateway in gateways.items()])
    client.wait_installed(RIB)


def controller(policy: Path) -> None:
    with Client() as client:
        gateways = json.loads(policy.read_text())
        resynchronise(client, gateways)
        print(f"in step, with {len(gateways)} routes", flush=True)
        signal.pause()


# The lab: client --- router === server, over the links east and west

POLICY = Path("/run/policy.json")
EAST, WEST = "10.0.1.2", "10.0.2.2"
KEPT, MOVED, DROPPED, NEW = lab.PREFIX, "198.51.100.0/24", "203.0.113.0/25", "203.0.113.128/25"


def start_controller(gateways: dict[str, str]) -> subprocess.Popen[str]:
    POLICY.write_text(json.dumps(gateways))
    process = subprocess.Popen([sys.executable, __file__, "--controller", POLICY],
                               stdout=subprocess.PIPE, text=True)
    report = process.stdout.readline() if process.stdout else ""
    print(f"controller {process.pid}: {report}", end="")
    lab.check(report.startswith("in step"), "the controller to resynchronise")
    expect_routes(gateways)
    return process


def expect_routes(gateways: dict[str, str]) -> None:
    prefixes = [line.split()[0] for line in lab.run("ip route show protocol 199").splitlines()]
    found = {prefix: lab.run(f"ip route get {IPv4Network(prefix)[1]}").split()[2]
             for prefix in prefixes}
    print("kernel: " + ", ".join(f"{prefix} via {gateway}" for prefix, gateway in found.items()))
    lab.check(found == gateways, f"the kernel to have {gateways}")


def main() -> None:
    net = lab.Lab()
    net.link("east")
    net.link("west")

    lab.step("The controller starts, and writes its routes")
    before = {KEPT: EAST, MOVED: EAST, DROPPED: EAST}
    process = start_controller(before)
    lab.expect_pings(net, "east")

    with lab.route_events() as events, lab.steady_traffic(net):
        lab.step("It is killed. Its routes stay")
        process.kill()
        lab.check(process.wait() == -signal.SIGKILL, "the controller to die of SIGKILL")
        expect_routes(before)

        lab.step("It starts again, with one route moved, one dropped and one new")
        process = start_controller({KEPT: EAST, MOVED: WEST, NEW: WEST})
    process.terminate()

    lab.step(f"All that the kernel saw. {KEPT} was never touched")
    print(*events, sep="\n")
    lab.check({line.removeprefix("Deleted ").split()[0] for line in events}
              == {MOVED, DROPPED, NEW}, "just the three routes to change")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--controller"]:
        controller(Path(sys.argv[2]))
    else:
        main()
