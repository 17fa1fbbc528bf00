// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Marking and removing an owner's objects: routes first, for they hold nexthops.
 */
#include <zebra.h>

#include "i2rsd/rib/resync.h"

/* Passing over an object, or marking it, costs far less than removing it. */
#define VISITS_PER_REMOVAL 16

struct step {
	struct i2rs_pass *pass;
	enum i2rs_pass_action action;
	struct i2rs_rib *rib;
	const struct i2rs_owner *owner;
	int visits;
};

static bool applies(const struct step *step, const struct i2rs_owner *owner, bool stale)
{
	return owner == step->owner && (stale || step->action != I2RS_PASS_REMOVE_STALE);
}

static bool visit_routes(struct step *step)
{
	struct i2rs_route *route = i2rs_route_from(step->rib, step->pass->next), *next;

	for (; route && step->visits > 0; route = next, step->visits--) {
		next = i2rs_routes_next(&step->rib->routes, route);
		if (!applies(step, route->set->owner, route->stale))
			continue;

		step->pass->routes++;
		if (step->action == I2RS_PASS_MARK) {
			route->stale = true;
		} else {
			i2rs_route_remove(route);
			step->visits -= VISITS_PER_REMOVAL;
		}
	}

	step->pass->next = route ? route->index : 0;
	return !route;
}

/* Its members follow it, for those with lower ids were in use when the pass came by. */
static void remove_nexthop(struct step *step, uint32_t id)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_find(step->rib, id);
	const struct i2rs_member *member;
	uint32_t *ids = NULL, *each;

	if (!nexthop || !applies(step, nexthop->owner, nexthop->stale) ||
	    i2rs_nexthop_users(nexthop))
		return;

	darr_foreach_p (nexthop->content.members, member)
		*darr_append(ids) = member->id;
	i2rs_nexthop_remove(nexthop);
	step->visits -= VISITS_PER_REMOVAL;

	darr_foreach_p (ids, each)
		remove_nexthop(step, *each);
	darr_free(ids);
}

static bool visit_nexthops(struct step *step)
{
	struct i2rs_pass *pass = step->pass;

	for (; step->visits > 0; step->visits--) {
		struct i2rs_nexthop *nexthop;

		nexthop = pass->next <= UINT32_MAX ? i2rs_nexthop_from(step->rib, pass->next)
						   : NULL;
		if (!nexthop)
			return true;

		pass->next = (uint64_t)nexthop->id + 1;
		if (step->action != I2RS_PASS_MARK) {
			remove_nexthop(step, nexthop->id);
		} else if (nexthop->owner == step->owner) {
			nexthop->stale = true;
			pass->nexthops++;
		}
	}
	return false;
}

bool i2rs_pass_step(struct i2rs_pass *pass, enum i2rs_pass_action action, struct i2rs_rib *rib,
		    const struct i2rs_owner *owner, int budget)
{
	struct step step = { pass, action, rib, owner, budget * VISITS_PER_REMOVAL };
	size_t nexthops = i2rs_nexthop_ids_count(&rib->nexthop_ids);
	bool finished;

	if (!pass->routes_done)
		pass->routes_done = visit_routes(&step);
	finished = pass->routes_done && visit_nexthops(&step);

	/* This also counts those that went with their last route. */
	pass->nexthops += nexthops - i2rs_nexthop_ids_count(&rib->nexthop_ids);
	return finished;
}
