# SPDX-License-Identifier: GPL-2.0-or-later
"""One load or sync: checking a file against the RIB, carrying out the plan, and counting.

load is like route-add: each line succeeds or fails alone. sync is all or nothing.
"""

import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

from .. import model
from ..client import Client
from ..files import Content, FileError, Nexthop, Problem, Route
from ..tree import bare
from . import checks, plan
from .changeover import Changeover
from .progress import Progress
from .remote import Remote


class Settings(NamedTuple):
    # Take only the routes of this family.
    family: str | None = None
    # A file without routes is more often a failed export than a wish to empty the RIB.
    allow_empty: bool = False
    # Check at the end that the routes are in the kernel.
    wait: bool = False
    # How long to wait while no route reaches the kernel.
    timeout: float = 60
    dry_run: bool = False
    progress: bool = False


@dataclass
class Outcome:
    added: int = 0
    changed: int = 0
    deleted: int = 0
    unchanged: int = 0
    nexthops: int = 0
    # Set if a sync left the RIB as it was because of the problems.
    abandoned: bool = False
    problems: list[Problem] = field(default_factory=list)


class Transfer:
    """Takes over the content. Call load() or sync(), once."""

    def __init__(self, client: Client, rib: str, content: Content,
                 settings: Settings = Settings()) -> None:
        self.content = content
        self.settings = settings
        self.remote = Remote(client, rib, Progress(settings.progress))
        self.remote.problems = self.problems = content.problems

        if settings.family:
            content.routes = [route for route in content.routes
                              if route.family in (settings.family, None)]
        if not (content.routes or content.nexthops or content.problems or settings.allow_empty):
            raise FileError(f"there are no {settings.family + ' ' if settings.family else ''}routes"
                            " in the file; if that is meant, give --allow-empty")
        family = self.remote.leaf("address-family")
        self.exists = family is not None
        if self.exists:
            self._check_rib(checks.family_name(family))
        family = family or content.rib.get("address-family") or settings.family
        self.family = checks.family_name(family) if family else checks.only_family(content.routes)
        if self.family:
            checks.drop_other_families(content, self.family)
        elif content.routes:
            raise FileError("the routes do not show the family of the new RIB; give --family")

        content.notes += checks.absent_interfaces(content.routes, self.remote.interfaces)
        self.old_nexthops = self.remote.nexthops() if self.exists else {}
        self.new_nexthops = [nexthop for nexthop in plan.members_first(content.nexthops or [])
                             if nexthop.content and not self._has(nexthop)]

    def _check_rib(self, family: str) -> None:
        if self.settings.family not in (family, None):
            raise FileError(f"--family is {self.settings.family}, but this RIB is for {family}; "
                            "each family needs a RIB of its own")
        for name, value in self.content.rib.items():
            actual = self.remote.leaf(name)
            if name == "address-family":
                actual, value = checks.family_name(actual), checks.family_name(value)
            if actual != value:
                raise FileError(f"the RIB's {bare(name)} is {actual}, not {value}, "
                                "and cannot change while the RIB exists")

    def _has(self, nexthop: Nexthop) -> bool:
        old = self.old_nexthops.get(nexthop.id)
        return old is not None and old.content == nexthop.content

    def _create_rib(self) -> None:
        if not self.exists and self.family:
            self.remote.client.must("rib-add",
                                    model.rib(self.remote.rib, self.family) | self.content.rib)

    def _verify(self, routes: list[Route]) -> None:
        if not self.settings.wait or not (self.exists or self.family):
            return
        self.remote.settle(self.settings.timeout)
        if not self.remote.all_installed():
            entries = itertools.chain.from_iterable(self.remote.entries("route-list"))
            self.problems += checks.not_installed(routes, entries)

    def load(self, first_index: int | None = None) -> Outcome:
        """With first_index the RIB is not read, so the indexes from there on must be free."""
        read = self.exists and first_index is None and any(
            route.route_index is None for route in self.content.routes)
        steps = plan.load(self.remote.routes() if read else [], self.content.routes,
                          1 if first_index is None else first_index)
        self.problems += [Problem(nexthop.line, f"the RIB has another nexthop {nexthop.id}")
                          for nexthop in self.new_nexthops if nexthop.id in self.old_nexthops]
        if any(nexthop.id in self.old_nexthops for nexthop in self.new_nexthops):
            # The routes would go the wrong way.
            return Outcome(abandoned=True, problems=self.problems)

        outcome = Outcome(added=len(steps.adds), unchanged=len(steps.unchanged),
                          nexthops=len(self.new_nexthops), problems=self.problems)
        if not self.settings.dry_run:
            self._create_rib()
            outcome.nexthops -= len(self.remote.put_nexthops(self.new_nexthops))
            failed = self.remote.add(steps.adds)
            outcome.added -= len(failed)
            self._verify([route for route in steps.wanted() if route.route_index not in failed])
        return outcome

    def sync(self) -> Outcome:
        # A route can bring its nexthop into being, but only nh-add can change that.
        inline = plan.defined_in(self.content.routes)
        self.new_nexthops = plan.members_first(
            [each for each in inline if each.id in self.old_nexthops and not self._has(each)]
            + self.new_nexthops)
        obsolete = self._obsolete_nexthops(inline)
        known = {*self.old_nexthops, *(nexthop.id for nexthop in self.new_nexthops + inline)}
        self.problems += checks.unknown_nexthops(self.content, known - {old.id for old in obsolete})
        if self.problems:
            return Outcome(abandoned=True, problems=self.problems)

        steps = plan.sync(self.remote.routes() if self.exists else [], self.content.routes)
        outcome = Outcome(len(steps.adds), len(steps.updates) + len(steps.moves),
                          len(steps.deletes) - len(steps.moves), len(steps.unchanged),
                          len(self.new_nexthops) + len(obsolete), problems=self.problems)
        if self.settings.dry_run:
            return outcome
        self._create_rib()
        changeover = Changeover(self.remote, steps, self.old_nexthops, self.new_nexthops)
        if not changeover.make():
            if self.exists:
                changeover.undo()
            elif self.family:
                self.remote.client.rib_delete(self.remote.rib)
            return Outcome(abandoned=True, problems=self.problems)
        outcome.deleted -= changeover.finish(self.settings.timeout)
        if obsolete:
            # Those that a route defined have gone with it.
            left = self.remote.nexthops()
            outcome.nexthops -= len(self.remote.delete_nexthops(
                [nexthop for nexthop in obsolete if nexthop.id in left]))
        self._verify(steps.wanted())
        return outcome

    def _obsolete_nexthops(self, inline: list[Nexthop]) -> list[Nexthop]:
        """Users come before their members."""
        if self.content.nexthops is None:
            return []
        kept = {nexthop.id for nexthop in self.content.nexthops + inline}
        return [old for old in reversed(plan.members_first(self.old_nexthops.values()))
                if old.id not in kept]
