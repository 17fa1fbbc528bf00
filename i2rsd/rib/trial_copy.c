// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Giving a trial what it needs of the real instance. Copies are made by ordinary writes.
 */
#include <zebra.h>

#include "lib/hash.h"
#include "lib/jhash.h"

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/shape.h"
#include "i2rsd/rib/trial.h"

/* An unsharable nexthop may have one user, so two stand for any greater number. */
#define SAMPLE_ROUTES 2
/* As many of a RIB's lookup routes as the search for a loop would look at. */
#define LOOKUP_ROUTES 1024

static struct i2rs_owner *copy_owner(struct i2rs_instance *trial, const struct i2rs_owner *owner)
{
	return i2rs_owner_get(trial, owner->kind, owner->name);
}

static void copy_rib(struct i2rs_instance *trial, const struct i2rs_rib *rib)
{
	struct i2rs_rib_spec spec = {
		.name = rib->name,
		.family = rib->family,
		.vrf = rib->table->vrf->name,
		.table_id = rib->table->id,
		.rpf_check = rib->rpf_check,
		.hidden = rib->hidden,
	};
	const struct i2rs_holding *holding;
	struct i2rs_error error;
	struct i2rs_rib *copy = i2rs_rib_add(trial, copy_owner(trial, rib->owner), &spec, &error);

	if (!copy)
		return;
	copy->copied = true;
	copy->deleting = rib->deleting;
	copy->last_nexthop_id = rib->last_nexthop_id;
	/* Deleting a RIB takes priority over all who have anything in it, copied or not. */
	darr_foreach_p (rib->holdings, holding)
		if (holding->objects)
			i2rs_rib_transfer(copy, NULL, copy_owner(trial, holding->owner));
}

static unsigned int pointer_hash(const void *pointer)
{
	return jhash(&pointer, sizeof(pointer), 0);
}

static bool pointer_same(const void *a, const void *b)
{
	return a == b;
}

void i2rs_trial_copy_ribs(struct i2rs_instance *trial)
{
	const struct i2rs_rib *rib;

	trial->copied_routes = hash_create(pointer_hash, pointer_same, NULL);
	frr_each (i2rs_ribs_const, &trial->original->ribs, rib)
		copy_rib(trial, rib);
}

/* NULL if the trial has removed it, even if it has put another in its place. */
static struct i2rs_rib *copy_of(struct i2rs_instance *trial, const struct i2rs_rib *rib)
{
	struct i2rs_rib *copy = i2rs_ribs_find(&trial->ribs, rib);

	return copy && copy->copied ? copy : NULL;
}

/* Copy its members, and itself if it has an id. An inline one is made by its routes. */
static void copy_graph(struct i2rs_rib *rib, const struct i2rs_nexthop *nexthop)
{
	struct i2rs_nexthop_spec spec;
	struct i2rs_nexthop *copy;
	struct i2rs_error error;

	if (nexthop->has_id && i2rs_nexthop_find(rib, nexthop->id))
		return;
	for (size_t i = 0; i < darr_len(nexthop->content.members); i++)
		copy_graph(rib, nexthop->members[i].child);
	if (!nexthop->has_id)
		return;

	i2rs_nexthop_describe(nexthop, &spec);
	copy = i2rs_nexthop_add(rib, copy_owner(rib->instance, nexthop->owner), &spec, &error);
	if (!copy)
		return;

	copy->implicit = nexthop->implicit;
	copy->stale = true;
}

/* False if it has been copied before, or its index has been written since. */
static bool copy_route(struct i2rs_rib *rib, const struct i2rs_route *route)
{
	struct i2rs_route_spec spec = { .index = route->index, .attrs = route->set->attrs };
	struct i2rs_instance *trial = rib->instance;
	bool rearranging = trial->rearranging;
	struct i2rs_route *copy;
	struct i2rs_error error;

	if (hash_lookup(trial->copied_routes, (void *)route) || i2rs_route_at(rib, route->index))
		return false;
	hash_get(trial->copied_routes, (void *)route, hash_alloc_intern);

	/* The trial may have given the nexthop other content. */
	i2rs_dest_match(route->dest, &spec.match);
	if (route->nexthop->has_id)
		spec.nexthop = (struct i2rs_nexthop_spec){ .has_id = true,
							   .id = route->nexthop->id };
	else
		i2rs_nexthop_describe(route->nexthop, &spec.nexthop);

	trial->rearranging = true;
	copy_graph(rib, route->nexthop);
	i2rs_route_put(rib, copy_owner(trial, route->set->owner), &spec, &error);
	trial->rearranging = rearranging;

	copy = i2rs_route_at(rib, route->index);
	if (!copy)
		return false;

	copy->stale = true;
	if (!copy->nexthop->has_id && i2rs_nexthop_users(copy->nexthop) == 1)
		copy->nexthop->stale = true;
	return true;
}

