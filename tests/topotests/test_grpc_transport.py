# SPDX-License-Identifier: GPL-2.0-or-later
"""Execute, Get and Subscribe of both gRPC services, against the probe service."""

import itertools
import json
import queue
import signal
import time
from contextlib import ExitStack
from xml.etree import ElementTree

import grpc_probe as probe
import pytest
from grpc_probe import ROWS_PER_PAGE, echo, echo_pairs, fails, state
from i2rs import proto
from i2rslab import Lab, wait_for

QUEUE = 50000
NAMESPACE = "urn:i2rsd:test:probe"
POKE = "/probe:table/row[id='7']/poke"


@pytest.fixture(scope="module")
def r1():
    with Lab() as lab:
        lab.router("r1", ["zebra", probe.DAEMON],
                   arguments={probe.DAEMON: probe.arguments(f"50051,subscriber-queue={QUEUE}")})
        yield lab.start().r1


@pytest.fixture
def client(r1):
    with r1.new_client(timeout=60) as client:
        yield client


def operation(id, data="", path="/probe:echo", encoding=proto.JSON):
    return proto.message("Operation", id=id, path=path, input={"data": data, "encoding": encoding})


def execute(client, *args, **kwargs):
    (result,) = client.stream.Execute(iter([operation(1, *args, **kwargs)]))
    return result


def seen(client, document, path="/probe:echo"):
    """What reached the service, as probe.yang describes."""
    xml = document.startswith("<")
    result = execute(client, document, path, proto.XML if xml else proto.JSON)
    assert not result.error
    name = path.replace(":", "/").split("/")[-1]
    if xml:
        root = ElementTree.fromstring(result.output.data)
        assert root.tag == f"{{{NAMESPACE}}}{name}"
        return [node.text for node in root.findall(f"{{{NAMESPACE}}}seen")]
    return json.loads(result.output.data)[f"probe:{name}"].get("seen", [])


def seen_pairs(client, *pairs, **options):
    return [value for path, value in echo_pairs(client, *pairs, **options).items()
            if "/seen[" in path]


def get(stub, *paths, timeout=60, **fields):
    return stub.Get(proto.message("GetRequest", path=paths, **fields), timeout=timeout)


# Execute on the stream

@pytest.mark.parametrize("path", ["/probe:echo", POKE])
@pytest.mark.parametrize("form", [
    '{"probe:NAME": {"text": "hi", "item": [{"id": 1, "tag": [SIZE]}]}}',
    '\ufeff {"probe:input": {"text": "hi", "item": [{"id": 1, "tag": [SIZE]}]}}\n',
    '{"input": {"text": "hi", "item": [{"tag": [SIZE], "id": 1}]}}',
    f'<NAME xmlns="{NAMESPACE}"><text>hi</text><item><id>1</id><tag>SIZE</tag></item></NAME>',
    f'<?xml version="1.0"?><!-- <x> --><p:input xmlns:p="{NAMESPACE}"><p:text>hi</p:text>'
    '<p:item><p:id>1</p:id><p:tag>SIZE</p:tag></p:item></p:input>',
])
def test_every_form_of_input_gives_the_same(client, path, form):
    form = form.replace("NAME", path[-4:])
    start = ["text=hi", "item", "id=1"]
    assert seen(client, form.replace("SIZE", "5"), path) == [*start, "tag=5"]
    assert seen(client, form.replace("SIZE", "70000"), path) == [*start, "!tag=70000"]


@pytest.mark.parametrize("document", ["", " {} ", '{"probe:echo": {}}', '{"probe:input": {}}'])
def test_input_may_be_empty(client, document):
    assert seen(client, document) == []


def test_a_bad_value_spoils_only_itself(client):
    items = [{"detail": {"size": 300, "colour": "red", "marked": [None]}, "id": 1, "tag": []},
             {"detail": {"size": 2}, "id": "two"},
             {"detail": {"size": "3"}, "id": 3},
             {"detail": {"size": 4}}]
    assert seen(client, json.dumps({"probe:echo": {"text": '"[]', "item": items}})) == [
        'text="[]',
        "item", "id=1", "detail", "colour=probe:red", "marked", "!size=300",
        "item", "id=3", "detail", "!size=3",
        "!item", "!detail", "!size=2", "!id=two",
        "!item", "!detail", "!size=4"]


def test_xml_prefixes_survive_a_bad_value(client):
    assert seen(client, f'<echo xmlns="{NAMESPACE}" xmlns:c="{NAMESPACE}"><item><id>1</id>'
                        "<detail><size>x</size><colour>c:red</colour></detail></item></echo>"
                ) == ["item", "id=1", "detail", "colour=probe:red", "!size=x"]


