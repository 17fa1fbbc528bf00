// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nexthop graph: ids, sharing, replacement and limits.
 */
#include <zebra.h>

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

static struct i2rs_nexthop *allocate(struct i2rs_nexthop_spec spec, enum i2rs_sharing sharing)
{
	spec.sharing = sharing;
	return i2rs_nexthop_add(fx.rib, fx.owner, &spec, &fx.error);
}

static bool nh_delete(struct i2rs_nexthop_spec spec)
{
	return i2rs_nexthop_delete(fx.rib, fx.owner, &spec, &fx.error);
}

static void ids_are_allocated_and_shared(void **state)
{
	put_nexthop(2, via_link(2));
	assert_int_equal(allocate(via_link(1), I2RS_SHARING_UNSET)->id, 1);
	assert_int_equal(allocate(via_link(1), I2RS_SHARING_YES)->id, 3);
	assert_int_equal(allocate(via_link(1), I2RS_SHARING_YES)->id, 3);
	assert_int_equal(allocate(via_link(1), I2RS_SHARING_NO)->id, 4);

	assert_refused(nh_delete(via_link(1)), I2RS_MALFORMED, "give a nexthop-id");
	assert_refused(nh_delete(via_link(3)), I2RS_MALFORMED, "has this content");
	assert_true(nh_delete(via_link(2)));
	assert_null(i2rs_nexthop_find(fx.rib, 2));
}

static void equal_inline_nexthops_are_one(void **state)
{
	struct i2rs_nexthop_spec private = via_link(1);
	const struct i2rs_nexthop *shared = add_route(1, "10.1.0.0/16", 1, via_link(1))->nexthop;

	private.sharing = I2RS_SHARING_NO;
	assert_ptr_equal(add_route(2, "10.2.0.0/16", 1, via_link(1))->nexthop, shared);
	add_route(3, "10.3.0.0/16", 1, private);
	add_route(4, "10.4.0.0/16", 1, private);
	assert_int_equal(i2rs_nexthops_count(&fx.rib->nexthops), 3);
}

static void an_unsharable_nexthop_has_one_user(void **state)
{
	struct i2rs_nexthop_spec private = via_link(1);

	private.sharing = I2RS_SHARING_NO;
	put_nexthop(1, private);
	put_nexthop(2, via_link(2));
	assert_non_null(put_nexthop(3, BALANCE({ 1, 1 })));
	assert_non_null(put_nexthop(3, BALANCE({ 1, 1 }, { 2, 1 })));
	assert_refused(put_nexthop(4, BALANCE({ 1, 1 })), I2RS_MALFORMED, "sharing-flag");
	assert_refused(add_route(1, "10.1.0.0/16", 1, by_id(1)), I2RS_MALFORMED, "sharing-flag");

	add_route(1, "10.1.0.0/16", 1, by_id(2));
	assert_refused(put_nexthop(2, private), I2RS_MALFORMED, "2 users");
}

static void a_nexthop_that_a_route_defines_goes_with_its_users(void **state)
{
	struct i2rs_nexthop_spec defined = via_link(1), other = via_link(2);

	defined.has_id = other.has_id = true;
	defined.id = other.id = 7;
	add_route(1, "10.1.0.0/16", 1, defined);
	add_route(2, "10.2.0.0/16", 1, by_id(7));
	assert_refused(add_route(3, "10.3.0.0/16", 1, other), I2RS_MALFORMED, "other content");

	i2rs_route_remove(i2rs_route_from(fx.rib, 1));
	assert_non_null(i2rs_nexthop_find(fx.rib, 7));
	i2rs_route_remove(i2rs_route_from(fx.rib, 2));
	assert_null(i2rs_nexthop_find(fx.rib, 7));
}

