# SPDX-License-Identifier: GPL-2.0-or-later
"""The story that tools/demo tells. It runs on the sandbox's router, and checks what it claims."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable

from i2rs import Client, Error, Tree, model

SERVER, PREFIX = "192.0.2.1", "192.0.2.0/24"
RIB = "default"
LINKS = {"primary": "10.0.1.2", "backup": "10.0.2.2"}
PRIMARY, BACKUP, PROTECTED = 1, 2, 3

PICTURE = f"""
                        +--------+ primary 10.0.1.0/24 +-----------+
    client -------------| router |---------------------|  server   |
            10.0.0.0/24 | i2rsd  |---------------------| {SERVER} |
                        +--------+ backup  10.0.2.0/24 +-----------+"""

LAB = f"""
sysctl -qw net.ipv4.nexthop_compat_mode=0
ip netns add client
ip netns add server
connect() {{
    ip link add $1 up type veth peer name $2 netns $3
    ip address add 10.0.$4.1/24 dev $1
    ip -n $3 address add 10.0.$4.2/24 dev $2
    ip -n $3 link set $2 up
    ip -n $3 link set lo up
    ip -n $3 route add default via 10.0.$4.1 metric $4
}}
ip netns exec server sysctl -qw net.ipv4.conf.all.rp_filter=0 net.ipv4.conf.default.rp_filter=0
connect access eth0 client 0
connect primary primary server 1
connect backup backup server 2
ip -n server address add {SERVER}/32 dev lo
"""

HINTS = f"""
You are on the router. Try these, and leave with "exit":

    vtysh -c 'show ip route i2rs'
    i2rsctl --help
    ip netns exec client ping {SERVER}
    ip -n server link set primary down
"""


def step(title: str) -> None:
    print(f"\n== {title}")


def show(command: str) -> None:
    print(f"$ {command}")
    output = subprocess.check_output(command, shell=True, text=True)
    print(re.sub(r"(?s)^Codes:.*?\n\n", "", output), end="")


def rpc(client: Client, name: str, content: Tree) -> None:
    print(f"> {name} {json.dumps(content)}")
    print(f"< {json.dumps(client.must(name, content))}")


def wait_until(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"demo: expected {what}")
        time.sleep(0.05)


def ping(count: int) -> tuple[int, dict[str, int]]:
    """Return the number of replies, and how many of the requests left by each link."""
    def bytes_sent(link: str) -> int:
        with open(f"/sys/class/net/{link}/statistics/tx_bytes") as file:
            return int(file.read())

    # Counted by size, so that the odd ARP or IPv6 packet does not show.
    size, headers = 1400, 42
    before = {link: bytes_sent(link) for link in LINKS}
    output = subprocess.run(f"ip netns exec client ping -nq -c{count} -i0.01 -W0.3 -s{size} "
                            f"{SERVER}".split(), capture_output=True, text=True).stdout
    replies = re.search(r"(\d+) received", output)
    return int(replies[1]) if replies else 0, {
        link: (bytes_sent(link) - before[link]) // (size + headers) for link in LINKS}


def expect_pings(over: str | None) -> None:
    """All pings are answered and take one link; or, with None, nothing gets through."""
    def expected(count: int) -> tuple[int, dict[str, int]]:
        return count if over else 0, {link: count if link == over else 0 for link in LINKS}

    wait_until(lambda: ping(1) == expected(1), f"packets over {over or 'neither link'}")
    count = 20 if over else 3
    replies, links = result = ping(count)
    print(f"ping {SERVER}: {replies} of {count} answered; "
          + ", ".join(f"{packets} over {link}" for link, packets in links.items()))
    if result != expected(count):
        sys.exit("demo: the packets did not follow the route")


def signal_daemons(number: signal.Signals) -> None:
    for daemon in "i2rsd", "zebra":
        with open(f"/run/frr/{daemon}.pid") as file:
            os.kill(int(file.read()), number)


def add_route(client: Client) -> None:
    step("A controller adds a RIB, two nexthops and a route over gRPC")
    rpc(client, "rib-add", model.rib(RIB))
    for id, gateway in zip((PRIMARY, BACKUP), LINKS.values()):
        rpc(client, "nh-add", {"rib-name": RIB, **model.nexthop(model.address(gateway), id, True)})
    rpc(client, "route-add", model.batch(RIB, [model.route(1, PREFIX, PRIMARY)]))

    step("The route is in FRR and in the kernel, and packets follow it")
    expect_pings("primary")
    show("vtysh -c 'show ip route i2rs'")
    show(f"ip route show {PREFIX}")
    show("ip nexthop show protocol 199")


def kernel_members() -> int:
    """The size of the group that the kernel's route points to."""
    def ip(*words: str) -> list[Tree]:
        found: list[Tree] = json.loads(subprocess.check_output(["ip", "-json", *words]))
        return found

    used = {route.get("nhid") for route in ip("route", "show", PREFIX)}
    return sum(len(each.get("group", [])) for each in ip("nexthop") if each["id"] in used)


def protect_route(client: Client) -> None:
    step("The controller protects the route; the backup is installed, but carries nothing")
    group = model.protection({PRIMARY: 1, BACKUP: 2})
    rpc(client, "nh-add", {"rib-name": RIB, **model.nexthop(group, PROTECTED)})
    rpc(client, "route-update",
        model.update_batch(RIB, [model.update(1, model.new_nexthop(PROTECTED))]))
    client.wait_installed(RIB)
    wait_until(lambda: kernel_members() == len(LINKS), "the backup in the kernel")
    expect_pings("primary")


def fail_over() -> None:
    step("The primary link fails while i2rsd and zebra are frozen: the kernel fails over alone")
    signal_daemons(signal.SIGSTOP)
    show("ip -n server link set primary down")
    expect_pings("backup")
    signal_daemons(signal.SIGCONT)

    step("The link returns, and so does the traffic")
    show("ip -n server link set primary up")
    expect_pings("primary")


def main() -> None:
    step("The lab")
    subprocess.run(["sh", "-ec", LAB], check=True)
    print(PICTURE)
    step("The router has no route to the server")
    expect_pings(None)
    try:
        with Client("127.0.0.1:50051", timeout=30) as client:
            add_route(client)
            protect_route(client)
    except Error as error:
        sys.exit(f"demo: {error}")
    fail_over()

    if sys.argv[1:] == ["--shell"]:
        print(HINTS)
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execvp("bash", ["bash"])
    print("\nDone. 'tools/demo --shell' stays in the lab.")


if __name__ == "__main__":
    main()
