# SPDX-License-Identifier: GPL-2.0-or-later
"""JSON and XML parsers that know on which line each route is.

Both return plain dictionaries. Each entry of a RIB's lists is handed to a callback as soon as it
is complete and replaced by the result, so a million routes are never a million trees.
"""

import json
import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from ..tree import Tree
from .text import FileError

# Takes the name of a list, the line of an entry, and the entry.
Convert = Callable[[str, int, Any], Any]

_MAX_DEPTH = 32
_MODULES = {
    "urn:ietf:params:xml:ns:yang:ietf-i2rs-rib": "ietf-i2rs-rib",
    "http://frrouting.org/yang/i2rs": "frr-i2rs",
    "urn:ietf:params:xml:ns:netconf:base:1.0": "ietf-netconf",
    "urn:ietf:params:xml:ns:yang:ietf-restconf": "ietf-restconf",
}
# Comments and Markdown fences are errors in a document, but do not make it a list.
_PREAMBLE = r"\s*(?:(?:#|//|```|/\*).*\n\s*)*"
_SPACE = re.compile(r"[ \t\n]*")


def local(name: str) -> str:
    """Drop a known module from a name. A foreign one stays, so that the name fits nothing."""
    module, _, rest = name.partition(":")
    return rest if module in _MODULES.values() else name


def _is_entry(parent: str, name: str) -> bool:
    return name == "route-list" or (parent, name) == ("rib-list", "nexthop")


def is_xml(text: str) -> bool:
    return bool(re.match(_PREAMBLE + "<", text))


def is_json(text: str) -> bool:
    return bool(re.match(_PREAMBLE + r"(\{|\[\s*[\]{\"])", text))


def _unique(pairs: list[tuple[str, Any]]) -> Tree:
    members = dict(pairs)
    if len(members) < len(pairs):
        names = [name for name, _ in pairs]
        repeated = next(name for name, kept in zip(names, [*members, None]) if name != kept)
        raise ValueError(f"{repeated!r} is given twice in one object")
    return members


class _Json:
    """Walks the outer levels itself, and leaves each entry to the standard decoder."""

    def __init__(self, text: str, convert: Convert | None) -> None:
        self.text = text
        self.convert = convert
        self.decode = json.JSONDecoder(object_pairs_hook=_unique).raw_decode
        self.position = self.counted = 0
        self.lines = 1

    def line(self) -> int:
        self.lines += self.text.count("\n", self.counted, self.position)
        self.counted = self.position
        return self.lines

    def peek(self) -> str:
        space = _SPACE.match(self.text, self.position)
        self.position = space.end() if space else self.position
        return self.text[self.position:self.position + 1]

    def take(self, *expected: str) -> str:
        if (found := self.peek()) not in expected:
            raise ValueError(f"expected {' or '.join(map(repr, expected))}, found "
                             + (repr(found) if found else "the end of the file"))
        self.position += 1
        return found

    def whole(self) -> Any:
        self.peek()
        value, self.position = self.decode(self.text, self.position)
        return value

    def sequence(self, closer: str, item: Callable[[], Any]) -> list[Any]:
        self.position += 1
        if self.peek() == closer:
            self.position += 1
            return []
        items = [item()]
        while self.take(",", closer) == ",":
            items.append(item())
        return items

    def member(self, parent: str) -> tuple[str, Any]:
        if self.peek() != '"':
            self.take('"')
        name = self.whole()
        self.take(":")
        return name, self.value(parent, local(name))

    def value(self, parent: str, name: str) -> Any:
        first = self.peek()
        if self.convert and first == "[":
            return self.sequence("]", lambda: self.value(parent, name))
        if self.convert and _is_entry(parent, name):
            return self.convert(name, self.line(), self.whole())
        if self.convert and first == "{":
            return _unique(self.sequence("}", lambda: self.member(name)))
        return self.whole()


def parse_json(text: str, convert: Convert | None = None) -> Any:
    """An array at the top is a list of routes."""
    parser = _Json(text, convert)
    try:
        if parser.peek() not in ("{", "["):
            parser.take("{")
        value = parser.value("", "route-list" if parser.peek() == "[" else "")
        if parser.peek():
            raise ValueError("more text after the end of the document")
    except json.JSONDecodeError as error:
        raise FileError(f"bad JSON at column {error.colno}: {error.msg}", error.lineno) from None
    except ValueError as error:
        raise FileError(f"bad JSON: {error}", parser.line()) from None
    except RecursionError:
        raise FileError("bad JSON: nested too deeply", parser.line()) from None
    return value


class _Xml:
    """An element is its text or a dictionary of its children; repeated ones make a list."""

    def __init__(self, convert: Convert | None) -> None:
        self.convert = convert
        self.root: Tree = {}
        # The name, line, children and text of each open element.
        self.open: list[tuple[str, int, Tree, list[str]]] = [("", 0, self.root, [])]
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = lambda text: self.open[-1][3].append(text)
        self.parser.StartDoctypeDeclHandler = lambda *_: self.refuse("a DOCTYPE is not allowed")

    def refuse(self, reason: str) -> None:
        raise FileError(f"bad XML: {reason}", self.parser.CurrentLineNumber)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        namespace, _, name = tag.rpartition(" ")
        if namespace and namespace not in _MODULES:
            name = f"{{{namespace}}}{name}"
        if len(self.open) > _MAX_DEPTH:
            self.refuse("nested too deeply")
        # Such as NETCONF's operation="delete", which would turn the meaning round.
        if attributes and len(self.open) > 1:
            self.refuse(f"<{name}> has the attribute {min(attributes).rpartition(' ')[2]!r}")
        self.open.append((name, self.parser.CurrentLineNumber, {}, []))

    def end(self, tag: str) -> None:
        name, line, children, parts = self.open.pop()
        text = "".join(parts).strip()
        if children and text:
            self.refuse(f"<{name}> has both text and elements")
        value = children or text
        parent, _, siblings, _ = self.open[-1]
        if self.convert and _is_entry(parent, name):
            value = self.convert(name, line, value)

        if name not in siblings:
            siblings[name] = value
        elif isinstance(siblings[name], list):
            siblings[name].append(value)
        else:
            siblings[name] = [siblings[name], value]


def parse_xml(text: str, convert: Convert | None = None) -> Tree:
    xml = _Xml(convert)
    # Expat allows nothing before the declaration, and editors leave blank lines there.
    start = len(text) - len(text.lstrip())
    declaration = re.match(r"<\?xml[^>]*>", text[start:start + 200])
    if declaration and start:
        text = declaration[0] + text[:start] + text[start + declaration.end():]
    try:
        xml.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise FileError(f"bad XML at column {error.offset + 1}: {expat.ErrorString(error.code)}",
                        error.lineno) from None
    return xml.root
