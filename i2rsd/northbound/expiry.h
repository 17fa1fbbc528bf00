// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Expiry: removing the objects of a client that has been away for too long.
 */
#ifndef _I2RS_EXPIRY_H_
#define _I2RS_EXPIRY_H_

#include "i2rsd/northbound/client.h"

/* Its connections or its time have changed: stop, and count afresh if it is away. */
extern void i2rs_expiry_restart(struct i2rs_client *client);

/* The seconds that are left, or -1 if no time is running. */
extern long i2rs_expiry_remaining(const struct i2rs_client *client);

#endif /* _I2RS_EXPIRY_H_ */
