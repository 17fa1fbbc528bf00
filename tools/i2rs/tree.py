# SPDX-License-Identifier: GPL-2.0-or-later
"""Data trees as RFC 7951 JSON, and the paths that lead into them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

Tree = dict[str, Any]

INSTANCE = "/ietf-i2rs-rib:routing-instance"

_STANDARD = {
    "rib-add", "rib-delete", "route-add", "route-delete", "route-update", "nh-add", "nh-delete",
    "route-change", "nexthop-resolution-status-change", "routing-instance",
}

# The keys of the lists whose entries can continue on another page.
_SPLIT_LISTS = {
    "rib-list": ("name",),
    "rib": ("name",),
    "control-plane-protocol": ("type", "name"),
}


class Failure(NamedTuple):
    route_index: int
    code: int
    message: str


def bare(name: str) -> str:
    """Drop the module from the name of a node or an identity."""
    return name.rpartition(":")[2]


def absolute(path: str) -> str:
    """Complete a path whose first step lacks the slash, or the name of one of our modules."""
    path = path.removeprefix("/")
    first = path.partition("/")[0].partition("[")[0]
    if not first or ":" in first:
        return f"/{path}"
    return f"/ietf-i2rs-rib:{path}" if first in _STANDARD else f"/frr-i2rs:{path}"


def quote(text: str) -> str:
    """Write text as an XPath expression. Literals have no escapes, so it may take concat()."""
    if "'" not in text:
        return f"'{text}'"
    if '"' not in text:
        return f'"{text}"'
    return "concat('" + text.replace("'", "', \"'\", '") + "')"


def rib_path(rib: str) -> str:
    return f"{INSTANCE}/rib-list[name={quote(rib)}]"


def route_path(rib: str, index: int) -> str:
    return f"{rib_path(rib)}/route-list[route-index='{index:d}']"


def ribs(tree: Tree) -> list[Tree]:
    """Return the entries of rib-list in a tree from the root."""
    return list(tree.get(INSTANCE[1:], {}).get("rib-list", []))


def merge(tree: Tree, page: Tree) -> None:
    """Add a page of a read to the pages before it. The tree takes over parts of the page."""
    for name, value in page.items():
        if name not in tree or not isinstance(value, (dict, list)):
            tree[name] = value
        elif isinstance(value, dict):
            merge(tree[name], value)
        elif keys := _SPLIT_LISTS.get(bare(name)):
            _merge_entries(tree[name], value, keys)
        else:
            tree[name] += value


def _merge_entries(entries: list[Tree], more: list[Tree], keys: tuple[str, ...]) -> None:
    known = {tuple(map(entry.get, keys)): entry for entry in entries}
    for entry in more:
        if earlier := known.get(tuple(map(entry.get, keys))):
            merge(earlier, entry)
        else:
            entries.append(entry)


def failures(output: Tree) -> Iterator[Failure]:
    """Yield the failed routes of a batch, from the standard list and that for large indexes."""
    for entries in output.get("failure-detail", {}).values():
        for entry in entries:
            fields = {bare(name): value for name, value in entry.items()}
            code = fields.get("error-code", 0)
            yield Failure(int(fields["route-index"]), code,
                          fields.get("error-message", f"error code {code}"))


def refusal(output: Tree) -> str | None:
    """Say why an RPC's output is not a complete success, or return None if it is."""
    if output.get("result") is False:
        return str(output.get("reason", "refused"))
    if not (count := output.get("failed-count")):
        return None
    first = next(failures(output), None)
    return (f"{count} of {count + output.get('success-count', 0)} routes failed"
            + (f"; route {first.route_index}: {first.message}" if first else ""))
