// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Where a daemon's northbound service and the plugins that carry it meet.
 *
 * It holds the one service and the list of subscribers. An event is counted,
 * not copied: each subscriber that wants it keeps a reference until it has
 * rendered it, and the last one frees it, on whichever pthread that happens.
 */
#include <zebra.h>

#include "memory.h"
#include "northbound.h"
#include "northbound_denial.h"
#include "northbound_plugin.h"
#include "typesafe.h"

DEFINE_MTYPE_STATIC(LIB, NB_SUBSCRIBER, "Northbound subscriber");
DEFINE_MTYPE_STATIC(LIB, NB_TREE_EVENT, "Northbound queued notification");

PREDECL_DLIST(subscribers);

struct nb_subscriber {
	struct subscribers_item item;
	/* Its paths are not used: the copy below is. */
	struct nb_subscription subscription;
	size_t path_count;
	char *paths[];
};

DECLARE_DLIST(subscribers, struct nb_subscriber, item);

/* A plain notification, which arrives as a tree, dressed as an event. */
struct tree_event {
	struct nb_service_event event;
	struct nb_event_type type;
	struct lyd_node *tree;
	char path[];
};

static const struct nb_service *the_service;
static const struct nb_peer *current_peer;
static bool current_peer_denied;
static struct subscribers_head subscribers = INIT_DLIST(subscribers);
static size_t plain_subscriber_count;

void nb_service_register(const struct nb_service *service)
{
	assert(!the_service);
	the_service = service;
}

const struct nb_service *nb_service_get(void)
{
	return the_service;
}

bool nb_service_owns_module(const char *name)
{
	if (!the_service)
		return false;
	for (const char *const *module = the_service->modules; *module; module++)
		if (strmatch(*module, name))
			return true;
	return false;
}

bool nb_service_owns(const struct lysc_node *snode)
{
	while (snode->parent)
		snode = snode->parent;
	return nb_service_owns_module(snode->module->name);
}

bool nb_service_authorize(const struct nb_peer *peer, enum nb_access access, char *errmsg,
			  size_t errmsg_len)
{
	return !the_service || !the_service->authorize ||
	       the_service->authorize(peer, access, errmsg, errmsg_len);
}

void nb_service_presence(const struct nb_peer *peer, bool connected)
{
	if (the_service && the_service->presence)
		the_service->presence(peer, connected);
}

const struct nb_peer *nb_service_peer(void)
{
	return current_peer;
}

void nb_service_set_peer(const struct nb_peer *peer)
{
	current_peer = peer;
	current_peer_denied = false;
}

void nb_service_deny(void)
{
	current_peer_denied = true;
}

bool nb_service_denied(void)
{
	return current_peer_denied;
}

/* The count is a plain integer because C++ shares the structure. */
struct nb_service_event *nb_event_ref(struct nb_service_event *event)
{
	__atomic_add_fetch(&event->refs, 1, __ATOMIC_RELAXED);
	return event;
}

void nb_event_unref(struct nb_service_event *event)
{
	if (__atomic_sub_fetch(&event->refs, 1, __ATOMIC_ACQ_REL) == 0)
		event->type->free(event);
}

static bool subscriber_wants(const struct nb_subscriber *subscriber, const char *path)
{
	for (size_t i = 0; i < subscriber->path_count; i++)
		if (strmatch(subscriber->paths[i], path))
			return true;
	return !subscriber->subscription.paths;
}

bool nb_service_listening(const struct nb_event_type *type)
{
	struct nb_subscriber *subscriber;

	frr_each (subscribers, &subscribers, subscriber)
		if (subscriber_wants(subscriber, type->path))
			return true;
	return false;
}

static void event_begin(struct nb_service_event *event)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	event->time_ns = now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
	event->refs = 1;
}

/* Offer the event to the subscription of one peer, or with NULL to all. */
static void service_notify(const struct nb_peer *only, struct nb_service_event *event)
{
	struct nb_subscriber *subscriber;

	event_begin(event);
	frr_each_safe (subscribers, &subscribers, subscriber) {
		const struct nb_subscription *sub = &subscriber->subscription;

		if ((only && sub->peer != only) || !subscriber_wants(subscriber, event->type->path))
			continue;
		if (!the_service || !the_service->may_see || the_service->may_see(sub->peer, event))
			sub->deliver(sub->arg, event);
	}
	nb_event_unref(event);
}

