# SPDX-License-Identifier: GPL-2.0-or-later
"""Brings a TCP port on a node's loopback to the test process.

gRPC connects from threads of its own, which cannot be moved into the node's namespace.
"""

import socket
import threading
from contextlib import suppress


def _pump(source, sink):
    with suppress(OSError):
        while data := source.recv(1 << 18):
            sink.sendall(data)
    for sock in source, sink:
        with suppress(OSError):
            sock.shutdown(socket.SHUT_RDWR)


def _background(function, *args):
    thread = threading.Thread(target=function, args=args, daemon=True)
    thread.start()
    return thread


class Relay:
    def __init__(self, node, port):
        self._node, self._port = node, port
        self._listener = socket.create_server(("127.0.0.1", 0), backlog=1024)
        self.target = "%s:%d" % self._listener.getsockname()
        _background(self._accept)

    def _accept(self):
        with self._listener, suppress(OSError):
            while True:
                _background(self._serve, self._listener.accept()[0])

    def _serve(self, near):
        with near, self._node.socket() as far, suppress(OSError):
            far.connect(("127.0.0.1", self._port))
            for sock in near, far:
                sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            replies = _background(_pump, far, near)
            _pump(near, far)
            replies.join()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
