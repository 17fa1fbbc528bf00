// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes. A RIB holds millions, so a route is little more than links: its match
 * is in its dest, and its attributes and nexthop are shared.
 */
#ifndef _I2RS_ROUTE_H_
#define _I2RS_ROUTE_H_

#include "i2rsd/rib/attrs.h"
#include "i2rsd/rib/nexthop.h"

/* The reasons of RFC 8431 for a change of state. */
enum i2rs_reason {
	I2RS_REASON_RESOLVED = 1 << 0,
	I2RS_REASON_UNRESOLVED = 1 << 1,
	I2RS_REASON_LOWER_PREFERENCE = 1 << 2,
	I2RS_REASON_HIGHER_PREFERENCE = 1 << 3,
};

struct i2rs_route_spec {
	uint64_t index;
	struct i2rs_match match;
	struct i2rs_attrs attrs;
	struct i2rs_nexthop_spec nexthop;
};

struct i2rs_route {
	struct i2rs_routes_item item;
	struct i2rs_users_item user_item;
	uint64_t index;
	struct i2rs_dest *dest;
	struct i2rs_nexthop *nexthop;
	struct i2rs_attr_set *set;

	/* The order of writing, which breaks ties. */
	uint64_t serial : 48;
	/* enum i2rs_form */
	uint64_t form : 2;
	/* Marked for a resynchronisation. Adding it again clears the mark. */
	uint64_t stale : 1;

	/* The rest is kept by dest.c and status.c. */
	uint64_t active : 1;
	/* Inactive because it would resolve through itself. */
	uint64_t looped : 1;
	uint64_t selected : 1;
	uint64_t installed : 1;
	uint64_t pending : 1;
	/* What observers were last told, and the main enum i2rs_reason. */
	uint64_t told : 1;
	uint64_t told_active : 1;
	uint64_t told_installed : 1;
	uint64_t reason : 4;
};

static inline int i2rs_route_cmp(const struct i2rs_route *a, const struct i2rs_route *b)
{
	return numcmp(a->index, b->index);
}

DECLARE_RBTREE_UNIQ(i2rs_routes, struct i2rs_route, item, i2rs_route_cmp);
DECLARE_DLIST(i2rs_users, struct i2rs_route, user_item);

static inline struct i2rs_rib *i2rs_route_rib(const struct i2rs_route *route)
{
	return route->nexthop->rib;
}

/* The route with the lowest index that is not below this one. Walks resume with it. */
extern struct i2rs_route *i2rs_route_from(struct i2rs_rib *rib, uint64_t index);
/* The route with this index, or NULL. */
extern struct i2rs_route *i2rs_route_at(struct i2rs_rib *rib, uint64_t index);
/* The same, with an error. A match, if given, must agree. */
extern struct i2rs_route *i2rs_route_find(struct i2rs_rib *rib, uint64_t index,
					  const struct i2rs_match *match, struct i2rs_error *error);

/*
 * route-add. An index that is in use is refused, unless its route is stale or
 * belongs to an owner of lower priority.
 */
extern bool i2rs_route_add(struct i2rs_rib *rib, struct i2rs_owner *writer,
			   const struct i2rs_route_spec *spec, struct i2rs_error *error);
/* The same, but the writer's own route is replaced too. What is unchanged is not sent again. */
extern bool i2rs_route_put(struct i2rs_rib *rib, struct i2rs_owner *writer,
			   const struct i2rs_route_spec *spec, struct i2rs_error *error);

/* Give the route these attributes and, unless it is NULL, this nexthop. */
extern bool i2rs_route_update(struct i2rs_route *route, struct i2rs_owner *writer,
			      const struct i2rs_attrs *attrs, const struct i2rs_nexthop_spec *spec,
			      struct i2rs_error *error);
extern bool i2rs_route_delete(struct i2rs_route *route, struct i2rs_owner *writer,
			      struct i2rs_error *error);
/* Delete it without asking whose it is. */
extern void i2rs_route_remove(struct i2rs_route *route);

/* Whether the route's nexthop is the one that the spec names or describes. */
extern bool i2rs_route_uses(const struct i2rs_route *route, const struct i2rs_nexthop_spec *spec);

/* For use within rib/: its nexthop may have changed. Takes enum i2rs_sweep_action. */
extern void i2rs_route_review(struct i2rs_route *route, unsigned int actions);

#endif /* _I2RS_ROUTE_H_ */
