// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes for packets that the kernel never looks up in a routing table, and that rules
 * therefore catch as they arrive: those for a multicast group, and tunnel packets that
 * are to be decapsulated although they are for an address of the router.
 */
#ifndef _I2RS_INTERCEPT_H_
#define _I2RS_INTERCEPT_H_

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/resolve.h"

extern void i2rs_intercept_init(void);
extern void i2rs_intercept_fini(void);

/* The last part of resolving any nexthop: make what the rules for its routes refer to. */
extern void i2rs_intercept_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

/*
 * As a driver's confirm(). Such a route is installed only when its rules are, and then
 * even though zebra prefers the router's own address.
 */
extern bool i2rs_intercept_confirm(struct i2rs_dest *dest, enum i2rs_outcome *outcome);

#endif /* _I2RS_INTERCEPT_H_ */
