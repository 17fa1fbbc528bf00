# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a command on a throw-away view of this machine in which our FRR is installed.

The command gets its own network, mount and PID namespaces, a new /run, and overlays in memory
on /usr, /etc and /var. build/stage is copied in, so a later rebuild does not disturb it.
There are three processes: this one, which stays outside, process 1 inside, and the command.
When the command ends, process 1 does, and the kernel removes everything else.
"""

import argparse
import fcntl
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

import linux

TOP = Path(__file__).resolve().parents[2]
FRR_DIRECTORIES = ["/etc/frr", "/run/frr", "/var/lib/frr", "/var/log/frr", "/var/tmp/frr"]
SIGNALS = {signal.SIGCHLD, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM}
SI_KERNEL = 0x80


def fail(message: str) -> NoReturn:
    print(f"sandbox: {message}", file=sys.stderr)
    sys.exit(125)


def supervise(child: int) -> NoReturn:
    """Pass signals on to child, reap orphans, and exit as child does."""
    while True:
        info = signal.sigwaitinfo(SIGNALS)
        if info.si_signo != signal.SIGCHLD:
            if info.si_code != SI_KERNEL:  # The terminal signals the whole group by itself.
                os.kill(child, info.si_signo)
            continue
        while (ended := os.waitpid(-1, os.WNOHANG))[0]:
            if ended[0] == child:
                code = os.waitstatus_to_exitcode(ended[1])
                os._exit(code if code >= 0 else 128 - code)


def fork_supervised() -> None:
    """Return only in the child."""
    if child := os.fork():
        supervise(child)


def overlay(directory: str) -> None:
    upper, work = f"/run/overlay{directory}/upper", f"/run/overlay{directory}/work"
    os.makedirs(upper)
    os.makedirs(work)
    shutil.copymode(directory, upper)
    linux.mount("overlay", directory, "overlay",
                f"lowerdir={directory},upperdir={upper},workdir={work}")


def make_mounts_private() -> None:
    """Also make a chroot the root of our new mount namespace.

    Whoever enters a namespace starts at its root, so the nodes of a lab would leave the chroot.
    """
    directory, root = os.getcwd(), os.open("/", os.O_PATH)
    linux.setns("/proc/self/ns/mnt")
    linux.mount("", "/", flags=linux.MS_REC | linux.MS_PRIVATE)
    if not os.path.samestat(os.fstat(root), os.stat("/")):
        os.fchdir(root)
        path = os.getcwd()
        linux.mount(path, path, flags=linux.MS_BIND | linux.MS_REC)
        os.chdir(path)
        linux.mount(".", "/", flags=linux.MS_MOVE)
        os.chroot(".")
    os.close(root)
    os.chdir(directory)


def mount_filesystems(private: list[str]) -> None:
    make_mounts_private()
    checkout = os.open(TOP, os.O_PATH)
    linux.mount("proc", "/proc", "proc")
    linux.mount("sysfs", "/sys", "sysfs")
    linux.mount("tmpfs", "/run", "tmpfs", "mode=755")
    for directory in private:
        overlay(directory)
    # The checkout may lie under any of these, and has to stay the real one.
    TOP.mkdir(parents=True, exist_ok=True)
    linux.mount(f"/proc/self/fd/{checkout}", str(TOP), flags=linux.MS_BIND | linux.MS_REC)
    os.close(checkout)


def read_table(path: str) -> list[list[str]]:
    return [line.split(":") for line in Path(path).read_text().splitlines() if line.count(":") > 2]


def add_frr_user() -> int:
    """Return the id of user and group frr, which replace any that the host has."""
    users = [row for row in read_table("/etc/passwd") if row[0] != "frr"]
    groups = [row for row in read_table("/etc/group") if row[0] not in ("frr", "frrvty")]
    taken = {row[2] for row in users + groups}
    frr, vty, *_ = (str(number) for number in range(900, 2000) if str(number) not in taken)
    users.append(["frr", "x", frr, frr, "FRR", "/nonexistent", "/usr/sbin/nologin"])
    groups += [["frr", "x", frr, ""], ["frrvty", "x", vty, "frr"]]
    for path, rows in ("/etc/passwd", users), ("/etc/group", groups):
        Path(path).write_text("".join(":".join(row) + "\n" for row in rows))
    return int(frr)


def install_frr() -> None:
    with open(TOP / "build/.lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_SH)
        subprocess.run(["cp", "-RP", "--preserve=timestamps", "--remove-destination",
                        f"{TOP}/build/stage/usr/.", "/usr"], check=True)
    frr = add_frr_user()
    for directory in FRR_DIRECTORIES:
        os.makedirs(directory, exist_ok=True)
        linux.mount("tmpfs", directory, "tmpfs", f"mode=755,uid={frr},gid={frr}")
    Path("/run/lock").mkdir(mode=0o1777)


def set_environment() -> None:
    # Debian's python3 comes first, because it is the one that has our modules.
    os.environ["PATH"] = "/usr/lib/frr:/usr/sbin:/usr/bin:" + os.environ.get("PATH", "")
    os.environ["I2RSD_ISOLATED"] = "1"
    # No proxy can be reached from here, and gRPC would use one even for loopback.
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]


def enter(private: list[str]) -> None:
    """Return in the process that is to become the command."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    linux.unshare(linux.CLONE_NEWPID)
    fork_supervised()
    linux.signal_when_parent_dies(signal.SIGKILL)
    linux.unshare(linux.CLONE_NEWNS | linux.CLONE_NEWNET | linux.CLONE_NEWUTS | linux.CLONE_NEWIPC)
    umask = os.umask(0o022)
    set_environment()
    mount_filesystems(private)
    install_frr()
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    os.umask(umask)
    fork_supervised()
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def run_guest(kernel: Path, share: str, command: list[str]) -> NoReturn:
    import guest  # Not at the top: most runs do without it.

    for number in SIGNALS - {signal.SIGCHLD}:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    os._exit(guest.run(kernel, share, command))


def become_root() -> NoReturn:
    if not shutil.which("sudo"):
        fail("namespaces need root, and there is no sudo")
    # sudo drops these even when it preserves the environment.
    kept = [f"{name}={os.environ[name]}" for name in ("PATH", "PYTHONPATH") if name in os.environ]
    # Root's bytecode would be files in the checkout that its owner cannot remove.
    os.execvp("sudo", ["sudo", "--preserve-env", "env", *kept, "PYTHONDONTWRITEBYTECODE=1",
                       sys.executable, "-BES", *sys.argv])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--private-tmp", action="store_true", help="put an overlay on /tmp too")
    parser.add_argument("--guest", type=Path, metavar="KERNEL", help="what guest-kernel printed")
    parser.add_argument("--share", default="", metavar="DIR", help="keep the guest's writes here")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="starts with a full path")
    options = parser.parse_args()

    if os.geteuid() != 0:
        become_root()
    try:
        enter(["/usr", "/etc", "/var"] + ["/tmp"] * options.private_tmp)
    except (OSError, subprocess.CalledProcessError) as error:
        fail(f"cannot set up the namespaces: {error}")
    if options.guest:
        run_guest(options.guest, options.share, options.command)
    os.execv(options.command[0], options.command)


if __name__ == "__main__":
    main()
