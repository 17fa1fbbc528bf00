// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Passes over all that one owner has in a RIB, for resynchronisation and expiry.
 *
 * The owner marks its objects stale and writes again those that it wants, which
 * clears their marks and sends nothing that is unchanged. A sweep removes the
 * rest. (sweep.h is another matter: it carries a nexthop's state to its routes.)
 */
#ifndef _I2RS_RESYNC_H_
#define _I2RS_RESYNC_H_

#include "i2rsd/rib/rib.h"

enum i2rs_pass_action {
	I2RS_PASS_MARK,
	/* These two leave a nexthop that is still in use. */
	I2RS_PASS_REMOVE_STALE,
	I2RS_PASS_REMOVE_ALL,
};

/* Start from all zeros. It holds no pointer, so the RIB may change between steps. */
struct i2rs_pass {
	bool routes_done;
	uint64_t next;
	/* How many were marked or removed. */
	size_t routes;
	size_t nexthops;
};

/* Change about budget objects at most. True when the pass has finished. */
extern bool i2rs_pass_step(struct i2rs_pass *pass, enum i2rs_pass_action action,
			   struct i2rs_rib *rib, const struct i2rs_owner *owner, int budget);

#endif /* _I2RS_RESYNC_H_ */
