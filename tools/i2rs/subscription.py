# SPDX-License-Identifier: GPL-2.0-or-later
"""A stream of notifications.

Nothing is read ahead, so a consumer that stops reading is seen by the server as one.
"""

import json
import time
from collections.abc import Callable
from concurrent import futures
from typing import Any, NamedTuple

from .errors import Error, grpc_errors
from .tree import Tree, bare


class Notification(NamedTuple):
    sequence: int
    time_ns: int
    path: str
    document: str

    @property
    def name(self) -> str:
        """The name without its module, such as "route-change"."""
        return bare(self.path)

    @property
    def data(self) -> Tree:
        """The content, if the subscription is for JSON."""
        content: Tree
        (content,) = json.loads(self.document).values()
        return content


class Subscription:
    """Iteration ends after cancel(), which any thread may call, and raises Error otherwise."""

    def __init__(self, call: Any, target: str) -> None:
        self._call = call
        self._target = target
        self._cancelled = False
        # gRPC cannot time out one read, so such a read runs here and may outlive its caller.
        self._reader = futures.ThreadPoolExecutor(1)
        self._pending: futures.Future[Notification | None] | None = None

    def __enter__(self) -> "Subscription":
        return self

    def __exit__(self, *exception: object) -> None:
        self.cancel()

    def __iter__(self) -> "Subscription":
        return self

    def __next__(self) -> Notification:
        pending, self._pending = self._pending, None
        notification = pending.result() if pending else self._read()
        if notification is None:
            raise StopIteration
        return notification

    def cancel(self) -> None:
        self._cancelled = True
        self._call.cancel()

    def poll(self, timeout: float) -> Notification | None:
        """Return the next notification, or None if none comes in time."""
        self._pending = self._pending or self._reader.submit(self._read)
        if not futures.wait([self._pending], timeout).done:
            return None
        return next(self, None)

    def wait_for(self, wanted: Callable[[Notification], object] = lambda _: True,
                 timeout: float = 30) -> Notification:
        """Skip to the next notification that is wanted."""
        deadline = time.monotonic() + timeout
        skipped = None
        while (left := deadline - time.monotonic()) > 0 and (notification := self.poll(left)):
            if wanted(notification):
                return notification
            skipped = notification
        raise Error(f"the notification did not come within {timeout} s"
                    + (f"; the last other one was {skipped.document}" if skipped else ""))

    def _read(self) -> Notification | None:
        try:
            with grpc_errors(self._target):
                message = next(self._call, None)
        except Error:
            if self._cancelled:
                return None
            raise
        if message is None:
            raise Error(f"{self._target}: the server ended the subscription")
        return Notification(message.sequence, message.time_ns, message.path, message.data.data)
