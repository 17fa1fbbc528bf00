// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Drivers: how each kind of match reaches the forwarding plane.
 *
 * The reconciler decides when a dest is programmed and what is reported. A driver
 * only acts, and passes on what it learns with i2rs_reconcile_note(): at once if
 * it writes to the kernel itself, or when zebra answers.
 */
#ifndef _I2RS_DRIVER_H_
#define _I2RS_DRIVER_H_

#include "i2rsd/rib/dest.h"

struct i2rs_driver {
	/* Its routes use their nexthop's group. If not, dest->fib is the driver's own. */
	bool grouped;

	/* Each returns the bytes that it has queued for zebra. add() also replaces. */
	size_t (*add)(const struct i2rs_route *route, uint32_t group_id);
	size_t (*remove)(struct i2rs_dest *dest);

	/* The rest are optional. */

	/* False holds the winner back, until the driver calls i2rs_reconcile_dest(). */
	bool (*prepare)(struct i2rs_dest *dest);
	/*
	 * The outcome is about to be reported, and this can overrule it. False holds the
	 * report back, until the driver calls i2rs_reconcile_dest().
	 */
	bool (*confirm)(struct i2rs_dest *dest, enum i2rs_outcome *outcome);
};

extern const struct i2rs_driver *i2rs_driver_of(const struct i2rs_dest *dest);

#endif /* _I2RS_DRIVER_H_ */
