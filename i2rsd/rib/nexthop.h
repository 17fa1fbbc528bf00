// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Nexthops: a reference-counted acyclic graph in each RIB.
 *
 * A nexthop with an id lives until it is deleted. One that a route gave inline
 * is shared with equal ones and lives as long as it has routes. Each nexthop
 * lists its routes and the nexthops that depend on it, so an event costs what
 * it affects.
 *
 * draft.h puts them in the graph, shape.h checks it, resolve.h flattens it, and
 * sweep.h carries the result to the routes.
 */
#ifndef _I2RS_NEXTHOP_H_
#define _I2RS_NEXTHOP_H_

#include "i2rsd/rib/content.h"
#include "i2rsd/rib/path.h"
#include "i2rsd/rib/types.h"

enum i2rs_sharing {
	/* Any number of users, but nh-add does not hand it out for equal content. */
	I2RS_SHARING_UNSET,
	I2RS_SHARING_NO,
	I2RS_SHARING_YES,
};

/* A nexthop as a client writes it: an id, content, or both. */
struct i2rs_nexthop_spec {
	bool has_id;
	uint32_t id;
	enum i2rs_sharing sharing;
	struct i2rs_content content;
};

/* How a route named its nexthop, so that it reads back as it was written. */
enum i2rs_form {
	I2RS_FORM_CONTENT,
	I2RS_FORM_ID,
	I2RS_FORM_REF,
	I2RS_FORM_ID_AND_CONTENT,
};

enum i2rs_state {
	/* No answer yet. Neither the nexthop nor its routes are announced. */
	I2RS_STATE_PENDING,
	I2RS_STATE_RESOLVED,
	/* The rest are unresolved, and say why. */
	I2RS_STATE_OFFLINE,
	I2RS_STATE_NO_VRF,
	I2RS_STATE_NO_RIB,
	I2RS_STATE_KERNEL_REFUSED,
	I2RS_STATE_DEVICE_DIFFERS,
	I2RS_STATE_NO_INTERFACE,
	I2RS_STATE_INTERFACE_DOWN,
	I2RS_STATE_NOT_ON_LINK,
	I2RS_STATE_NO_ROUTE,
	I2RS_STATE_OWN_ADDRESS,
	I2RS_STATE_LOOP,
	I2RS_STATE_TOO_DEEP,
	I2RS_STATE_BFD_DOWN,
	I2RS_STATE_NO_MEMBER,
	I2RS_STATE_NO_SOURCE,
	I2RS_STATE_WRONG_TYPE,
	I2RS_STATE_CONFLICT,
	I2RS_STATE_COUNT,
};

/* Why its routes count as pending. */
enum i2rs_busy_reason {
	I2RS_BUSY_DIRTY = 1 << 0,
	I2RS_BUSY_WAITING = 1 << 1,
	I2RS_BUSY_SWEEPING = 1 << 2,
	I2RS_BUSY_FORWARDER = 1 << 3,
};

/* parent depends on child, as a member or as the way to its gateway. */
struct i2rs_edge {
	struct i2rs_edges_item item;
	struct i2rs_nexthop *parent;
	struct i2rs_nexthop *child;
};

/* What follows from the content of a nexthop and of all below it. */
struct i2rs_shape {
	/* I2RS_KIND_BIT() of every kind in it. */
	uint32_t kinds;
	/* Levels, 1 for a nexthop without members. */
	uint32_t depth;
	/* Nexthops without members, once for each way to reach them. */
	uint32_t width;
};

/* How a gateway that is not a neighbour is reached. */
struct i2rs_recursion {
	bool active;
	struct ipaddr gateway;
	/* The length of the prefix that covers it, and whether that route is ours. */
	uint8_t length;
	bool ours;
};

struct i2rs_nexthop {
	struct i2rs_nexthops_item item;
	struct i2rs_nexthop_ids_item id_item;
	struct i2rs_rib *rib;

	/* As written. */
	bool has_id;
	uint32_t id;
	enum i2rs_sharing sharing;
	struct i2rs_content content;
	/* Only with an id. */
	struct i2rs_owner *owner;
	/* A route defined it along with its id, so it goes with its last user. */
	bool implicit;
	/* Marked for a resynchronisation. Writing it again clears the mark. */
	bool stale;
	/* Keeps apart inline nexthops that are equal but not to be shared. */
	uint64_t serial;

	/* The graph. members is parallel to content.members. */
	struct i2rs_edge *members;
	struct i2rs_edges_head dependants;
	size_t memberships;
	struct i2rs_users_head routes;
	uint32_t routes_by_match[I2RS_MATCH_KIND_COUNT];
	struct i2rs_shape shape;
	uint64_t visit;
	bool visit_result;

	/* Resolution. paths is empty unless it is resolved. */
	enum i2rs_state state;
	struct i2rs_path *paths;
	/* It has, or may get, standby paths. */
	bool protected;
	bool disturbed;
	struct i2rs_dirty_item dirty_item;
	unsigned int busy;
	struct i2rs_busy_item busy_item;

	/* Recursion: see recursion.h. */
	struct i2rs_recursion recursion;
	struct i2rs_dest *resolver;
	struct i2rs_edge via;
	struct i2rs_recursers_item recurser_item;
	/* The longest chain of our own routes below it. */
	unsigned int lookups;
	/* Some path needs no recursion, so no route can resolve through itself by it. */
	bool direct;
	size_t looped_routes;

