# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs each measurement several times, each in a fresh sandbox, and reports the medians."""

import argparse
import json
import os
import platform
import re
import signal
import subprocess
import sys
from pathlib import Path

from .report import Report, Results, Sizes

LIBEXEC = Path(__file__).resolve().parent.parent
DAEMONS = {"sharpd": "sharpd", "one_route": "sharpd", "staticd": "staticd"}


def plan(sizes: Sizes) -> list[tuple[str, int]]:
    ours, others = ["bulk", "json"], ["bird", "ip_batch"]
    return [
        *((f"{writer}/sequential", sizes.full)
          for writer in [*ours, "json_with_subscriber", "sharpd", *others]),
        *((f"{writer}/mixed", sizes.full) for writer in ours + others),
        *((f"{writer}/sequential", sizes.small)
          for writer in ["json", "configuration", "static_routes", "staticd"]),
        ("configuration/sequential", sizes.small // 4),
        ("lifecycle", sizes.full), ("lifecycle", sizes.tenth), ("responsiveness", sizes.full),
        ("reactions", sizes.full), ("reactions", sizes.tiny),
        ("one_route", 100), ("single_requests", sizes.small),
    ]


def measure(name: str, count: int) -> dict[str, float]:
    daemon = DAEMONS.get(name.partition("/")[0])
    command = [str(LIBEXEC.parent / "sandbox"), *(["--with", daemon] if daemon else []),
               "python3", "-B", "-m", "bench.measure", name, str(count)]
    done = subprocess.run(command, stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, text=True)
    if done.returncode:
        sys.exit(f"bench: {name} with {count:,} routes failed")
    figures: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    print(f"{name} {count:,}:", ", ".join(f"{key} {value:.4g}" for key, value in figures.items()),
          file=sys.stderr)
    return figures


def machine() -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (f"{os.cpu_count()} cores of {processor[1] if processor else platform.machine()}, "
            f"Linux {platform.release().partition('-')[0]}")


def main() -> None:
    names = dict(plan(Sizes(0, 0, 0, 0))).keys()
    parser = argparse.ArgumentParser(prog="tools/bench", description=__doc__,
                                     epilog=f"The measurements are {', '.join(names)}.")
    parser.add_argument("--routes", type=int, default=1_000_000,
                        help="the size of a full table, 1,000 to 1,000,000 (the default)")
    parser.add_argument("--runs", type=int, default=3, help="runs of each (default: 3)")
    parser.add_argument("--only", metavar="WORD,...", default="",
                        help="only the measurements with one of these words in their name")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the rates, as SVG or PNG")
    arguments = parser.parse_args()
    if not 1000 <= arguments.routes <= 1_000_000 or arguments.runs < 1:
        parser.error("--routes is 1000 to 1000000, which is sharpd's limit; --runs is 1 or more")

    full = arguments.routes
    sizes = Sizes(full, full // 10, min(full // 4, 10_000), min(full // 10, 1000))
    words = [word for word in arguments.only.split(",") if word] or [""]
    for word in words:
        if not any(word in name for name in names):
            parser.error(f"--only: {word!r} is in none of {', '.join(names)}")
    steps = [step for step in plan(sizes) if any(word in step[0] for word in words)]

    # Runs take turns, so that a slow minute on the machine does not fall on one writer.
    results: Results = {}
    for step in steps * arguments.runs:
        results.setdefault(step, []).append(measure(*step))

    report = Report(results, sizes)
    print(f"Medians of {arguments.runs} runs on {machine()}.\n\n{report.markdown()}")
    if arguments.chart:
        report.chart(arguments.chart)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
