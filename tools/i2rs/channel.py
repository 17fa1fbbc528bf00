# SPDX-License-Identifier: GPL-2.0-or-later
"""Where i2rsd listens, and the gRPC channel that leads there."""

from pathlib import Path
from typing import NamedTuple

import grpc

from .errors import Error

SOCKET = Path("/run/frr/i2rsd.grpc")
LOOPBACK = "127.0.0.1:50051"


class Tls(NamedTuple):
    """PEM files, and the name in the server's certificate if that is not the target's."""

    ca: str | Path | None = None
    cert: str | Path | None = None
    key: str | Path | None = None
    server_name: str | None = None


def default_target() -> str:
    try:
        return f"unix:{SOCKET}" if SOCKET.exists() else LOOPBACK
    except PermissionError:
        # Its folder is closed to this user, which is what connecting will say.
        return f"unix:{SOCKET}"


def full_target(target: str | None) -> str:
    """gRPC would take a path for the name of a host."""
    target = target or default_target()
    return f"unix:{target}" if target.startswith(("/", "./", "../")) else target


def open_channel(target: str, tls: Tls | None) -> grpc.Channel:
    options: list[tuple[str, int | str]] = [
        # The server sees clients come and go by their connections, so each has its own.
        ("grpc.use_local_subchannel_pool", 1),
        ("grpc.enable_http_proxy", 0),
        # The failure detail of a large batch is over the default of 4 MiB.
        ("grpc.max_receive_message_length", -1),
        ("grpc.initial_reconnect_backoff_ms", 100),
        ("grpc.max_reconnect_backoff_ms", 1000),
    ]
    if tls is None:
        return grpc.insecure_channel(target, options)
    if bool(tls.cert) != bool(tls.key):
        raise Error("a client certificate and its key must be given together")
    if tls.server_name:
        options.append(("grpc.ssl_target_name_override", tls.server_name))
    pems = [_pem(path) if path else None for path in (tls.ca, tls.key, tls.cert)]
    return grpc.secure_channel(target, grpc.ssl_channel_credentials(*pems), options)


def _pem(path: str | Path) -> bytes:
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise Error(f"{path}: {error.strerror}") from None
    if b"-----BEGIN " not in content:
        raise Error(f"{path}: not a PEM file")
    return content
