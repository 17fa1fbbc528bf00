// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * MAC matches, as static entries in the bridge of the nexthop's interface.
 *
 * A tunnel goes through the operator's VXLAN device if one has its identifier.
 * Otherwise it has a device of ours, which is made a port of the RIB's bridge: the
 * one that the RIB's name ends in, after a colon, or else the only one in its VRF.
 */
#ifndef _I2RS_BRIDGE_H_
#define _I2RS_BRIDGE_H_

#include "i2rsd/rib/resolve.h"
#include "i2rsd/southbound/driver.h"

extern const struct i2rs_driver i2rs_bridge_driver;

/* Resolve a nexthop that goes through the operator's VXLAN device. False for any other. */
extern bool i2rs_bridge_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

extern void i2rs_bridge_init(void);
/* With keep, the entries stay in the kernel for the next run to adopt. */
extern void i2rs_bridge_fini(bool keep);

#endif /* _I2RS_BRIDGE_H_ */
