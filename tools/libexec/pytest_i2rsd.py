# SPDX-License-Identifier: GPL-2.0-or-later
"""The pytest plugin through which run_tests.py lists tests, picks some, and hears their results."""

import json
import os
import signal
from collections.abc import Iterator
from pathlib import Path

import pytest

TIME_LIMIT = 900 if os.environ.get("I2RSD_GUEST") else 300
ALLOWED_SKIP = "../shared"

_results: dict[str, bool] = {}


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--job", type=Path, help="folder for the files shared with the runner")


def pytest_configure(config: pytest.Config) -> None:
    # Topogen keeps its logs here. FRR's own tests have an option of this name.
    if not hasattr(config.option, "rundir"):
        config.option.rundir = str(config.option.job)


def place(item: pytest.Item) -> str:
    markers = [name for name in ("guest", "no_isolation") if item.get_closest_marker(name)]
    return markers[0] if markers else "host"


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    job = config.option.job
    if config.option.collectonly:
        rows = [[place(item), str(item.path), item.nodeid] for item in items]
        (job / "collected.json").write_text(json.dumps(rows))
    elif (job / "selected.json").exists():
        selected = set(json.loads((job / "selected.json").read_text()))
        items[:] = [item for item in items if item.nodeid in selected]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_protocol(item: pytest.Item) -> Iterator[None]:
    marker = item.get_closest_marker("time_limit")
    limit = marker.args[0] if marker else TIME_LIMIT
    signal.signal(signal.SIGALRM, lambda *_: pytest.fail(f"still running after {limit} s"))
    signal.setitimer(signal.ITIMER_REAL, limit, limit)
    yield
    signal.setitimer(signal.ITIMER_REAL, 0)


def forbid_skip(report: pytest.TestReport | pytest.CollectReport) -> None:
    reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else "expected to fail"
    if report.skipped and ALLOWED_SKIP not in reason:
        report.outcome = "failed"
        report.longrepr = f"{reason}: a test may be skipped only for lack of {ALLOWED_SKIP}"


@pytest.hookimpl(tryfirst=True)
def pytest_collectreport(report: pytest.CollectReport) -> None:
    forbid_skip(report)
    if report.failed:
        _results[report.nodeid] = False


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    forbid_skip(report)
    if report.failed or (report.passed and report.when == "call"):
        _results[report.nodeid] = report.passed and _results.get(report.nodeid, True)


def pytest_sessionfinish(session: pytest.Session) -> None:
    (session.config.option.job / "results.json").write_text(json.dumps(_results))
