# SPDX-License-Identifier: GPL-2.0-or-later
"""A table's life: adding, reading and deleting it, and how promptly i2rsd answers meanwhile."""

import itertools
import multiprocessing
import queue
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

from frr_daemons import vty
from i2rs import INSTANCE, Client, model

from . import workload
from .kernel import RTMGRP_IPV4_ROUTE, gateway, resident_bytes, route_socket
from .loads import timed

Figures = dict[str, float]


@contextmanager
def open_stream(client: Client) -> Iterator[Callable[[Any], None]]:
    """Yields a function that runs one operation on a stream that stays open."""
    outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    results = client.stream.Execute(iter(outbox.get, None))

    def call(operation: Any) -> None:
        outbox.put(operation)
        workload.check(next(results))

    yield call
    outbox.put(None)


def _phases(count: int) -> dict[str, Callable[[], float]]:
    prefixes, client = workload.mixed(count), workload.connect()
    adds, deletes = workload.json_adds(prefixes), workload.json_deletes(prefixes)

    def read() -> float:
        start = time.monotonic()
        routes = sum(page.count('"route-index"') for page in client.documents(INSTANCE))
        if routes < count:
            raise RuntimeError(f"read {routes} of {count} routes")
        return time.monotonic() - start

    return {"add": lambda: timed(prefixes, lambda: workload.execute(client, adds)),
            "read": read,
            "delete": lambda: timed(prefixes, lambda: workload.execute(client, deletes), False)}


def lifecycle(count: int) -> Figures:
    figures, idle = {}, resident_bytes("i2rsd")
    for name, phase in _phases(count).items():
        figures[name] = phase()
        if name == "add":
            figures["memory"] = resident_bytes("i2rsd")
            figures["memory growth"] = figures["memory"] - idle
    return figures


def _probe(parent: Connection) -> None:
    """Add and delete one route until told to stop, and send back (start, duration) of each."""
    client, samples = Client(), []
    client.rib_add("probe", vrf="default", table_id=1000)
    route = model.route(1, "192.0.2.0/24", model.address(gateway(1)))
    operations = itertools.cycle([workload.operation("route-add", model.batch("probe", [route])),
                                  workload.operation("route-delete", model.batch("probe", [1]))])
    with open_stream(client) as call:
        parent.send("ready")
        while not parent.poll(0.005):
            start = time.monotonic()
            call(next(operations))
            samples.append((start, time.monotonic() - start))
    parent.send(samples)


def responsiveness(count: int) -> Figures:
    phases: dict[str, Callable[[], object]] = {"idle": lambda: time.sleep(1), **_phases(count)}
    ours, theirs = multiprocessing.Pipe()
    multiprocessing.get_context("spawn").Process(target=_probe, args=(theirs,)).start()
    ours.recv()

    spans = {}
    for name, phase in phases.items():
        start = time.monotonic()
        phase()
        spans[name] = start, time.monotonic()
    ours.send("stop")

    samples, figures = ours.recv(), {}
    for name, (start, stop) in spans.items():
        durations = sorted(duration for at, duration in samples if at + duration >= start
                           and at < stop)
        figures[name] = durations[int(len(durations) * (0.5 if name == "idle" else 0.99))]
    return figures


def _median_to_kernel(write: Callable[[int], object], count: int) -> float:
    durations = []
    with route_socket(RTMGRP_IPV4_ROUTE) as monitor:
        for n in range(count):
            time.sleep(0.02)  # Each request is to find everything idle.
            start = time.monotonic()
            write(n)
            monitor.recv(4096)
            durations.append(time.monotonic() - start)
    return statistics.median(durations)


def _single_adds(count: int) -> list[Any]:
    return [workload.operation("route-add", model.batch("default", [
        model.route(n, prefix, workload.NEXTHOP)])) for n, prefix in
        enumerate(workload.sequential(count))]


def one_route(count: int) -> Figures:
    client = workload.connect()
    adds = _single_adds(count)

    with open_stream(client) as call:
        return {"i2rsd": _median_to_kernel(lambda n: call(adds[n]), count),
                "sharpd": _median_to_kernel(lambda n: vty(
                    "sharpd", f"sharp install routes 33.0.0.{n} nexthop {gateway(1)} 1"), count)}


def single_requests(count: int) -> Figures:
    """Whether the last of many one-route requests are as quick as the first."""
    adds = _single_adds(count)
    times = [0.0] * count
    with open_stream(workload.connect()) as call:
        for n, operation in enumerate(adds):
            call(operation)
            times[n] = time.monotonic()
    tenth = count // 10
    return {"first": times[tenth] - times[0], "last": times[-1] - times[-1 - tenth]}
