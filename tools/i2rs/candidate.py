# SPDX-License-Identifier: GPL-2.0-or-later
"""Persistent configuration, through the candidates of frr.Northbound."""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from . import proto
from .errors import Error
from .tree import Tree


class Candidate:
    """A private copy of the running configuration. Leaving its `with` block does not commit."""

    def __init__(self, unary: Callable[..., Any]) -> None:
        self._unary = unary
        self.id: int = unary("CreateCandidate").candidate_id

    def __enter__(self) -> "Candidate":
        return self

    def __exit__(self, *exception: object) -> None:
        # A server that is gone has no candidates, and its error would hide the first one.
        with suppress(Error):
            self.delete()

    def load(self, config: Tree | str, replace: bool = False) -> None:
        """Merge a tree or a JSON or XML document, or make it the whole configuration."""
        document = config if isinstance(config, str) else json.dumps(config, ensure_ascii=False)
        self._unary("LoadToCandidate", candidate_id=self.id, config=proto.data_tree(document),
                    type="REPLACE" if replace else "MERGE")

    def edit(self, update: Mapping[str, str | int] = {}, delete: Iterable[str] = ()) -> None:
        """Set the values at some paths, and delete others."""
        values = [{"path": path, "value": value if isinstance(value, str) else json.dumps(value)}
                  for path, value in update.items()]
        self._unary("EditCandidate", candidate_id=self.id, update=values,
                    delete=[{"path": path} for path in delete])

    def update(self) -> None:
        """Take in what has been committed since the candidate was made."""
        self._unary("UpdateCandidate", candidate_id=self.id)

    def commit(self, phase: str = "ALL", comment: str = "") -> int:
        """Run VALIDATE, PREPARE, ABORT, APPLY or ALL, and return the transaction's id."""
        reply = self._unary("Commit", candidate_id=self.id, phase=phase, comment=comment)
        return int(reply.transaction_id)

    def delete(self) -> None:
        self._unary("DeleteCandidate", candidate_id=self.id)
