# SPDX-License-Identifier: GPL-2.0-or-later
"""Plain and CSV lists of routes.

With a header, cells are found by their column. Without one, a line is a prefix and some words,
and commas or semicolons are as good as spaces. Big files repeat a few next hops many times, so
what follows the prefix is parsed once for each spelling.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from . import fields
from .content import Content, Problem, Route
from .fields import Fields
from .text import FileError
from .values import shown

_DELIMITERS = "\t;,|"
_WORD_BREAKS = re.compile(r"""[,;|"']""")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u2060]")
_COMMENT = re.compile(r"(?:^|\s)#(?!N/A\b).*")
_ADDRESS = re.compile(r"(\d+\.){3}\d|[0-9a-fA-F:]*::|\w+(\.\w+){2,}/\d|\w+(:\w+){2,}/\d")
# A rule, or Excel's line that names the delimiter.
_DECORATION = re.compile(r"[-=+|\s]*|\"?sep=.\"?")
_TITLE_LINES = 10
# These differ from line to line, and are no part of a route's body.
_IDENTIFYING = ("prefix", "length", "source", "index")


class Options(NamedTuple):
    # The fields of lines that lack them.
    defaults: Fields = {}
    ignored_columns: Sequence[str] = ()


class Header(NamedTuple):
    line: int
    titles: list[str]
    # None for spaces.
    delimiter: str | None


class Columns:
    """Makes routes of rows whose cells have titles."""

    def __init__(self, titles: Sequence[str], options: Options) -> None:
        self.titles = titles
        self.defaults = options.defaults
        self.positions: dict[str, int] = {}
        self.body = lru_cache(4096)(self._body)

        ignored = [title.strip().casefold() for title in options.ignored_columns]
        for position, title in enumerate(titles):
            name = fields.column(title)
            if not title or name == "comment" or title.casefold() in ignored:
                continue
            if name is None:
                raise ValueError(f"unknown column {shown(title)}; skip it with --ignore-column, or "
                                 f"call it one of {fields.COLUMNS}")
            if name in self.positions:
                raise ValueError(f"the columns {shown(titles[self.positions[name]])} and "
                                 f"{shown(title)} both give the {name}")
            self.positions[name] = position
        if "prefix" not in self.positions:
            raise ValueError("there is no prefix column")
        self.prefix = self.positions["prefix"]
        self.own = {name: at for name, at in self.positions.items() if name in _IDENTIFYING[1:]}
        self.shared = {name: at for name, at in self.positions.items() if name not in _IDENTIFYING}
        self.untitled = [position for position, title in enumerate(titles) if not title]

    def _body(self, *cells: str) -> str:
        given = {name: cell.strip() for name, cell in zip(self.shared, cells)
                 if not fields.is_empty(cell.strip())}
        # The next hop's cell may hold an interface instead of an address, or after it.
        words = given.pop("nexthop", "").replace(",", " ").replace(";", " ").split()
        via = fields.from_words(words, {})
        if clash := via.keys() & (given.keys() | set(_IDENTIFYING)):
            raise ValueError(f"the next hop {shown(' '.join(words))} also gives the {min(clash)}")
        return fields.body(given | via, self.defaults)

    def route(self, line: int, cells: list[str]) -> Route:
        width = len(self.titles)
        if len(cells) != width or self.untitled:
            cells = cells + [""] * (width - len(cells))
            for position in (*self.untitled, *range(width, len(cells))):
                if cells[position].strip():
                    raise ValueError(f"{shown(cells[position])} is in a column without a title")
        own = {name: cells[at].strip() for name, at in self.own.items()
               if not fields.is_empty(cells[at].strip())}
        return Route(line, fields.index(own), fields.match(cells[self.prefix].strip(), own),
                     self.body(*[cells[at] for at in self.shared.values()]))


def _words(line: str) -> list[str]:
    return _WORD_BREAKS.sub(" ", _COMMENT.sub("", line) if "#" in line else line).split()


def _header(lines: list[str], position: int) -> Header | None:
    line = lines[position].lstrip("# ")[:4096]
    delimiter = max(_DELIMITERS, key=line.count)
    delimited = delimiter in line
    if delimited:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = re.sub(r"(?i)\b(next)\s(hop)\b", r"\1-\2", line.replace('"', " ")).split()
    titles = [cell.strip() for cell in cells]
    names = [fields.column(title) for title in titles if title]

    # A title such as "Route list" has one of our words too.
    known = len(names) - names.count(None)
    if known and (delimited or None not in names or known > 1 and "prefix" in names):
        return Header(position + 1, titles, delimiter if delimited else None)
    return None


