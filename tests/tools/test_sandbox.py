# SPDX-License-Identifier: GPL-2.0-or-later
"""The contract of tools/sandbox, on this kernel and in the guest."""

import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.no_isolation

kernels = pytest.mark.parametrize("kernel", [[], ["--guest"]], ids=["host", "guest"])


@kernels
def test_streams_arguments_directory_and_status(tool, tmp_path, kernel):
    stdin = "".join(f"line {number}\n" for number in range(50000))
    script = 'cat; printf "[%s]" "$@" "$PWD" >&2; yes | head -n1 >made-inside; exit 42'
    done = tool("sandbox", *kernel, "sh", "-c", script, "sh", "a  b", "", "$HOME'", stdin=stdin)
    assert (done.returncode, done.stderr) == (42, f"[a  b][][$HOME'][{tmp_path}]")
    assert done.stdout == stdin
    assert (tmp_path / "made-inside").read_text() == "y\n"


@kernels
def test_default_is_an_interactive_shell(tools, kernel):
    master, slave = pty.openpty()
    process = subprocess.Popen(["setsid", "--ctty", "--wait", tools / "sandbox", *kernel],
                               stdin=slave, stdout=slave, stderr=slave)
    os.close(slave)
    with open(master, "r+b", buffering=0) as terminal:
        def converse(keys, answer):
            terminal.write(keys)
            seen = b""
            while answer not in seen:
                seen += terminal.read(4096)

        converse(b"sh -c 'echo $((6 * 7))!; exec sleep 600'\n", b"42!")
        converse(b"\x03", b"^C")
        converse(b"pgrep -c '^(zebra|mgmtd|i2rsd)$' | sed s/$/-alive/; exit 7\n", b"3-alive")
        assert process.wait() == 7


def test_daemons_are_ready(tool):
    done = tool("sandbox", "--with", "staticd,bfdd", "sh", "-ec", """
        python3 -c 'import i2rs; i2rs.Client("127.0.0.1:50051").unary("GetCapabilities")'
        vtysh -c 'show zebra client summary' | grep -q '^i2rs '
        i2rsctl --help >/dev/null
        for file in /run/frr/*.pid; do ps -o user=,comm= -p "$(cat "$file")"; done
    """)
    assert done.returncode == 0, done.stderr
    assert [line.split() for line in done.stdout.splitlines()] == [
        ["frr", daemon] for daemon in ("bfdd", "i2rsd", "mgmtd", "staticd", "zebra")]


def test_a_killed_daemon_stays_dead_until_started_by_hand(tool):
    done = tool("sandbox", "sh", "-ec", """
        pid=$(cat /run/frr/i2rsd.pid)
        kill -KILL "$pid"
        while kill -0 "$pid" 2>/dev/null; do sleep 0.01; done
        vtysh -c 'show daemons'
        i2rsd -d -M grpc:50051
        vtysh -c 'show daemons'
    """)
    assert [line.split() for line in done.stdout.splitlines()] == [
        ["mgmtd", "zebra"], ["mgmtd", "zebra", "i2rsd"]], done.stderr


def test_the_host_and_other_sandboxes_are_untouched(tools, tool):
    passwd = Path("/etc/passwd").read_text()
    marks = [f"{folder}/sandbox-test-{os.getpid()}" for folder in ("/etc", "/run", "/usr", "/var")]
    script = 'touch "$@" && ip link add sandbox-test type veth && echo done && cat'
    with subprocess.Popen([tools / "sandbox", "sh", "-c", script, "sh", *marks], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as first:
        assert first.stdout.readline() == "done\n"
        assert not any(map(os.path.exists, [*marks, "/sys/class/net/sandbox-test"]))
        assert Path("/etc/passwd").read_text() == passwd
        second = tool("sandbox", "sh", "-c", 'ls -d /sys/class/net/* "$@"', "sh", *marks)
        assert "/sys/class/net/lo" in second.stdout and "sandbox-test" not in second.stdout
    assert first.returncode == 0


def test_a_signal_reaches_the_command(tools):
    script = "trap 'exit 9' TERM; sleep 600 & echo ready; wait"
    with subprocess.Popen([tools / "sandbox", "sh", "-c", script],
                          stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 9
        assert process.stdout.read() == b""  # This ends only when sleep has gone too.


@pytest.mark.parametrize("arguments, status, message", [
    (["--with", "nosuchd", "true"], 125, "'nosuchd' is not a daemon"),
    (["--with"], 125, "needs a list"),
    (["--nonsense"], 125, "unknown option --nonsense"),
    (["no-such-command"], 127, "no-such-command: No such file"),
    (["sh", "-c", "kill -KILL $$"], 137, ""),
])
def test_failures(tool, arguments, status, message):
    done = tool("sandbox", *arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert message in done.stderr
