# SPDX-License-Identifier: GPL-2.0-or-later
"""The one byte stream between host and guest, which carries a command's input, output and status.

A frame is a kind, a length and that many bytes. An empty frame is the end of its kind.
"""

import _thread
import os
import struct

STDIN, STDOUT, STDERR, STATUS = range(4)
HEADER = struct.Struct("!BI")


def write_all(fd: int, data: bytes) -> None:
    while data:
        data = data[os.write(fd, data):]


class Link:
    def __init__(self, fd: int) -> None:
        self._fd = fd
        self._reader = open(fd, "rb", closefd=False)
        self._sending = _thread.allocate_lock()

    def send(self, kind: int, data: bytes) -> None:
        with self._sending:
            write_all(self._fd, HEADER.pack(kind, len(data)) + data)

    def receive(self) -> tuple[int, bytes]:
        header = self._reader.read(HEADER.size)
        if len(header) < HEADER.size:
            raise EOFError
        kind, length = HEADER.unpack(header)
        return kind, self._reader.read(length)

    def forward(self, fd: int, kind: int) -> None:
        """Send all that can be read from fd."""
        try:
            while data := os.read(fd, 32768):
                self.send(kind, data)
        except OSError:
            pass  # This is how a terminal ends.
        try:
            self.send(kind, b"")
        except OSError:
            pass  # The other side has gone first.
