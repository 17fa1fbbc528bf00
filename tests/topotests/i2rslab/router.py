# SPDX-License-Identifier: GPL-2.0-or-later
"""A router of a lab: its daemons, and the ways to talk to them.

The daemons are children of the test process, so every exit is seen with its status.
"""

import json
import os
import re
import signal
import subprocess
import textwrap
from contextlib import contextmanager
from pathlib import Path

import frr_daemons

from .node import Node
from .relay import Relay
from .waiting import SLOWDOWN, wait_for

JOURNAL = "/run/frr/i2rsd.journal"
CRASH = re.compile(r"Received signal \d+ at|assertion \(.*\) failed|Sanitizer|runtime error:")
LEAK = re.compile(r"^i2rsd: memstats:.*", re.MULTILINE)


class Router(Node):
    def __init__(self, gear, daemons, config, arguments):
        super().__init__(gear)
        self.daemons = list(daemons)
        self._config = textwrap.dedent(config)
        self._arguments = {**frr_daemons.ARGUMENTS, **arguments}
        self._running = {}
        self._with_grpc = set()
        self._log_start = {}
        self._problems = []
        self._relays = {}
        self._connections = []
        self._client = None
        self.call(frr_daemons.write_configuration, self._config)

    # Talking to the daemons

    def vtysh(self, *commands):
        """Run commands, which must succeed, in one vtysh and return the output."""
        __tracebackhide__ = True
        return self.run(["vtysh", *(word for command in commands for word in ("-c", command))])

    def vtysh_json(self, command):
        return json.loads(self.vtysh(command))

    def configure(self, text):
        __tracebackhide__ = True
        return self.vtysh("configure terminal", *filter(None, map(str.strip, text.splitlines())))

    def vty(self, daemon, command):
        """Run a command on one daemon without starting vtysh, which is slow in the guest."""
        return self.call(frr_daemons.vty, daemon, command)

    def vty_json(self, daemon, command):
        return json.loads(self.vty(daemon, command))

    def target(self, port=frr_daemons.GRPC_PORT):
        """The "HOST:PORT" at which the test process reaches a port on this router's loopback."""
        if port not in self._relays:
            self._relays[port] = Relay(self, port)
        return self._relays[port].target

    def channel(self, port=frr_daemons.GRPC_PORT, options=()):
        """A new gRPC channel with a connection of its own."""
        import grpc

        options = [("grpc.use_local_subchannel_pool", 1), *options]
        self._connections.append(grpc.insecure_channel(self.target(port), options))
        return self._connections[-1]

    def new_client(self, **options):
        from i2rs import Client

        self._connections.append(Client(self.target(), **options))
        return self._connections[-1]

    @property
    def client(self):
        """The router's i2rs.Client. Each run of i2rsd has a new one."""
        if not self._client:
            self._client = self.new_client()
        return self._client

    def log(self, daemon="i2rsd"):
        """What the daemon has logged or printed since it was last started."""
        return self._log_path(daemon).read_bytes()[self._log_start[daemon]:].decode(
            errors="replace")

    def _log_path(self, daemon):
        return Path(self.logdir, f"{daemon}.log")

    # Starting and stopping them

    def pid(self, daemon="i2rsd"):
        return self._running[daemon].pid

    def start(self, daemon="i2rsd", *extra, arguments=None, wait=True, empty=False):
        """Start a daemon with its usual arguments, or those given, and extra ones after them.

        With wait, return when it is ready and has been given its part of /etc/frr/frr.conf.
        With empty, i2rsd forgets what clients wrote in its earlier runs.
        """
        assert daemon not in self._running, f"{self}: {daemon} is running"
        if empty:
            self.call(Path(JOURNAL).unlink, True)
        words = [*(self._arguments.get(daemon, []) if arguments is None else arguments), *extra]
        self._with_grpc.discard(daemon)
        if f"grpc:{frr_daemons.GRPC_PORT}" in words:
            self._with_grpc.add(daemon)
        with open(self._log_path(daemon), "ab") as log:
            self._log_start[daemon] = log.tell()
            self._running[daemon] = self.popen(
                [f"/usr/lib/frr/{daemon}", "--log", "stdout", "--log-level", "debug", *words],
                stdout=log, stderr=log)
        if wait:
            self.wait_ready(daemon)
            self.load_configuration()

    def wait_ready(self, daemon="i2rsd"):
        def awaited():
            if self._running[daemon].poll() is not None:
                status = self._running.pop(daemon).returncode
                raise RuntimeError(f"{self}: {daemon} exited with {status}:\n{self.log(daemon)}")
            return self.call(frr_daemons.awaited, daemon, list(self._running),
                             daemon in self._with_grpc)

        wait_for(awaited, "", timeout=60, what=f"{daemon} on {self} to be ready")

    def load_configuration(self):
        if self.call(os.path.getsize, "/etc/frr/frr.conf"):
            self.run(["vtysh", "-f", "/etc/frr/frr.conf"])

    def send_signal(self, daemon, number):
        self._running[daemon].send_signal(number)

    def stop(self, daemon="i2rsd", number=signal.SIGTERM):
        """End a daemon and return its exit status. An unclean exit fails the test."""
        process = self._running[daemon]
        process.send_signal(number)
        process.send_signal(signal.SIGCONT)
        try:
            process.wait(60 * SLOWDOWN)
        except subprocess.TimeoutExpired:
            self._problems.append(f"{self}: {daemon} did not stop, and was aborted")
            process.send_signal(signal.SIGABRT)
            process.wait()
        # Early in start-up a daemon has no handler yet, and the signal itself ends it.
        self._ended(daemon, expected=(0, -number))
        return process.returncode

    def kill(self, daemon="i2rsd"):
        self.stop(daemon, signal.SIGKILL)

    def restart(self, daemon="i2rsd", *extra, **options):
        self.stop(daemon)
        self.start(daemon, *extra, **options)

    def wait_exit(self, daemon="i2rsd", timeout=20):
        """Return the status of a daemon that is meant to exit by itself."""
        status = self._running[daemon].wait(timeout * SLOWDOWN)
        self._ended(daemon, expected=range(256), leaks=status == 0)
        return status

    @contextmanager
    def frozen(self, *daemons):
        """Hold daemons with SIGSTOP."""
        for daemon in daemons:
            self.send_signal(daemon, signal.SIGSTOP)
            os.waitid(os.P_PID, self.pid(daemon), os.WSTOPPED | os.WEXITED | os.WNOWAIT)
        try:
            yield
        finally:
            for daemon in self._running.keys() & daemons:
                self.send_signal(daemon, signal.SIGCONT)

    def _ended(self, daemon, expected, leaks=True):
        status = self._running.pop(daemon).returncode
        log = self.log(daemon)
        if daemon == "i2rsd":
            self._client = None
        if status not in expected or CRASH.search(log):
            self._problems.append(f"{self}: {daemon} ended with status {status}:\n{log[-6000:]}")
        elif leaks and (lines := LEAK.findall(log)):
            self._problems.append("\n".join([f"{self}: {daemon} leaked memory:", *lines]))

    def take_problems(self):
        """The crashes, leaks and unasked exits since the last call."""
        for daemon, process in list(self._running.items()):
            if process.poll() is not None:
                self._ended(daemon, expected=())
        problems, self._problems = self._problems, []
        return problems

    def close(self):
        for connection in [*self._connections, *self._relays.values()]:
            connection.close()
        self._problems = self.take_problems()
        for group in reversed(frr_daemons.start_order(list(self._running))):
            for daemon in group:
                self.stop(daemon)
        super().close()
