# SPDX-License-Identifier: GPL-2.0-or-later
"""run_tests.py [PATH... [PYTEST-ARGUMENT...]]: the part of tools/test that follows the build.

The work is cut into jobs, which run one to a core: the linters, the unit tests, each pytest
module in its own isolation, and the guest's modules in batches that share a boot. Each job has a
folder under build/logs. A job that fails without naming a test counts as one failure.
"""

import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path

LIBEXEC = Path(__file__).resolve().parent
TOP = LIBEXEC.parents[1]
LOGS = TOP / "build/logs"
UNIT = TOP / "tests/unit"
FRR_TOPOTESTS = TOP / "build/frr/tests/topotests"
FRR_GRPC_TEST = FRR_TOPOTESTS / "grpc_basic"
CORES = len(os.sched_getaffinity(0))
ISOLATE = [sys.executable, "-BES", str(LIBEXEC / "isolate.py"), "--private-tmp"]
# The tests of one module may run in several places, and each job needs a folder of its own.
NAME_PREFIXES = {"guest": "guest-", "host": "", "no_isolation": "outside-"}
CMOCKA_RESULT = re.compile(r"^\[ +(OK|FAILED|SKIPPED) +\] (\w+)$", re.MULTILINE)

Results = list[tuple[str, bool]]  # The name of each test, and whether it passed.


@dataclass
class Job:
    name: str
    results: Callable[["Job"], Results]
    command: list[str] = field(default_factory=list)
    passed: int = 0
    failed: list[str] = field(default_factory=list)
    seconds: float = 0
    status: int = 0

    def __post_init__(self) -> None:
        self.folder = LOGS / self.name
        self.log = self.folder / "output.log"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)

    def run(self, live: bool = False) -> "Job":
        start = time.monotonic()
        with open(self.log, "wb", buffering=0) as log, subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT) as process:
            assert process.stdout
            while data := os.read(process.stdout.fileno(), 65536):
                log.write(data)
                if live:
                    sys.stdout.buffer.write(data)
                    sys.stdout.flush()
        self.seconds = time.monotonic() - start
        self.status = process.returncode
        self.count()
        return self

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def count(self) -> None:
        results = self.results(self)
        self.passed = sum(passed for _, passed in results)
        self.failed = sorted({name for name, passed in results if not passed})
        if self.status and not self.failed:
            self.failed = [f"{self.name} (exit status {self.status})"]


def exit_status(job: Job) -> Results:
    return [(job.name, job.status == 0)]


def cmocka_results(job: Job) -> Results:
    found = [(name, word == "OK") for word, name in CMOCKA_RESULT.findall(job.output())]
    return found or [(f"{job.name} (no test ran)", False)]


def pytest_results(job: Job) -> Results:
    try:
        return list(json.loads((job.folder / "results.json").read_text()).items())
    except FileNotFoundError:
        return [(f"{job.name} (pytest did not finish)", False)]


def pytest_command(job: Job, arguments: list[str]) -> list[str]:
    path = [TOP / "tests/topotests", LIBEXEC, FRR_TOPOTESTS]
    return ["/usr/bin/env", f"PYTHONPATH={':'.join(map(str, path))}", "PYTHONUNBUFFERED=1",
            "PYTEST_DISABLE_PLUGIN_AUTOLOAD=1", "GRPC_ENABLE_FORK_SUPPORT=0",
            sys.executable, "-m", "pytest", "-p", "pytest_i2rsd", f"--job={job.folder}", *arguments]


def pytest_job(place: str, tests: dict[str, list[str]], options: list[str]) -> Job:
    """tests maps the path of a module to the ids to run in it."""
    first = Path(next(iter(tests)))
    job = Job(f"{NAME_PREFIXES[place]}{first.parent.name}.{first.stem}", pytest_results)
    (job.folder / "selected.json").write_text(json.dumps(sum(tests.values(), [])))
    prefix = [] if place == "no_isolation" else ISOLATE
    if place == "guest":
        kernel = subprocess.check_output([LIBEXEC / "guest-kernel"], text=True).strip()
        prefix = [*ISOLATE, "--guest", kernel, "--share", str(job.folder)]
    job.command = prefix + pytest_command(job, ["-c", str(TOP / "pytest.ini"), *tests, *options])
    return job


