# SPDX-License-Identifier: GPL-2.0-or-later
"""What holds for every gRPC call, against the probe service: limits, refusals and shutdown."""

import queue
import signal
from contextlib import ExitStack

import grpc
import grpc_probe as probe
import pytest
from grpc_calls import fails, get
from grpc_probe import HOLD, LAST_TICKS, echo, echo_pairs, operation, state, wait_held
from i2rs import proto
from i2rslab import wait_for


@pytest.fixture(scope="module")
def r1():
    yield from probe.router()


def test_unknown_encodings_and_types_are_refused(client):
    (result,) = client.stream.Execute(iter([operation(1, encoding=7)]))
    assert "unknown encoding 7" in result.error
    for stub in client.stream, client.northbound:
        with fails("INVALID_ARGUMENT", "unknown encoding 7"):
            list(get(stub, "/", encoding=7))
        with fails("INVALID_ARGUMENT", "unknown data type 7"):
            list(get(stub, "/", type=7))
    with fails("INVALID_ARGUMENT", "unknown encoding 7"):
        list(client.stream.Subscribe(proto.message("Subscription", encoding=7)))


def admitted(start):
    """Return a call that has begun to answer. One that has just ended may still hold its place."""
    def attempt():
        call = start()
        try:
            next(call)
        except grpc.RpcError as error:
            if error.code().name != "RESOURCE_EXHAUSTED":
                raise
            return None
        return call

    return wait_for(attempt)


def test_concurrent_calls_are_limited(r1, client):
    def open_stream():
        outbox = queue.SimpleQueue()
        outbox.put(operation(1))
        stack.callback(outbox.put, None)
        return client.stream.Execute(iter(outbox.get, None))

    def open_subscription():
        call = client.stream.Subscribe(proto.message("Subscription"))
        call.initial_metadata()
        client.call("/probe:emit", {"count": 0})
        return call

    # A window that does not grow keeps the stalled reads cheap.
    narrow = proto.stub(r1.channel(options=[("grpc.http2.bdp_probe", 0)]), "NorthboundStream")
    client.call("/probe:fill", {"pages": 100000})
    for what, start in (("subscribers", open_subscription), ("Execute streams", open_stream),
                        ("reads", lambda: get(narrow, "/probe:table", timeout=None))):
        with ExitStack() as stack:
            for _ in range(64):
                stack.callback(admitted(start).cancel)
            with fails("RESOURCE_EXHAUSTED", f"too many {what}: the limit is 64"):
                next(start())
    admitted(lambda: get(client.northbound, "/probe:state"))


CALLS = {
    "no-use": [
        lambda client: client.unary("GetCapabilities"), echo, echo_pairs, state,
        lambda client: next(client.subscribe()),
        lambda client: list(client.northbound.Get(
            proto.message("GetRequest", path=["/probe:state"]), metadata=client.metadata))],
    "no-read": [
        lambda client: client.get("/frr-vrf:lib", "CONFIG"),
        lambda client: client.get("/frr-vrf:lib", "STATE"),
        lambda client: client.unary("GetTransaction"),
        lambda client: list(client.northbound.ListTransactions(
            proto.message("ListTransactionsRequest"), metadata=client.metadata))],
    "no-write": [
        lambda client, method=method: client.unary(method)
        for method in ("CreateCandidate", "DeleteCandidate", "UpdateCandidate", "EditCandidate",
                       "LoadToCandidate", "Commit", "LockConfig", "UnlockConfig")],
}


@pytest.mark.parametrize("refusal", CALLS)
def test_the_service_can_refuse_every_call(r1, refusal):
    with r1.new_client(secondary_identity=refusal, timeout=20) as client:
        for call in CALLS[refusal]:
            with fails("PERMISSION_DENIED", f"the probe says {refusal}"):
                call(client)
        if refusal != "no-use":
            assert echo(client)["peer"]["secondary"] == refusal
            assert ("frr-vrf:lib" in client.get("/")) == (refusal != "no-read")


def test_a_secondary_identity_is_limited(r1):
    with r1.new_client(secondary_identity="x" * 256) as client, fails("INVALID_ARGUMENT", "255"):
        echo(client)


def test_sigterm_sends_the_last_events_and_ends_every_call(r1, client):
    client.call("/probe:fill", {"pages": 100000})
    other = r1.new_client()
    reads = [get(other.stream, "/probe:table"), get(other.northbound, "/probe:table")]
    next(reads[0])
    subscription = client.subscribe("/probe:tick")
    slow = client.stream.Execute(iter([operation(1, HOLD)]))
    wait_held(client)

    r1.send_signal(probe.DAEMON, signal.SIGTERM)
    numbers = []
    with fails("UNAVAILABLE", "the daemon is stopping"):
        numbers.extend(each.data["number"] for each in subscription)
    with fails("UNAVAILABLE", "the daemon is stopping"):
        next(slow)
    assert r1.wait_exit(probe.DAEMON) == 0
    assert numbers == list(range(1, LAST_TICKS + 1))
    r1.start(probe.DAEMON)
