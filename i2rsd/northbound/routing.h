// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the parts of ietf-routing share: its names, and the form of a route.
 */
#ifndef _I2RS_ROUTING_H_
#define _I2RS_ROUTING_H_

#include "i2rsd/northbound/tree.h"
#include "i2rsd/southbound/dump.h"

/* Room for "VRF:ipv4". */
#define I2RS_ROUTING_RIB_STRLEN (I2RS_VRF_NAME_MAX + sizeof(":ipv4"))

/* The nodes that each family's module has for itself, as "module:name". */
struct i2rs_routing_family {
	const char *identity;
	const char *destination;
	const char *gateway;
	/* In a RIB's list of next hops, and only there, the gateway has another name. */
	const char *listed_gateway;
};

/* For IPv4 and IPv6. */
extern const struct i2rs_routing_family i2rs_routing_families[I2RS_FAMILY_IPV6 + 1];

extern const char *i2rs_routing_rib_name(const char *vrf, enum i2rs_family family,
					 char name[I2RS_ROUTING_RIB_STRLEN]);
/* False if no RIB could have the name. */
extern bool i2rs_routing_rib_parse(const char *name, char vrf[I2RS_VRF_NAME_MAX + 1],
				   enum i2rs_family *family);

/* zebra's type of the route, but ZEBRA_ROUTE_STATIC for our static routes. */
extern int i2rs_routing_protocol(const struct i2rs_dump_route *route);
extern const char *i2rs_routing_protocol_identity(int protocol);

/* Fill in an entry of a RIB, or the route in the output of active-route, which has fewer leaves. */
extern void i2rs_routing_encode(struct lyd_node *node, const struct i2rs_dump_route *route);
/* Add those of the mandatory nodes that are missing. */
extern void i2rs_routing_complete(struct lyd_node *node, const struct i2rs_dump_route *route);

#endif /* _I2RS_ROUTING_H_ */