void i2rs_trial_copy_route(struct i2rs_instance *trial, const struct i2rs_route *route)
{
	struct i2rs_rib *rib = copy_of(trial, i2rs_route_rib(route));

	if (rib)
		copy_route(rib, route);
}

void i2rs_trial_copy_nexthop(struct i2rs_instance *trial, struct i2rs_nexthop *nexthop)
{
	struct i2rs_rib *rib = copy_of(trial, nexthop->rib);

	if (!rib)
		return;
	copy_graph(rib, nexthop);

	for (enum i2rs_match_kind kind = 0; kind < I2RS_MATCH_KIND_COUNT; kind++) {
		size_t unseen = nexthop->routes_by_match[kind], copied = 0;
		struct i2rs_route *route = i2rs_users_first(&nexthop->routes);

		for (; unseen && copied < SAMPLE_ROUTES;
		     route = i2rs_users_next(&nexthop->routes, route)) {
			if (i2rs_dest_kind(route->dest) != kind)
				continue;
			unseen--;
			copied += copy_route(rib, route);
		}
	}
}

/* The real table, which may be NULL, may have routes with this match. */
static void copy_dest(struct i2rs_instance *trial, struct i2rs_table *table,
		      const struct i2rs_match *match)
{
	const struct i2rs_dest *dest = table ? i2rs_dest_find(table, match) : NULL;

	for (size_t i = 0; dest && i < dest->route_count; i++)
		i2rs_trial_copy_route(trial, i2rs_dest_route(dest, i));
}

/* The real table for one of a trial's, or NULL. */
static struct i2rs_table *original_of(const struct i2rs_table *table)
{
	struct i2rs_instance *real = table->vrf->instance->original;
	const struct i2rs_vrf *vrf = real ? i2rs_vrf_find(real, table->vrf->name) : NULL;

	return vrf ? i2rs_table_find(vrf, table->family, table->id) : NULL;
}

void i2rs_trial_copy_rivals(const struct i2rs_table *table, const struct i2rs_match *match)
{
	copy_dest(table->vrf->instance, original_of(table), match);
}

/* Up to budget routes of a real nexthop and of those above it. Returns what is left of it. */
static size_t copy_users(struct i2rs_instance *trial, struct i2rs_nexthop *nexthop, size_t budget)
{
	const struct i2rs_route *route = i2rs_users_first(&nexthop->routes);
	struct i2rs_edge *edge;

	if (!i2rs_visit(nexthop))
		return budget;

	for (; route && budget; route = i2rs_users_const_next(&nexthop->routes, route), budget--)
		i2rs_trial_copy_route(trial, route);
	frr_each (i2rs_edges, &nexthop->dependants, edge)
		if (i2rs_edge_is_membership(edge))
			budget = copy_users(trial, edge->parent, budget);
	return budget;
}

/* New content is checked against each route that uses it, where labels or lookups are involved. */
static void copy_users_of_written(struct i2rs_rib *rib)
{
	struct i2rs_instance *trial = rib->instance;
	struct i2rs_rib *real = rib->copied ? i2rs_ribs_find(&trial->original->ribs, rib) : NULL;
	struct i2rs_nexthop *nexthop, *old;

	if (!real)
		return;

	i2rs_visit_begin(trial->original);
	frr_each (i2rs_nexthop_ids, &rib->nexthop_ids, nexthop) {
		old = nexthop->stale ? NULL : i2rs_nexthop_find(real, nexthop->id);
		if (old && (rib->family == I2RS_FAMILY_MPLS || i2rs_nexthop_has_lookup(nexthop)))
			copy_users(trial, old, SIZE_MAX);
	}
}

