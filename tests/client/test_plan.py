# SPDX-License-Identifier: GPL-2.0-or-later
"""The plans of load and sync, run against a dictionary."""

import random

import pytest

from i2rs.files import FileError, Nexthop, Route
from i2rs.model import address, load_balance, ref
from i2rs.transfer import plan


def held(*routes):
    return [Route(0, index, match, body) for index, match, body in routes]


def listed(*routes):
    return [Route(line, *route) for line, route in enumerate(routes, 1)]


def run(current, steps):
    """Return the RIB after the steps, and check that a match that stays always has a route."""
    rib = {route.route_index: route for route in current}
    staying = {route.match for route in current} & {route.match for route in steps.wanted()}
    stand_ins, moved = [first for first, _ in steps.moves], [last for _, last in steps.moves]

    for old, new in steps.updates:
        assert rib[new.route_index] == old and old.match == new.match
        rib[new.route_index] = new
    for adds, deletes in [(steps.adds + stand_ins, steps.deletes), (moved, stand_ins)]:
        for route in adds:
            assert rib.setdefault(route.route_index, route) is route
        for route in deletes:
            assert rib.pop(route.route_index) == route
        assert staying <= {route.match for route in rib.values()}
    return rib


@pytest.mark.parametrize("seed", range(20))
def test_sync_reaches_the_file_and_then_rests(seed):
    pick = random.Random(seed)
    for _ in range(50):
        current = held(*((index, pick.choice("abcde"), pick.choice("xyz"))
                         for index in pick.sample(range(10), pick.randrange(8))))
        wanted = listed(*((pick.choice([None, index]), pick.choice("abcde"), pick.choice("xyz"))
                          for index in pick.sample(range(10), pick.randrange(8))))
        rib = run(current, plan.sync(current, wanted))

        again = plan.sync(list(rib.values()), wanted)
        assert not (again.adds or again.updates or again.deletes or again.moves)
        for route in wanted:
            if route.route_index is not None:
                assert rib.pop(route.route_index)[1:] == route[1:]
        assert sorted(route[2:] for route in rib.values()) == sorted(
            {route[2:] for route in wanted if route.route_index is None})


def test_sync_of_shuffled_lines_touches_only_the_changes():
    current = held(*((index, f"p{index}", "x") for index in range(1, 3000)))
    lines = [(None, route.match, "x") for route in current[2:]]
    lines += [(None, "p2", "y"), (None, "new", "x")]
    random.Random(1).shuffle(lines)

    steps = plan.sync(current, listed(*lines))
    assert [route[1:] for route in steps.adds] == [(3000, "new", "x")]
    assert [new[1:] for _, new in steps.updates] == [(2, "p2", "y")]
    assert (steps.deletes, steps.moves) == (current[:1], [])


def test_load_takes_free_indexes_and_skips_what_is_there():
    steps = plan.load(held((1, "a", "x"), (3, "b", "x")),
                      listed((None, "a", "x"), (None, "c", "x"), (2, "d", "x"), (None, "b", "y")))
    assert [route[1:3] for route in steps.adds] == [(2, "d"), (4, "c"), (5, "b")]
    assert [route[:3] for route in steps.unchanged] == [(1, 1, "a")]


def test_big_load_is_grouped_but_rivals_keep_their_order():
    lines = [(None, f"p{number}", "yx"[number % 2]) for number in range(2000)] + [(None, "p0", "x")]
    adds = plan.load([], listed(*lines)).adds
    assert "".join(route.body for route in adds) == "x" * 1000 + "y" * 1000 + "x"
    assert [route.body for route in adds if route.match == "p0"] == ["y", "x"]


def test_members_come_before_their_users():
    nexthops = [Nexthop(1, 1, load_balance({2: 1, 9: 1})), Nexthop(2, 2, ref(3)),
                Nexthop(3, 3, address("192.0.2.1"))]
    assert [nexthop.id for nexthop in plan.members_first(nexthops)] == [3, 2, 1]
    with pytest.raises(FileError, match="loop"):
        plan.members_first(nexthops[:2] + [Nexthop(3, 3, ref(1))])