@pytest.mark.parametrize("last, shown", [(3, "tag=3"), (-1, "!tag=-1")])
def test_duplicates_arrive_in_their_order(client, last, shown):
    items = [{"id": 5, "tag": [2, 2]}, {"id": 5, "tag": [1]}, {"id": 5, "tag": [last]}]
    assert seen(client, json.dumps({"probe:echo": {"item": items}})) == [
        "item", "id=5", "tag=2", "tag=2", "item", "id=5", "tag=1", "item", "id=5", shown]


@pytest.mark.parametrize("path, document, causes", [
    ("/probe:echo", '{"probe:echo": {\n"item": [{"id": 1, "sise": 1}]}}', ['"sise"', "Line: 2"]),
    ("/probe:echo", '{"probe:echo": {"item": [{"id": "x"}, {"id": 2, "sise": 1}]}}',
     ['"sise" not found', "/echo/item[2]"]),
    ("/probe:echo", '{"probe:echo": {"delay-ms": "x", "item": {"id": 1}}}', ['"item"', "list"]),
    ("/probe:echo", '{"probe:echo": {"delay-ms": "x",\n\n"text": }}', ["Line: 3"]),
    ("/probe:echo", '{"probe:echo": {"text": "a"}', ["end-of-input"]),
    ("/probe:echo", '{"probe:echo": {}} {"probe:echo": {}}', ["after the end"]),
    ("/probe:echo", '{"probe:input": {}, "probe:text": "a"}', ["after the end"]),
    ("/probe:echo", '{"probe:fill": {}}', ['rooted at "probe:fill"']),
    ("/probe:echo", '{"text": "a"}', ['rooted at "text"']),
    ("/probe:echo", '{"probe:echo": {}}\0', ["NUL"]),
    ("/probe:echo", "hello", ["hello"]),
    ("/probe:echo", json.dumps({"probe:echo": {"é" * 9000: 1}}, ensure_ascii=False), ["éé"]),
    ("/probe:echo", '{"probe:echo": {"fail": "the service says no"}}', ["the service says no"]),
    ("/probe:nothing", "", ["unknown operation", "nothing"]),
    ("/probe:table", "", ["not an RPC"]),
    ("/probe:table/row/poke", "", ["row"]),
    ("", "", ["/module:rpc"]),
], ids=range(17))
def test_an_error_names_its_cause_and_the_stream_goes_on(client, path, document, causes):
    bad, good = client.stream.Execute(iter([operation(8, document, path), operation(9)]))
    assert (bad.id, good.id, good.error) == (8, 9, "")
    assert not bad.HasField("output")
    for cause in causes:
        assert cause in bad.error


def test_a_message_that_cannot_be_decoded_is_not_the_end_of_the_stream(client):
    latin1 = operation(1, "??").SerializeToString().replace(b"??", b"\xe9\xe9")
    raw = client.channel.stream_stream("/frr.NorthboundStream/Execute",
                                       response_deserializer=proto.message("Result").FromString)
    bad, good = raw(iter([latin1, operation(2).SerializeToString()]))
    assert "not UTF-8" in bad.error
    assert (good.id, good.error) == (2, "")
    with fails("INTERNAL"):
        client.channel.unary_unary("/frr.Northbound/Execute")(b"\xff")
    assert echo_pairs(client)


def test_unknown_encodings_and_types_are_refused(client):
    assert "unknown encoding 7" in execute(client, encoding=7).error
    for stub in client.stream, client.northbound:
        with fails("INVALID_ARGUMENT", "unknown encoding 7"):
            list(get(stub, "/", encoding=7))
        with fails("INVALID_ARGUMENT", "unknown data type 7"):
            list(get(stub, "/", type=7))
    with fails("INVALID_ARGUMENT", "unknown encoding 7"):
        list(client.stream.Subscribe(proto.message("Subscription", encoding=7)))


def test_operations_run_and_are_answered_in_order(client):
    inputs = [{"delay-ms": 20}, {"item": [{"id": id} for id in range(2000)]}, *[{}] * 100] * 3
    results = list(client.stream.Execute(
        operation(id, json.dumps({"probe:echo": each})) for id, each in enumerate(inputs)))
    serials = [json.loads(result.output.data)["probe:echo"]["serial"] for result in results]
    assert [result.id for result in results] == list(range(len(inputs)))
    assert serials == list(range(serials[0], serials[0] + len(inputs)))


def test_a_cancelled_stream_starts_nothing_more(r1, client):
    delays = r1.log(probe.DAEMON).count("delaying")
    before = echo(client)["serial"]
    call = client.stream.Execute(iter([operation(0, '{"input": {"delay-ms": 500}}'),
                                       *map(operation, range(20))]))
    wait_for(lambda: r1.log(probe.DAEMON).count("delaying") > delays)
    call.cancel()
    assert echo(client, {"delay-ms": 600})["serial"] == before + 2


