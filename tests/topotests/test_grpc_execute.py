# SPDX-License-Identifier: GPL-2.0-or-later
"""Execute of both gRPC services, against the probe service."""

import json
from xml.etree import ElementTree

import grpc_probe as probe
import pytest
from grpc_calls import fails
from grpc_probe import HOLD, NAMESPACE, echo, echo_pairs, operation, state, wait_held, wait_steady
from i2rs import proto
from i2rslab import wait_for

POKE = "/probe:table/row[id='7']/poke"


@pytest.fixture(scope="module")
def r1():
    yield from probe.router()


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


def test_operations_run_and_are_answered_in_order(client):
    inputs = [{"delay-ms": 20}, {"item": [{"id": id} for id in range(2000)]}, *[{}] * 100] * 3
    results = list(client.stream.Execute(
        operation(id, json.dumps({"probe:echo": each})) for id, each in enumerate(inputs)))
    serials = [json.loads(result.output.data)["probe:echo"]["serial"] for result in results]
    assert [result.id for result in results] == list(range(len(inputs)))
    assert serials == list(range(serials[0], serials[0] + len(inputs)))


def test_a_cancelled_stream_starts_nothing_more(client):
    before = echo(client)["serial"]
    call = client.stream.Execute(iter([operation(0, HOLD), *map(operation, range(20))]))
    wait_held(client)
    # The connection carries the cancellation ahead of the next call.
    call.cancel()
    client.call("/probe:release")
    assert echo(client)["serial"] == before + 2


def test_a_stream_is_read_only_so_far_ahead(client):
    sent = 0

    def operations():
        nonlocal sent
        yield operation(0, HOLD)
        for sent in range(1, 80):
            yield operation(sent, '{"input": {}}' + " " * 2**20)

    call = client.stream.Execute(operations())
    wait_held(client)
    wait_for(lambda: sent > 4)
    ahead = wait_steady(client, lambda: sent)
    client.call("/probe:release")
    assert ahead < 60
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
                            input=[{"path": "hold", "value": "true"}])

    def times_out_while_held():
        with fails("DEADLINE_EXCEEDED"):
            client.northbound.Execute(request, timeout=0.2)
        return state(client)["held-calls"]

    wait_for(times_out_while_held)
    client.call("/probe:release")
    assert seen_pairs(client, ("text", "next")) == ["text=next"]
