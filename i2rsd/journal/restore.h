// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Puts what a journal holds into an empty instance.
 *
 * Of the configuration's objects, only those that clients' objects need come back,
 * as stand-ins that the configuration takes over when it arrives: such a RIB is
 * "unclaimed", and such a nexthop goes with its last user.
 */
#ifndef _I2RS_RESTORE_H_
#define _I2RS_RESTORE_H_

#include "i2rsd/journal/digest.h"

struct i2rs_restored {
	size_t routes;
	/* The objects that the RIB refused, and why it refused the last. */
	size_t refused;
	struct i2rs_error error;
};

extern void i2rs_restore(struct i2rs_instance *instance, struct i2rs_digest *digest,
			 struct i2rs_restored *restored);

#endif /* _I2RS_RESTORE_H_ */