	/* The sweep of its routes: see sweep.h. */
	struct i2rs_sweeps_item sweep_item;
	struct i2rs_route *sweep_next;
	unsigned int sweep_actions;

	/* The forwarder's own, for resolution and for programming. */
	void *watch;
	void *fib;
};

extern int i2rs_nexthop_cmp(const struct i2rs_nexthop *a, const struct i2rs_nexthop *b);
extern int i2rs_nexthop_id_cmp(const struct i2rs_nexthop *a, const struct i2rs_nexthop *b);
DECLARE_RBTREE_UNIQ(i2rs_nexthops, struct i2rs_nexthop, item, i2rs_nexthop_cmp);
DECLARE_RBTREE_UNIQ(i2rs_nexthop_ids, struct i2rs_nexthop, id_item, i2rs_nexthop_id_cmp);
DECLARE_DLIST(i2rs_edges, struct i2rs_edge, item);
DECLARE_DLIST(i2rs_busy, struct i2rs_nexthop, busy_item);
DECLARE_DLIST(i2rs_dirty, struct i2rs_nexthop, dirty_item);
DECLARE_DLIST(i2rs_sweeps, struct i2rs_nexthop, sweep_item);
DECLARE_DLIST(i2rs_recursers, struct i2rs_nexthop, recurser_item);

static inline bool i2rs_nexthop_resolved(const struct i2rs_nexthop *nexthop)
{
	return nexthop->state == I2RS_STATE_RESOLVED;
}

static inline bool i2rs_nexthop_has_lookup(const struct i2rs_nexthop *nexthop)
{
	return nexthop->shape.kinds & I2RS_KIND_BIT(I2RS_KIND_LOOKUP);
}

/* Whether the child is a member of the parent, and not the way to its gateway. */
static inline bool i2rs_edge_is_membership(const struct i2rs_edge *edge)
{
	return edge != &edge->parent->via;
}

/* Its routes, and the nexthops that have it as a member. */
extern size_t i2rs_nexthop_users(const struct i2rs_nexthop *nexthop);

extern struct i2rs_nexthop *i2rs_nexthop_find(struct i2rs_rib *rib, uint32_t id);
/* The nexthop with the lowest id that is not below this one. */
extern struct i2rs_nexthop *i2rs_nexthop_from(struct i2rs_rib *rib, uint32_t id);

/* nh-add: allocate an id, take an unused one, or replace the content of a used one. */
extern struct i2rs_nexthop *i2rs_nexthop_add(struct i2rs_rib *rib, struct i2rs_owner *writer,
					     const struct i2rs_nexthop_spec *spec,
					     struct i2rs_error *error);
/* nh-delete, by id or by content. */
extern bool i2rs_nexthop_delete(struct i2rs_rib *rib, struct i2rs_owner *writer,
				const struct i2rs_nexthop_spec *spec, struct i2rs_error *error);
/* Let it go with its last user, or at once if it has none. */
extern void i2rs_nexthop_abandon(struct i2rs_nexthop *nexthop);

/* The spec that would make this nexthop. It borrows the content, so do not clear it. */
extern void i2rs_nexthop_describe(const struct i2rs_nexthop *nexthop,
				  struct i2rs_nexthop_spec *spec);
/* Whether the nexthop agrees with all that the spec gives. */
extern bool i2rs_nexthop_fits(const struct i2rs_nexthop *nexthop,
			      const struct i2rs_nexthop_spec *spec);

extern void i2rs_nexthop_set_busy(struct i2rs_nexthop *nexthop, enum i2rs_busy_reason reason,
				  bool busy);

/* The rest is for use within rib/. */

/* As i2rs_nexthop_find(), with an error if there is none. */
extern struct i2rs_nexthop *i2rs_nexthop_require(struct i2rs_rib *rib, uint32_t id,
						 struct i2rs_error *error);
/* Whether its sharing-flag allows one more user. */
extern bool i2rs_nexthop_check_unshared(const struct i2rs_nexthop *nexthop,
					struct i2rs_error *error);

/*
 * Find or make the nexthop for a route with this match and these attributes.
 * current is the one that the route has now, if any. The caller must then use
 * the result.
 */
extern struct i2rs_nexthop *i2rs_nexthop_obtain(struct i2rs_rib *rib, struct i2rs_owner *writer,
						const struct i2rs_nexthop_spec *spec,
						const struct i2rs_match *match,
						const struct i2rs_attrs *attrs,
						const struct i2rs_nexthop *current,
						struct i2rs_error *error);
/* Whether the forwarder can have such a route. */
extern bool i2rs_nexthop_suits(const struct i2rs_nexthop *nexthop, const struct i2rs_match *match,
			       const struct i2rs_attrs *attrs, struct i2rs_error *error);
extern enum i2rs_form i2rs_nexthop_spec_form(const struct i2rs_nexthop_spec *spec);
/* It has lost a user: free it if only its users kept it. */
extern void i2rs_nexthop_release(struct i2rs_nexthop *nexthop);
/* Free a nexthop that has no users. */
extern void i2rs_nexthop_remove(struct i2rs_nexthop *nexthop);
/* A nexthop above this one, or this one, that is nobody's member. */
extern struct i2rs_nexthop *i2rs_nexthop_top(struct i2rs_nexthop *nexthop);

#endif /* _I2RS_NEXTHOP_H_ */
