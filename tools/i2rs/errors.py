# SPDX-License-Identifier: GPL-2.0-or-later
"""What the package raises. Every failure is an Error whose text is fit to show to a user."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import grpc

# What gRPC puts before the reason that a connection failed.
_ATTEMPT = re.compile(r"^failed to connect to all addresses; last error: \w+: (\S+: )?"
                      r"(Failed to connect to remote host: )?")


class Error(Exception):
    """code is the grpc.StatusCode if a whole gRPC call failed, else None."""

    def __init__(self, message: str, code: grpc.StatusCode | None = None) -> None:
        super().__init__(message)
        self.code = code


class Refused(Error):
    """An RPC ran, and its output says that all or some of it was not done."""

    def __init__(self, message: str, output: dict[str, Any]) -> None:
        super().__init__(message)
        self.output = output


@contextmanager
def grpc_errors(target: str) -> Iterator[None]:
    try:
        yield
    except grpc.RpcError as error:
        cause = _ATTEMPT.sub("cannot connect: ", error.details() or "")
        raise Error(f"{target}: {error.code().name}: {cause}", error.code()) from None
