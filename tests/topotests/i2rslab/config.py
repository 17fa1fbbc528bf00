# SPDX-License-Identifier: GPL-2.0-or-later
"""Writing and reading i2rsd's configuration."""

import textwrap
from pathlib import Path

from i2rs import INSTANCE, model

from .state import clear


def rib_config(name="default", nexthops={}, routes=(), family="ipv4", **options):
    """An entry of rib-list. nexthops is {id: content}."""
    lists = {"frr-i2rs:nexthop": [model.nexthop(content, id) for id, content in nexthops.items()],
             "route-list": list(routes)}
    return model.rib(name, family, **options) | {key: each for key, each in lists.items() if each}


def instance(*ribs, **leaves):
    return {INSTANCE[1:]: {name.replace("_", "-"): value for name, value in leaves.items()}
            | ({"rib-list": list(ribs)} if ribs else {})}


def running(router):
    """The "i2rs" block of show running-config, or ""."""
    _, head, rest = router.vtysh("show running-config").partition("\ni2rs\n")
    return head[1:] + "".join(rest.partition("\nexit\n")[:2])


def block(text):
    return textwrap.dedent(text).lstrip("\n")


def write_file(router, text, path="/etc/frr/candidate.conf"):
    router.call(Path(path).write_text, text)
    return path


def refusal(router, *commands):
    """What vtysh says to commands in the "i2rs" node, of which one must fail."""
    result = router.execute(["vtysh", *(word for command in ("configure", "i2rs", *commands)
                                        for word in ("-c", command))])
    assert result.returncode
    return result.stdout + result.stderr


def reset(router):
    """Remove the configuration, saved or running, and whatever RPCs have left."""
    write_file(router, "", "/etc/frr/frr.conf")
    router.configure("no i2rs")
    assert running(router) == ""
    clear(router)
