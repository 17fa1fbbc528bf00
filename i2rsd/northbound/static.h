// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The static routes of ietf-routing, as objects of rib/.
 *
 * An instance has a hidden RIB for each family that it uses. A static route is one
 * route there for each preference among its next hops, so selection gives the
 * lowest that is reachable, with its own distance and tag. Next hops of equal
 * preference are the members of that route's load-balance nexthop.
 */
#ifndef _I2RS_STATIC_H_
#define _I2RS_STATIC_H_

#include "i2rsd/northbound/tree.h"
#include "i2rsd/rib/rib.h"

#define I2RS_PROTOCOLS "/" I2RS_ROUTING ":routing/control-plane-protocols"

/* In bytes. With these every command fits in a line, even if all its text is escaped. */
#define I2RS_STATIC_NAME_MAX 128
#define I2RS_DESCRIPTION_MAX 1024

/* Both take a route entry of the configuration. Writing what is there already costs nothing. */
extern bool i2rs_static_write(struct i2rs_rib *rib, const struct lyd_node *entry,
			      struct i2rs_error *error);
extern void i2rs_static_remove(struct i2rs_rib *rib, const struct lyd_node *entry);

/* The first route of a family in a control-plane-protocol entry. Either may be NULL. */
extern const struct lyd_node *i2rs_static_first(const struct lyd_node *protocol,
						enum i2rs_family family);
/* The entry among these siblings with the same keys as this one, or NULL. */
extern const struct lyd_node *i2rs_static_twin(const struct lyd_node *siblings,
					       const struct lyd_node *entry);

/* Refuse a child leaf that is longer than the limit. */
extern bool i2rs_static_check_text(const struct lyd_node *node, const char *leaf, size_t limit,
				   struct i2rs_error *error);

#endif /* _I2RS_STATIC_H_ */
