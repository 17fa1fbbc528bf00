// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Replication.
 *
 * A replicate nexthop is one path, to a sink of its own. On the way there its nftables
 * chain makes a copy for each member, choosing among the member's paths by a hash of
 * the flow. A copy is routed to a made-up address whose route is that path, so it can
 * have labels, a tunnel or a gateway of the other family.
 */
#ifndef _I2RS_REPLICATE_H_
#define _I2RS_REPLICATE_H_

#include "lib/if.h"

#include "i2rsd/rib/resolve.h"

extern void i2rs_replicate_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

/* For packets that the kernel will not route: make a chain that sends one copy down the paths. */
extern enum i2rs_state i2rs_replicate_once(struct i2rs_nexthop *nexthop,
					   struct i2rs_resolution *result);
/* The name of that chain. */
extern void i2rs_replicate_once_name(const struct i2rs_nexthop *nexthop, char name[IFNAMSIZ]);

#endif /* _I2RS_REPLICATE_H_ */
