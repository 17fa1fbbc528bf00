# SPDX-License-Identifier: GPL-2.0-or-later
"""Plain gRPC calls, and the status with which they fail."""

from contextlib import contextmanager

import grpc
import pytest
from i2rs import Error, proto


def get(stub, *paths, timeout=60, **fields):
    return stub.Get(proto.message("GetRequest", path=paths, **fields), timeout=timeout)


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
