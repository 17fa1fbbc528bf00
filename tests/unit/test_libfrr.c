// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What our patches mend in libfrr, where a running daemon shows it only by chance.
 */
#include <zebra.h>

#include "lib/table.h"

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

#define HOSTS 1000

static struct route_node *get_host(struct route_table *table, uint32_t number)
{
	struct prefix host = { .family = AF_INET, .prefixlen = IPV4_MAX_BITLEN };

	host.u.prefix4.s_addr = htonl(number);
	return route_node_get(table, &host);
}

/* zebra does this for the result of each deleted route. */
static void visit_absent_host(struct route_table *table)
{
	struct route_node *node = get_host(table, HOSTS);
	uint8_t size = table->hash.hh.tabshift;

	route_unlock_node(node);
	assert_int_equal(table->hash.hh.tabshift, size);
}

static void a_table_is_not_rehashed_for_a_node_that_comes_and_goes(void **state)
{
	struct route_table *table = route_table_init();
	struct route_node *nodes[HOSTS];

	for (int i = 0; i < HOSTS; i++)
		nodes[i] = get_host(table, i);

	for (int i = HOSTS - 1; i >= 4; i--) {
		route_unlock_node(nodes[i]);
		visit_absent_host(table);
		/* It must still shrink. */
		assert_true(HASH_SIZE(table->hash.hh) <= 4 * route_table_count(table));
	}
	route_table_finish(table);
}

int run_libfrr_tests(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_table_is_not_rehashed_for_a_node_that_comes_and_goes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