def pytest_jobs(paths: list[str], options: list[str]) -> tuple[list[Job], Job]:
    """Return the jobs, slowest kind first, and the finished job that listed their tests."""
    listing = Job(f"listing-{os.getpid()}", pytest_results)
    listing.command = ISOLATE + pytest_command(listing, [
        "-c", str(TOP / "pytest.ini"), "--collect-only", "-qq", *paths, *options])
    listing.run()
    modules: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    if (listing.folder / "collected.json").exists():
        for place, path, test in json.loads((listing.folder / "collected.json").read_text()):
            modules[place][path].append(test)
    if listing.failed:
        print(listing.output())
    shutil.rmtree(listing.folder)

    guest = list(modules.pop("guest", {}).items())
    jobs = [pytest_job("guest", dict(guest[start::CORES]), options)
            for start in range(min(CORES, len(guest)))]
    for place, tests in modules.items():
        jobs += [pytest_job(place, {path: ids}, options) for path, ids in tests.items()]
    return jobs, listing


def frr_job(path: Path, options: list[str]) -> Job:
    """FRR's daemons write these logs themselves, and may not be able to reach the checkout."""
    job = Job(f"frr.{path.stem}", pytest_results)
    script = 'cd /run && "$@"; status=$?; cp -R /run/topotests/. "$0"; exit $status'
    job.command = [*ISOLATE, "/bin/sh", "-c", script, str(job.folder), *pytest_command(
        job, ["-p", "frr_suite", "-p", "no:cacheprovider", "--rundir=/run/topotests", str(path),
              "-W", "ignore::pytest.PytestConfigWarning", *options])]
    return job


def unit_job() -> Job:
    return Job("unit", cmocka_results, ["make", "-C", str(TOP / "build"), "check-local"])


def plan(arguments: list[str]) -> tuple[list[Job], list[Job]]:
    """Return the jobs to run and those that have run already."""
    paths = list(itertools.takewhile(lambda word: not word.startswith("-"), arguments))
    options = arguments[len(paths):]
    jobs = [] if arguments else [Job("lint", exit_status, [str(TOP / "tools/lint")])]
    if not arguments:
        paths = [str(UNIT), str(FRR_GRPC_TEST), str(TOP / "tests")]
    ours = []
    for path in paths or [str(TOP / "tests")]:
        if Path(path).resolve().is_relative_to(UNIT):
            jobs.append(unit_job())
        elif Path(path).resolve().is_relative_to(FRR_TOPOTESTS):
            jobs.append(frr_job(Path(path).resolve(), options))
        else:
            ours.append(path)
    if not ours:
        return jobs, []
    more, listing = pytest_jobs(ours, options)
    return sorted(jobs + more, key=lambda job: not job.name.startswith("guest-")), [listing]


def run_all(jobs: list[Job]) -> None:
    if len(jobs) == 1:
        jobs[0].run(live=True)
        return
    pool = ThreadPoolExecutor(CORES)
    try:
        for future in as_completed([pool.submit(job.run) for job in jobs]):
            job = future.result()
            if job.failed:
                print(job.output())
            print(f"{'FAIL' if job.failed else 'ok':4} {job.name:56} {job.passed:4} passed "
                  f"{job.seconds:6.1f} s", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)


def main() -> int:
    # The guest would compile every module again, slowly.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # A shell ignores SIGINT for a job in the background, and the tests that send it would hang.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    jobs, finished = plan(sys.argv[1:])
    run_all(jobs)
    failed = [name for job in finished + jobs for name in job.failed]
    for name in failed:
        print(f"FAILED {name}")
    print(f"Logs: {jobs[0].folder if len(jobs) == 1 else LOGS}")
    print(f"{sum(job.passed for job in jobs)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