def _has_address(words: list[str]) -> bool:
    return fields.like_address(words[0]) or words[0] == "default" or any(map(_ADDRESS.match, words))


def _rows(lines: list[str], start: int, delimiter: str | None) -> Iterator[tuple[int, list[str]]]:
    if delimiter is None:
        yield from enumerate(map(_words, lines[start:]), start + 1)
        return
    reader = csv.reader(("" if text.lstrip().startswith("#") else text + "\n"
                         for text in lines[start:]), delimiter=delimiter, skipinitialspace=True)
    line = start + 1
    try:
        for cells in reader:
            end = start + reader.line_num
            # A stray quote would take the routes that follow for text.
            if end > line and any(map(_ADDRESS.match, lines[line:end])):
                raise FileError("a quote is not closed on this line", line)
            yield line, cells
            line = end + 1
    except csv.Error:
        raise FileError("a quote is not closed on this line", line) from None


def _read_columns(content: Content, lines: list[str], header: Header, options: Options) -> None:
    start, titles, delimiter = header
    try:
        columns = Columns(titles, options)
    except ValueError as error:
        raise FileError(str(error), start) from None
    for line, cells in _rows(lines, start, delimiter):
        try:
            content.routes.append(columns.route(line, cells))
        except ValueError as error:
            # Files that were joined repeat the header.
            if not _DECORATION.fullmatch("".join(cells)) and lines[line - 1] != lines[start - 1]:
                content.problems.append(Problem(line, str(error)))


def _prefix_fault(word: str) -> str | None:
    """If a line is no route at all, the words after the first are not the ones to blame."""
    if word == "default":
        return "write the default route as 0.0.0.0/0 or ::/0"
    return None if fields.like_address(word) else f"{shown(word)} is not an IP prefix"


def _read_words(content: Content, lines: list[str], start: int, options: Options) -> None:
    @lru_cache(4096)
    def parse(*words: str) -> tuple[Fields, str]:
        given = fields.from_words(words, {})
        return given, fields.body(given, options.defaults)

    for line, words in _rows(lines, start, None):
        if not words:
            continue
        try:
            given, body = parse(*words[1:])
            content.routes.append(
                Route(line, fields.index(given), fields.match(words[0], given), body))
        except ValueError as error:
            content.problems.append(Problem(line, _prefix_fault(words[0]) or str(error)))


def _commented_header(lines: list[str], start: int) -> Header | None:
    """Tools write a CSV header as `# prefix,nexthop`. It decides what the cells mean."""
    header = _header(lines, start - 1) if 0 < start < len(lines) else None
    if header and header.delimiter and header.delimiter in lines[start]:
        return header if "prefix" in map(fields.column, header.titles) else None
    return None


def _find_start(lines: list[str]) -> tuple[int, Header | None]:
    """Return the position of the first row, and the last header above it."""
    header = None
    start = len(lines)
    for position, line in enumerate(lines):
        if not (words := _words(line)):
            continue
        if not _has_address(words):
            header = _header(lines, position) or header
            continue
        # This may yet be a title that mentions an address, if a header follows soon.
        start = min(start, position)
        if header or fields.like_address(words[0]) or position > start + _TITLE_LINES:
            break
    return (header.line, header) if header else (start, _commented_header(lines, start))


def read(text: str, options: Options) -> Content:
    lines = (text if text.isascii() else _INVISIBLE.sub("", text)).split("\n")
    start, header = _find_start(lines)
    titles = [(line, text) for line, text in enumerate(lines[:start - bool(header)], 1)
              if _words(text) and not _DECORATION.fullmatch(text)]
    if titles and not header and start == len(lines):
        raise FileError(f"{shown(titles[0][1])} is not a route, and none follows", titles[0][0])

    content = Content(notes=[Problem(line, f"skipped the title {shown(text)}")
                             for line, text in titles])
    if header:
        _read_columns(content, lines, header, options)
    else:
        _read_words(content, lines, start, options)
    return content
