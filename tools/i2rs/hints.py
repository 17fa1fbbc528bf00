# SPDX-License-Identifier: GPL-2.0-or-later
"""What i2rsctl suggests after a failure. The first hint whose pattern is in the error is given."""

import re

_ANY = ("call", "get", "watch", "load", "sync")
_TLS = "--ca, --cert and --key"

# The commands that it is for, the pattern, and the hint.
_HINTS = [
    (_ANY, r"^unix:.*cannot connect: Permission denied",
     "the socket is for root and the group frrvty; use sudo, or join that group and log in again"),
    (_ANY, r"^(?!(unix:.*|[^:/]+:\d+|\[.*\]:\d+): UNAVAILABLE).*UNAVAILABLE: (cannot|DNS)",
     "--target is HOST:PORT, [IPV6-ADDRESS]:PORT, or a socket's path that begins with / or ./"),
    (_ANY, r"UNAVAILABLE: DNS resolution failed", "is the host in --target spelled right?"),
    (_ANY, r"cannot connect: (Connection refused|No such file)",
     "is i2rsd running, with a -M grpc option that listens there? --target names another place"),
    (_ANY, r"cannot connect: Failed parsing HTTP/2", "what listens there does not speak gRPC"),
    (_ANY, r"cannot connect: Peer name .* is not in peer certificate",
     "give the name in the server's certificate with --server-name"),
    (_ANY, r"cannot connect: (Ssl handshake|Handshake|Socket closed|.*reset by peer|Broken pipe)",
     f"a tls= listener takes {_TLS}, of authorities that both ends trust; others take none"),
    (_ANY, r"UNAVAILABLE: empty address list",
     "is --key the key of --cert, and without a passphrase?"),
    (_ANY, r"UNIMPLEMENTED: ", "is this i2rsd, and not another gRPC server?"),
    (_ANY, r"is not a configured client| may not (read|write) RIB ",
     'the operator gives rights in vtysh, with "client NAME rib RIB write" under "i2rs"'),
    (("load", "sync"), r"is bound to no VRF", "--vrf NAME gives the VRF of a new RIB"),
    (("call",), r"unknown operation", '"i2rsctl call --help" lists the RPCs'),
    (("call",), r"not found as a child of",
     'check its spelling; what frr-i2rs adds needs that module, as in "frr-i2rs:vrf"'),
    (("get",), r"INVALID_ARGUMENT: ", '"i2rsctl get --help" has examples of paths'),
    (("watch",), r"INVALID_ARGUMENT: ", '"i2rsctl watch --help" lists the notifications'),
]


def hint(command: str, error: str) -> str | None:
    return next((text for commands, pattern, text in _HINTS
                 if command in commands and re.search(pattern, error)), None)
