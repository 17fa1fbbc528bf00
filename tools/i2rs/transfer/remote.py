# SPDX-License-Identifier: GPL-2.0-or-later
"""One RIB on the server, read and written as the Routes and Nexthops of a file.

Writes are batched and pipelined, and what the server refuses is put down to a line. Requests are
joined from the JSON that each Route already holds, which is much quicker than building trees.
"""

import itertools
import json
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence

from .. import model, tree
from ..client import Client
from ..errors import Error
from ..files import Nexthop, Problem, Route, document
from ..files.content import encode
from ..operation import Operation
from ..tree import Tree
from .progress import Progress

BATCH = 1000
BULK_BATCH = 5000
# A shorter run saves less than a request of its own costs.
BULK_RUN = 32

_UPDATES = {
    "nexthop": "updated-nexthop",
    "route-attributes": "updated-route-attr",
    "route-vendor-attributes": "updated-route-vendor-attr",
}

Batch = tuple[Operation, Sequence[Route]]


def _chunks(routes: Sequence[Route], size: int) -> Iterator[Sequence[Route]]:
    return (routes[start:start + size] for start in range(0, len(routes), size))


def _runs(routes: Sequence[Route]) -> Iterator[list[Route]]:
    """Split routes, in order, wherever one bulk request could not go on."""
    run: list[Route] = []
    body = following = None
    for route in routes:
        if run and (route.body != body or route.route_index != following or not route.has_prefix):
            yield run
            run = []
        run.append(route)
        body, following = route.body if route.has_prefix else None, (route.route_index or 0) + 1
    if run:
        yield run


def _entry(route: Route) -> str:
    match = route.match
    if route.has_prefix:
        match = f'{{"{route.family}":{{"dest-{route.family}-prefix":"{match}"}}}}'
    return f'{{"route-index":"{route.route_index}","match":{match},{route.body[1:]}'


def _key(route: Route) -> Tree:
    """With its match, so that an index that has changed hands since the read is left alone."""
    return model.route_key(route.route_index or 0,
                           route.match if route.has_prefix else json.loads(route.match))


