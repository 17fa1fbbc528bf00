# SPDX-License-Identifier: GPL-2.0-or-later
"""Process 1 of the guest: runs the job that guest.py left, with its streams tied to the host.

Imports are slow under emulation, so there are few.
"""

import fcntl
import marshal
import os
import signal
import termios
import threading
import time
from contextlib import suppress

from guest_link import STATUS, STDERR, STDIN, STDOUT, Link, write_all

# The kernel loads the others on demand. zebra looks for MPLS only when it starts.
MODULES = ["mpls_router", "mpls_iptunnel"]


def call(*command: str) -> None:
    if os.spawnv(os.P_WAIT, command[0], command):
        raise RuntimeError(f"{command} failed")


def open_link() -> Link:
    """The port appears a moment after its driver."""
    while not (ports := [name for name in os.listdir("/dev") if name.startswith("vport")]):
        time.sleep(0.02)
    return Link(os.open(f"/dev/{ports[0]}", os.O_RDWR))


def make_streams(window: bytes) -> tuple[list[int], dict[int, int]]:
    """The command's three descriptors, and our ends of them by kind."""
    if window:
        master, slave = os.openpty()
        fcntl.ioctl(master, termios.TIOCSWINSZ, window)
        return [slave, os.dup(slave), os.dup(slave)], {STDIN: os.dup(master), STDOUT: master}
    stdin, stdout, stderr = os.pipe(), os.pipe(), os.pipe()
    ours = {STDIN: stdin[1], STDOUT: stdout[0], STDERR: stderr[0]}
    return [stdin[0], stdout[1], stderr[1]], ours


def spawn(command: list[str], environment: dict[str, str], streams: list[int]) -> int:
    if pid := os.fork():
        return pid
    os.setsid()
    for target, fd in enumerate(streams):
        os.dup2(fd, target)
    if os.isatty(0):
        fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve(command[0], command, environment)


def feed(link: Link, fd: int) -> None:
    with suppress(OSError):
        while data := link.receive()[1]:
            write_all(fd, data)
    os.close(fd)


def reap_until(pid: int) -> int:
    while (child := os.wait())[0] != pid:
        pass
    code = os.waitstatus_to_exitcode(child[1])
    return code if code >= 0 else 128 - code


def main() -> None:
    with open("/run/guest/job", "rb") as file:
        job = marshal.load(file)
    if job["share"]:
        options = "trans=virtio,version=9p2000.L,msize=512000,cache=mmap"
        call("/bin/busybox", "mount", "-t", "9p", "-o", options, "share", job["share"])
    call("/sbin/modprobe", "-a", *MODULES)
    os.chdir(job["directory"])

    link = open_link()
    theirs, ours = make_streams(job["window"])
    pid = spawn(job["command"], job["environment"], theirs)
    for fd in theirs:
        os.close(fd)
    threading.Thread(target=feed, args=(link, ours.pop(STDIN))).start()
    outputs = [threading.Thread(target=link.forward, args=(fd, kind)) for kind, fd in ours.items()]
    for thread in outputs:
        thread.start()

    status = reap_until(pid)
    with suppress(ProcessLookupError):
        os.kill(-1, signal.SIGKILL)  # What is left in the guest may hold the streams open.
    for thread in outputs:
        thread.join()
    os.sync()
    link.send(STATUS, bytes([status]))
    signal.pause()


if __name__ == "__main__":
    main()
