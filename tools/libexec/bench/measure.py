# SPDX-License-Identifier: GPL-2.0-or-later
"""measure NAME COUNT: one measurement, in a sandbox of its own. Prints its figures as JSON."""

import json
import signal
import sys
import time

from frr_daemons import vty

from . import kernel, lifecycle, loads, reactions, single, workload

SCENARIOS = {scenario.__name__: scenario for scenario in (
    lifecycle.lifecycle, lifecycle.responsiveness, single.one_route, single.single_requests,
    reactions.reactions)}


def measure(name: str, count: int) -> workload.Figures:
    """name is a scenario, or WRITER/TABLE."""
    kernel.make_links()
    while vty("zebra", "show ip route connected").count("C>*") < len(kernel.LINKS):
        time.sleep(0.01)

    if name in SCENARIOS:
        return SCENARIOS[name](count)
    writer, table = name.split("/")
    return {"seconds": loads.WRITERS[writer](workload.TABLES[table](count))}


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
