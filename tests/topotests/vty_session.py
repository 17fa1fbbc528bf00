# SPDX-License-Identifier: GPL-2.0-or-later
"""vtysh's side of a command, for tests that need its failure or set the pace of reading."""

import socket


def refusal(router, *commands):
    """Run commands in vtysh, which must fail, and return what it printed."""
    done = router.execute(["vtysh", *(word for command in commands for word in ("-c", command))])
    assert done.returncode == 1, f"{commands} exited with {done.returncode}: {done.stdout}"
    return done.stdout


class Session:
    """A connection to i2rsd's vty that reads only when it is told to."""

    def __init__(self, router, command):
        self.socket = router.socket(socket.AF_UNIX)
        self.socket.settimeout(120)
        router.call(self.socket.connect, "/run/frr/i2rsd.vty")
        self.send("enable")
        self.finish()
        self.send(command)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def send(self, command):
        self.socket.sendall(command.encode() + b"\0")

    def peek(self):
        """Wait for output, and return its start without taking it."""
        return self.socket.recv(4096, socket.MSG_PEEK)

    def finish(self):
        """Return the command's status and its output."""
        reply = bytearray()
        while reply[-4:-1] != b"\0\0\0":
            data = self.socket.recv(1 << 20)
            assert data, "i2rsd closed the vty"
            reply += data
        return reply[-1], reply[:-4].decode()
