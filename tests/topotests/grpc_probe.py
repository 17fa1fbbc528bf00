# SPDX-License-Identifier: GPL-2.0-or-later
"""Drives the service of tests/probe, which shows exactly what the gRPC module does for a daemon.

It runs in sharpd, which has no service of its own.
"""

import json
from pathlib import Path

from i2rs import proto
from i2rslab import Lab, wait_for

TOP = Path(__file__).resolve().parents[2]
DAEMON = "sharpd"
# As in probe.yang and probe.c.
NAMESPACE = "urn:i2rsd:test:probe"
ROWS_PER_PAGE = 100
LAST_TICKS = 20
# The input of an echo that is answered only at /probe:release.
HOLD = '{"input": {"hold": true}}'


def arguments(options="50051"):
    module = TOP / "build/obj/tests/probe/.libs/probe.so"
    return ["-M", f"{module}:{TOP}/tests/probe/probe.yang", "-M", f"grpc:{options}"]


def router(options="50051"):
    """The body of a fixture for a router that has the probe."""
    with Lab() as lab:
        lab.router("r1", ["zebra", DAEMON], arguments={DAEMON: arguments(options)})
        yield lab.start().r1


def operation(id, data="", path="/probe:echo", encoding=proto.JSON):
    return proto.message("Operation", id=id, path=path, input={"data": data, "encoding": encoding})


def echo(client, content={}):
    return client.call("/probe:echo", content)


def echo_pairs(client, *pairs, path="/probe:echo"):
    """Call through frr.Northbound, and return the output's pairs."""
    reply = client.unary("Execute", path=path, input=[{"path": p, "value": v} for p, v in pairs])
    return {pair.path: pair.value for pair in reply.output}


def state(client):
    return json.loads(next(client.documents("/probe:state")))["probe:state"]


def wait_held(client):
    wait_for(lambda: state(client)["held-calls"], 1)


def wait_steady(client, count):
    """Return count() once it has stayed the same over a slow call."""
    def steady():
        before = count()
        echo(client, {"delay-ms": 200})
        return count() == before

    wait_for(steady, timeout=60)
    return count()
