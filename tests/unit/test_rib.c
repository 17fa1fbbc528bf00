// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RIBs: binding to VRFs, tables, and deletion.
 */
#include <zebra.h>

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

static struct i2rs_rib *add_rib(const char *name, const char *vrf, uint32_t table_id)
{
	struct i2rs_rib_spec spec = { .name = name, .vrf = vrf, .table_id = table_id };

	return i2rs_rib_add(fx.instance, fx.owner, &spec, &fx.error);
}

#define assert_bound(rib, expected) assert_string_equal((rib)->table->vrf->name, expected)

static void the_first_binding_rule_that_applies_decides(void **state)
{
	i2rs_vrf_up(fx.instance, "red", 5, 100);
	*darr_append(fx.instance->bindings) = (struct i2rs_binding){ "red:1", "blue" };
	*darr_append(fx.instance->bindings) = (struct i2rs_binding){ "red:2", "blue" };

	assert_bound(add_rib("red:1", "green", 0), "green");
	assert_bound(add_rib("red:2", NULL, 0), "blue");
	assert_refused(add_rib("blue:absent", NULL, 0), I2RS_MALFORMED, "bound to no VRF");

	strlcpy(fx.instance->unbound_vrf, "spare", sizeof(fx.instance->unbound_vrf));
	assert_bound(add_rib("red:3:4", NULL, 0), "red");
	assert_bound(add_rib("reddish", NULL, 0), "spare");
}

static void bad_names_and_tables_are_refused(void **state)
{
	char name[2000] = {};

	i2rs_vrf_up(fx.instance, "red", 5, 100);
	assert_non_null(add_rib("own", "red", 200));

	assert_refused(add_rib("default", NULL, 0), I2RS_EXISTS, "exists already");
	assert_refused(add_rib("", "red", 0), I2RS_MALFORMED, "empty");
	assert_refused(add_rib("'\"", "red", 0), I2RS_MALFORMED, "quotation");
	assert_refused(add_rib("a", "default", 254), I2RS_MALFORMED, "kernel's own");
	assert_refused(add_rib("a", "default", 100), I2RS_MALFORMED, "main table of VRF");
	assert_refused(add_rib("a", "default", 200), I2RS_MALFORMED, "in use in VRF");

	/* Two bytes a character, so the message has to be cut in the middle of one. */
	while (strlcat(name, "\xc3\xa9", sizeof(name)) < sizeof(name) - 2)
		;
	assert_refused(add_rib(name, "red", 0), I2RS_LIMIT, "255 bytes");
	assert_refused(i2rs_rib_find(fx.instance, name, &fx.error), I2RS_NO_RIB, "no RIB");
	assert_int_equal((uint8_t)fx.error.message[strlen(fx.error.message) - 1], 0xa9);
}

static void routes_come_and_go_with_their_vrf(void **state)
{
	const struct i2rs_route *route;

	fx.rib = add_rib("later", "red", 0);
	route = add_route(1, "192.0.2.0/24", 1, via_link(1));

	for (uint32_t table_id = 100; table_id < 102; table_id++) {
		fixture_settle();
		assert_int_equal(route->nexthop->state, I2RS_STATE_NO_VRF);
		assert_false(i2rs_route_status(route).active);

		i2rs_vrf_up(fx.instance, "red", 5, table_id);
		fixture_settle();
		assert_detail(route, I2RS_DETAIL_INSTALLED);
		i2rs_vrf_down(fx.instance, "red");
	}
}

static void a_rib_drains_in_slices_and_leaves_nothing(void **state)
{
	struct i2rs_vrf *vrf = fx.rib->table->vrf;
	int slices = 1;

	put_nexthop(2, via_link(1));
	put_nexthop(3, BALANCE({ 2, 1 }));
	put_nexthop(1, PROTECT({ 3, 1 }));
	for (uint32_t index = 0; index < 100; index++)
		assert_non_null(
			add_route(index, index % 2 ? "10.1.0.0/16" : "10.2.0.0/16", 1, by_id(1)));
	fixture_settle();

	assert_true(i2rs_rib_delete(fx.rib, fx.owner, &fx.error));
	assert_null(i2rs_rib_after(fx.instance, NULL));
	assert_refused(add_rib("default", NULL, 0), I2RS_EXISTS, "still being deleted");
	while (!i2rs_rib_drain(fx.rib, 10))
		slices++;

	assert_int_equal(slices, 11);
	assert_int_equal(i2rs_instance_pending(fx.instance), 2);
	fixture_settle();
	assert_int_equal(i2rs_instance_pending(fx.instance), 0);
	assert_int_equal(i2rs_tables_count(&vrf->tables), 0);
	assert_int_equal(i2rs_attr_sets_count(&fx.instance->attr_sets), 0);
	assert_int_equal(fx.owner->routes, 0);
}

static void deleting_a_rib_takes_priority_over_all_in_it(void **state)
{
	struct i2rs_owner *creator = fx.owner;

	fx.owner = i2rs_owner_get(fx.instance, I2RS_OWNER_CLIENT, "guest");
	assert_non_null(add_route(1, "192.0.2.0/24", 1, via_link(1)));

	assert_refused(i2rs_rib_delete(fx.rib, creator, &fx.error), I2RS_DENIED,
		       "belongs to guest");
	creator->priority = 1;
	assert_true(i2rs_rib_delete(fx.rib, creator, &fx.error));
	assert_int_equal(fx.preemptions, 1);
}

int run_rib_tests(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(the_first_binding_rule_that_applies_decides),
		FIXTURE_TEST(bad_names_and_tables_are_refused),
		FIXTURE_TEST(routes_come_and_go_with_their_vrf),
		FIXTURE_TEST(a_rib_drains_in_slices_and_leaves_nothing),
		FIXTURE_TEST(deleting_a_rib_takes_priority_over_all_in_it),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
