// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An instance with a forwarding plane that the tests control.
 *
 * Gateway 10.0.0.N is a neighbour on link N. Any other gateway is reached as
 * fixture_route_to() has said. Dests are settled only by fixture_settle().
 */
#ifndef _I2RS_FIXTURE_H_
#define _I2RS_FIXTURE_H_

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <cmocka.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/status.h"

#define FIXTURE_LINKS 16

struct fixture {
	struct i2rs_instance *instance;
	/* An IPv4 RIB in the default VRF, and its owner. */
	struct i2rs_rib *rib;
	struct i2rs_owner *owner;
	struct i2rs_error error;

	bool link_down[FIXTURE_LINKS];
	/* What becomes of a winner that is programmed. */
	enum i2rs_outcome outcome;

	/* Counts of what rib/ has asked for and told. */
	unsigned int programmed;
	unsigned int path_changes;
	unsigned int announcements;
	unsigned int preemptions;
	unsigned int last_reasons;
};

extern struct fixture fx;

extern int fixture_setup(void **state);
extern int fixture_teardown(void **state);
#define FIXTURE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

/* Do the queued work; and that, with programming, until nothing is left. */
extern void fixture_work(void);
extern void fixture_settle(void);

extern void fixture_set_link(unsigned int link, bool up);
/* Cover a gateway by a route of this length: one of ours if link is 0, none if length is -1. */
extern void fixture_route_to(const char *gateway, int length, unsigned int link);

/* Specs. Those with members stay valid until the teardown. */
extern struct i2rs_nexthop_spec via(const char *gateway);
extern struct i2rs_nexthop_spec via_link(unsigned int link);
extern struct i2rs_nexthop_spec by_id(uint32_t id);
extern struct i2rs_nexthop_spec group_of(enum i2rs_kind kind, const struct i2rs_member *members,
					 size_t count);
#define MEMBERS(...) ((const struct i2rs_member[]){ __VA_ARGS__ })
#define GROUP(kind, ...) group_of(kind, MEMBERS(__VA_ARGS__), array_size(MEMBERS(__VA_ARGS__)))
#define BALANCE(...) GROUP(I2RS_KIND_LOAD_BALANCE, __VA_ARGS__)
#define PROTECT(...) GROUP(I2RS_KIND_PROTECTION, __VA_ARGS__)

extern struct i2rs_route_spec route_spec(uint64_t index, const char *prefix, uint32_t preference,
					 struct i2rs_nexthop_spec nexthop);

/* Writes to fx.rib as fx.owner. They return NULL, with fx.error set, when refused. */
extern struct i2rs_nexthop *put_nexthop(uint32_t id, struct i2rs_nexthop_spec spec);
extern struct i2rs_route *add_route(uint64_t index, const char *prefix, uint32_t preference,
				    struct i2rs_nexthop_spec nexthop);

#define assert_refused(result, expected_code, words)              \
	do {                                                      \
		assert_false(result);                             \
		assert_int_equal(fx.error.code, expected_code);   \
		assert_non_null(strstr(fx.error.message, words)); \
	} while (0)

#define assert_detail(route, expected) assert_int_equal(i2rs_route_status(route).detail, expected)

/* A small seeded generator, the same on every platform: a number below bound. */
extern uint32_t random_below(uint64_t *seed, uint32_t bound);

/* For a group of tests that needs the schema, with every feature. */
extern int fixture_load_modules(void **state);
extern int fixture_unload_modules(void **state);

#endif /* _I2RS_FIXTURE_H_ */
