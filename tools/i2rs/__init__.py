# SPDX-License-Identifier: GPL-2.0-or-later
"""A client for i2rsd. doc/i2rsctl.md describes it.

    from i2rs import Client
    from i2rs.model import address, route

    with Client() as client:
        client.rib_add("default")
        client.route_add("default", [route(1, "198.51.100.0/24", address("192.0.2.1"))])
        client.wait_installed("default")
"""

from .candidate import Candidate
from .channel import Tls
from .client import Client
from .errors import Error, Refused
from .operation import Reply
from .subscription import Notification, Subscription
from .tree import INSTANCE, Tree, quote, rib_path, route_path

__all__ = [
    "INSTANCE", "Candidate", "Client", "Error", "Notification", "Refused", "Reply",
    "Subscription", "Tls", "Tree", "quote", "rib_path", "route_path",
]
