# SPDX-License-Identifier: GPL-2.0-or-later
"""Get of both gRPC services, against the probe service."""

import itertools
import json
from xml.etree import ElementTree

import grpc_probe as probe
import pytest
from grpc_calls import fails, get
from grpc_probe import ROWS_PER_PAGE, state, wait_steady
from i2rslab import wait_for


@pytest.fixture(scope="module")
def r1():
    yield from probe.router()


def test_pages_are_streamed_or_merged(client):
    client.call("/probe:fill", {"pages": 5})
    pages = [json.loads(page.data.data) for page in get(client.stream, "/probe:table")]
    table, status = (json.loads(each.data.data)
                     for each in get(client.northbound, "/probe:table", "/probe:state"))
    assert len(pages) == 5
    for name in "row", "note":
        assert table["probe:table"][name] == [
            entry for page in pages for entry in page["probe:table"][name]]
    assert len(table["probe:table"]["row"]) == 5 * ROWS_PER_PAGE
    assert status["probe:state"]["open-reads"] == 0


def test_no_data_is_one_empty_tree(client):
    client.call("/probe:fill", {"pages": 0})
    for stub in client.stream, client.northbound:
        assert [page.data.data for page in get(stub, "/probe:table")] == ["{}"]


@pytest.mark.parametrize("path", ["/probe:nothing", "/nothing:table", "/probe:table[", "table",
                                  "/probe:echo"])
def test_a_bad_path_is_named(client, path):
    with fails("INVALID_ARGUMENT", path):
        list(get(client.stream, path))


def test_everything_is_the_service_and_the_rest(client):
    assert {"probe:state", "frr-interface:lib", "frr-vrf:lib"} <= client.get("/").keys()


def test_too_much_for_one_message_points_at_the_stream(client):
    client.call("/probe:fill", {"pages": 100000})
    with fails("RESOURCE_EXHAUSTED", "64 MiB", "NorthboundStream"):
        list(get(client.northbound, "/probe:table"))
    wait_for(lambda: state(client)["open-reads"], 0)


def test_a_reader_that_stops_stops_the_read(r1, client):
    client.call("/probe:fill", {"pages": 100000})
    call = get(r1.new_client().stream, "/probe:table")
    next(call)
    assert wait_steady(client, lambda: state(client)["pages-made"]) < 200
    assert state(client)["open-reads"] == 1
    call.cancel()
    wait_for(lambda: state(client)["open-reads"], 0)


def test_reads_may_be_cancelled_or_time_out_at_any_moment(client):
    client.call("/probe:fill", {"pages": 100000})
    for stub, step in itertools.product((client.stream, client.northbound), range(15)):
        get(stub, "/probe:table").cancel()
        with fails("DEADLINE_EXCEEDED"):
            list(get(stub, "/probe:table", timeout=0.001 * (step + 1)))
    wait_for(lambda: state(client)["open-reads"], 0)


@pytest.mark.parametrize("xml", [False, True])
def test_a_large_configuration_comes_in_pages(client, xml):
    path = "/frr-interface:lib"
    entries = [{"name": f"if{n:04}", "description": "<" * 3000} for n in range(2000)]
    client.configure({path[1:]: {"interface": entries}})
    try:
        pages = list(client.documents(path, "CONFIG", xml=xml))
    finally:
        client.configure(delete=[path])
    assert len(pages) > 1
    if xml:
        assert [{node.tag.partition("}")[2]: node.text for node in entry}
                for page in pages for entry in ElementTree.fromstring(page)] == entries
    else:
        assert [entry for page in pages
                for entry in json.loads(page)[path[1:]]["interface"]] == entries
