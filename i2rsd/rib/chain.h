// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The order of a chain. Its list has none in YANG, so members apply by role, and
 * within a role by position or else by id.
 *
 * southbound/compose.h turns the steps into paths, and says what those mean.
 */
#ifndef _I2RS_CHAIN_H_
#define _I2RS_CHAIN_H_

#include "i2rsd/rib/nexthop.h"

/* In the order in which they apply. */
enum i2rs_role {
	I2RS_ROLE_DECAPSULATION,
	I2RS_ROLE_LABELS,
	I2RS_ROLE_TUNNEL,
	/* Anything that says where the packet goes, groups and lookups included. */
	I2RS_ROLE_EGRESS,
};

extern enum i2rs_role i2rs_kind_role(enum i2rs_kind kind);

/*
 * A darr of the nexthop's steps in order, with references followed and inner chains
 * opened. Any other nexthop is its own only step.
 */
extern struct i2rs_nexthop **i2rs_chain_steps(const struct i2rs_nexthop *nexthop);

/*
 * The step that must be reachable for the chain to be. That is the last, or a tunnel
 * before a bare interface, which says nothing about the way to the far end.
 */
extern struct i2rs_nexthop *i2rs_chain_anchor(const struct i2rs_nexthop *nexthop);

#endif /* _I2RS_CHAIN_H_ */