/* The routes of all VRFs for each label that the trial has written into this RIB. */
static void copy_same_labels(struct i2rs_rib *rib)
{
	const struct i2rs_route *route;
	const struct i2rs_vrf *vrf;
	struct i2rs_match match;

	frr_each (i2rs_routes_const, &rib->routes, route) {
		if (route->stale)
			continue;

		i2rs_dest_match(route->dest, &match);
		frr_each (i2rs_vrfs_const, &rib->instance->original->vrfs, vrf)
			copy_dest(rib->instance, i2rs_table_find(vrf, I2RS_FAMILY_MPLS, 0), &match);
	}
}

void i2rs_trial_copy_labels(struct i2rs_instance *trial)
{
	struct i2rs_rib *rib;

	frr_each (i2rs_ribs, &trial->ribs, rib) {
		if (rib->family != I2RS_FAMILY_MPLS)
			continue;

		copy_same_labels(rib);
		copy_users_of_written(rib);
	}
}

static bool has_written_lookup(const struct i2rs_rib *rib)
{
	const struct i2rs_nexthop *nexthop;
	const struct i2rs_route *route;

	frr_each (i2rs_nexthops_const, &rib->nexthops, nexthop)
		if (!nexthop->stale && i2rs_nexthop_has_lookup(nexthop))
			return true;
	frr_each (i2rs_routes_const, &rib->routes, route)
		if (!route->stale && i2rs_nexthop_has_lookup(route->nexthop))
			return true;
	return false;
}

static void copy_lookup_routes(struct i2rs_instance *trial, struct i2rs_rib *real)
{
	size_t budget = LOOKUP_ROUTES;
	struct i2rs_nexthop *nexthop;

	i2rs_visit_begin(real->instance);
	frr_each (i2rs_nexthops, &real->nexthops, nexthop)
		if (nexthop->content.kind == I2RS_KIND_LOOKUP)
			budget = copy_users(trial, nexthop, budget);
}

/* Add the RIB's lookup routes to one darr and, if it has any, its real table to another. */
static void collect_lookups(const struct i2rs_rib *rib, struct i2rs_match **packets,
			    struct i2rs_table ***tables)
{
	struct i2rs_table *table = original_of(rib->table);
	size_t before = darr_len(*packets);
	const struct i2rs_route *route;

	frr_each (i2rs_routes_const, &rib->routes, route)
		if (i2rs_nexthop_has_lookup(route->nexthop))
			i2rs_dest_match(route->dest, darr_append(*packets));
	if (table && darr_len(*packets) > before)
		*darr_append(*tables) = table;
}

/* The routes of a real table that could take all packets of a match. */
static void copy_covering(struct i2rs_instance *trial, struct i2rs_table *table,
			  struct i2rs_match match)
{
	if (match.kind != I2RS_MATCH_DEST)
		copy_dest(trial, table, &match);

	match.kind = I2RS_MATCH_DEST;
	match.dest.family = i2rs_family_af(table->family);
	do {
		apply_mask(&match.dest);
		copy_dest(trial, table, &match);
	} while (match.dest.prefixlen--);
}

static void copy_family_of_lookups(struct i2rs_instance *trial, enum i2rs_family family)
{
	struct i2rs_table **tables = NULL, **table;
	struct i2rs_match *packets = NULL, *packet;
	struct i2rs_rib *rib;

	frr_each (i2rs_ribs, &trial->original->ribs, rib)
		if (rib->family == family)
			copy_lookup_routes(trial, rib);

	frr_each (i2rs_ribs, &trial->ribs, rib) {
		if (rib->family != family)
			continue;

		copy_users_of_written(rib);
		collect_lookups(rib, &packets, &tables);
	}

	/* An ordinary route can keep a packet from a lookup that would otherwise loop. */
	darr_foreach_p (tables, table)
		darr_foreach_p (packets, packet)
			copy_covering(trial, *table, *packet);
	darr_free(tables);
	darr_free(packets);
}

void i2rs_trial_copy_lookups(struct i2rs_instance *trial)
{
	const struct i2rs_rib *rib;

	for (enum i2rs_family family = 0; family <= I2RS_FAMILY_IPV6; family++) {
		bool matters = i2rs_trial_lowers_limit(trial);

		frr_each (i2rs_ribs_const, &trial->ribs, rib)
			matters = matters || (rib->family == family && has_written_lookup(rib));
		if (matters)
			copy_family_of_lookups(trial, family);
	}
}
