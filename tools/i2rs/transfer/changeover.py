# SPDX-License-Identifier: GPL-2.0-or-later
"""The writes of a sync, in the order that keeps traffic flowing.

It first makes, which can be undone, and breaks only when all that is new has reached the kernel.
"""

from ..errors import Error
from ..files import Nexthop
from .plan import Plan, members_first
from .remote import Remote


class Changeover:
    """Call make(), and then finish() if that succeeded or undo() if not."""

    def __init__(self, remote: Remote, steps: Plan, old_nexthops: dict[int, Nexthop],
                 new_nexthops: list[Nexthop]) -> None:
        self.remote = remote
        self.steps = steps
        self.old_nexthops = old_nexthops
        self.new_nexthops = new_nexthops
        self.adds = steps.adds + [stand_in for stand_in, _ in steps.moves]
        self.failed_ids: set[int] = set()
        self.failed: set[int | None] = set()

    def make(self) -> bool:
        """Write all that is new. Return whether the server took all of it."""
        self.failed_ids = self.remote.put_nexthops(self.new_nexthops)
        self.failed = self.remote.add(self.adds) | self.remote.update(self.steps.updates)
        return not self.remote.problems

    def undo(self) -> None:
        remote, updates, old_nexthops = self.remote, self.steps.updates, self.old_nexthops
        before = len(remote.problems)
        # A route whose update failed may have changed in part, or may be one that we cannot write.
        remote.update((new, old) for old, new in updates if old.route_index in self.failed)
        del remote.problems[before:]

        written = [nexthop for nexthop in self.new_nexthops if nexthop.id not in self.failed_ids]
        remote.put_nexthops(members_first(old_nexthops[nexthop.id] for nexthop in written
                                          if nexthop.id in old_nexthops))
        remote.update((new, old) for old, new in updates if old.route_index not in self.failed)
        remote.delete([route for route in self.adds if route.route_index not in self.failed])
        remote.delete_nexthops([each for each in reversed(written) if each.id not in old_nexthops])
        if len(remote.problems) > before:
            raise Error("the sync failed, and not all of it could be undone")

    def finish(self, timeout: float) -> int:
        """Delete what is obsolete, and move routes to their indexes. Count the routes that stay."""
        remote, steps = self.remote, self.steps
        if steps.deletes:
            remote.settle(timeout)
        stuck = remote.delete(steps.deletes)
        failed = remote.add([route for _, route in steps.moves])
        remote.delete([stand_in for stand_in, route in steps.moves
                       if route.route_index not in failed])
        return len(stuck - {route.route_index for _, route in steps.moves})
