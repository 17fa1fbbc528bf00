# SPDX-License-Identifier: GPL-2.0-or-later
"""What the package raises. Every failure is an Error whose text is fit to show to a user."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import grpc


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
        raise Error(f"{target}: {error.code().name}: {error.details()}", error.code()) from None
