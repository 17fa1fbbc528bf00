# SPDX-License-Identifier: GPL-2.0-or-later
"""A file gives the same routes however it was saved, or a message that names the cause."""

import json

import pytest

from i2rs import files, model
from i2rs.files import text
from i2rs.model import address, interface, route_body, special

EXPECTED = [
    ("198.51.100.0/24", route_body(address("192.0.2.1"))),
    ("203.0.113.0/24", route_body(address("192.0.2.2", "eth0"), 20)),
    ("192.0.2.66/32", route_body(special("discard"))),
]
PLAIN = "198.51.100.0/24 192.0.2.1\n203.0.113.0/24 192.0.2.2 eth0 20\n192.0.2.66 discard\n"
ROWS = "198.51.100.0/24,192.0.2.1,,\n203.0.113.0/24,192.0.2.2,eth0,20\n192.0.2.66/32,discard,,\n"
CSV = "prefix,nexthop,interface,preference\n" + ROWS
ROUTES = [model.route_key(index, prefix) | body for index, (prefix, body) in enumerate(EXPECTED, 1)]
JSON = json.dumps({"ietf-i2rs-rib:route-add": model.batch("default", ROUTES)}, indent=1)
XML = """<?xml version="1.0"?>
<route-add xmlns="urn:ietf:params:xml:ns:yang:ietf-i2rs-rib"
           xmlns:r="urn:ietf:params:xml:ns:yang:ietf-i2rs-rib">
<rib-name>default</rib-name><routes>
""" + "".join(
    f"<route-list><route-index>{index}</route-index><match><ipv4><dest-ipv4-prefix>{prefix}"
    f"</dest-ipv4-prefix></ipv4></match><nexthop><nexthop-base>{base}</nexthop-base></nexthop>"
    f"<route-attributes><route-preference>{preference}</route-preference>"
    "<local-only>false</local-only></route-attributes></route-list>\n"
    for index, prefix, preference, base in [
        (1, "198.51.100.0/24", 10, "<ipv4-address> 192.0.2.1 </ipv4-address>"),
        (2, "203.0.113.0/24", 20,
         "<egress-interface-ipv4-address><outgoing-interface>eth0</outgoing-interface>"
         "<ipv4-address>192.0.2.2</ipv4-address></egress-interface-ipv4-address>"),
        (3, "192.0.2.66/32", 10, "<special>r:discard</special>"),
    ]) + "</routes></route-add>\n"


def parse(data, encoding=None, **options):
    data = data.encode() if isinstance(data, str) else data
    return files.parse(text.decode(data, encoding), "default", files.Options(**options))


def routes(data, **options):
    content = parse(data, **options)
    assert content.problems == []
    return [(route.match, json.loads(route.body)) for route in content.routes]


@pytest.mark.parametrize("document", [PLAIN, CSV, JSON, XML], ids=["plain", "csv", "json", "xml"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\n\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be",
                                      "utf-32"])
def test_encodings_and_line_ends(document, newline, encoding):
    assert routes(("\n" + document).replace("\n", newline).encode(encoding)) == EXPECTED


@pytest.mark.parametrize("document", [
    ROWS,
    ROWS.replace(",", ";"),
    CSV.replace(",", ";"),
    CSV.replace(",", "\t"),
    CSV.replace(",", " , "),
    CSV.replace(",", "\u00a0,"),
    CSV.replace("\n", ",,\n") + ",,,,,\n",
    CSV.replace(",20", ",20.0").replace(",,", ",-,N/A"),
    "".join('"' + line.replace(",", '","') + '"\n' for line in CSV.splitlines()),
    "sep=;\n" + CSV.replace(",", ";"),
    "Routes for 10.0.0.0 and beyond,,,\nExported 20.12.2026 10:30:00,,,\n,,,\n" + CSV,
    "Route list\n==========\n" + PLAIN,
    "Destination,Next Hop,DEV,Distance\n" + ROWS,
    "# prefix,nexthop,interface,preference\n" + ROWS,
    CSV.replace("192.0.2.66", CSV.partition("\n")[0] + "\n192.0.2.66"),
    "# lab\n" + PLAIN.replace("\n", "  # why\n"),
    PLAIN.rstrip() + "\x1a",
    "198.51.100.0 255.255.255.0 192.0.2.1\n203.0.113.0/24 via 192.0.2.2 dev eth0 distance 20\n"
    "192.0.2.66/32 Null0\n",
    "Prefix  Next hop  Interface  Pref\n------  ---\n" + ROWS.replace(",", "  "),
    'note,gateway,network,mask,pref\n"two\nlines, here",192.0.2.1,198.51.100.0,24\n'
    ",192.0.2.2 eth0,203.0.113.0,255.255.255.0,20\n,blackhole,192.0.2.66\n",
    json.dumps(ROUTES),
    json.dumps({"ietf-i2rs-rib:input": model.batch("default", ROUTES)}),
    JSON.replace("ietf-i2rs-rib:", "").replace("198.51.100.0", "198.51.100.7"),
    json.dumps([{"prefix": "198.51.100.0/24", "nexthop": "192.0.2.1"},
                {"prefix": "203.0.113.0/24", "via": "192.0.2.2", "dev": "eth0", "preference": 20},
                {"prefix": "192.0.2.66", "nexthop": "discard", "tag": None}]),
    json.dumps({"ietf-i2rs-rib:routing-instance": {"rib-list": [
        {"name": "other", "route-list": [{"bad": 1}]},
        {"name": "default", "route-list": [each | {"route-status": {}} for each in ROUTES]}]}}),
])
def test_spellings(document):
    assert routes(document) == EXPECTED


