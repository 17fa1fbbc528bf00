// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nexthops with an id that a configured RIB defines: in frr-i2rs's list or,
 * as RFC 8431 alone allows, by giving both an id and content in a route.
 */
#ifndef _I2RS_CONFIG_NEXTHOP_H_
#define _I2RS_CONFIG_NEXTHOP_H_

#include "i2rsd/northbound/codec.h"

struct i2rs_definition {
	struct i2rs_nexthop_spec spec;
	/* The list entry, or else the first route-list entry, that defines it. */
	const struct lyd_node *entry;
	/* Free for a walk of the graph. It starts as 0. */
	int mark;
};

/*
 * Make a darr of them, in order of id, from a rib-list entry or from NULL. Free
 * it afterwards, also when this fails.
 */
extern bool i2rs_definitions_collect(const struct lyd_node *rib, struct i2rs_definition **all,
				     struct i2rs_error *error);
extern struct i2rs_definition *i2rs_definitions_find(struct i2rs_definition *all, uint32_t id);
extern void i2rs_definitions_free(struct i2rs_definition **all);

#endif /* _I2RS_CONFIG_NEXTHOP_H_ */
