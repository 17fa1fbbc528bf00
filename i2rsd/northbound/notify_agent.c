// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * agent-start, agent-stop and preempted.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/client.h"
#include "i2rsd/northbound/notify_agent.h"

struct run_event {
	struct i2rs_event event;
	uint32_t boot_count;
};

struct preempted_event {
	struct i2rs_personal_event personal;
	/* The leaf that names the object, or NULL for the RIB. */
	const char *leaf;
	uint64_t number;
	uint32_t winner_priority;
	/* darr strings */
	char *loser, *winner;
};

/* Set before any other pthread reads it. */
static struct timeval start_time;

static void describe_run(struct lyd_node *node, uint32_t boot_count)
{
	char text[I2RS_TIME_STRLEN];

	i2rs_tree_set_number(node, "boot-count", boot_count);
	i2rs_tree_set(node, "start-time", i2rs_time_str(&start_time, text));
}

void i2rs_agent_describe(struct lyd_node *node)
{
	describe_run(node, i2rs->boot_count);
}

static struct lyd_node *render_run(const struct nb_service_event *base)
{
	struct lyd_node *node = i2rs_tree_new(base->type->path + 1);

	describe_run(node, ((const struct run_event *)base)->boot_count);
	return node;
}

static const struct nb_event_type start_type = {
	.path = "/" I2RS_FRR ":agent-start",
	.render = render_run,
	.free = i2rs_event_free,
};

static const struct nb_event_type stop_type = {
	.path = "/" I2RS_FRR ":agent-stop",
	.render = render_run,
	.free = i2rs_event_free,
};

static struct nb_service_event *run_event_new(const struct nb_event_type *type)
{
	struct run_event *event = i2rs_event_new(type, sizeof(*event), "");

	event->boot_count = i2rs->boot_count;
	return &event->event.base;
}

void i2rs_agent_greet(const struct nb_peer *peer)
{
	if (i2rs)
		nb_service_notify_peer(peer, run_event_new(&start_type));
}

void i2rs_agent_stop(void)
{
	nb_service_notify(run_event_new(&stop_type));
}

static struct lyd_node *render_preempted(const struct nb_service_event *base)
{
	const struct preempted_event *event = (const struct preempted_event *)base;
	struct lyd_node *node = i2rs_tree_new(base->type->path + 1);

	i2rs_tree_set(node, "rib-name", event->personal.event.rib);
	if (event->leaf)
		i2rs_tree_set_number(node, event->leaf, event->number);
	i2rs_tree_set(node, "loser", event->loser);
	i2rs_tree_set(node, "winner", event->winner);
	i2rs_tree_set_number(node, "winner-priority", event->winner_priority);
	return node;
}

static void free_preempted(struct nb_service_event *base)
{
	struct preempted_event *event = (struct preempted_event *)base;

	darr_free(event->loser);
	darr_free(event->winner);
	i2rs_event_free(base);
}

const struct nb_event_type i2rs_preempted_type = {
	.path = "/" I2RS_FRR ":preempted",
	.render = render_preempted,
	.free = free_preempted,
};

static void preempted(const struct i2rs_owner *loser, const struct i2rs_owner *winner,
		      const struct i2rs_rib *rib, const struct i2rs_route *route,
		      const struct i2rs_nexthop *nexthop)
{
	struct preempted_event *event;

	i2rs_client_of(loser)->counters[I2RS_COUNTER_PREEMPTIONS]++;
	if (!nb_service_listening(&i2rs_preempted_type))
		return;

	event = i2rs_event_new(&i2rs_preempted_type, sizeof(*event), rib->name);
	event->personal.owner = loser;
	event->loser = darr_strdup(loser->name);
	event->winner = darr_strdup(winner->name);
	event->winner_priority = winner->priority;
	if (route || nexthop) {
		event->leaf = route ? "route-index" : "nexthop-id";
		event->number = route ? route->index : nexthop->id;
	}
	nb_service_notify(&event->personal.event.base);
}

static const struct i2rs_observer observer = {
	.preempted = preempted,
};

void i2rs_agent_init(void)
{
	gettimeofday(&start_time, NULL);
	i2rs_instance_observe(i2rs, &observer);
}
