// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Answering from an address that a route delivers locally.
 *
 * IPv4 sends only from addresses that are in the kernel's local table. That table
 * comes before all routes, so only a host route can be there too without hiding a
 * longer one, and only one of the default VRF's main table without leaking.
 */
#ifndef _I2RS_RECEIVE_H_
#define _I2RS_RECEIVE_H_

#include "i2rsd/rib/dest.h"

/* A plain IPv4 destination has this outcome. */
extern void i2rs_receive_settled(const struct i2rs_dest *dest, enum i2rs_outcome outcome);
extern void i2rs_receive_fini(void);

#endif /* _I2RS_RECEIVE_H_ */
