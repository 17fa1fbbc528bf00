# SPDX-License-Identifier: GPL-2.0-or-later
"""Subscribe, against the probe service."""

import itertools
import time

import grpc_probe as probe
import pytest
from grpc_calls import fails
from grpc_probe import NAMESPACE, state
from i2rs import proto
from i2rslab import wait_for

QUEUE = 50000


@pytest.fixture(scope="module")
def r1():
    yield from probe.router(f"50051,subscriber-queue={QUEUE}")


def test_subscribers_get_what_they_ask_for_in_sequence(client):
    start = time.time_ns()
    with client.subscribe() as everything, client.subscribe("/probe:*", xml=True) as module, \
            client.subscribe("/probe:plain") as plain:
        client.call("/probe:emit", {"count": 3000})
        ticks = list(itertools.islice(everything, 3000))
        assert [(each.sequence, each.data["number"]) for each in ticks] == [
            (n, n) for n in range(1, 3001)]
        assert start < ticks[0].time_ns <= ticks[-1].time_ns < time.time_ns()
        assert next(everything).path == "/probe:plain"
        assert next(module).document == f'<tick xmlns="{NAMESPACE}"><number>1</number></tick>'
        assert next(plain)[::2] == (1, "/probe:plain")
    wait_for(lambda: state(client)["live-events"], 0)


@pytest.mark.parametrize("path, cause", [
    ("/probe:tock", "unknown notification"), ("/probe:echo", "unknown notification"),
    ("/nothing:*", "unknown module"), ("/frr-vrf:*", "no notifications"),
    ("/probe:tick[number='1']", "not of the form"), ("", "not of the form")])
def test_a_bad_subscription_is_refused(client, path, cause):
    with fails("INVALID_ARGUMENT", cause):
        list(client.stream.Subscribe(proto.message("Subscription", path=["/probe:tick", path])))


def test_a_subscriber_that_stops_reading_is_ended_and_freed(r1, client):
    stalled = r1.new_client().subscribe("/probe:tick")
    with client.subscribe("/probe:plain") as other:
        def freed():
            client.call("/probe:emit", {"count": QUEUE // 2})
            assert next(other)
            return state(client)["live-events"] == 0

        # Once gRPC's buffers are full, nothing but the overflow can free an event.
        for _ in range(20):
            freed()
        wait_for(freed)
    numbers = []
    with fails("RESOURCE_EXHAUSTED", f"{QUEUE} notifications behind"):
        numbers.extend(each.data["number"] for each in stalled)
    assert numbers == [n % (QUEUE // 2) + 1 for n in range(len(numbers))]
