// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one codec between YANG data and rib/'s values, for RPCs, configuration,
 * state and notifications alike.
 *
 * Decoders take a node that has passed i2rs_tree_check() or validation, and NULL
 * for a container that is absent. Encoders add children to the node they are
 * given, and may run on any pthread.
 */
#ifndef _I2RS_CODEC_H_
#define _I2RS_CODEC_H_

#include "i2rsd/northbound/tree.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/status.h"

/* codec_match.c */

extern enum i2rs_family i2rs_decode_family(const struct lyd_node *leaf);
extern void i2rs_encode_family(struct lyd_node *parent, enum i2rs_family family);

/* An address with a length, and nothing else. Host bits are cleared. */
extern bool i2rs_parse_prefix(const char *text, struct prefix *prefix, struct i2rs_error *error);
/* The name, if Linux could have an interface of that name. */
extern bool i2rs_parse_ifname(const char *text, char ifname[I2RS_IFNAME_MAX + 1],
			      struct i2rs_error *error);

extern bool i2rs_decode_match(const struct lyd_node *node, struct i2rs_match *match,
			      struct i2rs_error *error);
extern void i2rs_encode_match(struct lyd_node *node, const struct i2rs_match *match);

/* codec_nexthop.c. The node is any that uses the nexthop grouping. */

/* Clear spec->content afterwards, also when it fails. */
extern bool i2rs_decode_nexthop(const struct lyd_node *node, struct i2rs_nexthop_spec *spec,
				struct i2rs_error *error);
extern void i2rs_encode_nexthop(struct lyd_node *node, const struct i2rs_nexthop_spec *spec);

/* codec_route.c */

/* The strings of spec point into the node, which is rib-add's input or a rib-list entry. */
extern void i2rs_decode_rib(const struct lyd_node *node, struct i2rs_rib_spec *spec);

extern void i2rs_decode_attrs(const struct lyd_node *node, struct i2rs_attrs *attrs);
extern void i2rs_decode_vendor_attrs(const struct lyd_node *node, struct i2rs_vendor_attrs *vendor);

/* The node is a route-list entry. Clear spec->nexthop.content afterwards, also when it fails. */
extern bool i2rs_decode_route(const struct lyd_node *node, struct i2rs_route_spec *spec,
			      struct i2rs_error *error);
/* Add a route-list entry with all that was written, and return it. */
extern struct lyd_node *i2rs_encode_route(struct lyd_node *rib_node,
					  const struct i2rs_route *route);

/* The identity for one enum i2rs_reason. */
extern const char *i2rs_reason_name(enum i2rs_reason reason);
/* The leaves that route-status and route-change share. state is that of the route's nexthop. */
extern void i2rs_encode_status(struct lyd_node *node, const struct i2rs_status *status,
			       enum i2rs_state state);
/* nexthop-state, and the reason if it is unresolved. */
extern void i2rs_encode_nexthop_state(struct lyd_node *node, enum i2rs_state state);

#endif /* _I2RS_CODEC_H_ */
