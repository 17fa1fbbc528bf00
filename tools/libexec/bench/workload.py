# SPDX-License-Identifier: GPL-2.0-or-later
"""Tables to load, and the requests that load them, made before the clock starts."""

import queue
import random
import socket
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from i2rs import Client, Reply, Tree, model, tree
from i2rs.operation import request

from .kernel import gateway

Figures = dict[str, float]

RIBS = {False: "default", True: "default:ipv6"}
NEXTHOP = 1
JSON_BATCH, BULK_BATCH = 1000, 5000

# Per cent of each length, in about the proportions of the Internet's table. A fifth is IPv6.
IPV4_LENGTHS = {24: 61, 23: 10, 22: 12, 21: 5.5, 20: 4.5, 19: 2.7, 18: 1.5, 17: 1, 16: 1.5, 15: 0.3}
IPV6_LENGTHS = {48: 48, 47: 3, 46: 3, 44: 10, 42: 2, 40: 10, 36: 5, 34: 2, 33: 2, 32: 12, 29: 3}


def sequential(count: int) -> list[str]:
    """What sharpd makes from 32.0.0.0."""
    return [f"32.{n >> 16}.{n >> 8 & 255}.{n & 255}/32" for n in range(count)]


def _scattered(count: int, family: int, lengths: dict[int, Any], first_bytes: Sequence[int],
               chance: random.Random) -> list[str]:
    size = 4 if family == socket.AF_INET else 16
    found: dict[str, None] = {}
    while len(found) < count:
        for length in chance.choices(list(lengths), list(lengths.values()), k=count - len(found)):
            bits = chance.choice(first_bytes) << length - 8 | chance.getrandbits(length - 8)
            address = (bits << 8 * size - length).to_bytes(size, "big")
            found[f"{socket.inet_ntop(family, address)}/{length}"] = None
    return list(found)


def mixed(count: int) -> list[str]:
    """Each family in random order: IPv4, then IPv6."""
    chance = random.Random(8431)
    unicast = [byte for byte in range(11, 224) if byte not in (127, 169)]
    return (_scattered(count - count // 5, socket.AF_INET, IPV4_LENGTHS, unicast, chance)
            + _scattered(count // 5, socket.AF_INET6, IPV6_LENGTHS, range(0x20, 0x2d), chance))


TABLES = {"sequential": sequential, "mixed": mixed}


def connect() -> Client:
    """A client, with a RIB for each family and a nexthop in it."""
    client = Client()
    for ipv6, rib in RIBS.items():
        client.rib_add(rib, "ipv6" if ipv6 else "ipv4")
        client.nh_add(rib, model.address(gateway(1, ipv6)), NEXTHOP)
    return client


def operation(rpc: str, content: Tree) -> Any:
    return request(0, rpc, content)


def _batches(prefixes: Sequence[str], size: int) -> Iterator[tuple[str, int, list[str]]]:
    for ipv6, rib in RIBS.items():
        family = [each for each in prefixes if (":" in each) == ipv6]
        for first in range(0, len(family), size):
            yield rib, first, family[first:first + size]


def json_adds(prefixes: Sequence[str]) -> list[Any]:
    return [operation("route-add", model.batch(rib, (
        model.route(index, prefix, NEXTHOP) for index, prefix in enumerate(batch, first))))
        for rib, first, batch in _batches(prefixes, JSON_BATCH)]


def json_deletes(prefixes: Sequence[str]) -> list[Any]:
    return [operation("route-delete", model.batch(rib, range(first, first + len(batch))))
            for rib, first, batch in _batches(prefixes, JSON_BATCH)]


def bulk_adds(prefixes: Sequence[str], nexthop: int = NEXTHOP) -> list[Any]:
    return [operation("route-add-bulk", model.bulk(rib, first, batch, model.route_body(nexthop)))
            for rib, first, batch in _batches(prefixes, BULK_BATCH)]


def execute(client: Client, operations: Iterable[Any]) -> None:
    for result in client.stream.Execute(iter(operations)):
        check(result)


@contextmanager
def open_stream(client: Client) -> Iterator[Callable[[Any], None]]:
    """Yields a function that runs one operation on a stream that stays open."""
    outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    results = client.stream.Execute(iter(outbox.get, None))

    def call(operation: Any) -> None:
        outbox.put(operation)
        check(next(results))

    yield call
    outbox.put(None)


def check(result: Any) -> None:
    if problem := tree.refusal(Reply(result.error, result.output.data).output):
        raise RuntimeError(problem)
