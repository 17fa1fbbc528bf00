# SPDX-License-Identifier: GPL-2.0-or-later
"""One connection to i2rsd: RPCs, reads and subscriptions, with data as RFC 7951 dictionaries."""

import json
import queue
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from . import model, operation, proto, tree
from .candidate import Candidate
from .channel import LOOPBACK, SOCKET, Tls, default_target, full_target, open_channel
from .errors import Error, Refused, grpc_errors
from .operation import Operation, Reply
from .subscription import Subscription
from .tree import Tree

__all__ = ["LOOPBACK", "SOCKET", "Client", "Operation", "Reply", "Tls", "default_target"]


class Client:
    """target is HOST:PORT, unix:PATH or a path. timeout limits each call but a subscription.

    northbound and stream are the plain gRPC stubs, for what the methods do not cover.
    """

    def __init__(self, target: str | None = None, tls: Tls | None = None, *,
                 secondary_identity: str | None = None, timeout: float | None = None) -> None:
        self.target = full_target(target)
        self.timeout = timeout
        self.metadata = []
        if secondary_identity:
            if not (secondary_identity.isascii() and secondary_identity.isprintable()):
                raise Error("a secondary identity must be printable ASCII")
            self.metadata.append(("secondary-identity", secondary_identity))
        self.channel = open_channel(self.target, tls)
        self.northbound = proto.stub(self.channel, "Northbound")
        self.stream = proto.stub(self.channel, "NorthboundStream")

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self.channel.close()

    def wait_ready(self, timeout: float = 30) -> None:
        """Wait for a server that is starting."""
        with grpc_errors(self.target):
            self.northbound.GetCapabilities(proto.message("GetCapabilitiesRequest"),
                                            wait_for_ready=True, timeout=timeout)

    def unary(self, method: str, /, **fields: Any) -> Any:
        """Call a method of frr.Northbound that has one response."""
        with grpc_errors(self.target):
            return getattr(self.northbound, method)(proto.message(f"{method}Request", **fields),
                                                    metadata=self.metadata, timeout=self.timeout)

    # RPCs

    def pipeline(self, operations: Iterable[Operation], window: int = 8) -> Iterator[Reply]:
        """Yield a reply for each operation, in order, with at most window of them unanswered."""
        # gRPC drains a request iterator on a thread of its own, where the caller's exceptions
        # would be lost. So it gets a queue, and the operations are made here.
        outbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        call = self.stream.Execute(iter(outbox.get, None), metadata=self.metadata,
                                   timeout=self.timeout)
        unanswered = 0
        try:
            for number, (rpc, content) in enumerate(operations, 1):
                outbox.put(operation.request(number, rpc, content))
                unanswered += 1
                if unanswered >= window:
                    unanswered -= 1
                    yield self._reply(call)
            outbox.put(None)
            for _ in range(unanswered):
                yield self._reply(call)
        finally:
            outbox.put(None)
            call.cancel()

    def _reply(self, call: Any) -> Reply:
        with grpc_errors(self.target):
            result = next(call, None)
        if result is None:
            raise Error(f"{self.target}: the server left an operation unanswered")
        return Reply(result.error, result.output.data)

    def call(self, rpc: str, content: Tree | str = {}) -> Tree:
        """Run an RPC and return its output, even if that says "result": false."""
        (reply,) = self.pipeline([(rpc, content)])
        return reply.output

    def must(self, rpc: str, content: Tree | str = {}) -> Tree:
        """Run an RPC, and raise Refused unless all of it succeeded."""
        output = self.call(rpc, content)
        if reason := tree.refusal(output):
            raise Refused(f"{rpc}: {reason}", output)
        return output

    def rib_add(self, name: str, family: str = "ipv4", **options: Any) -> None:
        self.must("rib-add", model.rib(name, family, **options))

    def rib_delete(self, name: str) -> None:
        self.must("rib-delete", {"name": name})

    def nh_add(self, rib: str, nexthop: Tree, id: int | None = None,
               sharing: bool | None = None) -> int:
        content = {"rib-name": rib, **model.nexthop(nexthop, id, sharing)}
        return int(self.must("nh-add", content)["nexthop-id"])

    def nh_delete(self, rib: str, nexthop: Tree | int) -> None:
        self.must("nh-delete", {"rib-name": rib, **model.nexthop(nexthop)})

    def route_add(self, rib: str, routes: Iterable[Tree]) -> Tree:
        return self.must("route-add", model.batch(rib, routes))

    def route_delete(self, rib: str, routes: Iterable[Tree | int]) -> Tree:
        return self.must("route-delete", model.batch(rib, routes))

    def route_update(self, rib: str, updates: Iterable[Tree]) -> Tree:
        return self.must("route-update", model.update_batch(rib, updates))

    def rib_mark(self, rib: str) -> int:
        """Mark this client's routes and nexthops in a RIB as stale. Return the mark's id."""
        return int(self.must("rib-mark", {"rib-name": rib})["mark-id"])

    def rib_sweep(self, rib: str, mark: int) -> Tree:
        """Remove those that have not been written since. Raise Refused if the mark is lost."""
        return self.must("rib-sweep", {"rib-name": rib, "mark-id": str(mark)})

    @contextmanager
    def resync(self, rib: str) -> Iterator[None]:
        """Keep only what the block writes. After an exception nothing is swept."""
        mark = self.rib_mark(rib)
        yield
        self.rib_sweep(rib, mark)

    # Reads

    def documents(self, path: str, kind: str = "ALL", *, xml: bool = False,
                  with_defaults: bool = False) -> Iterator[str]:
        """Yield the pages of ALL, CONFIG or STATE data as the server sends them."""
        request = proto.message("GetRequest", type=kind, path=[tree.absolute(path)],
                                encoding=proto.XML if xml else proto.JSON,
                                with_defaults=with_defaults)
        call = self.stream.Get(request, metadata=self.metadata, timeout=self.timeout)
        try:
            with grpc_errors(self.target):
                yield from (page.data.data for page in call if page.data.data)
        finally:
            call.cancel()

    def pages(self, path: str, kind: str = "ALL", *, with_defaults: bool = False) -> Iterator[Tree]:
        return map(json.loads, self.documents(path, kind, with_defaults=with_defaults))

    def get(self, path: str, kind: str = "ALL", *, with_defaults: bool = False) -> Tree:
        """Return the pages merged into one tree, from the root."""
        merged: Tree = {}
        for page in self.pages(path, kind, with_defaults=with_defaults):
            tree.merge(merged, page)
        return merged

    def rib_leaf(self, rib: str, leaf: str) -> Any:
        """Read one leaf of a RIB. Return None if there is no such RIB."""
        found = tree.ribs(self.get(f"{tree.rib_path(rib)}/{leaf}"))
        return found[0].get(leaf) if found else None

    def routes(self, rib: str) -> Iterator[Tree]:
        """Yield the routes of a RIB, holding one page at a time."""
        for page in self.pages(f"{tree.rib_path(rib)}/route-list"):
            for entry in tree.ribs(page):
                yield from entry.get("route-list", [])

    def route(self, rib: str, index: int) -> Tree | None:
        found = tree.ribs(self.get(tree.route_path(rib, index)))
        return next((route for entry in found for route in entry.get("route-list", [])), None)

    def pending(self, rib: str) -> int:
        """Count the routes of a RIB that are on their way to or from the forwarding plane."""
        count = self.rib_leaf(rib, "frr-i2rs:pending-routes")
        if count is None:
            raise Error(f"there is no RIB named {rib!r}")
        return int(count)

    def wait_installed(self, rib: str, timeout: float = 60) -> None:
        """Wait until nothing is pending. Routes that cannot be installed are not pending."""
        deadline = time.monotonic() + timeout
        pause = 0.002
        while count := self.pending(rib):
            if time.monotonic() > deadline:
                raise Error(f"{count} routes of RIB {rib!r} are still pending after {timeout:g} s")
            time.sleep(pause)
            pause = min(2 * pause, 0.05)

    # Notifications

    def subscribe(self, paths: Iterable[str] | str = (), *, xml: bool = False) -> Subscription:
        """Return once the server has registered the subscription. No paths means all."""
        paths = [tree.absolute(path) for path in ([paths] if isinstance(paths, str) else paths)]
        request = proto.message("Subscription", path=paths,
                                encoding=proto.XML if xml else proto.JSON)
        call = self.stream.Subscribe(request, metadata=self.metadata)
        if "subscribed" not in dict(call.initial_metadata() or ()):
            with grpc_errors(self.target):
                next(call, None)
            call.cancel()
            raise Error(f"{self.target}: the server did not confirm the subscription")
        return Subscription(call, self.target)

    # Configuration

    def candidate(self) -> Candidate:
        return Candidate(self.unary)

    def configure(self, config: Tree | str | None = None, *, replace: bool = False,
                  update: Mapping[str, str | int] = {}, delete: Iterable[str] = ()) -> None:
        """Load and edit a new candidate, and commit it."""
        with self.candidate() as candidate:
            if config is not None:
                candidate.load(config, replace)
            candidate.edit(update, delete)
            candidate.commit()
