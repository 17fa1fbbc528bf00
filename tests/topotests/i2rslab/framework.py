# SPDX-License-Identifier: GPL-2.0-or-later
"""Where we adapt FRR's topotest framework: it keeps off the host, and starts fewer processes.

A process costs a tenth of a second in the guest, and the framework runs one for each sysctl and
mount of each node. Here a node has a thread that lives in its namespaces and makes the calls.
"""

import os
from concurrent.futures import ThreadPoolExecutor

import linux
from lib import topotest
from munet.config import ConfigOptionsProxy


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
    os.environ["PATH"] += ":" + os.path.dirname(__file__)  # For mutini.


class Namespace(topotest.Router):
    """The framework's node. Its daemons are run by router.py, which wants their exit status."""

    _thread = None

    def _enter(self):
        linux.unshare(linux.CLONE_FS)
        for kind in "net", "uts", "mnt":
            linux.setns(f"/proc/{self.pid}/ns/{kind}")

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
