# SPDX-License-Identifier: GPL-2.0-or-later
"""sandbox_router.py DAEMON,... CMD...: inside the sandbox, start the daemons and become CMD."""

import os
import signal
import sys
import time
from typing import NoReturn

import frr_daemons

TIMEOUT = 120


def log_path(daemon: str) -> str:
    return f"/var/log/frr/{daemon}.log"


def fail(daemon: str, what: str) -> NoReturn:
    with open(log_path(daemon), errors="replace") as log:
        print(f"sandbox: {daemon} {what}\n{log.read()[-4000:]}", file=sys.stderr)
    sys.exit(125)


def launch(daemon: str) -> int:
    command = [f"/usr/lib/frr/{daemon}", "-d", "-A", "127.0.0.1", "--log-level", "info",
               "--log", f"file:{log_path(daemon)}", *frr_daemons.ARGUMENTS.get(daemon, [])]
    with open(log_path(daemon), "a") as log:
        owner = os.stat("/var/log/frr")
        os.fchown(log.fileno(), owner.st_uid, owner.st_gid)
        return os.posix_spawn(command[0], command, os.environ, setsid=True, file_actions=[
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
            (os.POSIX_SPAWN_DUP2, log.fileno(), 1),
            (os.POSIX_SPAWN_DUP2, log.fileno(), 2),
        ])


def start(daemons: list[str]) -> None:
    deadline = time.monotonic() + TIMEOUT
    for group in frr_daemons.start_order(daemons):
        for daemon, pid in [(daemon, launch(daemon)) for daemon in group]:
            if os.waitpid(pid, 0)[1]:
                fail(daemon, "did not start")
    for daemon in daemons:
        while step := frr_daemons.awaited(daemon, daemons, grpc=daemon == "i2rsd"):
            if time.monotonic() > deadline:
                fail(daemon, f"did not {step}")
            time.sleep(0.02)


def main() -> None:
    extra, *command = sys.argv[1:]
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    frr_daemons.prepare_kernel()
    frr_daemons.write_configuration("")
    start(list(dict.fromkeys([*frr_daemons.BASE_DAEMONS, *filter(None, extra.split(","))])))

    # Python ignores these two, and the command would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execvp(command[0], command)
    except OSError as error:
        print(f"sandbox: {command[0]}: {error.strerror}", file=sys.stderr)
        sys.exit(127 if isinstance(error, FileNotFoundError) else 126)


if __name__ == "__main__":
    main()
