// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Encapsulation: turning the paths to a tunnel's far end into paths through the tunnel.
 *
 * The far end is resolved like a gateway, recursion and its loop rules included, and the
 * kernel then routes the outer packets by itself. Only when a chain names an egress
 * are they steered, with a device for each of its paths.
 */
#ifndef _I2RS_TUNNEL_H_
#define _I2RS_TUNNEL_H_

#include "i2rsd/rib/resolve.h"

/*
 * Replace the paths of a resolved result. header and outer are as for
 * i2rs_tunnel_describe(). With steer the outer packets take exactly those paths.
 */
extern void i2rs_tunnel_wrap(struct i2rs_nexthop *nexthop, const struct i2rs_content *header,
			     const struct i2rs_content *outer, bool steer,
			     struct i2rs_resolution *result);

/* A tunnel header on its own is resolved in two halves, with recursion between them. */
extern void i2rs_tunnel_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);
extern void i2rs_tunnel_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

#endif /* _I2RS_TUNNEL_H_ */
