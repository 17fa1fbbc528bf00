// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * rib-name nexthops: looking a packet up again, in the table of another RIB.
 *
 * The target is known by name and may be absent. A VRF's device leads to its main
 * table without costing a hop; wherever that will not do, a hairpin is used.
 */
#ifndef _I2RS_LOOKUP_H_
#define _I2RS_LOOKUP_H_

#include "i2rsd/rib/resolve.h"

/* Resolves I2RS_KIND_LOOKUP. */
extern void i2rs_lookup_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);
extern bool i2rs_lookup_check(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);

extern void i2rs_lookups_init(void);

#endif /* _I2RS_LOOKUP_H_ */
