// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When the time is up, the RIBs are cleared of the client's objects in order of
 * name, a step at a time. A client that comes back meanwhile keeps what is left.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/config_instance.h"
#include "i2rsd/northbound/expiry.h"
#include "i2rsd/northbound/rpc.h"
#include "i2rsd/northbound/trace.h"

/* How long to wait for a prepared commit that is in the way. */
#define RETRY_SECONDS 1

static bool has_share(const struct i2rs_rib *rib, const struct i2rs_owner *owner)
{
	const struct i2rs_holding *holding = i2rs_rib_holding(rib, owner);

	return rib->owner == owner || (holding && holding->objects);
}

/* The RIB in hand unless it is gone, else the next in which the client has anything. */
static struct i2rs_rib *next_rib(struct i2rs_client *client, bool done)
{
	struct i2rs_expiry *expiry = &client->expiry;
	struct i2rs_rib *rib = done ? NULL : i2rs_rib_find(i2rs, expiry->rib, NULL);

	if (rib)
		return rib;

	rib = i2rs_rib_after(i2rs, expiry->rib);
	while (rib && !has_share(rib, client->owner))
		rib = i2rs_rib_after(i2rs, rib->name);
	if (rib) {
		strlcpy(expiry->rib, rib->name, sizeof(expiry->rib));
		expiry->pass = (struct i2rs_pass){};
		i2rs_trace_begin(&expiry->started);
	}
	return rib;
}

static void finish_rib(struct i2rs_client *client, struct i2rs_rib *rib)
{
	const struct i2rs_expiry *expiry = &client->expiry;
	struct i2rs_error error;

	zlog_notice("Client %pSQq has expired: removed %zu routes and %zu nexthops from RIB %pSQq",
		    client->owner->name, expiry->pass.routes, expiry->pass.nexthops, rib->name);
	i2rs_trace_end(&(struct i2rs_trace){
		.started = expiry->started,
		.owner = client->owner,
		.operation = "expire",
		.rib = rib->name,
		.successes = expiry->pass.routes + expiry->pass.nexthops,
	});

	if (rib->owner == client->owner && !i2rs_routes_count(&rib->routes) &&
	    !i2rs_nexthop_ids_count(&rib->nexthop_ids) && i2rs_rib_delete(rib, rib->owner, &error))
		i2rs_rib_drain(rib, 1);
}

/* False when nothing is left to do. */
static bool step(struct i2rs_client *client, struct i2rs_rib *rib)
{
	struct i2rs_pass *pass = &client->expiry.pass;
	size_t before = pass->routes;
	bool done = i2rs_pass_step(pass, I2RS_PASS_REMOVE_ALL, rib, client->owner,
				   I2RS_STEP_ROUTES);

	client->counters[I2RS_COUNTER_EXPIRED_ROUTES] += pass->routes - before;
	if (!done)
		return true;
	finish_rib(client, rib);
	return next_rib(client, true);
}

static void expire(struct event *event)
{
	struct i2rs_client *client = EVENT_ARG(event);
	struct i2rs_rib *rib = next_rib(client, false);
	struct i2rs_error error;

	if (rib && !i2rs_config_admits(rib->name, &error))
		event_add_timer(i2rs_master, expire, client, RETRY_SECONDS, &client->expiry.timer);
	else if (rib && step(client, rib))
		event_add_timer(i2rs_master, expire, client, 0, &client->expiry.timer);
}

void i2rs_expiry_restart(struct i2rs_client *client)
{
	struct i2rs_expiry *expiry = &client->expiry;

	event_cancel(&expiry->timer);
	expiry->rib[0] = '\0';
	if (expiry->seconds && !client->connections)
		event_add_timer(i2rs_master, expire, client, expiry->seconds, &expiry->timer);
}

long i2rs_expiry_remaining(const struct i2rs_client *client)
{
	return client->expiry.timer ? (long)event_timer_remain_second(client->expiry.timer) : -1;
}
