// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Making and judging trials. Copies are made by ordinary writes.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/shape.h"
#include "i2rsd/rib/trial.h"

/* An unsharable nexthop may have one user, so two stand for any greater number. */
#define SAMPLE_ROUTES 2

static struct i2rs_owner *copy_owner(struct i2rs_instance *trial, const struct i2rs_owner *owner)
{
	struct i2rs_owner *copy = i2rs_owner_get(trial, owner->kind, owner->name);

	copy->priority = owner->priority;
	return copy;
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
	copy->deleting = rib->deleting;
	/* Deleting a RIB takes priority over all who have anything in it, copied or not. */
	darr_foreach_p (rib->holdings, holding)
		if (holding->objects)
			i2rs_rib_transfer(copy, NULL, copy_owner(trial, holding->owner));
}

struct i2rs_instance *i2rs_trial_new(const struct i2rs_instance *real, bool with_ribs)
{
	/* Nothing in a trial is ever resolved or programmed. */
	static struct i2rs_forwarder checks;
	struct i2rs_instance *trial = i2rs_instance_new(&checks);
	const struct i2rs_rib *rib;
	const struct i2rs_vrf *vrf;

	checks.check_rib = real->forwarder->check_rib;
	checks.check_nexthop = real->forwarder->check_nexthop;
	checks.check_route = real->forwarder->check_route;
	checks.check_entry = real->forwarder->check_entry;
	trial->trial = true;
	trial->rearranging = true;
	trial->lookup_limit = real->lookup_limit;

	/* RIBs first: a VRF may have taken the table of one since it was added. */
	frr_each (i2rs_ribs_const, &real->ribs, rib)
		if (with_ribs)
			copy_rib(trial, rib);
	frr_each (i2rs_vrfs_const, &real->vrfs, vrf)
		if (vrf->present)
			i2rs_vrf_up(trial, vrf->name, vrf->id, vrf->table_id);
	return trial;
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
	if (copy)
		copy->implicit = nexthop->implicit;
}

/* False if it was there already. */
static bool copy_route(struct i2rs_rib *rib, const struct i2rs_route *route)
{
	struct i2rs_route_spec spec = { .index = route->index, .attrs = route->set->attrs };
	struct i2rs_error error;

	if (i2rs_routes_find(&rib->routes, route))
		return false;

	copy_graph(rib, route->nexthop);
	i2rs_dest_match(route->dest, &spec.match);
	i2rs_nexthop_describe(route->nexthop, &spec.nexthop);
	return i2rs_route_put(rib, copy_owner(rib->instance, route->set->owner), &spec, &error);
}

void i2rs_trial_copy_route(struct i2rs_instance *trial, const struct i2rs_route *route)
{
	struct i2rs_rib *rib = i2rs_ribs_find(&trial->ribs, i2rs_route_rib(route));

	if (rib)
		copy_route(rib, route);
}

void i2rs_trial_copy_nexthop(struct i2rs_instance *trial, struct i2rs_nexthop *nexthop)
{
	struct i2rs_rib *rib = i2rs_ribs_find(&trial->ribs, nexthop->rib);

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

static bool check_nexthop(struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_route *route = i2rs_users_first(&nexthop->routes);

	if (nexthop->sharing == I2RS_SHARING_NO && i2rs_nexthop_users(nexthop) > 1)
		i2rs_error_set(error, I2RS_MALFORMED,
			       "it has sharing-flag false and more than one user");
	else if (i2rs_shape_check_one(nexthop, error))
		return true;

	if (nexthop->has_id)
		i2rs_error_prefix(error, "nexthop %u", nexthop->id);
	else
		i2rs_error_prefix(error, "route %" PRIu64, route->index);
	return false;
}

static bool check_route(const struct i2rs_route *route, struct i2rs_error *error)
{
	struct i2rs_match match;

	i2rs_dest_match(route->dest, &match);
	if (i2rs_nexthop_suits(route->nexthop, &match, &route->set->attrs, error))
		return true;
	i2rs_error_prefix(error, "route %" PRIu64, route->index);
	return false;
}

static bool check_rib(struct i2rs_rib *rib, struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop;
	const struct i2rs_route *route;

	frr_each (i2rs_nexthops, &rib->nexthops, nexthop)
		if (!check_nexthop(nexthop, error))
			return false;
	frr_each (i2rs_routes_const, &rib->routes, route)
		if (!check_route(route, error))
			return false;
	return true;
}

bool i2rs_trial_check(struct i2rs_instance *trial, struct i2rs_error *error)
{
	struct i2rs_rib *rib;

	trial->rearranging = false;
	frr_each (i2rs_ribs, &trial->ribs, rib) {
		if (check_rib(rib, error))
			continue;
		i2rs_error_prefix(error, "RIB \"%s\"", rib->name);
		return false;
	}
	return true;
}
