# SPDX-License-Identifier: GPL-2.0-or-later
"""A read of zebra's RIB goes on by key while the table changes, and ends when zebra goes."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from i2rs import Error, model, proto
from i2rslab import Lab, wait_for
from routing_model import active_route, plain, rib_path, ribs

# More than the server and gRPC's windows read ahead of a client.
PREFIXES = [f"100.64.{n // 256}.{n % 256}/32" for n in range(14000)]
ROUTES = f"{rib_path('ipv4-primary')}/routes"


@pytest.fixture(scope="module")
def r1():
    with Lab() as lab:
        r1 = lab.router("r1", ["zebra", "i2rsd"])
        lab.link(r1, lab.host("h1"), "10.0.1.0/24")
        lab.start()
        r1.client.rib_add("default")
        body = model.route_body(model.address("10.0.1.2"))
        r1.client.must("route-add-bulk", model.bulk("default", 0, PREFIXES, body))
        r1.client.wait_installed("default")
        yield r1


def reading(r1):
    """Pages of destinations, through a connection whose window does not grow."""
    client = r1.new_client()
    client.stream = proto.stub(r1.channel(options=[("grpc.http2.bdp_probe", 0)]),
                               "NorthboundStream")
    for page in client.pages(ROUTES):
        (rib,) = plain(page)["routing"]["ribs"]["rib"]
        yield [route["destination-prefix"] for route in rib.get("routes", {}).get("route", [])]


def test_routes_that_stay_are_read_once(r1):
    pages = reading(r1)
    seen = Counter(next(pages))
    # All but each hundredth go, so nearly any key at which the read could resume has gone.
    r1.client.route_delete("default", [n for n in range(12000) if n % 100])
    r1.client.wait_installed("default")
    for page in pages:
        seen.update(page)

    assert set(seen.values()) == {1}
    assert {*PREFIXES[:12000:100], *PREFIXES[12000:]} <= seen.keys()
    assert PREFIXES[11999] not in seen


def test_losing_zebra_fails_what_waits_for_it(r1):
    r1.vty("i2rsd", "debug i2rs zebra")
    with ThreadPoolExecutor() as pool:
        with r1.frozen("zebra"):
            calls = [pool.submit(ribs, r1), pool.submit(active_route, r1, "100.64.0.0")]
            wait_for(lambda: r1.log().count("ZEBRA_ROUTE_DUMP"), 2)
            r1.kill("zebra")
        for call in calls:
            with pytest.raises(Error, match="connection to zebra"):
                call.result()

    assert not ribs(r1)
    with pytest.raises(Error, match="no connection to zebra"):
        active_route(r1, "100.64.0.0")
    r1.start("zebra")
    wait_for(lambda: ribs(r1, f"{rib_path('ipv4-primary')}/name"))
    wait_for(lambda: active_route(r1, "100.64.0.0"))
