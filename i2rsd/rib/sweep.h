// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sweeps: visiting all routes of a nexthop, a slice at a time.
 *
 * One is needed only when the nexthop becomes resolved or unresolved, or when
 * the forwarder cannot change the routes' paths without sending them again.
 */
#ifndef _I2RS_SWEEP_H_
#define _I2RS_SWEEP_H_

#include "i2rsd/rib/nexthop.h"

/* Every sweep works out anew whether each route is active. These ask for more. */
enum i2rs_sweep_action {
	/* Program the route again if it is selected. */
	I2RS_SWEEP_RESEND = 1 << 0,
	/* The forwarding plane has lost it. */
	I2RS_SWEEP_LOST = 1 << 1,
};

/* Start a sweep, or start the running one again with these actions added. */
extern void i2rs_sweep(struct i2rs_nexthop *nexthop, unsigned int actions);
extern void i2rs_sweep_cancel(struct i2rs_nexthop *nexthop);

/* A route is about to leave its nexthop's list. */
extern void i2rs_sweep_skip(struct i2rs_route *route);

/* Visit up to budget routes. */
extern void i2rs_sweep_slice(struct i2rs_instance *instance, size_t budget);

#endif /* _I2RS_SWEEP_H_ */
