# SPDX-License-Identifier: GPL-2.0-or-later
"""A progress bar for each step, on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Progress:
    def __init__(self, wanted: bool = True) -> None:
        self.shown = wanted and sys.stderr.isatty()

    @contextmanager
    def step(self, title: str, total: int | None) -> Iterator[Callable[[int], object]]:
        """Give a function that adds to the count of routes done."""
        if not self.shown or total == 0:
            yield lambda count: None
            return
        # Importing it takes as long as a small load does.
        from tqdm import tqdm
        with tqdm(desc=title, total=total, unit=" routes", leave=False) as bar:
            yield bar.update
