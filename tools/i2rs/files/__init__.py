# SPDX-License-Identifier: GPL-2.0-or-later
"""The readers of route files. The format is told from the content, never from the name."""

from . import document, syntax, table
from .content import Content, Nexthop, Problem, Route
from .table import Options
from .text import FileError

__all__ = ["Content", "FileError", "Nexthop", "Options", "Problem", "Route", "parse"]


def _drop_repeated_indexes(content: Content) -> None:
    first: dict[int, Route] = {}
    kept = []
    for route in content.routes:
        earlier = route if route.route_index is None else first.setdefault(route.route_index, route)
        if earlier is route:
            kept.append(route)
        else:
            content.problems.append(Problem(
                route.line, f"the index {route.route_index} is used on line {earlier.line} too"))
    content.routes = kept


def parse(text: str, rib: str, options: Options = Options()) -> Content:
    """Return what the text has for a RIB, with a Problem for each line that is bad by itself."""
    if syntax.is_xml(text):
        content = document.read(syntax.parse_xml(text, document.Converter(options)), rib)
    elif syntax.is_json(text):
        content = document.read(syntax.parse_json(text, document.Converter(options)), rib)
    else:
        content = table.read(text, options)
    _drop_repeated_indexes(content)
    return content