static void replacing_a_member_programs_no_route(void **state)
{
	const struct i2rs_nexthop *group;

	put_nexthop(1, via_link(1));
	group = put_nexthop(2, BALANCE({ 1, 1 }));
	add_route(1, "10.1.0.0/16", 1, by_id(2));
	fixture_settle();
	fx.programmed = fx.path_changes = 0;

	put_nexthop(1, via_link(5));
	assert_int_equal(i2rs_rib_pending(fx.rib), 1);
	fixture_settle();
	assert_int_equal(group->paths[0].ifindex, 5);
	assert_int_equal(fx.programmed, 0);
	assert_int_equal(fx.path_changes, 2);
	assert_refused(nh_delete(by_id(1)), I2RS_MALFORMED, "in use");
}

static void a_replacement_is_checked_for_all_above_it(void **state)
{
	struct i2rs_nexthop_spec unsupported = { .content.kind = I2RS_KIND_COS_VALUE };
	const struct i2rs_nexthop *top;

	fx.instance->lookup_limit = 3;
	put_nexthop(1, via_link(1));
	put_nexthop(2, via_link(2));
	put_nexthop(3, BALANCE({ 1, 1 }));
	top = put_nexthop(4, PROTECT({ 3, 1 }));
	add_route(1, "10.1.0.0/16", 1, by_id(4));

	assert_refused(put_nexthop(1, BALANCE({ 4, 1 })), I2RS_MALFORMED, "cycle");
	assert_refused(put_nexthop(1, BALANCE({ 1, 1 })), I2RS_MALFORMED, "cycle");
	assert_refused(put_nexthop(1, BALANCE({ 2, 1 })), I2RS_LIMIT, "lookup-limit of 3");
	assert_refused(put_nexthop(1, unsupported), I2RS_UNSUPPORTED, "cos-value");
	assert_refused(put_nexthop(3, BALANCE({ 1, 1 }, { 1, 2 })), I2RS_MALFORMED, "twice");

	fixture_settle();
	assert_int_equal(top->shape.depth, 3);
	assert_int_equal(top->paths[0].ifindex, 1);
	assert_int_equal(i2rs_nexthop_users(i2rs_nexthop_find(fx.rib, 2)), 0);
}

static void the_number_of_paths_is_bounded(void **state)
{
	put_nexthop(0, via_link(1));
	put_nexthop(1, via_link(2));
	for (uint32_t id = 2; id < 16; id += 2) {
		assert_non_null(put_nexthop(id, BALANCE({ id - 2, 1 }, { id - 1, 1 })));
		assert_non_null(put_nexthop(id + 1, BALANCE({ id - 2, 1 }, { id - 1, 2 })));
	}
	assert_refused(put_nexthop(16, BALANCE({ 14, 1 }, { 15, 1 })), I2RS_LIMIT, "256 paths");
}

static void standbys_are_ranked_in_the_order_of_takeover(void **state)
{
	const struct i2rs_nexthop *top;

	for (uint32_t link = 1; link <= 4; link++)
		put_nexthop(link, via_link(link));
	put_nexthop(5, PROTECT({ 4, 1 }, { 3, 9 }));
	top = put_nexthop(6, PROTECT({ 5, 10 }, { 2, 20 }, { 1, 30 }, { 4, 40 }));
	fixture_settle();

	assert_int_equal(darr_len(top->paths), 4);
	for (uint32_t rank = 0; rank < 4; rank++) {
		assert_int_equal(top->paths[rank].rank, rank);
		assert_int_equal(top->paths[rank].ifindex, 4 - rank);
	}
}

int run_nexthop_tests(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(ids_are_allocated_and_shared),
		FIXTURE_TEST(equal_inline_nexthops_are_one),
		FIXTURE_TEST(an_unsharable_nexthop_has_one_user),
		FIXTURE_TEST(a_nexthop_that_a_route_defines_goes_with_its_users),
		FIXTURE_TEST(replacing_a_member_programs_no_route),
		FIXTURE_TEST(a_replacement_is_checked_for_all_above_it),
		FIXTURE_TEST(the_number_of_paths_is_bounded),
		FIXTURE_TEST(standbys_are_ranked_in_the_order_of_takeover),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
