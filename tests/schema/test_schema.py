# SPDX-License-Identifier: GPL-2.0-or-later
"""Our copies of the IETF modules have the published schema, and the deviations do their job."""

import csv
import json
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from i2rs import cli
from i2rs.files import schema

TOP = Path(__file__).resolve().parents[2]
YANG = TOP / "yang"
SEARCH_PATH = [YANG, TOP / "build/frr/yang", Path("/usr/share/yuma/nmda-modules/ietf")]
RIB = YANG / "ietf-i2rs-rib.yang"
DEVIATIONS = YANG / "frr-deviations-ietf-i2rs-rib.yang"
EXTENSION = YANG / "ietf-rib-extension.yang"
ROUTING_DEVIATIONS = YANG / "frr-i2rs-deviations-ietf-routing.yang"
YIN = "{urn:ietf:params:xml:ns:yang:yin:1}"


def yanglint(*args, check=True):
    program = shutil.which("yanglint", path=TOP / "build/libyang/bin") or "yanglint"
    paths = [f"--path={folder}" for folder in SEARCH_PATH if folder.is_dir()]
    result = subprocess.run([program, "-D", *paths, *args], capture_output=True, text=True)
    assert not check or result.returncode == 0, result.stderr
    return result


@pytest.fixture
def published():
    shared = TOP.parent / "shared"
    if not shared.exists():
        pytest.skip("../shared, which has the published schemas, is absent")
    return shared / "schema"


@pytest.fixture(scope="module")
def yin():
    return ET.fromstring(yanglint("-f", "yin", RIB).stdout)


def restrictions(statement):
    return [f"{child.tag.removeprefix(YIN)} {child.get('name') or child.get('value')}"
            for child in statement if child.tag != YIN + "description"]


def facts(module):
    for kind in ("feature", "identity"):
        for node in module.findall(YIN + kind):
            yield kind, node.get("name"), " ".join(restrictions(node))
    for node in module.findall(YIN + "typedef"):
        base = node.find(YIN + "type")
        yield "typedef", node.get("name"), " ".join([base.get("name"), *restrictions(base)])
    for leaf in module.iter(YIN + "leaf"):
        for kind in ("range", "default"):
            for node in leaf.iter(YIN + kind):
                yield kind, leaf.get("name"), node.get("value")


@pytest.mark.parametrize("module, prefix, revision", [
    (RIB, "iir", "2018-09-13"),
    (EXTENSION, "rib-ext", "2023-11-20"),
])
def test_name_namespace_and_revision(module, prefix, revision):
    yin = ET.fromstring(yanglint("-f", "yin", module).stdout)
    assert yin.get("name") == module.stem
    assert yin.find(YIN + "namespace").get("uri") == f"urn:ietf:params:xml:ns:yang:{module.stem}"
    assert yin.find(YIN + "prefix").get("value") == prefix
    assert [node.get("date") for node in yin.findall(YIN + "revision")] == [revision]


@pytest.mark.parametrize("module", [RIB, EXTENSION])
def test_tree_is_the_published_one(published, module):
    expected = (published / f"{module.stem}.tree").read_text()
    assert yanglint("-f", "tree", module).stdout.splitlines() == expected.splitlines()


def test_defaults_of_the_extension():
    yin = ET.fromstring(yanglint("-f", "yin", EXTENSION).stdout)
    assert set(facts(yin)) == {("default", "preference", "1"), ("default", "tag", "0")}


def test_routing_deviations_leave_no_strict_leaf():
    routing = TOP / "build/obj/yang/ietf-routing.yang"
    strict = "require-instance true"

    assert strict in yanglint("-f", "info", routing, EXTENSION).stdout
    assert strict not in yanglint("-f", "info", routing, EXTENSION, ROUTING_DEVIATIONS).stdout


def test_definitions_are_the_published_ones(published, yin):
    with open(published / "ietf-i2rs-rib.tsv", newline="") as file:
        rows = list(csv.reader(file, delimiter="\t"))[1:]
    assert set(facts(yin)) == {tuple(row) for row in rows}


def test_deviations_are_up_to_date():
    generated = subprocess.check_output([TOP / "build-aux/yang-deviations"], text=True)
    assert generated == DEVIATIONS.read_text(), f"run build-aux/yang-deviations >{DEVIATIONS}"


def test_deviations_leave_no_strict_leaf():
    """Read the compiled schema by another way than the generator does."""
    modules = [RIB, YANG / "frr-i2rs.yang"]
    strict = re.compile(r'require-instance true|leaf nexthop-lb-weight {[^}]*range "1\.\.99"')

    assert strict.search(yanglint("-f", "info", *modules).stdout)
    assert not strict.search(yanglint("-f", "info", *modules, DEVIATIONS).stdout)


def weighted(weight):
    return {"nexthop-lb": {"nexthop-list": [{"nexthop-member-id": 1, "nexthop-lb-weight": weight}]}}


@pytest.mark.parametrize("nexthop, valid", [
    ({"nexthop-base": {"outgoing-interface": "absent0"}}, True),
    ({"nexthop-base": {"nexthop-ref": 7}}, True),
    (weighted(0), True),
    (weighted(100), False),
])
def test_input_that_needs_the_deviations(tmp_path, nexthop, valid):
    request = tmp_path / "request.json"
    request.write_text(json.dumps({"ietf-i2rs-rib:nh-add": {"rib-name": "default", **nexthop}}))

    assert yanglint("-t", "rpc", RIB, request, check=False).returncode != 0
    result = yanglint("-t", "rpc", RIB, DEVIATIONS, request, check=False)
    assert (result.returncode == 0) == valid, result.stderr


@pytest.mark.parametrize("command, keyword", [("call", "rpc"), ("watch", "notification")])
def test_the_clients_help_lists_all_of_them(capsys, command, keyword):
    modules = RIB.read_text() + (YANG / "frr-i2rs.yang").read_text()
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    listed = re.search(r"is one of.*:\n\n((?:  .*\n)+)", capsys.readouterr().out)[1].split()
    assert sorted(listed) == sorted(re.findall(rf"(?m)^  {keyword} ([\w-]+)", modules))


def table_paths(container, above=()):
    for name, (_, node, _) in container.children.items():
        yield (*above, name)
        if isinstance(node, schema.Container):
            yield from table_paths(node, (*above, name))


def test_the_clients_table_has_the_nodes_of_a_rib():
    """If this fails, bring tools/i2rs/files/schema.py up to date with the modules."""
    tree = yanglint("-f", "tree", "-P", "/ietf-i2rs-rib:routing-instance/rib-list",
                    RIB, YANG / "frr-i2rs.yang").stdout
    writable, ancestors = set(), []
    for indent, access, name in re.findall(r"(?m)^(.*)\+--(r[wo]|:) ?(?:[\w-]+:)?([\w-]*)", tree):
        ancestors = [each for each in ancestors if each[0] < len(indent)] + [(len(indent), name)]
        # Choices and cases have no name here.
        path = tuple(name for _, name in ancestors[2:] if name)
        if name and path and not schema.STATE.intersection(path):
            assert access == "rw", f"{name} is missing from STATE"
            writable.add(path)

    route, nexthop, ids = ("route-list",), ("nexthop",), ("nexthop-list",)
    assert writable == {
        route, (*route, "route-index"), (*route, "match"), nexthop, ids, *table_paths(schema.RIB),
        *table_paths(schema.MATCH, (*route, "match")), *table_paths(schema.BODY, route),
        *table_paths(schema.NEXTHOP, nexthop), *table_paths(schema.NEXTHOP_IDS, ids)}
