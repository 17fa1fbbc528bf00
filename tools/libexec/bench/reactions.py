# SPDX-License-Identifier: GPL-2.0-or-later
"""With a table loaded: repointing a nexthop, losing a link, and restarting."""

import multiprocessing
import signal
import socket
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from frr_daemons import ARGUMENTS, grpc_answers, sysctl
from i2rs import Client, model

from . import workload
from .kernel import LINKS, end, gateway, ip, packets_received
from .loads import timed
from .workload import Figures, open_stream

RIB, PROTECTED = "default", 10
MANY = 1000
ETH_P_IP = 0x0800


def _send(parent: Connection, destination: str) -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        parent.send("ready")
        sent, start = 0, time.monotonic()
        while not parent.poll():
            with suppress(OSError):
                sock.sendto(b"bench", (destination, 9))
            sent += 1
            time.sleep(20e-6)
    parent.send((sent, time.monotonic() - start))


@contextmanager
def _traffic(prefix: str) -> Iterator[list[float]]:
    """Afterwards the list holds the number of packets sent and the seconds that it took."""
    ours, theirs = multiprocessing.Pipe()
    multiprocessing.get_context("spawn").Process(
        target=_send, args=(theirs, prefix.partition("/")[0]), daemon=True).start()
    ours.recv()
    totals: list[float] = []
    yield totals
    ours.send("stop")
    totals += ours.recv()


def _point(id: int, link: int) -> object:
    return workload.operation("nh-add", {
        "rib-name": RIB, **model.nexthop(model.address(gateway(link)), id)})


def _repoint(client: Client, prefix: str) -> float:
    durations = []
    with _traffic(prefix), open_stream(client) as call:
        for link in (2, 1) * 5:
            with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0) as capture:
                capture.bind((f"peer{link}", ETH_P_IP))
                operation, start = _point(workload.NEXTHOP, link), time.monotonic()
                call(operation)
                capture.recv(128)
                durations.append(time.monotonic() - start)
            client.wait_installed(RIB)
    return statistics.median(durations)


def _repoint_many(client: Client) -> float:
    ids = range(1000, 1000 + MANY)
    workload.execute(client, [_point(id, 1) for id in ids])
    client.route_add(RIB, [model.route(2**32 + id, f"198.18.{id >> 8}.{id & 255}/32", id)
                           for id in ids])
    client.wait_installed(RIB)

    operations, start = [_point(id, 2) for id in ids], time.monotonic()
    workload.execute(client, operations)
    client.wait_installed(RIB)
    return time.monotonic() - start


def _outage(client: Client, prefix: str) -> float:
    """The mean time for which packets are lost when the primary's link loses carrier."""
    flaps = 4
    before = sum(packets_received(f"peer{n}") for n in LINKS)
    with _traffic(prefix) as totals:
        for _ in range(flaps):
            for state in "down", "up":
                # The kernel reports one change of carrier a second, and holds back the others.
                time.sleep(1.1)
                ip(f"link set peer1 {state}")
            ip(f"neighbour replace {gateway(1)} lladdr 02:00:00:00:00:01 dev out1")
        client.wait_installed(RIB)
    sent, seconds = totals
    lost = sent - (sum(packets_received(f"peer{n}") for n in LINKS) - before)
    return max(lost, 0) * seconds / sent / flaps


def _restart(count: int) -> float:
    end("i2rsd", signal.SIGKILL)
    start = time.monotonic()
    subprocess.run(["i2rsd", "-d", *ARGUMENTS["i2rsd"]], check=True, stderr=subprocess.DEVNULL)
    while True:
        with suppress(OSError):
            if grpc_answers():
                break
        time.sleep(0.005)
    with Client() as client:
        routes = int(client.rib_leaf(RIB, "frr-i2rs:total-routes") or 0)
    if routes < count:
        raise RuntimeError(f"{routes} of {count} routes came back")
    return time.monotonic() - start


def reactions(count: int) -> Figures:
    """The routes are protected, and it is the primary member that is repointed."""
    for n in LINKS:
        sysctl(f"net/ipv6/conf/out{n}/disable_ipv6", 1)
    prefixes, client = workload.sequential(count), workload.connect()
    client.nh_add(RIB, model.address(gateway(2)), 2)
    client.nh_add(RIB, model.protection({workload.NEXTHOP: 1, 2: 2}), PROTECTED)
    requests = workload.bulk_adds(prefixes, PROTECTED)

    load = timed(prefixes, lambda: workload.execute(client, requests))
    client.wait_installed(RIB)
    return {"load": load, "repoint": _repoint(client, prefixes[-1]),
            "outage": _outage(client, prefixes[-1]), "repoint many": _repoint_many(client),
            "restart": _restart(count)}