def test_a_stream_is_read_only_so_far_ahead(client):
    sent = 0

    def operations():
        nonlocal sent
        yield operation(0, '{"input": {"delay-ms": 1000}}')
        for sent in range(1, 80):
            yield operation(sent, '{"input": {}}' + " " * 2**20)

    call = client.stream.Execute(operations())
    echo(client, {"delay-ms": 700})
    assert sent < 60
    assert len(list(call)) == 80


def test_message_size_is_limited(client):
    assert not execute(client, '{"input": {}}' + " " * 5 * 2**20).error
    with fails("RESOURCE_EXHAUSTED", str(64 * 2**20)):
        execute(client, " " * 64 * 2**20)


# Execute of frr.Northbound

def test_pairs_may_be_absolute_or_relative_and_output_is_nested(client):
    output = echo_pairs(client, ("/probe:echo/text", "it's"), ("./item[id='1']/id", "1"),
                        ('item[id="1"]/detail/marked', ""), ("item[id=1]/tag", "2"),
                        ("probe:item[id='1']/tag[.='2']", ""))
    assert output["/probe:echo/peer/transport"] == "plain"
    assert [output[f"/probe:echo/seen[{n}]"] for n in range(1, 8)] == [
        "text=it's", "item", "id=1", "detail", "marked", "tag=2", "tag=2"]


def test_pairs_reach_an_action(client):
    output = echo_pairs(client, (f"{POKE}/text", "a"), ("item[id='1']", ""), path=POKE)
    assert [output[f"{POKE}/seen[{n}]"] for n in (1, 2, 3)] == ["text=a", "item", "id=1"]
    with fails("INVALID_ARGUMENT", "not in the input"):
        echo_pairs(client, ("/probe:table/row[id='8']/poke/text", "a"), path=POKE)


def test_pairs_keep_bad_values_and_duplicates(client):
    assert seen_pairs(client, ("item[id='x']/detail/size", "1"), ("item[id='1']/detail/size", "2"),
                      ("item[id='1']/detail/size", "300"), ("item[id='1']/tag", "4")) == [
        "item", "id=1", "detail", "size=2", "item", "id=1", "detail", "!size=300", "tag=4",
        "!item", "!id=x", "!detail", "!size=1"]


@pytest.mark.parametrize("pairs, cause", [
    ([("item[id='1']/sise", "1")], '"sise" not found as a child of "item"'),
    ([("item/tag", "1")], 'needs its key "id"'),
    ([("item[id='1'][tag='1']/tag", "1")], "not a key"),
    ([("item[id='1/tag", "1")], "syntax error"),
    ([("item[id='1']/id", "2")], "differs"),
    ([("item[id='1']/detail", "2")], "not a leaf"),
    ([("/probe:fill/pages", "1")], "not in the input"),
    ([("text", "a"), ("text", "b")], "given twice"),
    ([("", "a")], "ends too soon"),
    ([("x" * 20000, "a")], "not found"),
], ids=range(10))
def test_a_bad_pair_is_named(client, pairs, cause):
    with fails("INVALID_ARGUMENT", cause):
        echo_pairs(client, *pairs)


def test_the_status_is_that_of_the_service(client):
    with fails("NOT_FOUND", "no such thing"):
        echo_pairs(client, ("fail", "no such thing"))


def test_a_call_may_time_out_before_the_service_answers(client):
    request = proto.message("ExecuteRequest", path="/probe:echo",
                            input=[{"path": "delay-ms", "value": "300"}])
    with fails("DEADLINE_EXCEEDED"):
        client.northbound.Execute(request, timeout=0.1)
    assert seen_pairs(client, ("delay-ms", "300")) == ["delay-ms=300"]


# Get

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

    def settled():
        before = state(client)["pages-made"]
        echo(client, {"delay-ms": 200})
        return state(client)["pages-made"] == before

    wait_for(settled)
    assert state(client)["pages-made"] < 200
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


# Subscribe

def test_subscribers_get_what_they_ask_for_in_sequence(client):
    start = time.time_ns()
    with client.subscribe() as everything, client.subscribe("/probe:*", xml=True) as module, \
            client.subscribe("/probe:plain") as plain:
        client.call("/probe:emit", {"count": 3000})
        ticks = list(itertools.islice(everything, 3000))
        assert [(each.sequence, each.data["number"]) for each in ticks] == [
            (n, n) for n in range(1, 3001)]
        assert start < ticks[0].time_ns <= ticks[-1].time_ns < time.time_ns()
        assert next(everything).path == "/probe:plain"
        assert next(module).document == f'<tick xmlns="{NAMESPACE}"><number>1</number></tick>'
        assert next(plain)[::2] == (1, "/probe:plain")
    wait_for(lambda: state(client)["live-events"], 0)


