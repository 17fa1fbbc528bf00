# SPDX-License-Identifier: GPL-2.0-or-later
"""The manual's console examples run as printed, and it keeps up with the tree that it describes.

Each page is played in a sandbox of its own, by this file run as a program with the page's path.
"""

import json
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.no_isolation

TOP = Path(__file__).resolve().parents[2]
DOC = TOP / "doc"
PAGES = [TOP / "README.md", TOP / "examples/README.md", *sorted(DOC.rglob("*.md"))]
COMMAND = re.compile(r"^\$ (.*<<'?END\b(?s:.*?)\nEND|.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
# These only look, so they are repeated until the daemons have caught up.
LOOKS = re.compile(r"ip route get |i2rsctl (get |call \S*/active-route)|vtysh -c 'show |grep ")
ANY = "..."


def examples(page):
    """Each command of the page, with what it is said to print."""
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    return [example for block in blocks for example in COMMAND.findall(block)]


def meaning(text):
    try:
        return json.loads(text.replace(f": {ANY}", f': "{ANY}"'))
    except ValueError:
        return [line.rstrip() for line in text.splitlines()]


def agrees(printed, expected):
    if isinstance(printed, dict) and isinstance(expected, dict):
        return printed.keys() == expected.keys() and all(
            agrees(printed[key], expected[key]) for key in expected)
    return expected == ANY or printed == expected


def play(page):
    for command, expected in examples(page):
        print(f"\n$ {command}")
        deadline = time.monotonic() + (30 if LOOKS.match(command) else 0)
        while True:
            done = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
            if agrees(meaning(done.stdout), meaning(expected)) and (
                    expected or not done.returncode):
                break
            if time.monotonic() > deadline:
                sys.exit(f"printed:\n{done.stdout}{done.stderr}the manual has:\n{expected}")
            time.sleep(0.05)


@pytest.mark.parametrize("page", [
    "../README.md", "tutorial.md", "api.md", "grpc.md", "i2rsctl.md", "security.md", "restart.md"])
def test_examples(tool, page):
    done = tool("sandbox", "python3", __file__, DOC / page)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("\n$ ") == len(re.findall(r"(?m)^\$ ", (DOC / page).read_text())) > 0


def defined(keywords):
    """MODULE:NAME of each such statement in our modules, and in those that the build adds."""
    modules = [*TOP.glob("yang/*.yang"), *TOP.glob("build/obj/yang/ietf-*.yang")]
    return {f"{module.stem}:{name}" for module in modules
            for name in re.findall(rf"(?m)^ *(?:{keywords}) ([\w-]+) *[{{;]", module.read_text())}


def test_every_operation_has_a_request_and_a_reply_that_succeeds():
    replies = [meaning(reply) for command, reply in examples(DOC / "api.md")
               if command.startswith("i2rsctl call ")]
    assert defined("rpc|action") == {name for reply in replies for name, output in reply.items()
                                     if output.get("result", output.get("success-count", output))}


def test_every_notification_has_an_example():
    outputs = [meaning(output) for _, output in examples(DOC / "api.md")]
    assert defined("notification") == {name for output in outputs if "data" in output
                                       for name in output["data"]}


def test_every_patch_has_its_purpose():
    section = (DOC / "architecture.md").read_text().split("## The patches")[1].split("\n## ")[0]
    series = re.findall(r"(?m)^([\w-]+)\.patch", (TOP / "patches/series").read_text())
    assert sorted(re.findall(r"(?m)^\| `([\w-]+)` \| \S", section)) == sorted(series)


def test_the_architecture_names_files_that_exist():
    text = (DOC / "architecture.md").read_text()
    paths = set(re.findall(r"`(?!build/)([\w-]+/[\w/.*-]*)`", text))
    roots = TOP, TOP / "i2rsd", TOP / "build/frr"
    assert paths and not {path for path in paths
                          if not any(any(root.glob(path)) for root in roots)}


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", page.read_text())


def anchors(page):
    """As GitHub makes them. A repeated heading is numbered from its second use."""
    names = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
             for title in re.findall(r"(?m)^#+ (.*)", prose(page))]
    return {f"{name}-{n}" if (n := names[:i].count(name)) else name for i, name in enumerate(names)}


def test_links_and_anchors_resolve():
    links = [(page, link) for page in PAGES
             for link in re.findall(r"\]\((?!\w+:)([^)\s]+)", re.sub(r"`.*?`", "", prose(page)))]
    broken = []
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.relative_to(TOP)}: {link}")
    assert links and not broken


if __name__ == "__main__":
    play(Path(sys.argv[1]))
