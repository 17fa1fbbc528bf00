// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The difference between two configurations of one RIB's nexthops and routes,
 * as writes. The same writes go first to a trial and then to the real RIB.
 *
 * It is the configurations that are compared, and not the RIB, so what a client
 * of higher priority has taken is neither restored nor removed.
 */
#ifndef _I2RS_CONFIG_RIB_H_
#define _I2RS_CONFIG_RIB_H_

#include "i2rsd/northbound/config_nexthop.h"

/* All four are darrs. */
struct i2rs_edit {
	/* What is new or changed. The routes are route-list entries. */
	struct i2rs_definition *nexthops;
	const struct lyd_node **routes;
	/* What is gone. */
	uint32_t *old_ids;
	uint64_t *old_indexes;
	/* Skip what the writer's priority is too low for, instead of failing. */
	bool yields;
};

/* From two rib-list entries, of which before may be NULL. Clear it, also when this fails. */
extern bool i2rs_edit_make(struct i2rs_edit *edit, const struct lyd_node *before,
			   const struct lyd_node *after, struct i2rs_error *error);
extern void i2rs_edit_clear(struct i2rs_edit *edit);
extern bool i2rs_edit_is_empty(const struct i2rs_edit *edit);

/* Copy into a trial the routes of the real RIB that the edit would replace or remove. */
extern void i2rs_edit_copy_routes(const struct i2rs_edit *edit, struct i2rs_rib *rib,
				  struct i2rs_instance *trial);

/* The RIB's instance must be rearranging. A failure leaves the RIB half edited. */
extern bool i2rs_edit_apply(struct i2rs_edit *edit, struct i2rs_rib *rib, struct i2rs_owner *writer,
			    struct i2rs_error *error);

#endif /* _I2RS_CONFIG_RIB_H_ */
