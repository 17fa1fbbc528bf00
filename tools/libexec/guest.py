# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a command under Debian's kernel in QEMU, from inside the namespaces of isolate.py.

The guest boots on our own root, read-only under an overlay, so it sees the same staged FRR and
users. It has no network device. guest-init and guest_agent.py are the other half.
"""

import fcntl
import marshal
import os
import socket
import subprocess
import sys
import termios
import threading
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from guest_link import STATUS, STDIN, Link, write_all

JOB = Path("/run/guest")

# Fixed addresses let QEMU reuse translated code from one process to the next.
KERNEL_ARGUMENTS = (
    "console=ttyS0 quiet panic=-1 mitigations=off nokaslr norandmaps cryptomgr.notests "
    "no_timer_check tsc=reliable init_on_alloc=0 audit=0 lsm=capability dummy.numdummies=0 "
    "initcall_blacklist=tracer_init_tracefs,trace_eval_init,ftrace_check_for_weak_functions"
)


def qemu_command(kernel: Path, share: str, link: int) -> list[str]:
    export = "local,security_model=none,multidevs=remap"
    command = [
        "qemu-system-x86_64", "-accel", "tcg", "-m", "3072", "-nodefaults", "-nic", "none",
        "-display", "none", "-no-reboot", "-serial", f"file:{JOB}/console",
        "-kernel", f"{kernel}/vmlinux", "-initrd", f"{kernel}/initrd", "-append", KERNEL_ARGUMENTS,
        "-device", "virtio-rng-pci", "-device", "virtio-serial-pci,max_ports=2",
        "-chardev", f"socket,id=link,fd={link}", "-device", "virtserialport,chardev=link",
        "-virtfs", f"{export},mount_tag=root,readonly=on,path=/",
    ]
    if share:
        command += ["-virtfs", f"{export},mount_tag=share,path={JOB}/share"]
    return command


def write_job(kernel: Path, share: str, command: list[str], terminal: bool) -> None:
    JOB.mkdir()
    (JOB / "agent").symlink_to(Path(__file__).resolve().with_name("guest_agent.py"))
    if share:
        (JOB / "share").symlink_to(share)
    job = {
        "command": command,
        "directory": os.getcwd(),
        "environment": {**os.environ, "I2RSD_GUEST": "1"},
        "share": share,
        "window": fcntl.ioctl(1, termios.TIOCGWINSZ, bytes(8)) if terminal else b"",
    }
    (JOB / "job").write_bytes(marshal.dumps(job))

    os.makedirs("/lib/modules", exist_ok=True)
    subprocess.run(["mount", "--bind", "-o", "ro", kernel / "lib/modules", "/lib/modules"],
                   check=True)


@contextmanager
def raw_mode(terminal: bool) -> Iterator[None]:
    """Leave line editing and Ctrl-C to the guest's terminal."""
    if not terminal:
        yield
        return
    saved = termios.tcgetattr(0)
    tty.setraw(0, termios.TCSANOW)
    try:
        yield
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, saved)


def relay(link: Link) -> int:
    threading.Thread(target=link.forward, args=(0, STDIN), daemon=True).start()
    while True:
        kind, data = link.receive()
        if kind == STATUS:
            return data[0]
        write_all(kind, data)


def run(kernel: Path, share: str, command: list[str]) -> int:
    """Return the command's exit status. Writes under share, if given, reach the host."""
    terminal = all(map(os.isatty, range(3)))
    write_job(kernel, share, command, terminal)
    ours, theirs = socket.socketpair()
    with theirs, open(JOB / "qemu", "wb") as log:
        subprocess.Popen(qemu_command(kernel, share, theirs.fileno()), pass_fds=[theirs.fileno()],
                         stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True)
    try:
        with raw_mode(terminal):
            return relay(Link(ours.fileno()))
    except BrokenPipeError:
        return 141
    except (EOFError, ConnectionResetError):
        print("sandbox: the guest died", file=sys.stderr)
        for name in "qemu", "console":
            with suppress(FileNotFoundError):
                print((JOB / name).read_text(errors="replace")[-4000:], file=sys.stderr)
        return 125
