# SPDX-License-Identifier: GPL-2.0-or-later
"""Loading a table: each writer returns the seconds until its last route is in the kernel."""

import os
import signal
import struct
import subprocess
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from frr_daemons import GRPC_PORT, vty
from i2rs import proto

from . import workload
from .kernel import TIMEOUT, Arrival, end, gateway


def timed(prefixes: Sequence[str], write: Callable[[], object], present: bool = True) -> float:
    arrival = Arrival(prefixes, present)
    start = time.monotonic()
    write()
    return arrival.wait() - start


def _file(lines: Iterable[str]) -> str:
    path = Path("/run/bench-input")
    path.write_text("\n".join(lines) + "\n")
    return str(path)


def _gateway_for(prefix: str) -> str:
    return gateway(1, ":" in prefix)


def bulk(prefixes: Sequence[str]) -> float:
    client, requests = workload.connect(), workload.bulk_adds(prefixes)
    return timed(prefixes, lambda: workload.execute(client, requests))


def json(prefixes: Sequence[str]) -> float:
    client, requests = workload.connect(), workload.json_adds(prefixes)
    return timed(prefixes, lambda: workload.execute(client, requests))


def _subscribe() -> "subprocess.Popen[bytes]":
    """curl is the subscriber, because Python would take a whole core to read as much."""
    request = proto.message("Subscription", path=["/ietf-i2rs-rib:route-change"])
    body = request.SerializeToString()
    Path("/run/bench-input").write_bytes(struct.pack("!BI", 0, len(body)) + body)
    curl = subprocess.Popen(
        ["curl", "-sSN", "--http2-prior-knowledge", "-D", "-", "-H", "te: trailers",
         "-H", "content-type: application/grpc", "--data-binary", "@/run/bench-input",
         f"http://127.0.0.1:{GRPC_PORT}/frr.NorthboundStream/Subscribe"], stdout=subprocess.PIPE)
    assert curl.stdout
    while curl.stdout.readline().strip():
        pass
    return curl


def json_with_subscriber(prefixes: Sequence[str]) -> float:
    """The clock also waits for the subscriber to have every route-change."""
    client, requests = workload.connect(), workload.json_adds(prefixes)
    curl, mark, finished = _subscribe(), b'"route-index"', []

    def count() -> None:
        assert curl.stdout
        seen, tail = 0, b""
        while seen < len(prefixes) and (data := os.read(curl.stdout.fileno(), 1 << 20)):
            seen += (tail + data).count(mark)
            tail = data[1 - len(mark):]
        if seen == len(prefixes):
            finished.append(time.monotonic())

    reader = threading.Thread(target=count, daemon=True)
    reader.start()
    arrival, start = Arrival(prefixes), time.monotonic()
    workload.execute(client, requests)
    installed = arrival.wait()
    reader.join(TIMEOUT)
    curl.kill()
    if not finished:
        raise RuntimeError("the subscriber did not get every route-change")
    return max(installed, finished[0]) - start


def sharpd(prefixes: Sequence[str]) -> float:
    """It can do only consecutive host routes."""
    first = prefixes[0].removesuffix("/32")
    return timed(prefixes, lambda: vty(
        "sharpd", f"sharp install routes {first} nexthop {gateway(1)} {len(prefixes)}"))


def _vtysh(prefixes: Sequence[str], lines: Iterable[str]) -> float:
    path = _file(lines)

    def run() -> None:
        # It reports on each daemon even when all is well.
        done = subprocess.run(["vtysh", "-f", path], capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"vtysh -f failed:\n{done.stdout}{done.stderr}")

    return timed(prefixes, run)


def staticd(prefixes: Sequence[str]) -> float:
    return _vtysh(prefixes, (f"ip route {prefix} {gateway(1)}" for prefix in prefixes))


def configuration(prefixes: Sequence[str]) -> float:
    return _vtysh(prefixes, ["i2rs", " rib default ipv4", *(
        f"  route {index} {prefix} via {gateway(1)}" for index, prefix in enumerate(prefixes))])


def static_routes(prefixes: Sequence[str]) -> float:
    return _vtysh(prefixes, ["i2rs", *(
        f" static main route {prefix} via {gateway(1)}" for prefix in prefixes)])


def _without_frr() -> None:
    """zebra would spend time on hearing of each route."""
    for daemon in "i2rsd", "zebra":
        end(daemon, signal.SIGKILL)


def bird(prefixes: Sequence[str]) -> float:
    """From its start, so that reading the routes counts, as it does for the others."""
    lines = ["router id 10.0.1.1;", "protocol device {}"]
    for family in "ipv4", "ipv6":
        lines += [f"protocol kernel {{ {family} {{ export all; }}; }}",
                  f"protocol static {{ {family};",
                  *(f"route {prefix} via {_gateway_for(prefix)};" for prefix in prefixes
                    if (":" in prefix) == (family == "ipv6")), "}"]
    command = [os.environ["BENCH_BIRD"], "-c", _file(lines), "-s", "/run/bird.ctl"]
    _without_frr()
    return timed(prefixes, lambda: subprocess.run(command, check=True))


def ip_batch(prefixes: Sequence[str]) -> float:
    path = _file(f"route add {prefix} via {_gateway_for(prefix)}" for prefix in prefixes)
    _without_frr()
    return timed(prefixes, lambda: subprocess.run(["ip", "-batch", path], check=True))


WRITERS = {writer.__name__: writer for writer in (
    bulk, json, json_with_subscriber, sharpd, staticd, configuration, static_routes, bird,
    ip_batch)}
