// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The plugins' side of northbound_service.h: finding the daemon's service, and
 * subscribing to notifications. Main pthread only, unless it says otherwise.
 */
#ifndef _FRR_NORTHBOUND_PLUGIN_H_
#define _FRR_NORTHBOUND_PLUGIN_H_

#include "northbound_service.h"

#ifdef __cplusplus
extern "C" {
#endif

struct lysc_node;
struct nb_subscriber;

/* The daemon's service, or NULL. This and the next two may run on any pthread. */
extern const struct nb_service *nb_service_get(void);

extern bool nb_service_owns_module(const char *name);

/* Whether the node's top-level ancestor is in one of the service's modules. */
extern bool nb_service_owns(const struct lysc_node *snode);

/* The service's optional callbacks, with their defaults. */
extern bool nb_service_authorize(const struct nb_peer *peer, enum nb_access access, char *errmsg,
				 size_t errmsg_len);
extern void nb_service_presence(const struct nb_peer *peer, bool connected);

/* Set what nb_service_peer() returns. */
extern void nb_service_set_peer(const struct nb_peer *peer);

struct nb_subscription {
	/* Unique to this subscription, and must outlive it. */
	const struct nb_peer *peer;
	/* Schema paths of notifications, ending with NULL; NULL for all. Copied. */
	const char *const *paths;
	/*
	 * Also deliver what the daemon sends with nb_notification_send() and
	 * nb_notification_tree_send(). Not for a plugin that has its own hook there.
	 */
	bool plain_notifications;
	/*
	 * Use nb_event_ref() to keep the event. It may call nb_subscriber_del(),
	 * for its own subscriber only.
	 */
	void (*deliver)(void *arg, struct nb_service_event *event);
	void *arg;
};

/* Events flow from now on. Follow it with nb_subscriber_announce(). */
extern struct nb_subscriber *nb_subscriber_add(const struct nb_subscription *subscription);

/* Tell the service, which may deliver some first events at once. */
extern void nb_subscriber_announce(struct nb_subscriber *subscriber);

extern void nb_subscriber_del(struct nb_subscriber *subscriber);

/* These two may run on any pthread. */
extern struct nb_service_event *nb_event_ref(struct nb_service_event *event);
extern void nb_event_unref(struct nb_service_event *event);

#ifdef __cplusplus
}
#endif

#endif /* _FRR_NORTHBOUND_PLUGIN_H_ */
