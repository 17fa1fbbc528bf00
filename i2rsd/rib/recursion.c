// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Recursion through our own routes, and loop prevention.
 */
#include <zebra.h>

#include "i2rsd/rib/chain.h"
#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/recursion.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/shape.h"
#include "i2rsd/rib/sweep.h"

static struct i2rs_match covering_match(const struct ipaddr *gateway, unsigned int length)
{
	struct i2rs_match match = { .kind = I2RS_MATCH_DEST };

	match.dest.family = ipaddr_family(gateway);
	match.dest.prefixlen = length;
	memcpy(match.dest.u.val, &gateway->ip, prefix_blen(&match.dest));
	apply_mask(&match.dest);
	return match;
}

/* Gateways are looked up in the main table of their RIB's VRF. */
static bool gateway_is_in(const struct i2rs_nexthop *nexthop, const struct i2rs_table *table)
{
	return nexthop->recursion.active && table->vrf == nexthop->rib->table->vrf && !table->id &&
	       i2rs_family_af(table->family) == ipaddr_family(&nexthop->recursion.gateway);
}

/* The nexthops that this one depends on: its members, then its via edge. NULL ends them. */
static struct i2rs_nexthop *child_at(const struct i2rs_nexthop *nexthop, size_t position)
{
	size_t count = darr_len(nexthop->content.members);

	if (position < count)
		return nexthop->members[position].child;
	return position == count ? nexthop->via.child : NULL;
}

static bool reaches(struct i2rs_nexthop *from, const struct i2rs_nexthop *target)
{
	struct i2rs_nexthop *child;

	if (from == target)
		return true;
	if (!i2rs_visit(from))
		return false;

	for (size_t i = 0; (child = child_at(from, i)); i++)
		if (reaches(child, target))
			return true;
	return false;
}

static void set_via(struct i2rs_nexthop *nexthop, struct i2rs_nexthop *via)
{
	struct i2rs_edge *edge = &nexthop->via;

	if (edge->child)
		i2rs_edges_del(&edge->child->dependants, edge);
	edge->parent = nexthop;
	edge->child = via;
	if (via)
		i2rs_edges_add_tail(&via->dependants, edge);
}

/* Holding the dest keeps it flagged even while it has no routes. */
static void set_resolver(struct i2rs_nexthop *nexthop, struct i2rs_dest *dest)
{
	struct i2rs_recursers_head *recursers = &nexthop->rib->instance->recursers;
	struct i2rs_dest *old = nexthop->resolver;
	struct i2rs_nexthop *other;

	if (old == dest)
		return;

	nexthop->resolver = dest;
	if (dest)
		dest->resolves = true;
	if (!old) {
		i2rs_recursers_add_tail(recursers, nexthop);
		return;
	}
	if (!dest)
		i2rs_recursers_del(recursers, nexthop);

	frr_each (i2rs_recursers, recursers, other)
		if (other->resolver == old)
			return;
	old->resolves = false;
	i2rs_dest_release(old);
}

static struct i2rs_dest *resolver_get(const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_recursion *recursion = &nexthop->recursion;
	struct i2rs_match match = covering_match(&recursion->gateway, recursion->length);
	const struct i2rs_rib *rib = nexthop->rib;

	return i2rs_dest_get(i2rs_table_get(rib->instance, rib->table->vrf->name,
					    i2rs_family_of_af(match.dest.family), 0),
			     &match);
}

static enum i2rs_state take_paths(struct i2rs_nexthop *nexthop, struct i2rs_path **paths)
{
	struct i2rs_nexthop *via = nexthop->via.child;
	struct i2rs_path *path;

	i2rs_nexthop_resolve(via);
	if (!i2rs_nexthop_resolved(via))
		return via->state == I2RS_STATE_PENDING ? I2RS_STATE_PENDING : I2RS_STATE_NO_ROUTE;
	if (via->paths[0].type == I2RS_PATH_RECEIVE)
		return I2RS_STATE_OWN_ADDRESS;
	if (via->lookups + 1 >= nexthop->rib->instance->lookup_limit)
		return I2RS_STATE_TOO_DEEP;

	i2rs_paths_merge(paths, via->paths, 1, 0);
	darr_foreach_p (*paths, path)
		i2rs_path_aim(path, &nexthop->recursion.gateway);
	return I2RS_STATE_RESOLVED;
}

static void touch_looped(struct i2rs_instance *instance, const struct i2rs_nexthop *except)
{
	struct i2rs_nexthop *nexthop;

	frr_each (i2rs_recursers, &instance->recursers, nexthop)
		if (nexthop->state == I2RS_STATE_LOOP && nexthop != except)
			i2rs_nexthop_touch(nexthop);
}

void i2rs_recursion_follow(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	struct i2rs_instance *instance = nexthop->rib->instance;
	const struct i2rs_nexthop *old_via = nexthop->via.child;
	struct i2rs_route *route;

	nexthop->recursion = result->recursion;
	set_via(nexthop, NULL);
	set_resolver(nexthop, result->recursion.ours ? resolver_get(nexthop) : NULL);

	if (nexthop->resolver && result->state == I2RS_STATE_RESOLVED) {
		route = i2rs_dest_winner(nexthop->resolver);
		i2rs_visit_begin(instance);
		if (!route) {
			/* It is being withdrawn, and the forwarder will then answer again. */
			result->state = nexthop->resolver->unsettled ? I2RS_STATE_PENDING
								     : I2RS_STATE_NO_ROUTE;
		} else if (reaches(route->nexthop, nexthop)) {
			result->state = I2RS_STATE_LOOP;
		} else {
			set_via(nexthop, route->nexthop);
			result->state = take_paths(nexthop, &result->paths);
		}
	}

	if (old_via && old_via != nexthop->via.child)
		touch_looped(instance, nexthop);
}

