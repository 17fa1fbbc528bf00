// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Refusing lookups that loop, or that go on for more tables than lookup-limit.
 *
 * Two RIBs may well lead to each other, for different destinations. So this follows
 * a packet from table to table, by our routes and the connected subnets, as if the
 * new route were there. A loop that a deletion opens is ended by the packet's TTL.
 */
#ifndef _I2RS_LOOKUP_WALK_H_
#define _I2RS_LOOKUP_WALK_H_

#include "i2rsd/rib/nexthop.h"

/* Whether a route with this match and nexthop is free of both. */
extern bool i2rs_lookup_walk(const struct i2rs_match *match, const struct i2rs_nexthop *nexthop,
			     struct i2rs_error *error);

#endif /* _I2RS_LOOKUP_WALK_H_ */
