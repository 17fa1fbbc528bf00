// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Seeded random histories, compared with definitions that are too slow to use
 * but easy to believe.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

#define SEEDS 40
#define STEPS 400
#define LINKS 6
#define IDS 12
#define PREFIXES 3
#define INDEXES 12

/* Whether it reaches a working link. */
static bool works(const struct i2rs_nexthop *nexthop)
{
	if (nexthop->content.kind == I2RS_KIND_ADDRESS)
		return !fx.link_down[ntohl(nexthop->content.address.ipaddr_v4.s_addr) & 0xff];
	for (size_t i = 0; i < darr_len(nexthop->content.members); i++)
		if (works(nexthop->members[i].child))
			return true;
	return false;
}

static double weight(const struct i2rs_nexthop *nexthop, size_t position)
{
	const struct i2rs_member *members = nexthop->content.members;

	if (!works(nexthop->members[position].child))
		return 0;
	if (nexthop->content.kind == I2RS_KIND_LOAD_BALANCE)
		return members[position].value;
	for (size_t i = 0; i < darr_len(members); i++)
		if (members[i].value < members[position].value && works(nexthop->members[i].child))
			return 0;
	return 1;
}

/* Pour traffic in at the top, and add up what comes out of each link. */
static void pour(const struct i2rs_nexthop *nexthop, double traffic, double out[LINKS + 1])
{
	size_t count = darr_len(nexthop->content.members);
	double total = 0;

	if (!count)
		out[ntohl(nexthop->content.address.ipaddr_v4.s_addr) & 0xff] += traffic;
	for (size_t i = 0; i < count; i++)
		total += weight(nexthop, i);
	for (size_t i = 0; i < count; i++)
		if (weight(nexthop, i) > 0)
			pour(nexthop->members[i].child, traffic * weight(nexthop, i) / total, out);
}

static void check_flattening(const struct i2rs_nexthop *nexthop)
{
	double expected[LINKS + 1] = {}, found[LINKS + 1] = {};
	const struct i2rs_path *path;

	assert_int_equal(i2rs_nexthop_resolved(nexthop), works(nexthop));
	if (works(nexthop))
		pour(nexthop, 1, expected);
	darr_foreach_p (nexthop->paths, path) {
		assert_false(fx.link_down[path->ifindex]);
		found[path->ifindex] += path->rank ? 0 : path->share;
	}
	for (int link = 1; link <= LINKS; link++)
		assert_float_equal(found[link], expected[link], 1e-6);
}

static struct i2rs_nexthop_spec random_nexthop(uint64_t *seed)
{
	struct i2rs_member members[4];
	size_t count = random_below(seed, array_size(members) + 1);
	bool protection = random_below(seed, 2);

	if (!count)
		return via_link(1 + random_below(seed, LINKS));
	for (size_t i = 0; i < count; i++) {
		members[i].id = random_below(seed, IDS);
		members[i].value = 1 + random_below(seed, protection ? 3 : 99);
	}
	return group_of(protection ? I2RS_KIND_PROTECTION : I2RS_KIND_LOAD_BALANCE, members, count);
}

/* For each index, when its route was added. */
static unsigned int written[INDEXES];

static void change_a_route(uint64_t *seed, unsigned int step)
{
	uint32_t index = random_below(seed, INDEXES);
	struct i2rs_route *route = i2rs_route_find(fx.rib, index, NULL, &fx.error);
	struct i2rs_attrs attrs = { .preference = random_below(seed, 3) };
	struct i2rs_nexthop_spec nexthop = random_below(seed, 2) ? by_id(random_below(seed, IDS))
								 : random_nexthop(seed);
	char prefix[PREFIX_STRLEN];

	snprintfrr(prefix, sizeof(prefix), "192.0.%u.0/24", random_below(seed, PREFIXES));
	if (!route) {
		written[index] = step;
		add_route(index, prefix, attrs.preference, nexthop);
	} else if (random_below(seed, 2)) {
		i2rs_route_update(route, fx.owner, &attrs, &nexthop, &fx.error);
	} else {
		i2rs_route_remove(route);
	}
}

static void change_something(uint64_t *seed, unsigned int step)
{
	uint32_t choice = random_below(seed, 10), id = random_below(seed, IDS);
	struct i2rs_nexthop_spec spec = by_id(id);

	if (choice < 3)
		put_nexthop(id, random_nexthop(seed));
	else if (choice < 4)
		i2rs_nexthop_delete(fx.rib, fx.owner, &spec, &fx.error);
	else if (choice < 6)
		fixture_set_link(1 + id % LINKS, random_below(seed, 3));
	else
		change_a_route(seed, step);
}

static bool has_a_better_rival(const struct i2rs_route *route)
{
	uint32_t preference = route->set->attrs.preference;
	const struct i2rs_route *rival;

	frr_each (i2rs_routes_const, &fx.rib->routes, rival)
		if (rival->dest == route->dest && works(rival->nexthop) &&
		    (rival->set->attrs.preference < preference ||
		     (rival->set->attrs.preference == preference &&
		      written[rival->index] < written[route->index])))
			return true;
	return false;
}

/* Returns how many routes are installed. */
static size_t check_selection(void)
{
	const struct i2rs_route *route;
	size_t active = 0, installed = 0;

	frr_each (i2rs_routes_const, &fx.rib->routes, route) {
		struct i2rs_status status = i2rs_route_status(route);

		assert_int_equal(status.active, works(route->nexthop));
		assert_int_equal(status.installed, status.active && !has_a_better_rival(route));
		assert_true(route->told);
		assert_int_equal(route->told_active, status.active);
		assert_int_equal(route->told_installed, status.installed);
		active += status.active;
		installed += status.installed;
	}
	assert_int_equal(fx.rib->active_routes, active);
	assert_int_equal(fx.rib->installed_routes, installed);
	assert_int_equal(i2rs_instance_pending(fx.instance), 0);
	return installed;
}

static void flattening_and_selection_follow_their_definitions(void **state)
{
	size_t installed = 0, deepest = 0;

	for (uint64_t first = 1; first <= SEEDS; first++) {
		const struct i2rs_nexthop *nexthop;
		uint64_t seed = first;

		for (unsigned int step = 0; step < STEPS; step++) {
			change_something(&seed, step);
			/* Changes pile up, half worked through or not at all. */
			if (!random_below(&seed, 3))
				fixture_work();
			if (random_below(&seed, 3))
				continue;

			fixture_settle();
			installed += check_selection();
			frr_each (i2rs_nexthops_const, &fx.rib->nexthops, nexthop) {
				check_flattening(nexthop);
				deepest = MAX(deepest, nexthop->shape.depth);
			}
		}
		fixture_teardown(state);
		fixture_setup(state);
	}

	/* The histories must not have been trivial. */
	assert_true(installed > SEEDS * STEPS / 4);
	assert_true(deepest >= 5);
}

int run_property_tests(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(flattening_and_selection_follow_their_definitions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
