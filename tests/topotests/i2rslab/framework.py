# SPDX-License-Identifier: GPL-2.0-or-later
"""Where we adapt FRR's topotest framework: it keeps off the host, and starts fewer processes.

A command costs a quarter of a second in the guest, and the framework runs one for each sysctl and
mount of each node. Here a node has a thread that lives in its namespaces and makes the calls.
"""

import fcntl
import os
import socket
import struct
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import linux
from lib import topogen, topotest
from munet.config import ConfigOptionsProxy

from .waiting import wait_for

SIOCSIFFLAGS, IFF_UP = 0x8914, 1


def spare_the_host():
    """The framework would change host-wide sysctls and load modules."""
    topotest.fix_host_limits = lambda: None
    topotest.module_present = lambda module, load=True: os.path.isdir(
        "/sys/module/" + module.replace("-", "_"))


def configure(pytest_config):
    spare_the_host()
    topotest.g_pytest_config = ConfigOptionsProxy(pytest_config)
    # Labs keep the kernel's defaults: the framework's would hide how a dead link is handled.
    topotest.fix_netns_limits = lambda node: None
    topogen.Mininet = Network
    os.environ["PATH"] += ":" + os.path.dirname(__file__)  # For mutini.


class WithoutSetUpCommands:
    """Leaves out the commands that the framework runs as it makes a namespace."""

    _made = False

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self._made = True

    def _cmd_status(self, *args, **kwargs):
        return super()._cmd_status(*args, **kwargs) if self._made else (0, "", "")


class Network(WithoutSetUpCommands, topogen.Mininet):
    """The namespace around the nodes, in which a lab has nothing."""


class Namespace(WithoutSetUpCommands, topotest.Router):
    """The framework's node. Its daemons are run by router.py, which wants their exit status."""

    _thread = None

    def _enter(self):
        # The framework's own wait can end while the process is still on its way in.
        wait_for(Path(f"/proc/{self.pid}/comm").read_text, "sleep\n", what=f"{self}")
        linux.unshare(linux.CLONE_FS)
        for kind in "net", "uts", "mnt":
            linux.setns(f"/proc/{self.pid}/ns/{kind}")
        linux.mount("sysfs", "/sys", "sysfs")
        socket.sethostname(self.name)
        with socket.socket() as sock:
            fcntl.ioctl(sock, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))

    def call(self, function, *args, **kwargs):
        if not self._thread:
            self._thread = ThreadPoolExecutor(1, self.name, self._enter)
        return self._thread.submit(function, *args, **kwargs).result()

    def tmpfs_mount(self, inner):
        os.makedirs(inner, exist_ok=True)
        outer = os.stat(inner)
        self.call(linux.mount, "tmpfs", inner, "tmpfs",
                  f"mode=755,uid={outer.st_uid},gid={outer.st_gid}")

    def bind_mount(self, outer, inner):
        os.makedirs(inner, exist_ok=True)
        self.call(linux.mount, outer, inner, flags=linux.MS_BIND)

    def config_host(self, **params):
        pass

    def stopRouter(self, assertOnError=True):
        if self._thread:
            self._thread.shutdown(wait=False)
        return ""
