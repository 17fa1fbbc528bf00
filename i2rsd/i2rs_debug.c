// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Debug switches, and the log of what happens in rib/.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/status.h"

struct debug i2rs_debug_rpc = { .conf = "debug i2rs rpc", .desc = "I2RS RPC" };
struct debug i2rs_debug_route = { .conf = "debug i2rs route", .desc = "I2RS route" };
struct debug i2rs_debug_nexthop = { .conf = "debug i2rs nexthop", .desc = "I2RS nexthop" };
struct debug i2rs_debug_zebra = { .conf = "debug i2rs zebra", .desc = "I2RS zebra" };

static void log_route(const struct i2rs_route *route, const char *news)
{
	char text[I2RS_MATCH_STRLEN];
	struct i2rs_match match;

	if (!DEBUG_MODE_CHECK(&i2rs_debug_route, DEBUG_MODE_ALL))
		return;

	i2rs_dest_match(route->dest, &match);
	zlog_debug("RIB %pSQq route %" PRIu64 " (%pSE): %s", i2rs_route_rib(route)->name,
		   route->index, i2rs_match_str(&match, text),
		   news ? news : i2rs_detail_name(i2rs_route_status(route).detail));
}

static void route_written(const struct i2rs_route *route)
{
	log_route(route, "written");
}

static void route_deleted(const struct i2rs_route *route)
{
	log_route(route, "deleted");
}

static void route_changed(const struct i2rs_route *route, unsigned int reasons)
{
	log_route(route, NULL);
}

static void nexthop_changed(const struct i2rs_nexthop *nexthop)
{
	const char *kind = i2rs_kind_name(nexthop->content.kind);
	const char *state = i2rs_state_name(nexthop->state);

	if (nexthop->has_id)
		DEBUGD(&i2rs_debug_nexthop, "RIB %pSQq nexthop %u (%s): %s", nexthop->rib->name,
		       nexthop->id, kind, state);
	else
		DEBUGD(&i2rs_debug_nexthop, "RIB %pSQq inline nexthop (%s): %s", nexthop->rib->name,
		       kind, state);
}

static const struct i2rs_observer logger = {
	.route_written = route_written,
	.route_deleted = route_deleted,
	.route_changed = route_changed,
	.nexthop_changed = nexthop_changed,
};

void i2rs_debug_init(void)
{
	debug_install(&i2rs_debug_rpc);
	debug_install(&i2rs_debug_route);
	debug_install(&i2rs_debug_nexthop);
	debug_install(&i2rs_debug_zebra);
	i2rs_instance_observe(i2rs, &logger);
}
