// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which routes and nexthops a show command wants.
 */
#include <zebra.h>

#include "lib/if.h"

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/status.h"
#include "vtysh/i2rs_show.h"

typedef bool (*test_fn)(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop);

static bool has_id(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop)
{
	return nexthop->has_id && nexthop->id == filter->nexthop;
}

static bool has_gateway(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_path *path;

	darr_foreach_p (nexthop->paths, path)
		if (!ipaddr_cmp(&path->gateway, &filter->via))
			return true;
	return !ipaddr_cmp(&nexthop->content.address, &filter->via);
}

static bool has_interface(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_path *path;

	darr_foreach_p (nexthop->paths, path) {
		const struct interface *ifp = if_lookup_by_index(path->ifindex, path->vrf_id);

		if (ifp && strmatch(ifp->name, filter->interface))
			return true;
	}
	return filter->interface[0] && strmatch(nexthop->content.ifname, filter->interface);
}

/* The width of a graph is bounded, so this walk needs no stamps. */
static bool anywhere(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop,
		     test_fn test)
{
	for (size_t i = 0; i < darr_len(nexthop->content.members); i++)
		if (anywhere(filter, nexthop->members[i].child, test))
			return true;
	return test(filter, nexthop);
}

bool i2rs_filter_nexthop(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop)
{
	return (!filter->has_nexthop || anywhere(filter, nexthop, has_id)) &&
	       (filter->via.ipa_type == IPADDR_NONE || anywhere(filter, nexthop, has_gateway)) &&
	       (!filter->interface || anywhere(filter, nexthop, has_interface));
}

static bool in_state(const char *state, const struct i2rs_route *route)
{
	struct i2rs_status status = i2rs_route_status(route);

	return strmatch(state, status.active ? "active" : "inactive") ||
	       strmatch(state, status.installed ? "installed" : "uninstalled") ||
	       strmatch(state, i2rs_detail_name(status.detail));
}

static bool dest_fits(const struct i2rs_filter *filter, const struct prefix *dest)
{
	if (dest->family != filter->dest.family)
		return false;
	if (filter->relation == I2RS_PREFIX_EXACT)
		return prefix_same(&filter->dest, dest);
	return filter->relation == I2RS_PREFIX_LONGER ? prefix_match(&filter->dest, dest)
						      : prefix_match(dest, &filter->dest);
}

bool i2rs_filter_route(const struct i2rs_filter *filter, const struct i2rs_route *route)
{
	struct i2rs_match match;

	i2rs_dest_match(route->dest, &match);
	return (!filter->dest.family || dest_fits(filter, &match.dest)) &&
	       (!filter->source.family || prefix_same(&filter->source, &match.source)) &&
	       (!filter->other.kind || i2rs_match_same(&filter->other, &match)) &&
	       (!filter->state || in_state(filter->state, route));
}
