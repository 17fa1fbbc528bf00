# SPDX-License-Identifier: GPL-2.0-or-later
"""Drives the service of tests/probe, which shows exactly what the gRPC module does for a daemon.

It runs in sharpd, which has no service of its own.
"""

import json
from contextlib import contextmanager
from pathlib import Path

import grpc
import pytest
from i2rs import Error

TOP = Path(__file__).resolve().parents[2]
DAEMON = "sharpd"
ROWS_PER_PAGE = 100


def arguments(options="50051"):
    module = TOP / "build/obj/tests/probe/.libs/probe.so"
    return ["-M", f"{module}:{TOP}/tests/probe/probe.yang", "-M", f"grpc:{options}"]


def echo(client, content={}):
    return client.call("/probe:echo", content)


def echo_pairs(client, *pairs, path="/probe:echo"):
    """Call through frr.Northbound, and return the output's pairs."""
    reply = client.unary("Execute", path=path, input=[{"path": p, "value": v} for p, v in pairs])
    return {pair.path: pair.value for pair in reply.output}


def state(client):
    return json.loads(next(client.documents("/probe:state")))["probe:state"]


@contextmanager
def fails(code, *texts):
    """Expect a call to end with this status, and with all these texts in its message."""
    with pytest.raises((Error, grpc.RpcError)) as caught:
        yield
    error = caught.value
    got, message = (error.code, str(error)) if isinstance(error, Error) else \
        (error.code(), error.details())
    assert (got and got.name) == code, message
    for text in texts:
        assert text in message