static bool covers_gateway(const struct i2rs_dest *dest, const struct i2rs_nexthop *nexthop)
{
	struct i2rs_match match, covering;

	if (!gateway_is_in(nexthop, dest->table))
		return false;

	i2rs_dest_match(dest, &match);
	covering = covering_match(&nexthop->recursion.gateway, match.dest.prefixlen);
	return match.dest.prefixlen >= nexthop->recursion.length &&
	       i2rs_match_same(&match, &covering);
}

static bool keeps_a_path(const struct i2rs_dest *dest, struct i2rs_nexthop *nexthop)
{
	struct i2rs_nexthop *child;

	if (!i2rs_nexthop_resolved(nexthop))
		return false;
	if (nexthop->direct)
		return true;
	if (nexthop->content.kind == I2RS_KIND_CHAIN)
		return keeps_a_path(dest, i2rs_chain_anchor(nexthop));
	if (!i2rs_visit(nexthop))
		return nexthop->visit_result;

	nexthop->visit_result = false;
	if (covers_gateway(dest, nexthop))
		return false;

	nexthop->visit_result = !child_at(nexthop, 0);
	for (size_t i = 0; !nexthop->visit_result && (child = child_at(nexthop, i)); i++)
		nexthop->visit_result = keeps_a_path(dest, child);
	return nexthop->visit_result;
}

bool i2rs_recursion_captures(const struct i2rs_dest *dest, struct i2rs_nexthop *nexthop)
{
	/* While it waits for an answer, its paths belong to a graph that is no longer there. */
	if (nexthop->direct || (nexthop->busy & I2RS_BUSY_WAITING) ||
	    i2rs_dest_kind(dest) != I2RS_MATCH_DEST)
		return false;

	i2rs_visit_begin(nexthop->rib->instance);
	return !keeps_a_path(dest, nexthop);
}

static void collect_gateways(struct i2rs_nexthop *nexthop, const struct i2rs_table *table,
			     struct i2rs_recursion **gateways)
{
	struct i2rs_nexthop *child;

	if (!i2rs_visit(nexthop))
		return;
	if (gateway_is_in(nexthop, table))
		*darr_append(*gateways) = nexthop->recursion;
	for (size_t i = 0; (child = child_at(nexthop, i)); i++)
		collect_gateways(child, table, gateways);
}

static void review_covering_routes(struct i2rs_nexthop *nexthop,
				   const struct i2rs_recursion *recursion)
{
	unsigned int longest = IS_IPADDR_V4(&recursion->gateway) ? IPV4_MAX_BITLEN
								 : IPV6_MAX_BITLEN;

	for (unsigned int length = recursion->length; length <= longest; length++) {
		struct i2rs_match match = covering_match(&recursion->gateway, length);
		struct i2rs_dest *dest = i2rs_dest_find(nexthop->rib->table, &match);

		for (size_t i = 0; dest && i < dest->route_count; i++)
			if (i2rs_dest_route(dest, i)->nexthop == nexthop)
				i2rs_route_review(i2rs_dest_route(dest, i), 0);
	}
}

void i2rs_recursion_review_routes(struct i2rs_nexthop *nexthop)
{
	struct i2rs_recursion *gateways = NULL, *recursion;

	/* The gateway that they covered may be gone, so nothing leads to them. They are rare. */
	if (nexthop->looped_routes) {
		i2rs_sweep(nexthop, 0);
		return;
	}
	if (nexthop->direct || !i2rs_users_count(&nexthop->routes))
		return;

	i2rs_visit_begin(nexthop->rib->instance);
	collect_gateways(nexthop, nexthop->rib->table, &gateways);
	darr_foreach_p (gateways, recursion)
		review_covering_routes(nexthop, recursion);
	darr_free(gateways);
}

void i2rs_recursion_dest_changed(const struct i2rs_dest *dest)
{
	struct i2rs_nexthop *nexthop;

	frr_each (i2rs_recursers, &dest->table->vrf->instance->recursers, nexthop)
		if (nexthop->resolver == dest)
			i2rs_nexthop_touch(nexthop);
}

/* A cycle that the change closes is found anyway: the touch has gone all the way round it. */
void i2rs_recursion_graph_changed(const struct i2rs_nexthop *nexthop)
{
	touch_looped(nexthop->rib->instance, NULL);
}

void i2rs_recursion_forget(struct i2rs_nexthop *nexthop)
{
	struct i2rs_edge *edge;

	/* It has no users, so all that is left above it are via edges. */
	while ((edge = i2rs_edges_first(&nexthop->dependants))) {
		set_via(edge->parent, NULL);
		i2rs_nexthop_touch(edge->parent);
	}
	set_via(nexthop, NULL);
	set_resolver(nexthop, NULL);
}
