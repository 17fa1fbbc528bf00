# SPDX-License-Identifier: GPL-2.0-or-later
"""From the figures of all runs to Markdown tables and a chart."""

import statistics
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

# The figures of each run, by the measurement's name and number of routes.
Results = dict[tuple[str, int], list[dict[str, float]]]

WRITERS = {
    "bulk": "i2rsd, route-add-bulk", "json": "i2rsd, route-add",
    "json_with_subscriber": "i2rsd, route-add with a subscriber",
    "configuration": "i2rsd, vtysh -f", "static_routes": "i2rsd, vtysh -f with ietf-routing",
    "sharpd": "sharpd", "staticd": "staticd, vtysh -f",
    "bird": "BIRD", "ip_batch": "ip -batch",
}


class Sizes(NamedTuple):
    full: int
    tenth: int
    small: int
    tiny: int


class Target(NamedTuple):
    measure: str
    figure: str
    value: float
    bound: float
    at_least: bool = False

    def row(self) -> str:
        met = self.value >= self.bound if self.at_least else self.value <= self.bound
        return (f"| {self.measure} | {self.figure} | {self.value:.3g} | "
                f"{'≥' if self.at_least else '≤'} {self.bound:.3g} | "
                f"{'met' if met else '**missed**'} |")


class Report:
    def __init__(self, results: Results, sizes: Sizes) -> None:
        self.results, self.sizes = results, sizes

    def median(self, name: str, count: int, figure: str = "seconds") -> float:
        return statistics.median(run[figure] for run in self.results[name, count])

    def rates(self) -> Iterator[tuple[str, str, int, list[float]]]:
        for (name, count), runs in self.results.items():
            if "/" in name:
                writer, table = name.split("/")
                yield WRITERS[writer], table, count, sorted(count / run["seconds"] for run in runs)

    def faster(self, what: str, writer: str, peer: str, count: int, bound: float) -> Target:
        ours, theirs = (self.median(f"{each}/sequential", count) for each in (writer, peer))
        return Target(f"{what}, {count:,} routes: rate against {WRITERS[peer]}",
                      f"{ours:.2f} s, {theirs:.2f} s", theirs / ours, bound, True)

    def ratio(self, what: str, large: float, small: float, bound: float,
              unit: str = "ms") -> Target:
        scale = {"s": 1, "ms": 1e3, "µs": 1e6}[unit]
        return Target(what, f"{large * scale:.3g} {unit}, {small * scale:.3g} {unit}",
                      large / max(small, 1e-9), bound)

    def scaling(self, phase: str) -> Target:
        full, tenth = self.sizes[:2]
        return self.ratio(f"Time a route to {phase}, {full:,} against {tenth:,}",
                          self.median("lifecycle", full, phase) / full,
                          self.median("lifecycle", tenth, phase) / tenth, 1.3, "µs")

    def reaction(self, what: str, figure: str, bound: float) -> Target:
        full, tiny = self.sizes.full, self.sizes.tiny
        return self.ratio(f"{what}, {full:,} routes against {tiny:,}",
                          self.median("reactions", full, figure),
                          self.median("reactions", tiny, figure), bound)

    def pair(self, what: str, name: str, count: int, figures: tuple[str, str], bound: float,
             unit: str = "ms") -> Target:
        return self.ratio(what, self.median(name, count, figures[0]),
                          self.median(name, count, figures[1]), bound, unit)

    def memory(self) -> Target:
        full = self.sizes.full
        total, growth = (self.median("lifecycle", full, each)
                         for each in ("memory", "memory growth"))
        return Target(f"Bytes of i2rsd's resident memory a route, {full:,} routes",
                      f"{total / 2**20:.0f} MiB, of which {growth / 2**20:.0f} came with them",
                      total / full, 200)

    def targets(self) -> Iterator[Callable[[], Target]]:
        full, _, small, _ = self.sizes
        yield lambda: self.faster("route-add-bulk", "bulk", "sharpd", full, 0.95)
        yield lambda: self.faster("route-add", "json", "sharpd", full, 0.6)
        yield lambda: self.faster("route-add", "json", "staticd", small, 25)
        yield lambda: self.faster("With a subscriber", "json_with_subscriber", "json", full, 0.7)
        yield lambda: self.faster("Configuration", "configuration", "staticd", small, 1)
        yield lambda: self.faster("Static routes", "static_routes", "staticd", small, 1)
        yield lambda: self.ratio(
            f"Time a configured route, {small:,} against {small // 4:,}",
            self.median("configuration/sequential", small) / small,
            self.median("configuration/sequential", small // 4) / (small // 4), 1.3, "µs")
        for phase in "add", "delete", "read":
            yield lambda: self.scaling(phase)
        yield lambda: self.pair("One route to the kernel, against sharpd", "one_route", 100,
                                ("i2rsd", "sharpd"), 0.2)
        yield lambda: self.pair(f"The last tenth of {small:,} one-route requests against the first",
                                "single_requests", small, ("last", "first"), 1.3)
        yield lambda: self.reaction("Outage on carrier loss", "outage", 2)
        yield lambda: self.reaction("Repointing a nexthop", "repoint", 3)
        yield lambda: self.reaction("Repointing 1,000 nexthops", "repoint many", 3)
        yield self.memory
        for phase in "add", "read", "delete":
            yield lambda: self.pair(f"A small request during the {phase}: 99th percentile against"
                                    " idle median", "responsiveness", full, (phase, "idle"), 50)
        yield lambda: self.pair(f"Restart against load, {full:,} routes", "reactions", full,
                                ("restart", "load"), 1 / 3, "s")

    def markdown(self) -> str:
        lines = ["| Writer | Table | Routes | Routes a second | Slowest and fastest run |",
                 "|---|---|--:|--:|---|"]
        lines += [f"| {writer} | {table} | {count:,} | {round(statistics.median(rates), -2):,.0f} |"
                  f" {round(rates[0], -2):,.0f} to {round(rates[-1], -2):,.0f} |"
                  for writer, table, count, rates in self.rates()]
        lines += ["", "| Measure | Figures | Result | Target | |", "|---|---|--:|--:|---|"]
        for target in self.targets():
            try:
                lines.append(target().row())
            except KeyError:  # It was not among the measurements asked for.
                continue
        return "\n".join(lines)

    def chart(self, path: Path) -> None:
        import matplotlib
        from matplotlib.figure import Figure

        matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "i2rsd"})
        figure = Figure(figsize=(8, 4.8), layout="constrained")
        for axes, wanted in zip(figure.subplots(2, sharex=True), ("sequential", "mixed")):
            bars = {writer: statistics.median(rates) / 1000
                    for writer, table, count, rates in self.rates()
                    if (table, count) == (wanted, self.sizes.full)}
            axes.bar_label(axes.barh(list(bars), list(bars.values()), color=[
                "tab:blue" if "i2rsd" in writer else "tab:gray" for writer in bars]), fmt="%.0f")
            axes.invert_yaxis()
            axes.set_title(f"{self.sizes.full:,} routes, {wanted} table", loc="left")
        axes.set_xlabel("thousands of routes a second, into the kernel")
        figure.savefig(path, metadata={"Date": None, "Creator": None})
