// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes: state, reasons, refusals and ownership.
 */
#include <zebra.h>

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

#define PREFIX "192.0.2.0/24"

static void only_the_forwarders_word_installs_a_route(void **state)
{
	const struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));

	fixture_work();
	assert_true(i2rs_route_status(route).active);
	assert_detail(route, I2RS_DETAIL_PENDING);
	assert_int_equal(i2rs_rib_pending(fx.rib), 1);
	assert_int_equal(fx.announcements, 0);

	fx.outcome = I2RS_OUTCOME_REFUSED;
	fixture_settle();
	assert_detail(route, I2RS_DETAIL_REFUSED);
	assert_int_equal(i2rs_rib_pending(fx.rib), 0);
	assert_int_equal(fx.last_reasons, I2RS_REASON_RESOLVED);

	i2rs_dest_settled(route->dest, I2RS_OUTCOME_OUTRANKED);
	assert_detail(route, I2RS_DETAIL_OTHER_PROTOCOL);
	i2rs_dest_settled(route->dest, I2RS_OUTCOME_INSTALLED);
	assert_true(i2rs_route_status(route).installed);
	assert_int_equal(fx.last_reasons, I2RS_REASON_LOWER_PREFERENCE);
	assert_int_equal(fx.announcements, 2);
}

static void a_deleted_route_is_pending_until_it_is_withdrawn(void **state)
{
	struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));

	fixture_settle();
	assert_true(i2rs_route_delete(route, fx.owner, &fx.error));
	assert_int_equal(i2rs_rib_pending(fx.rib), 1);
	fixture_settle();
	assert_int_equal(i2rs_rib_pending(fx.rib), 0);
	assert_int_equal(i2rs_nexthops_count(&fx.rib->nexthops), 0);
}

static void a_read_is_right_before_the_sweep_has_finished(void **state)
{
	const struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));

	fixture_settle();
	fixture_set_link(1, false);
	i2rs_nexthop_resolve(route->nexthop);

	assert_true(route->installed);
	assert_false(i2rs_route_status(route).installed);
	assert_false(i2rs_route_status(route).active);
	assert_int_equal(i2rs_rib_pending(fx.rib), 1);
}

static void a_route_keeps_forwarding_until_its_new_nexthop_is_known(void **state)
{
	struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));
	struct i2rs_nexthop_spec far = via("172.16.0.1");

	fixture_settle();
	assert_true(i2rs_route_update(route, fx.owner, &route->set->attrs, &far, &fx.error));
	fixture_settle();
	assert_int_equal(fx.programmed, 1);
	assert_int_equal(i2rs_rib_pending(fx.rib), 1);

	fixture_route_to("172.16.0.1", 16, 2);
	fixture_settle();
	assert_int_equal(fx.programmed, 2);
	assert_int_equal(fx.announcements, 1);
}

static void a_refused_write_changes_nothing(void **state)
{
	struct i2rs_nexthop_spec unsupported = { .content.kind = I2RS_KIND_COS_VALUE };
	struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));
	struct i2rs_attrs attrs = { .preference = 99 };

	assert_refused(add_route(1, "10.1.0.0/16", 1, via_link(2)), I2RS_EXISTS, "exists already");
	assert_refused(add_route(2, "2001:db8::/32", 1, via_link(2)), I2RS_MALFORMED, "family");
	assert_refused(add_route(2, "10.1.0.0/16", 1, by_id(9)), I2RS_MALFORMED, "no nexthop 9");
	assert_refused(add_route(2, "10.1.0.0/16", 1, via("224.0.0.1")), I2RS_MALFORMED, "gateway");
	assert_refused(add_route(2, "10.1.0.0/16", 1, unsupported), I2RS_UNSUPPORTED, "cos-value");
	assert_refused(i2rs_route_update(route, fx.owner, &attrs, &unsupported, &fx.error),
		       I2RS_UNSUPPORTED, "cos-value");

	assert_int_equal(route->set->attrs.preference, 10);
	assert_int_equal(i2rs_routes_count(&fx.rib->routes), 1);
	assert_int_equal(i2rs_nexthops_count(&fx.rib->nexthops), 1);
	assert_int_equal(i2rs_dests_count(&fx.rib->table->dests), 1);
}

static void limits_on_routes(void **state)
{
	for (uint64_t index = 0; index < I2RS_ROUTES_PER_MATCH_MAX; index++)
		assert_non_null(add_route(index, PREFIX, 1, via_link(1)));
	assert_refused(add_route(UINT64_MAX, PREFIX, 1, via_link(1)), I2RS_LIMIT, "same match");

	fx.owner->quota = I2RS_ROUTES_PER_MATCH_MAX + 1;
	assert_non_null(add_route(UINT64_MAX, "10.1.0.0/16", 1, via_link(1)));
	assert_refused(add_route(5000, "10.2.0.0/16", 1, via_link(1)), I2RS_LIMIT, "quota");
}

static void only_a_higher_priority_takes_a_route(void **state)
{
	struct i2rs_owner *first = fx.owner;
	struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));

	first->priority = 5;
	fx.owner = i2rs_owner_get(fx.instance, I2RS_OWNER_CLIENT, "second");
	for (fx.owner->priority = 4; fx.owner->priority <= 5; fx.owner->priority++) {
		assert_refused(add_route(1, PREFIX, 1, via_link(2)), I2RS_DENIED, "tester");
		assert_refused(i2rs_route_delete(route, fx.owner, &fx.error), I2RS_DENIED,
			       "tester");
	}

	route = add_route(1, "10.1.0.0/16", 1, via_link(2));
	assert_ptr_equal(route->set->owner, fx.owner);
	assert_int_equal(fx.preemptions, 1);
	assert_int_equal(first->routes, 0);
}

static void replaying_a_stale_route_sends_nothing(void **state)
{
	struct i2rs_route *route = add_route(1, PREFIX, 10, via_link(1));

	fixture_settle();
	route->stale = true;
	assert_ptr_equal(add_route(1, PREFIX, 10, via_link(1)), route);
	fixture_settle();
	assert_false(route->stale);
	assert_int_equal(fx.programmed, 1);
}

int run_route_tests(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(only_the_forwarders_word_installs_a_route),
		FIXTURE_TEST(a_deleted_route_is_pending_until_it_is_withdrawn),
		FIXTURE_TEST(a_read_is_right_before_the_sweep_has_finished),
		FIXTURE_TEST(a_route_keeps_forwarding_until_its_new_nexthop_is_known),
		FIXTURE_TEST(a_refused_write_changes_nothing),
		FIXTURE_TEST(limits_on_routes),
		FIXTURE_TEST(only_a_higher_priority_takes_a_route),
		FIXTURE_TEST(replaying_a_stale_route_sends_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
