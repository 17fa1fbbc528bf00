# SPDX-License-Identifier: GPL-2.0-or-later
"""A clean Debian system in a folder outside the checkout, and commands that run inside it.

debootstrap's result is cached. Everything that is mounted for a root exists only in the mount
namespace of one boot, so the folder can simply be deleted afterwards.
"""

import fcntl
import platform
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
ENVIRONMENT = ["PATH=/usr/sbin:/usr/bin", "HOME=/root", "LANG=C.UTF-8",
               "DEBIAN_FRONTEND=noninteractive"]

# Process 1 of a boot. It reaps orphans, and ends when its input does. No package's script can
# change the host's sysctls or devices.
INIT = """
    mount -t proc proc "$0/proc"
    if [ "$1" = private ]; then
        mount --rbind "$0" "$0" # "ip netns" needs the root to be a mount point.
        mount --bind "$0/proc/sys/net" "$0/proc/sys/net"
        ip link set lo up
    fi
    mount --rbind -o ro "$0/proc/sys" "$0/proc/sys"
    mount -t sysfs -o ro sysfs "$0/sys"
    mount -t tmpfs -o mode=755 tmpfs "$0/dev"
    cp -a /dev/{fd,full,null,random,stderr,stdin,stdout,tty,urandom,zero} "$0/dev/"
    mkdir -m 1777 "$0"/dev/{pts,shm}
    mount -t devpts -o newinstance,ptmxmode=666,gid=5 devpts "$0/dev/pts"
    ln -s pts/ptmx "$0/dev/"
    mount -t tmpfs -o mode=755 tmpfs "$0/run"
    mkdir -m 1777 "$0/run/lock"
    echo up
    cat
    exit # Or bash would become cat.
"""


def output(*command):
    return subprocess.check_output(command, text=True)


def bootstrap(suite):
    """Return the cached archive of a minimal system."""
    makefile = (TOP / "build/Makefile").read_text()
    cache = Path(makefile.split("\nCACHE_DIR = ")[1].split("\n")[0])
    archive = cache / f"root-{suite}-{Path('/etc/debian_version').read_text().strip()}.tar"
    with open(cache / "root.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not archive.exists():
            mirror = output("apt-get", "indextargets", "--format", "$(REPO_URI)",
                            "Origin: Debian", "Label: Debian").split()[0]
            with tempfile.TemporaryDirectory(dir="/var/tmp") as work:
                print(output("unshare", "--mount", "debootstrap", "--variant=minbase", suite,
                             f"{work}/root", mirror))
                output("tar", "-cf", f"{archive}.new", "-C", f"{work}/root", ".")
            Path(f"{archive}.new").rename(archive)
    return archive


class Boot:
    """Namespaces in which commands run with the root as theirs."""

    def __init__(self, root, init):
        self.root = root
        self.init = init

    def execute(self, line, user="root"):
        """Run a shell line, and show its output when a test fails."""
        command = ["nsenter", "--all", f"--target={self.init}", "chroot", self.root, "env", "-i",
                   *ENVIRONMENT, "setpriv", f"--reuid={user}", f"--regid={user}", "--init-groups",
                   *["--reset-env"] * (user != "root"), "bash", "-ec", f"cd; {line}"]
        # A pipe would be held open by the daemons that the command starts.
        with tempfile.TemporaryFile("w+", errors="replace") as file:
            done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=file, stderr=file)
            file.seek(0)
            done.stdout = file.read()
        print(f"{user}$ {line}\n{done.stdout}", flush=True)
        return done

    def run(self, line, user="root"):
        done = self.execute(line, user)
        assert done.returncode == 0, f"{line}: exit status {done.returncode}"
        return done.stdout


class Root:
    def __init__(self, path):
        self.path = path

    def __truediv__(self, name):
        return self.path / name

    @contextmanager
    def boot(self, host_network=False):
        """The host's network is for apt alone: FRR runs only in a boot without it."""
        command = ["unshare", "--mount", "--pid", "--uts", "--ipc", "--kill-child",
                   *["--net"] * (not host_network), "bash", "-ec", INIT, self.path,
                   "host" if host_network else "private"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdout.readline() == b"up\n"
            init = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
            yield Boot(self.path, int(init))

    def install(self, *arguments):
        with self.boot(host_network=True) as boot:
            boot.run("apt-get -qq update")
            boot.run(f"apt-get -qq install --no-install-recommends {' '.join(arguments)}")

    @contextmanager
    def copy(self):
        with empty_root() as root:
            output("cp", "-aT", self.path, root.path)
            yield root


@contextmanager
def empty_root():
    with tempfile.TemporaryDirectory(prefix="i2rsd-root.", dir="/var/tmp") as work:
        Path(work, "root").mkdir()
        yield Root(Path(work, "root"))


@contextmanager
def clean_root():
    """The host's release of Debian, for which our packages are built."""
    archive = bootstrap(platform.freedesktop_os_release()["VERSION_CODENAME"])
    with empty_root() as root:
        output("tar", "-xf", archive, "-C", root.path)
        shutil.copy("/etc/resolv.conf", root / "etc")
        (root / "etc/hosts").write_text(f"127.0.0.1 localhost {platform.node()}\n")
        (root / "etc/apt/apt.conf.d/90host").write_text(output(
            "apt-config", "dump", "--no-empty", "Acquire::http", "Acquire::https",
            "Acquire::Check-Date", "Acquire::Check-Valid-Until"))
        yield root
