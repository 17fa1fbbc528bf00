// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gateways that are reached through other routes, and the rule that a route
 * never resolves through itself.
 *
 * The forwarder says which prefix covers a gateway. If that route is ours, the
 * nexthop gets a "via" edge to the route's nexthop and takes its paths, standbys
 * included. Loops are stopped in two places:
 *
 * - A route is inactive if, once installed, it would cover every gateway that it
 *   needs. Installing it to find out would flap for ever.
 * - A nexthop is unresolved while its via edge would close a cycle. That catches
 *   loops that form when some other route goes away.
 */
#ifndef _I2RS_RECURSION_H_
#define _I2RS_RECURSION_H_

#include "i2rsd/rib/resolve.h"

/* Note how the gateway is reached, and if by a route of ours, complete the result. */
extern void i2rs_recursion_follow(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

/* Whether a route for dest would cut off every path of this resolved nexthop. */
extern bool i2rs_recursion_captures(const struct i2rs_dest *dest, struct i2rs_nexthop *nexthop);
/* Look again at those of its routes for which that answer can have changed. */
extern void i2rs_recursion_review_routes(struct i2rs_nexthop *nexthop);

/* Events that can make or break a loop. */
extern void i2rs_recursion_dest_changed(const struct i2rs_dest *dest);
extern void i2rs_recursion_graph_changed(const struct i2rs_nexthop *nexthop);

/* The nexthop is going. */
extern void i2rs_recursion_forget(struct i2rs_nexthop *nexthop);

#endif /* _I2RS_RECURSION_H_ */
