# SPDX-License-Identifier: GPL-2.0-or-later
"""A table's life: adding, reading and deleting it, and how promptly i2rsd answers meanwhile."""

import itertools
import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection

from i2rs import INSTANCE, Client, model

from . import workload
from .kernel import gateway, resident_bytes
from .loads import timed
from .workload import Figures, open_stream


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
    multiprocessing.get_context("spawn").Process(target=_probe, args=(theirs,), daemon=True).start()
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