void nb_service_notify(struct nb_service_event *event)
{
	service_notify(NULL, event);
}

void nb_service_notify_peer(const struct nb_peer *peer, struct nb_service_event *event)
{
	service_notify(peer, event);
}

static struct lyd_node *tree_event_render(const struct nb_service_event *event)
{
	const struct tree_event *tree_event = (const struct tree_event *)event;
	struct lyd_node *copy = NULL;

	lyd_dup_single(tree_event->tree, NULL, LYD_DUP_RECURSIVE, &copy);
	return copy;
}

static void tree_event_free(struct nb_service_event *event)
{
	struct tree_event *tree_event = (struct tree_event *)event;

	lyd_free_all(tree_event->tree);
	XFREE(MTYPE_NB_TREE_EVENT, tree_event);
}

static struct nb_service_event *tree_event_new(const struct lysc_node *snode,
					       const struct lyd_node *tree)
{
	struct tree_event *tree_event;
	char path[XPATH_MAXLEN];

	lysc_path(snode, LYSC_PATH_DATA, path, sizeof(path));
	tree_event = XCALLOC(MTYPE_NB_TREE_EVENT, sizeof(*tree_event) + strlen(path) + 1);
	memcpy(tree_event->path, path, strlen(path));
	tree_event->type.path = tree_event->path;
	tree_event->type.render = tree_event_render;
	tree_event->type.free = tree_event_free;
	tree_event->event.type = &tree_event->type;
	while (lyd_parent(tree))
		tree = lyd_parent(tree);
	lyd_dup_single(tree, NULL, LYD_DUP_RECURSIVE, &tree_event->tree);
	return &tree_event->event;
}

/* may_see() knows only the service's own events, so these go by the right to read. */
static int plain_notify(const char *xpath, const struct lyd_node *tree)
{
	const struct lysc_node *snode = lys_find_path(LYD_CTX(tree), NULL, xpath, 0);
	struct nb_subscriber *subscriber;
	struct nb_service_event *event;
	char errmsg[256];

	if (!snode)
		return NB_ERR_NOT_FOUND;

	event = tree_event_new(snode, tree);
	event_begin(event);
	frr_each_safe (subscribers, &subscribers, subscriber) {
		const struct nb_subscription *sub = &subscriber->subscription;

		if (sub->plain_notifications && subscriber_wants(subscriber, event->type->path) &&
		    nb_service_authorize(sub->peer, NB_ACCESS_READ_CONFIG, errmsg, sizeof(errmsg)))
			sub->deliver(sub->arg, event);
	}
	nb_event_unref(event);
	return NB_OK;
}

static int plain_notify_hook(const char *xpath, const struct lyd_node *tree)
{
	return plain_subscriber_count ? plain_notify(xpath, tree) : NB_OK;
}

struct nb_subscriber *nb_subscriber_add(const struct nb_subscription *subscription)
{
	/* Registered for good: a subscriber may go away while the hook is being called. */
	static bool hooked;
	struct nb_subscriber *subscriber;
	size_t count = 0;

	while (subscription->paths && subscription->paths[count])
		count++;
	subscriber = XCALLOC(MTYPE_NB_SUBSCRIBER, sizeof(*subscriber) + count * sizeof(char *));
	subscriber->subscription = *subscription;
	subscriber->path_count = count;
	for (size_t i = 0; i < count; i++)
		subscriber->paths[i] = XSTRDUP(MTYPE_NB_SUBSCRIBER, subscription->paths[i]);
	subscribers_add_tail(&subscribers, subscriber);

	plain_subscriber_count += subscription->plain_notifications;
	if (plain_subscriber_count && !hooked) {
		hook_register(nb_notification_tree_send, plain_notify_hook);
		hooked = true;
	}
	return subscriber;
}

void nb_subscriber_announce(struct nb_subscriber *subscriber)
{
	if (the_service && the_service->subscribed)
		the_service->subscribed(subscriber->subscription.peer);
}

void nb_subscriber_del(struct nb_subscriber *subscriber)
{
	subscribers_del(&subscribers, subscriber);
	plain_subscriber_count -= subscriber->subscription.plain_notifications;
	for (size_t i = 0; i < subscriber->path_count; i++)
		XFREE(MTYPE_NB_SUBSCRIBER, subscriber->paths[i]);
	XFREE(MTYPE_NB_SUBSCRIBER, subscriber);
}
