// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Steering: sending packets that the kernel routes by itself, such as the outer packets
 * of a tunnel, down paths of our choice. The paths are a route in one of our tables,
 * and a rule leads there.
 */
#ifndef _I2RS_STEER_H_
#define _I2RS_STEER_H_

#include "i2rsd/southbound/device.h"

/* Which packets a rule takes. What is zero does not matter. */
struct i2rs_selector {
	int af;
	/* Added to I2RS_PRIORITY_STEERING. */
	uint32_t rank;
	/* "lo" for packets that the router makes. */
	const char *iif;
	const char *oif;
	uint32_t mark;
	struct ipaddr source;
	struct ipaddr dest;
	/* Of dest, if it is not a host. */
	uint8_t dest_length;
	uint16_t udp_port;
};

/* These watch what they make, and return RESOLVED or why not. */

/* With table 0 the packets are unreachable. */
extern enum i2rs_state i2rs_steer_rule(struct i2rs_nexthop *nexthop,
				       const struct i2rs_selector *selector, uint32_t table);
/* A route to one host, or with NULL the default route. With no paths it drops. */
extern enum i2rs_state i2rs_steer_route(struct i2rs_nexthop *nexthop, int af, uint32_t table,
					const struct ipaddr *host, const struct i2rs_path *paths,
					size_t count);

/* A number that stands for the way that the path goes. */
extern struct i2rs_object *i2rs_steer_number(struct i2rs_nexthop *nexthop,
					     const struct i2rs_path *path);
/* Find or make a table whose only route of this family is the path. */
extern enum i2rs_state i2rs_steer_table(struct i2rs_nexthop *nexthop, int af,
					const struct i2rs_path *path, uint32_t *table);
/* Let packets that are tied to the path's interface leave by it even without a route. */
extern enum i2rs_state i2rs_steer_on_link(struct i2rs_nexthop *nexthop, int af,
					  const struct i2rs_path *path);

#endif /* _I2RS_STEER_H_ */
