# SPDX-License-Identifier: GPL-2.0-or-later
"""Requests for one route each: how soon it is in the kernel, and whether they slow down."""

import statistics
import time
from collections.abc import Callable
from typing import Any

from frr_daemons import vty
from i2rs import model

from . import workload
from .kernel import RTMGRP_IPV4_ROUTE, gateway, route_socket
from .workload import Figures, open_stream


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
