// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Making and judging trials.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/shape.h"
#include "i2rsd/rib/trial.h"

struct i2rs_instance *i2rs_trial_new(struct i2rs_instance *real, bool alone)
{
	/* Nothing in a trial is ever resolved or programmed. */
	static struct i2rs_forwarder checks;
	struct i2rs_instance *trial = i2rs_instance_new(&checks);
	const struct i2rs_vrf *vrf;

	checks.check_rib = real->forwarder->check_rib;
	checks.check_nexthop = real->forwarder->check_nexthop;
	checks.check_route = real->forwarder->check_route;
	checks.check_entry = real->forwarder->check_entry;
	trial->trial = true;
	trial->rearranging = true;
	trial->lookup_limit = real->lookup_limit;
	trial->serial = real->serial;
	trial->original = alone ? NULL : real;

	/* RIBs first: a VRF may have taken the table of one since it was added. */
	if (!alone)
		i2rs_trial_copy_ribs(trial);
	frr_each (i2rs_vrfs_const, &real->vrfs, vrf)
		if (vrf->present)
			i2rs_vrf_up(trial, vrf->name, vrf->id, vrf->table_id);
	return trial;
}

bool i2rs_trial_lowers_limit(const struct i2rs_instance *trial)
{
	return trial->original && trial->lookup_limit < trial->original->lookup_limit;
}

/* What nothing has touched is not judged again, or a client's fault could hold up any commit. */
static bool is_bystander(const struct i2rs_nexthop *nexthop)
{
	for (size_t i = 0; i < darr_len(nexthop->content.members); i++)
		if (!is_bystander(nexthop->members[i].child))
			return false;
	return nexthop->stale && !i2rs_trial_lowers_limit(nexthop->rib->instance);
}

static bool check_nexthop(struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_route *route = i2rs_users_first(&nexthop->routes);

	if (nexthop->sharing == I2RS_SHARING_NO && i2rs_nexthop_users(nexthop) > 1)
		i2rs_error_set(error, I2RS_MALFORMED,
			       "it has sharing-flag false and more than one user");
	else if (is_bystander(nexthop) || i2rs_shape_check_one(nexthop, error))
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
		if (!route->stale && !check_route(route, error))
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
		i2rs_error_in_rib(error, rib->name);
		return false;
	}
	return true;
}

bool i2rs_trial_is_in_the_way(struct i2rs_error *error)
{
	return i2rs_fail(
		error, I2RS_DENIED,
		"a prepared configuration commit is in the way; try again once it is applied or aborted");
}

/* How many routes with the match a trial has written into one of its tables, which may be NULL. */
static size_t count_written(struct i2rs_table *table, const struct i2rs_match *match)
{
	const struct i2rs_dest *dest = table ? i2rs_dest_find(table, match) : NULL;
	size_t count = 0;

	for (size_t i = 0; dest && i < dest->route_count; i++)
		count += !i2rs_dest_route(dest, i)->stale;
	return count;
}

bool i2rs_trial_leaves_room(const struct i2rs_instance *trial, struct i2rs_table *table,
			    const struct i2rs_match *match, struct i2rs_error *error)
{
	const struct i2rs_dest *dest = i2rs_dest_find(table, match);
	const struct i2rs_vrf *vrf;

	frr_each (i2rs_vrfs_const, &trial->vrfs, vrf) {
		bool own = !strcmp(vrf->name, table->vrf->name);
		size_t written = 0;

		/* All VRFs share their labels. */
		if (own || match->kind == I2RS_MATCH_LABEL)
			written = count_written(i2rs_table_find(vrf, table->family, table->id),
						match);
		if (written &&
		    (!own || written + (dest ? dest->route_count : 0) >= I2RS_ROUTES_PER_MATCH_MAX))
			return i2rs_trial_is_in_the_way(error);
	}
	return true;
}
