# SPDX-License-Identifier: GPL-2.0-or-later
"""The story that tools/demo tells. It runs on the sandbox's router, and checks what it claims."""

import json
import os
import signal
import sys

from lab import PREFIX, SERVER, Lab, expect_pings, run, show, step, wait_until
from i2rs import Client, Error, Tree, model

RIB = "default"
LINKS = {"primary": "10.0.1.2", "backup": "10.0.2.2"}
PRIMARY, BACKUP, PROTECTED = 1, 2, 3

PICTURE = f"""
                        +--------+ primary 10.0.1.0/24 +-----------+
    client -------------| router |---------------------|  server   |
            10.0.0.0/24 | i2rsd  |---------------------| {SERVER} |
                        +--------+ backup  10.0.2.0/24 +-----------+"""

HINTS = f"""
You are on the router. Try these, and leave with "exit":

    vtysh -c 'show ip route i2rs'
    i2rsctl --help
    ip netns exec client ping {SERVER}
    ip -n server link set primary down
"""


def rpc(client: Client, name: str, content: Tree) -> None:
    print(f"> {name} {json.dumps(content)}")
    print(f"< {json.dumps(client.must(name, content))}")


def signal_daemons(number: signal.Signals) -> None:
    for daemon in "i2rsd", "zebra":
        with open(f"/run/frr/{daemon}.pid") as file:
            os.kill(int(file.read()), number)


def add_route(net: Lab, client: Client) -> None:
    step("A controller adds a RIB, two nexthops and a route over gRPC")
    rpc(client, "rib-add", model.rib(RIB))
    for id, gateway in zip((PRIMARY, BACKUP), LINKS.values()):
        rpc(client, "nh-add", {"rib-name": RIB, **model.nexthop(model.address(gateway), id, True)})
    rpc(client, "route-add", model.batch(RIB, [model.route(1, PREFIX, PRIMARY)]))

    step("The route is in FRR and in the kernel, and packets follow it")
    expect_pings(net, "primary")
    show("vtysh -c 'show ip route i2rs'")
    show(f"ip route show {PREFIX}")
    show("ip nexthop show protocol 199")


def kernel_members() -> int:
    """The size of the group that the kernel's route points to."""
    def ip(words: str) -> list[Tree]:
        found: list[Tree] = json.loads(run(f"ip -json {words}"))
        return found

    used = {route.get("nhid") for route in ip(f"route show {PREFIX}")}
    return sum(len(each.get("group", [])) for each in ip("nexthop") if each["id"] in used)


def protect_route(net: Lab, client: Client) -> None:
    step("The controller protects the route; the backup is installed, but carries nothing")
    group = model.protection({PRIMARY: 1, BACKUP: 2})
    rpc(client, "nh-add", {"rib-name": RIB, **model.nexthop(group, PROTECTED)})
    rpc(client, "route-update",
        model.update_batch(RIB, [model.update(1, model.new_nexthop(PROTECTED))]))
    client.wait_installed(RIB)
    wait_until(lambda: kernel_members() == len(LINKS), "the backup in the kernel")
    expect_pings(net, "primary")


def fail_over(net: Lab) -> None:
    step("The primary link fails while i2rsd and zebra are frozen: the kernel fails over alone")
    signal_daemons(signal.SIGSTOP)
    show("ip -n server link set primary down")
    expect_pings(net, "backup")
    signal_daemons(signal.SIGCONT)

    step("The link returns, and so does the traffic")
    show("ip -n server link set primary up")
    expect_pings(net, "primary")


def main() -> None:
    step("The lab")
    net = Lab()
    for link in LINKS:
        net.link(link)
    print(PICTURE)
    step("The router has no route to the server")
    expect_pings(net)
    try:
        with Client("127.0.0.1:50051", timeout=30) as client:
            add_route(net, client)
            protect_route(net, client)
    except Error as error:
        sys.exit(f"demo: {error}")
    fail_over(net)

    if sys.argv[1:] == ["--shell"]:
        print(HINTS)
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execvp("bash", ["bash"])
    print("\nDone. 'tools/demo --shell' stays in the lab.")


if __name__ == "__main__":
    main()