@pytest.mark.parametrize("line, match, body", [
    ("2001:DB8:0::/48 FE80::0001%eth0", "2001:db8::/48", route_body(address("fe80::1", "eth0"))),
    ("10.0.0.0/8 2001:db8::1", "10.0.0.0/8", route_body(address("2001:db8::1"))),
    ("0.0.0.0/0 eth0.100", "0.0.0.0/0", route_body(interface("eth0.100"))),
    ("10.0.0.0/8 0.0.0.0 eth0", "10.0.0.0/8", route_body(interface("eth0"))),
    ("10.0.0.0/8 nexthop-id 7 0", "10.0.0.0/8", route_body(7, 0)),
    ("10.0.0.0/8 nexthop 7", "10.0.0.0/8", route_body(7)),
    ("10.0.0.0/8 via 192.0.2.1 pref 20", "10.0.0.0/8", route_body(address("192.0.2.1"), 20)),
    ("10.0.0.0/8 interface chain", "10.0.0.0/8", route_body(interface("chain"))),
    ("10.0.0.0/8 reject tag 1 metric 2 application-tag 3 local-only", "10.0.0.0/8",
     route_body(special("discard-with-error"), 10, True, tag=1, metric=2, application_tag=3)),
])
def test_words(line, match, body):
    assert routes(line) == [(match, body)]


def test_source_and_index():
    (route,) = parse("2001:db8::/32 from 2001:db8:1::/48 eth0 index 18446744073709551615").routes
    assert json.loads(route.match) == model.match("2001:db8::/32", "2001:db8:1::/48")
    assert (route.route_index, route.family) == (2 ** 64 - 1, "ipv6")


def test_defaults_fill_only_what_a_line_lacks():
    defaults = {"nexthop": "discard", "preference": "5"}
    assert routes("10.0.0.1\n10.0.0.2 eth0 7\n", defaults=defaults) == [
        ("10.0.0.1/32", route_body(special("discard"), 5)),
        ("10.0.0.2/32", route_body(interface("eth0"), 7))]


def test_bulk_input():
    body = route_body(3, tag=9)
    content = parse(json.dumps({"frr-i2rs:route-add-bulk":
                                model.bulk("default", 5, ["10.0.0.0/8", "11.0.0.0/8"], body)}))
    assert [(route.route_index, route.match, json.loads(route.body))
            for route in content.routes] == [(5, "10.0.0.0/8", body), (6, "11.0.0.0/8", body)]


