// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Dests: one match in one table, and the routes that compete for it.
 *
 * The dest is the unit of programming. When its winner changes it is unsettled
 * until the forwarder reports what came of the latest winner, and only that
 * report makes a route installed.
 */
#ifndef _I2RS_DEST_H_
#define _I2RS_DEST_H_

#include "i2rsd/rib/route.h"
#include "i2rsd/rib/vrf.h"

enum i2rs_outcome {
	/* The forwarding plane has nothing of ours. */
	I2RS_OUTCOME_ABSENT,
	I2RS_OUTCOME_INSTALLED,
	/* Installed in the place of another protocol's route. */
	I2RS_OUTCOME_DISPLACED_OTHER,
	/* Another protocol's route is preferred. */
	I2RS_OUTCOME_OUTRANKED,
	I2RS_OUTCOME_REFUSED,
	/* Its interface is not in the VRF, or in no bridge there. */
	I2RS_OUTCOME_UNATTACHED,
};

static inline bool i2rs_outcome_forwards(enum i2rs_outcome outcome)
{
	return outcome == I2RS_OUTCOME_INSTALLED || outcome == I2RS_OUTCOME_DISPLACED_OTHER;
}

struct i2rs_dest {
	struct i2rs_dests_item item;
	struct i2rs_table *table;
	/* Nearly always there is one route, which then needs no array. */
	union {
		struct i2rs_route *one;
		struct i2rs_route **many;
	} routes;
	/* The forwarder's own. The dest is kept while fib_flags is not 0. */
	void *fib;
	uint16_t fib_flags;

	uint16_t route_count;
	/* enum i2rs_outcome, as last reported. */
	uint8_t outcome : 3;
	bool unsettled : 1;
	/* Counted in table->withdrawals. */
	bool withdrawing : 1;
	/* A nexthop's gateway is reached by it. */
	bool resolves : 1;

	uint8_t key_length;
	uint8_t key[];
};

extern int i2rs_dest_cmp(const struct i2rs_dest *a, const struct i2rs_dest *b);
extern uint32_t i2rs_dest_hash(const struct i2rs_dest *dest);
DECLARE_HASH(i2rs_dests, struct i2rs_dest, item, i2rs_dest_cmp, i2rs_dest_hash);

static inline struct i2rs_route *i2rs_dest_route(const struct i2rs_dest *dest, size_t position)
{
	return dest->route_count > 1 ? dest->routes.many[position] : dest->routes.one;
}

static inline enum i2rs_match_kind i2rs_dest_kind(const struct i2rs_dest *dest)
{
	return dest->key[0];
}

static inline void i2rs_dest_match(const struct i2rs_dest *dest, struct i2rs_match *match)
{
	i2rs_match_unpack(dest->key, dest->key_length, dest->table->family, match);
}

extern struct i2rs_dest *i2rs_dest_find(struct i2rs_table *table, const struct i2rs_match *match);

/*
 * The selected route, if any. If its nexthop is not resolved, leave the dest as
 * it is: dest_changed() will be called again.
 */
extern struct i2rs_route *i2rs_dest_winner(const struct i2rs_dest *dest);

/*
 * The forwarder has finished with the latest dest_changed(), or the outcome has
 * changed by itself since. This and i2rs_dest_release() may free the dest.
 */
extern void i2rs_dest_settled(struct i2rs_dest *dest, enum i2rs_outcome outcome);
extern void i2rs_dest_release(struct i2rs_dest *dest);

/* The rest is for use within rib/. */
extern struct i2rs_dest *i2rs_dest_get(struct i2rs_table *table, const struct i2rs_match *match);
extern void i2rs_dests_free(struct i2rs_table *table);
extern void i2rs_dest_link(struct i2rs_dest *dest, struct i2rs_route *route);
extern void i2rs_dest_unlink(struct i2rs_route *route);
/* Choose the winner again. With resend, program it even if it stays the same. */
extern void i2rs_dest_select(struct i2rs_dest *dest, bool resend);

#endif /* _I2RS_DEST_H_ */
