// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Logical tunnels: devices of the operator, which must be of the type that is named.
 */
#ifndef _I2RS_LOGICAL_TUNNEL_H_
#define _I2RS_LOGICAL_TUNNEL_H_

#include "i2rsd/rib/resolve.h"

extern bool i2rs_logical_tunnel_check(const struct i2rs_content *content, struct i2rs_error *error);
extern void i2rs_logical_tunnel_resolve(struct i2rs_nexthop *nexthop,
					struct i2rs_resolution *result);

#endif /* _I2RS_LOGICAL_TUNNEL_H_ */