@pytest.mark.parametrize("bad, message", [
    ("10.0.0/24 192.0.2.1", "'10.0.0/24' is not an IP prefix"),
    ("1O.0.0.0/24 eth0", "is not an IP prefix"),
    ("010.0.0.0/8 eth0", "is not an IP prefix"),
    ("10.0.0.0/33 192.0.2.1", "length from 0 to 32"),
    ("10.0.0.1/24 192.0.2.1", "its network is 10.0.0.0/24"),
    ("10.0.0.0/24", "no next hop"),
    ("10.0.0.0/24 192.0.2.256", "'192.0.2.256' is not an IP address"),
    ("10.0.0.0/24 192.0.2.l", "is not an IP address"),
    ("10.0.0.0/24 192.0.2.1 192.0.2.2", "more than one nexthop"),
    ("10.0.0.0 24 192.0.2.1", "'24' is not a next hop"),
    ("10.0.0.0 255.0.255.0 eth0", "not a netmask"),
    ("10.0.0.0/24 192.0.2.1 -1", "preference: '-1' is not a whole number"),
    ("10.0.0.0/24 192.0.2.1 1.000", "not a whole number"),
    ("10.0.0.0/24 192.0.2.1 tag", "tag needs a value"),
    ("10.0.0.0/24 via 192.0.2.1 bfd", "a list cannot say bfd"),
    ("10.0.0.0/24 reference 3", "a list cannot say reference"),
    ("10.0.0.0/24 discard eth0", "takes no interface"),
    ("10.0.0.0/24 eth0\x1b[2J", r"'eth0\x1b[2J' is neither"),
    ("default via 192.0.2.1", "0.0.0.0/0"),
])
@pytest.mark.parametrize("line", [1, 4])
def test_bad_line_is_named_and_the_rest_is_read(bad, message, line):
    lines = PLAIN.splitlines()
    lines.insert(line - 1, bad)
    content = parse("\n".join(lines))
    assert [problem.line for problem in content.problems] == [line]
    assert message in content.problems[0].message
    assert len(content.routes) == 3


def entry_line(document, marker, number):
    return [at for at, line in enumerate(document.splitlines(), 1) if marker in line][number - 1]


@pytest.mark.parametrize("document, line, message", [
    (CSV.replace("eth0,20", "eth0,20,7"), 3, "'7' is in a column without a title"),
    (CSV.replace("203.0.113.0/24", ""), 3, "'' is not an IP prefix"),
    (CSV.replace("198.51.100.0/24,192.0.2.1", "oops,eth0"), 2, "'oops' is not an IP prefix"),
    (JSON.replace('"2"', '"1"'), entry_line(JSON, "route-index", 2) - 1, "index 1 is used on line"),
    (JSON.replace(": 20", ": -20"), entry_line(JSON, "route-index", 2) - 1, "route-preference: "),
    (JSON.replace('"special"', '"specail"'), entry_line(JSON, "route-index", 3) - 1, "'specail'"),
    (XML.replace("192.0.2.2", "::1"), 6, "ipv4-address: '::1' is not IPv4"),
    (XML.replace("<special>", "<nexthop-ref>1</nexthop-ref><special>"), 7, "cannot be both"),
    (XML.replace("<route-preference>20</route-preference>", ""), 6, "lacks route-preference"),
    (XML.replace("<special>", '<special xmlns="urn:other">'), 7, "{urn:other}special"),
])
def test_bad_entry_is_named_and_the_rest_is_read(document, line, message):
    content = parse(document)
    assert [problem.line for problem in content.problems] == [line]
    assert message in content.problems[0].message
    assert len(content.routes) == 2


@pytest.mark.parametrize("data, line, message", [
    (b"\n# caf\xe9\n" + PLAIN.encode(), 2, "--encoding"),
    (b"PK\x03\x04", 0, "save it as CSV"),
    (PLAIN + "\0\0\0", 4, "not a text file"),
    ("<html>\n<p>Not found</html>", 2, "mismatched tag"),
    ("404 Not Found\n", 1, "is not a route"),
    (CSV.replace("preference", "weight"), 1, "unknown column 'weight'"),
    (CSV.replace("interface", "gateway"), 1, "both give the nexthop"),
    ('prefix,via,note\n10.0.0.0/8,eth0,"5 inch\n11.0.0.0/8,eth0,\n', 2, "quote is not closed"),
    (JSON[:-2], JSON.count("\n"), "the end of the file"),
    ("// lab\n" + JSON, 1, "bad JSON"),
    (JSON + "{}", JSON.count("\n") + 1, "after the end"),
    ('{"routes": {},\n"routes": {}}', 2, "'routes' is given twice"),
    ('{"a":' * 5000, 1, "nested too deeply"),
    (JSON.replace('"default"', '"red"'), 0, "for the RIB 'red'"),
    (JSON.replace("route-add", "route-delete"), 0, "unknown node 'route-delete'"),
    ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 1, "DOCTYPE"),
    (XML.replace("<routes>", '<routes operation="delete">'), 4, "attribute 'operation'"),
], ids=lambda value: str(value)[:24])
def test_unusable_file(data, line, message):
    with pytest.raises(files.FileError) as error:
        parse(data)
    assert message in str(error.value)
    assert error.value.line == line


def test_options_that_the_messages_suggest():
    assert routes(b"# caf\xe9\n" + PLAIN.encode(), encoding="cp1252") == EXPECTED
    assert routes(CSV.replace("\n", ",Site\n"), ignored_columns=["site"]) == EXPECTED
