# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/bench's options, and its smallest run. It times nothing."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.no_isolation


@pytest.fixture
def bench(tools):
    """Without the script around it, which would download BIRD."""
    def run(*arguments):
        command = ["env", f"PYTHONPATH={tools}/libexec", sys.executable, "-Bm", "bench", *arguments]
        return subprocess.run(command, capture_output=True, text=True)

    return run


def test_it_runs_only_what_is_asked_for_and_prints_only_figures(bench):
    done = bench("--runs", "1", "--routes", "1000", "--only", "static_routes,")
    assert done.returncode == 0, done.stderr
    (progress,) = done.stderr.splitlines()
    assert progress.startswith("static_routes/sequential 250: seconds ")
    assert "| i2rsd, vtysh -f with ietf-routing | sequential | 250 |" in done.stdout


def test_a_word_that_names_nothing_is_refused(bench):
    done = bench("--runs", "1", "--routes", "1000", "--only", "static_routes,brid")
    assert done.returncode == 2 and "'brid' is in none of bulk/sequential" in done.stderr


def test_the_links_have_all_their_routes_before_any_are_counted(tools, tool):
    script = "from bench import kernel; kernel.make_links()"
    done = tool("sandbox", "sh", "-ec", f"""
        PYTHONPATH={tools}/libexec python3 -Bc '{script}'
        ip -6 route show table local
    """)
    assert done.stdout.count("local fe80::") == 2, done.stdout + done.stderr
