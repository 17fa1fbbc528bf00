// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gateways behind other routes, and loops.
 */
#include <zebra.h>

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

#define OURS 0

static void a_gateway_follows_the_winner_of_our_route(void **state)
{
	const struct i2rs_route *route = add_route(1, "192.0.2.0/24", 1, via("172.16.0.1"));

	add_route(2, "172.16.0.0/16", 10, via_link(1));
	fixture_route_to("172.16.0.1", 16, OURS);
	fixture_settle();
	assert_int_equal(route->nexthop->paths[0].ifindex, 1);

	add_route(3, "172.16.0.0/16", 5, via_link(2));
	fixture_settle();
	assert_int_equal(route->nexthop->paths[0].ifindex, 2);

	i2rs_route_remove(i2rs_route_from(fx.rib, 2));
	i2rs_route_remove(i2rs_route_from(fx.rib, 3));
	fixture_settle();
	assert_detail(route, I2RS_DETAIL_UNRESOLVED);

	/* The forwarder need not notice a route that was away only for a moment. */
	add_route(2, "172.16.0.0/16", 10, via_link(3));
	fixture_settle();
	assert_int_equal(route->nexthop->paths[0].ifindex, 3);
}

static void a_route_that_would_cover_its_gateway_is_inactive(void **state)
{
	const struct i2rs_route *wide = add_route(1, "172.0.0.0/8", 1, via("172.16.0.1"));
	const struct i2rs_route *narrow = add_route(2, "172.16.0.0/24", 1, via("172.16.0.1"));

	fixture_route_to("172.16.0.1", 16, 1);
	fixture_settle();
	assert_detail(wide, I2RS_DETAIL_INSTALLED);
	assert_detail(narrow, I2RS_DETAIL_LOOP);

	fixture_route_to("172.16.0.1", 32, 1);
	fixture_settle();
	assert_detail(narrow, I2RS_DETAIL_INSTALLED);

	fixture_route_to("172.16.0.1", 0, 1);
	fixture_settle();
	assert_detail(wide, I2RS_DETAIL_LOOP);
	assert_detail(narrow, I2RS_DETAIL_LOOP);
}

static void two_routes_do_not_keep_each_other_alive(void **state)
{
	const struct i2rs_route *first = add_route(1, "172.1.0.0/16", 1, via("172.2.0.1"));
	const struct i2rs_route *second = add_route(2, "172.2.0.0/16", 1, via("172.1.0.1"));

	fixture_route_to("172.2.0.1", 32, 1);
	fixture_route_to("172.1.0.1", 16, OURS);
	fixture_settle();
	assert_detail(second, I2RS_DETAIL_INSTALLED);

	fixture_route_to("172.2.0.1", 16, OURS);
	fixture_settle();
	assert_false(i2rs_route_status(first).active);
	assert_false(i2rs_route_status(second).active);
}

static void only_the_member_that_loops_is_lost(void **state)
{
	const struct i2rs_nexthop *far = put_nexthop(1, via("172.16.0.1"));
	const struct i2rs_route *route;

	put_nexthop(2, via_link(2));
	put_nexthop(3, via_link(3));
	route = add_route(1, "0.0.0.0/0", 1, by_id(3));
	fixture_route_to("172.16.0.1", 0, OURS);
	fixture_settle();
	assert_true(i2rs_nexthop_resolved(far));

	put_nexthop(3, BALANCE({ 1, 1 }, { 2, 1 }));
	fixture_settle();
	assert_int_equal(far->state, I2RS_STATE_LOOP);
	assert_detail(route, I2RS_DETAIL_INSTALLED);
	assert_int_equal(darr_len(route->nexthop->paths), 1);

	put_nexthop(3, via_link(3));
	fixture_settle();
	assert_true(i2rs_nexthop_resolved(far));
}

static void recursion_stops_at_the_lookup_limit(void **state)
{
	const struct i2rs_route *second = add_route(2, "172.2.0.0/16", 1, via("172.1.0.1"));
	const struct i2rs_route *third = add_route(3, "172.3.0.0/16", 1, via("172.2.0.1"));

	fx.instance->lookup_limit = 2;
	add_route(1, "172.1.0.0/16", 1, via_link(1));
	fixture_route_to("172.1.0.1", 16, OURS);
	fixture_settle();
	fixture_route_to("172.2.0.1", 16, OURS);
	fixture_settle();

	assert_detail(second, I2RS_DETAIL_INSTALLED);
	assert_int_equal(third->nexthop->state, I2RS_STATE_TOO_DEEP);
}

int run_recursion_tests(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_gateway_follows_the_winner_of_our_route),
		FIXTURE_TEST(a_route_that_would_cover_its_gateway_is_inactive),
		FIXTURE_TEST(two_routes_do_not_keep_each_other_alive),
		FIXTURE_TEST(only_the_member_that_loops_is_lost),
		FIXTURE_TEST(recursion_stops_at_the_lookup_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