@pytest.mark.parametrize("path, cause", [
    ("/probe:tock", "unknown notification"), ("/probe:echo", "unknown notification"),
    ("/nothing:*", "unknown module"), ("/frr-vrf:*", "no notifications"),
    ("/probe:tick[number='1']", "not of the form"), ("", "not of the form")])
def test_a_bad_subscription_is_refused(client, path, cause):
    with fails("INVALID_ARGUMENT", cause):
        list(client.stream.Subscribe(proto.message("Subscription", path=["/probe:tick", path])))


def test_a_subscriber_that_stops_reading_is_ended_and_freed(r1, client):
    stalled = r1.new_client().subscribe("/probe:tick")
    with client.subscribe("/probe:plain") as other:
        def freed():
            client.call("/probe:emit", {"count": QUEUE // 2})
            assert next(other)
            return state(client)["live-events"] == 0

        # Once gRPC's buffers are full, nothing but the overflow can free an event.
        for _ in range(20):
            freed()
        wait_for(freed)
    numbers = []
    with fails("RESOURCE_EXHAUSTED", f"{QUEUE} notifications behind"):
        numbers.extend(each.data["number"] for each in stalled)
    assert numbers == [n % (QUEUE // 2) + 1 for n in range(len(numbers))]


# All calls

def test_concurrent_calls_are_limited(r1, client):
    def open_stream():
        outbox = queue.SimpleQueue()
        outbox.put(operation(1))
        stack.callback(outbox.put, None)
        return client.stream.Execute(iter(outbox.get, None))

    def open_subscription():
        call = client.stream.Subscribe(proto.message("Subscription"))
        call.initial_metadata()
        client.call("/probe:emit", {"count": 0})
        return call

    # A window that does not grow keeps the stalled reads cheap.
    narrow = proto.stub(r1.channel(options=[("grpc.http2.bdp_probe", 0)]), "NorthboundStream")
    client.call("/probe:fill", {"pages": 100000})
    for what, start in (("subscribers", open_subscription), ("Execute streams", open_stream),
                        ("reads", lambda: get(narrow, "/probe:table"))):
        with ExitStack() as stack:
            for _ in range(64):
                call = start()
                stack.callback(call.cancel)
                next(call)
            with fails("RESOURCE_EXHAUSTED", f"too many {what}: the limit is 64"):
                next(start())
    wait_for(lambda: echo_pairs(client) and list(get(client.northbound, "/probe:state")))


CALLS = {
    "no-use": [
        lambda client: client.unary("GetCapabilities"), echo, echo_pairs, state,
        lambda client: next(client.subscribe()),
        lambda client: list(client.northbound.Get(
            proto.message("GetRequest", path=["/probe:state"]), metadata=client.metadata))],
    "no-read": [
        lambda client: client.get("/frr-vrf:lib", "CONFIG"),
        lambda client: client.get("/frr-vrf:lib", "STATE"),
        lambda client: client.unary("GetTransaction"),
        lambda client: list(client.northbound.ListTransactions(
            proto.message("ListTransactionsRequest"), metadata=client.metadata))],
    "no-write": [
        lambda client, method=method: client.unary(method)
        for method in ("CreateCandidate", "DeleteCandidate", "UpdateCandidate", "EditCandidate",
                       "LoadToCandidate", "Commit", "LockConfig", "UnlockConfig")],
}


@pytest.mark.parametrize("refusal", CALLS)
def test_the_service_can_refuse_every_call(r1, refusal):
    with r1.new_client(secondary_identity=refusal, timeout=20) as client:
        for call in CALLS[refusal]:
            with fails("PERMISSION_DENIED", f"the probe says {refusal}"):
                call(client)
        if refusal != "no-use":
            assert echo(client)["peer"]["secondary"] == refusal
            assert ("frr-vrf:lib" in client.get("/")) == (refusal != "no-read")


def test_a_secondary_identity_is_limited(r1):
    with r1.new_client(secondary_identity="x" * 256) as client, fails("INVALID_ARGUMENT", "255"):
        echo(client)


def test_sigterm_sends_the_last_events_and_ends_every_call(r1, client):
    client.call("/probe:fill", {"pages": 100000})
    other = r1.new_client()
    reads = [get(other.stream, "/probe:table"), get(other.northbound, "/probe:table")]
    next(reads[0])
    subscription = client.subscribe("/probe:tick")
    slow = client.stream.Execute(iter([operation(1, '{"input": {"delay-ms": 60000}}')]))
    echo(client)

    r1.send_signal(probe.DAEMON, signal.SIGTERM)
    numbers = []
    with fails("UNAVAILABLE", "the daemon is stopping"):
        numbers.extend(each.data["number"] for each in subscription)
    with fails("UNAVAILABLE", "the daemon is stopping"):
        next(slow)
    assert r1.wait_exit(probe.DAEMON) == 0
    assert numbers == list(range(1, 2001))
    r1.start(probe.DAEMON)
