// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing routes. Obtaining the nexthop is the last step that can fail, so a
 * refused write changes nothing.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/recursion.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/status.h"
#include "i2rsd/rib/sweep.h"
#include "i2rsd/rib/trial.h"

DEFINE_MTYPE_STATIC(I2RSD, ROUTE, "Route");

struct i2rs_route *i2rs_route_from(struct i2rs_rib *rib, uint64_t index)
{
	struct i2rs_route key = { .index = index };

	return i2rs_routes_find_gteq(&rib->routes, &key);
}

struct i2rs_route *i2rs_route_at(struct i2rs_rib *rib, uint64_t index)
{
	struct i2rs_route key = { .index = index };

	return i2rs_routes_find(&rib->routes, &key);
}

struct i2rs_route *i2rs_route_find(struct i2rs_rib *rib, uint64_t index,
				   const struct i2rs_match *match, struct i2rs_error *error)
{
	struct i2rs_route *route = i2rs_route_at(rib, index);
	char has[I2RS_MATCH_STRLEN], given[I2RS_MATCH_STRLEN];
	struct i2rs_match own;

	if (!route) {
		i2rs_error_set(error, I2RS_NO_ROUTE, "there is no route %" PRIu64 " in RIB \"%s\"",
			       index, rib->name);
		return NULL;
	}
	if (!match || match->kind == I2RS_MATCH_NONE)
		return route;

	i2rs_dest_match(route->dest, &own);
	if (i2rs_match_same(&own, match))
		return route;
	i2rs_error_set(error, I2RS_NO_ROUTE, "route %" PRIu64 " matches %s, not %s", index,
		       i2rs_match_str(&own, has), i2rs_match_str(match, given));
	return NULL;
}

bool i2rs_route_uses(const struct i2rs_route *route, const struct i2rs_nexthop_spec *spec)
{
	const struct i2rs_nexthop *nexthop = route->nexthop;

	if (i2rs_nexthop_spec_form(spec) == I2RS_FORM_REF && nexthop->has_id &&
	    nexthop->id == spec->content.members[0].id)
		return true;
	return i2rs_nexthop_fits(nexthop, spec);
}

static void set_looped(struct i2rs_route *route, bool looped)
{
	route->nexthop->looped_routes += (int)looped - (int)route->looped;
	route->looped = looped;
}

void i2rs_route_review(struct i2rs_route *route, unsigned int actions)
{
	struct i2rs_nexthop *nexthop = route->nexthop;

	/* Until a new nexthop has had an answer, the route forwards as it did. */
	if (nexthop->state != I2RS_STATE_PENDING) {
		bool resolved = i2rs_nexthop_resolved(nexthop);

		set_looped(route, resolved && i2rs_recursion_captures(route->dest, nexthop));
		i2rs_status_set_active(route, resolved && !route->looped);
	}
	if ((actions & I2RS_SWEEP_LOST) && route->installed) {
		i2rs_status_set_installed(route, false);
		i2rs_status_announce(route, false);
	}
	i2rs_dest_select(route->dest, actions && route->selected);
}

static void link_nexthop(struct i2rs_route *route, struct i2rs_nexthop *nexthop)
{
	route->nexthop = nexthop;
	i2rs_users_add_head(&nexthop->routes, route);
	nexthop->routes_by_match[i2rs_dest_kind(route->dest)]++;
}

/* The caller releases the nexthop, once it has finished with the route. */
static void unlink_nexthop(struct i2rs_route *route)
{
	set_looped(route, false);
	i2rs_sweep_skip(route);
	i2rs_users_del(&route->nexthop->routes, route);
	route->nexthop->routes_by_match[i2rs_dest_kind(route->dest)]--;
}

/* With no owner, the route is left without attributes. */
static void set_attrs(struct i2rs_route *route, struct i2rs_owner *owner,
		      const struct i2rs_attrs *attrs)
{
	struct i2rs_rib *rib = i2rs_route_rib(route);
	struct i2rs_attr_set *old = route->set;

	route->set = owner ? i2rs_attr_set_ref(rib->instance, owner, attrs) : NULL;
	i2rs_rib_transfer(rib, old ? old->owner : NULL, owner);
	if (owner)
		owner->routes++;
	if (old) {
		old->owner->routes--;
		i2rs_attr_set_unref(rib->instance, old);
	}
}

static bool may_rewrite(const struct i2rs_route *route, const struct i2rs_owner *writer,
			struct i2rs_error *error)
{
	return route->set->owner == writer ||
	       (i2rs_owner_may_write(writer, route->set->owner, "the route", error) &&
		i2rs_owner_has_room(writer, error));
}

static void tell_loser(const struct i2rs_route *route, const struct i2rs_owner *writer)
{
	const struct i2rs_rib *rib = i2rs_route_rib(route);

	if (route->set->owner != writer)
		i2rs_tell(rib->instance, preempted, route->set->owner, writer, rib, route, NULL);
}

bool i2rs_route_update(struct i2rs_route *route, struct i2rs_owner *writer,
		       const struct i2rs_attrs *attrs, const struct i2rs_nexthop_spec *spec,
		       struct i2rs_error *error)
{
	struct i2rs_nexthop *old = route->nexthop, *nexthop = old;
	struct i2rs_rib *rib = old->rib;
	struct i2rs_match match;
	bool changed;

