// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Removing an outer IP header.
 *
 * Linux does that only for packets that are addressed to the router. So the nexthop is
 * a path to a tunnel device that has a made-up local address, and on the way there a
 * rule readdresses the packet to it. The inner packet then arrives on that device,
 * which is how a policy rule knows where it is to go.
 */
#ifndef _I2RS_DECAPSULATE_H_
#define _I2RS_DECAPSULATE_H_

#include "i2rsd/rib/resolve.h"

#define I2RS_DECAPSULATIONS \
	(I2RS_KIND_BIT(I2RS_KIND_DECAP_IPV4) | I2RS_KIND_BIT(I2RS_KIND_DECAP_IPV6))

struct i2rs_rules;

extern bool i2rs_decapsulate_check(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);

/* The result has the paths for the inner packet, and gets the one for the outer. */
extern void i2rs_decapsulate(struct i2rs_nexthop *nexthop, const struct i2rs_nexthop *tail,
			     struct i2rs_resolution *result);

/* Add the rule that readdresses tunnel packets for a resolved nexthop, between two texts. */
extern void i2rs_decapsulate_readdress(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
				       const char *matches, const char *then);

#endif /* _I2RS_DECAPSULATE_H_ */
