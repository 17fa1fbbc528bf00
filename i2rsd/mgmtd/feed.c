// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Notifications for mgmtd.
 *
 * mgmtd tells us the path prefixes that its clients have selected. We subscribe
 * to just the notifications that those cover, so without a listener none is even
 * made. Events wait unrendered, and are sent in slices at mgmtd's pace.
 */
#include <zebra.h>

#include "lib/frrstr.h"

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/mgmtd/backend.h"

/* About a hundred bytes each. */
#define QUEUE_MAX 1048576
#define SLICE_EVENTS 128
#define CONGESTION_MS 10

/* darr of darr strings. */
static const char **selectors;
static struct nb_subscriber *subscriber;
/* Two darrs: the events being sent, from position on, and those that came since. */
static struct nb_service_event **sending, **waiting;
static size_t position;
static uint64_t dropped;
static struct event *t_send;

static void send_event(const struct nb_service_event *event)
{
	struct mgmt_msg_notify_data *message =
		mgmt_msg_native_alloc_msg(struct mgmt_msg_notify_data, 0, MTYPE_MSG_NATIVE_NOTIFY);
	struct lyd_node *tree = event->type->render(event);

	message->code = MGMT_MSG_CODE_NOTIFY;
	message->result_type = LYD_JSON;
	message->op = NOTIFY_OP_NOTIFICATION;
	mgmt_msg_native_xpath_encode(message, event->type->path);
	i2rs_backend_send(NULL, message, tree, LYD_JSON, LYD_PRINT_SHRINK);
	lyd_free_all(tree);
}

/* The oldest event, or NULL. */
static struct nb_service_event *pop(void)
{
	if (position == darr_len(sending)) {
		darr_free(sending);
		sending = waiting;
		waiting = NULL;
		position = 0;
	}
	return position < darr_len(sending) ? sending[position++] : NULL;
}

static void send_slice(struct event *unused)
{
	if (i2rs_backend_congested()) {
		event_add_timer_msec(i2rs_master, send_slice, NULL, CONGESTION_MS, &t_send);
		return;
	}

	for (int i = 0; i < SLICE_EVENTS; i++) {
		struct nb_service_event *event = pop();

		if (!event) {
			dropped = 0;
			return;
		}
		send_event(event);
		nb_event_unref(event);
	}
	event_add_event(i2rs_master, send_slice, NULL, 0, &t_send);
}

static void deliver(void *arg, struct nb_service_event *event)
{
	if (darr_len(sending) - position + darr_len(waiting) < QUEUE_MAX)
		*darr_append(waiting) = nb_event_ref(event);
	else if (!dropped++)
		flog_warn(EC_I2RS_MGMTD_BEHIND,
			  "mgmtd is %u notifications behind; its clients miss further ones",
			  QUEUE_MAX);
	event_add_event(i2rs_master, send_slice, NULL, 0, &t_send);
}

static bool is_selected(const char *path)
{
	const char **selector;

	darr_foreach_p (selectors, selector)
		if (frrstr_startswith(path, *selector))
			return true;
	return false;
}

/* A darr of the selected notifications. */
static const char **selected_paths(void)
{
	const char **paths = NULL;

	for (const char *const *name = nb_service_get()->modules; *name; name++) {
		const struct lys_module *module = ly_ctx_get_module_implemented(ly_native_ctx,
										*name);
		const struct lysc_node_notif *notification;

		LY_LIST_FOR (module->compiled->notifs, notification) {
			const struct nb_node *node = notification->priv;

			if (node && is_selected(node->xpath))
				*darr_append(paths) = node->xpath;
		}
	}
	return paths;
}

static void drop_queue(void)
{
	struct nb_service_event *event;

	event_cancel(&t_send);
	while ((event = pop()))
		nb_event_unref(event);
	dropped = 0;
}

void i2rs_backend_select(const char **more, bool replace)
{
	struct nb_subscription subscription = { .peer = &i2rs_backend_peer, .deliver = deliver };
	const char **selector, **paths;
	bool begun = subscriber;

	if (replace)
		darr_free_free(selectors);
	darr_foreach_p (more, selector)
		*darr_append(selectors) = *selector;
	darr_free(more);

	if (subscriber)
		nb_subscriber_del(subscriber);
	subscriber = NULL;

	paths = selected_paths();
	if (!paths) {
		drop_queue();
		return;
	}

	*darr_append(paths) = NULL;
	subscription.paths = paths;
	subscriber = nb_subscriber_add(&subscription);
	darr_free(paths);
	if (!begun)
		nb_subscriber_announce(subscriber);
}