	if (!may_rewrite(route, writer, error))
		return false;

	i2rs_dest_match(route->dest, &match);
	if (spec) {
		nexthop = i2rs_nexthop_obtain(rib, writer, spec, &match, attrs, old, error);
		if (!nexthop)
			return false;
		route->form = i2rs_nexthop_spec_form(spec);
	} else if (!i2rs_nexthop_suits(old, &match, attrs, error)) {
		return false;
	}

	tell_loser(route, writer);
	changed = nexthop != old || memcmp(attrs, &route->set->attrs, sizeof(*attrs)) != 0;
	set_attrs(route, writer, attrs);
	route->stale = false;
	if (nexthop != old) {
		i2rs_nexthop_resolve(nexthop);
		unlink_nexthop(route);
		link_nexthop(route, nexthop);
	}

	i2rs_tell(rib->instance, route_written, route);
	if (changed)
		i2rs_route_review(route, I2RS_SWEEP_RESEND);
	i2rs_nexthop_release(old);
	return true;
}

/* Take the route out of the RIB and free it. The caller releases its nexthop. */
static void route_free(struct i2rs_route *route)
{
	struct i2rs_rib *rib = i2rs_route_rib(route);

	i2rs_tell(rib->instance, route_deleted, route);
	i2rs_status_set_active(route, false);
	i2rs_status_set_pending(route, false);
	i2rs_routes_del(&rib->routes, route);
	unlink_nexthop(route);
	set_attrs(route, NULL, NULL);
	i2rs_dest_unlink(route);
	XFREE(MTYPE_ROUTE, route);
}

static void route_new(struct i2rs_owner *writer, const struct i2rs_route_spec *spec,
		      struct i2rs_nexthop *nexthop)
{
	struct i2rs_route *route = XCALLOC(MTYPE_ROUTE, sizeof(*route));
	struct i2rs_rib *rib = nexthop->rib;

	i2rs_nexthop_resolve(nexthop);
	route->index = spec->index;
	route->serial = ++rib->instance->serial;
	route->form = i2rs_nexthop_spec_form(&spec->nexthop);
	i2rs_routes_add(&rib->routes, route);
	i2rs_dest_link(i2rs_dest_get(rib->table, &spec->match), route);
	link_nexthop(route, nexthop);
	set_attrs(route, writer, &spec->attrs);

	i2rs_tell(rib->instance, route_written, route);
	i2rs_route_review(route, 0);
}

/* old is the route that has the index now, if any. */
static bool route_write(struct i2rs_rib *rib, struct i2rs_owner *writer,
			const struct i2rs_route_spec *spec, struct i2rs_route *old,
			struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop, *old_nexthop = old ? old->nexthop : NULL;
	struct i2rs_dest *dest;

	if (!i2rs_match_check(&spec->match, rib->family, error))
		return false;

	dest = i2rs_dest_find(rib->table, &spec->match);
	if (old && old->dest == dest)
		return i2rs_route_update(old, writer, &spec->attrs, &spec->nexthop, error);
	if (dest && dest->route_count >= I2RS_ROUTES_PER_MATCH_MAX)
		return i2rs_fail(error, I2RS_LIMIT,
				 "the limit of %u routes with the same match is reached",
				 I2RS_ROUTES_PER_MATCH_MAX);
	if (rib->instance->prepared &&
	    !i2rs_trial_leaves_room(rib->instance->prepared, rib->table, &spec->match, error))
		return false;
	if (old ? !may_rewrite(old, writer, error) : !i2rs_owner_has_room(writer, error))
		return false;

	nexthop = i2rs_nexthop_obtain(rib, writer, &spec->nexthop, &spec->match, &spec->attrs,
				      old_nexthop, error);
	if (!nexthop)
		return false;

	if (old) {
		tell_loser(old, writer);
		route_free(old);
	}
	route_new(writer, spec, nexthop);
	if (old_nexthop)
		i2rs_nexthop_release(old_nexthop);
	return true;
}

bool i2rs_route_add(struct i2rs_rib *rib, struct i2rs_owner *writer,
		    const struct i2rs_route_spec *spec, struct i2rs_error *error)
{
	struct i2rs_route *old = i2rs_route_at(rib, spec->index);

	if (old && old->set->owner == writer && !old->stale)
		return i2rs_fail(error, I2RS_EXISTS,
				 "route %" PRIu64 " exists already in RIB \"%s\"", spec->index,
				 rib->name);
	return route_write(rib, writer, spec, old, error);
}

bool i2rs_route_put(struct i2rs_rib *rib, struct i2rs_owner *writer,
		    const struct i2rs_route_spec *spec, struct i2rs_error *error)
{
	return route_write(rib, writer, spec, i2rs_route_at(rib, spec->index), error);
}

void i2rs_route_remove(struct i2rs_route *route)
{
	struct i2rs_nexthop *nexthop = route->nexthop;

	route_free(route);
	i2rs_nexthop_release(nexthop);
}

bool i2rs_route_delete(struct i2rs_route *route, struct i2rs_owner *writer,
		       struct i2rs_error *error)
{
	if (!i2rs_owner_may_write(writer, route->set->owner, "the route", error))
		return false;

	tell_loser(route, writer);
	i2rs_route_remove(route);
	return true;
}