class Remote:
    """Each write adds to problems, and returns the indexes or ids that failed."""

    def __init__(self, client: Client, rib: str, progress: Progress) -> None:
        self.client = client
        self.rib = rib
        self.progress = progress
        self.problems: list[Problem] = []

    def leaf(self, name: str) -> object:
        return self.client.rib_leaf(self.rib, name)

    def interfaces(self) -> set[str]:
        instance = self.client.get(f"{tree.INSTANCE}/interface-list").get(tree.INSTANCE[1:], {})
        return {entry["name"] for entry in instance.get("interface-list", [])}

    def all_installed(self) -> bool:
        return self.leaf("frr-i2rs:installed-routes") == self.leaf("frr-i2rs:total-routes")

    def entries(self, name: str) -> Iterator[list[Tree]]:
        """Yield one of the RIB's lists, page by page."""
        for page in self.client.pages(f"{tree.rib_path(self.rib)}/{name}"):
            for rib in tree.ribs(page):
                yield rib.get(name, [])

    def routes(self) -> list[Route]:
        convert = document.Converter()
        routes: list[Route] = []
        with self.progress.step("reading", None) as advance:
            for entries in self.entries("route-list"):
                try:
                    routes += [convert.route(0, entry) for entry in entries]
                except ValueError as error:
                    raise Error(f"the RIB has a route that we cannot compare: {error}") from None
                advance(len(entries))
        return routes

    def nexthops(self) -> dict[int, Nexthop]:
        convert = document.Converter()
        try:
            found = [convert.nexthop(0, entry)
                     for entries in self.entries("frr-i2rs:nexthop") for entry in entries]
        except ValueError as error:
            raise Error(f"the RIB has a nexthop that we cannot compare: {error}") from None
        return {nexthop.id: nexthop for nexthop in found}

    def settle(self, timeout: float) -> None:
        """Wait until nothing is pending, for as long as the count keeps falling."""
        least = self.client.pending(self.rib)
        deadline = time.monotonic() + timeout
        with self.progress.step("installing", least) as advance:
            while least:
                time.sleep(0.05 if least > BATCH else 0.005)
                if (pending := self.client.pending(self.rib)) < least:
                    advance(least - pending)
                    least, deadline = pending, time.monotonic() + timeout
                elif time.monotonic() > deadline:
                    raise Error(f"{pending} routes are still not in the kernel, and none has "
                                f"arrived for {timeout:g} s; is zebra running?")

    def add(self, routes: Sequence[Route]) -> set[int | None]:
        return self._send("adding", len(routes), self._add_batches(routes))

    def _add_batches(self, routes: Sequence[Route]) -> Iterator[Batch]:
        start = ('{"ietf-i2rs-rib:route-add":{"return-failure-detail":true,"rib-name":'
                 + json.dumps(self.rib, ensure_ascii=False) + ',"routes":{"route-list":[')
        for long, runs in itertools.groupby(_runs(routes), lambda run: len(run) >= BULK_RUN):
            if long:
                for batch in (batch for run in runs for batch in _chunks(run, BULK_BATCH)):
                    first, prefixes = batch[0].route_index or 0, [route.match for route in batch]
                    content = model.bulk(self.rib, first, prefixes, json.loads(batch[0].body))
                    yield ("route-add-bulk", content), batch
            else:
                for batch in _chunks([route for run in runs for route in run], BATCH):
                    yield ("route-add", start + ",".join(map(_entry, batch)) + "]}}}"), batch

    def delete(self, routes: Sequence[Route]) -> set[int | None]:
        return self._send("deleting", len(routes), (
            (("route-delete", model.batch(self.rib, map(_key, batch))), batch)
            for batch in _chunks(routes, BATCH)))

    def update(self, changes: Iterable[tuple[Route, Route]]) -> set[int | None]:
        """An update replaces one part of a route, so a route may be in several batches."""
        groups: dict[str, list[Route]] = {part: [] for part in _UPDATES}
        for old, new in changes:
            before, after = json.loads(old.body), json.loads(new.body)
            for part, routes in groups.items():
                if before.get(part) != after.get(part):
                    routes.append(new._replace(body=encode({_UPDATES[part]: after.get(part, {})})))
        return self._send("changing", sum(map(len, groups.values())), (
            (("route-update", model.update_batch(
                self.rib, (_key(route) | json.loads(route.body) for route in batch))), batch)
            for routes in groups.values() for batch in _chunks(routes, BATCH)))

    def _send(self, title: str, total: int, batches: Iterable[Batch]) -> set[int | None]:
        sent: deque[Sequence[Route]] = deque()
        failed: set[int | None] = set()

        def operations() -> Iterator[Operation]:
            for operation, batch in batches:
                sent.append(batch)
                yield operation

        with self.progress.step(title, total) as advance:
            for reply in self.client.pipeline(operations()) if total else ():
                batch = sent.popleft()
                reasons = ({route.route_index: reply.error for route in batch} if reply.error else
                           {each.route_index: each.message for each in tree.failures(reply.output)})
                failed.update(reasons)
                self.problems += [
                    Problem(route.line, f"{title} {route.name}: {reasons[route.route_index]}")
                    for route in batch if reasons and route.route_index in reasons]
                advance(len(batch))
        return failed

    def put_nexthops(self, nexthops: Sequence[Nexthop]) -> set[int]:
        return self._send_nexthops("nh-add", nexthops, lambda nexthop: nexthop.content)

    def delete_nexthops(self, nexthops: Sequence[Nexthop]) -> set[int]:
        return self._send_nexthops("nh-delete", nexthops, lambda nexthop: {})

    def _send_nexthops(self, rpc: str, nexthops: Sequence[Nexthop],
                       content: Callable[[Nexthop], Tree]) -> set[int]:
        failed = set()
        replies = self.client.pipeline(
            (rpc, {"rib-name": self.rib, "nexthop-id": nexthop.id, **content(nexthop)})
            for nexthop in nexthops)
        for nexthop, reply in zip(nexthops, replies):
            if reason := reply.error or tree.refusal(reply.output):
                failed.add(nexthop.id)
                self.problems.append(Problem(nexthop.line, f"{rpc} {nexthop.id}: {reason}"))
        return failed
