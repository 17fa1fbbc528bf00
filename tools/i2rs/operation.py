# SPDX-License-Identifier: GPL-2.0-or-later
"""The messages of NorthboundStream.Execute: an RPC with its input, and the reply."""

import json
from typing import Any, NamedTuple

from . import proto, tree
from .errors import Error
from .tree import Tree

# An RPC's name and its input: the members of the input, or a whole JSON or XML document.
Operation = tuple[str, Tree | str]


class Reply(NamedTuple):
    """The answer to one operation: the server's error, or else its output as it was sent."""

    error: str
    document: str

    @property
    def output(self) -> Tree:
        if self.error:
            raise Error(self.error)
        return next(iter(json.loads(self.document or "{}").values()), {})


def request(number: int, rpc: str, content: Tree | str) -> Any:
    path = tree.absolute(rpc)
    if not isinstance(content, str):
        content = json.dumps({_input_root(path): content},
                             ensure_ascii=False, separators=(",", ":"))
    try:
        return proto.message("Operation", id=number, path=path, input=proto.data_tree(content))
    except UnicodeEncodeError as error:
        raise Error(f"{rpc}: the input has {error.object[error.start]!r}, "
                    "which is not a character") from None


def _input_root(path: str) -> str:
    """An action's module is that of the last step that names one."""
    if path.count("/") == 1:
        return path[1:]
    action = path.rpartition("/")[2]
    return action if ":" in action else f"{path[1:].partition(':')[0]}:{action}"
