// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Making trace records, and the configuration that switches them on.
 */
#include <zebra.h>

#include "i2rsd/northbound/trace.h"
#include "i2rsd/rib/bounds.h"
#include "vtysh/i2rs_config.h"

struct trace_event {
	struct i2rs_personal_event personal;
	uint64_t id;
	struct timeval started, ended;
	uint32_t priority;
	size_t successes, failures;
	/* 0 for none. */
	uint32_t code;
	/* darr strings, of which the last three may be NULL. */
	char *client, *operation, *secondary, *address, *message;
};

static bool to_log, to_subscribers;
static uint64_t last_id;

static void set_if_given(struct lyd_node *node, const char *leaf, const char *value)
{
	if (value && value[0])
		i2rs_tree_set(node, leaf, value);
}

static struct lyd_node *render(const struct nb_service_event *base)
{
	const struct trace_event *event = (const struct trace_event *)base;
	struct lyd_node *node = i2rs_tree_new(base->type->path + 1);
	char text[I2RS_TIME_STRLEN];

	i2rs_tree_set_number(node, "event-id", event->id);
	i2rs_tree_set(node, "start-time", i2rs_time_str(&event->started, text));
	i2rs_tree_set(node, "end-time", i2rs_time_str(&event->ended, text));
	i2rs_tree_set(node, "client", event->client);
	i2rs_tree_set_number(node, "priority", event->priority);
	set_if_given(node, "secondary-identity", event->secondary);
	set_if_given(node, "address", event->address);
	i2rs_tree_set(node, "operation", event->operation);
	set_if_given(node, "rib-name", event->personal.event.rib);
	i2rs_tree_set_number(node, "success-count", event->successes);
	i2rs_tree_set_number(node, "failed-count", event->failures);
	if (event->code)
		i2rs_tree_set_number(node, "error-code", event->code);
	set_if_given(node, "error-message", event->message);
	return node;
}

static void free_event(struct nb_service_event *base)
{
	struct trace_event *event = (struct trace_event *)base;

	darr_free(event->client);
	darr_free(event->operation);
	darr_free(event->secondary);
	darr_free(event->address);
	darr_free(event->message);
	i2rs_event_free(base);
}

const struct nb_event_type i2rs_trace_type = {
	.path = "/" I2RS_FRR ":trace",
	.render = render,
	.free = free_event,
};

static char *copy(const char *text)
{
	return text ? darr_strdup(text) : NULL;
}

static struct trace_event *event_new(const struct i2rs_trace *trace)
{
	/* A name that no RIB could have may be as long as a request. */
	bool named = trace->rib && strnlen(trace->rib, I2RS_NAME_MAX + 1) <= I2RS_NAME_MAX;
	struct trace_event *event;

	event = i2rs_event_new(&i2rs_trace_type, sizeof(*event), named ? trace->rib : "");
	event->personal.owner = trace->owner;
	event->id = ++last_id;
	event->started = trace->started;
	gettimeofday(&event->ended, NULL);
	event->client = copy(trace->owner->name);
	event->priority = trace->owner->priority;
	event->operation = copy(trace->operation);
	event->successes = trace->successes;
	event->failures = trace->failures;
	if (trace->peer) {
		event->secondary = copy(trace->peer->secondary);
		event->address = copy(trace->peer->address);
	}
	if (trace->error) {
		event->code = trace->error->code;
		event->message = copy(trace->error->message);
	}
	return event;
}

static const char *or_empty(const char *text)
{
	return text ? text : "";
}

static void log_event(const struct trace_event *event)
{
	char started[I2RS_TIME_STRLEN], ended[I2RS_TIME_STRLEN];

	zlog_info(
		"trace: event-id=%" PRIu64
		" start-time=%s end-time=%s client=%pSQq priority=%u secondary-identity=%pSQq address=%pSQq operation=%s rib-name=%pSQq success-count=%zu failed-count=%zu error-code=%u error-message=%pSQq",
		event->id, i2rs_time_str(&event->started, started),
		i2rs_time_str(&event->ended, ended), event->client, event->priority,
		or_empty(event->secondary), or_empty(event->address), event->operation,
		event->personal.event.rib, event->successes, event->failures, event->code,
		or_empty(event->message));
}

void i2rs_trace_begin(struct timeval *started)
{
	if (to_log || to_subscribers)
		gettimeofday(started, NULL);
	else
		timerclear(started);
}

void i2rs_trace_end(const struct i2rs_trace *trace)
{
	struct trace_event *event;

	if (!timerisset(&trace->started))
		return;

	event = event_new(trace);
	if (to_log)
		log_event(event);
	if (to_subscribers)
		nb_service_notify(&event->personal.event.base);
	else
		free_event(&event->personal.event.base);
}

static void apply(struct i2rs_change *change)
{
	const struct lyd_node *output;

	to_log = to_subscribers = false;
	LY_LIST_FOR (lyd_child(change->after), output) {
		if (!strcmp(lyd_get_value(output), "log"))
			to_log = true;
		else
			to_subscribers = true;
	}
}

const struct i2rs_config_section i2rs_trace_config = {
	.path = I2RS_TRACE,
	.apply = apply,
	.print = i2rs_cli_print_trace,
};
