// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The contract between a daemon that serves large data sets and the northbound
 * plugins that carry them.
 *
 * The plain northbound callbacks answer at once, with one tree, to nobody in
 * particular. A daemon that registers a struct nb_service can answer later, in
 * pages, and knows who is asking. A daemon that registers none is served as
 * before. Everything here runs on the main pthread unless it says otherwise.
 */
#ifndef _FRR_NORTHBOUND_SERVICE_H_
#define _FRR_NORTHBOUND_SERVICE_H_

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct lyd_node;

enum nb_transport {
	/* vtysh and mgmtd: the operator, who has every right. */
	NB_TRANSPORT_OPERATOR,
	/* TCP without TLS, which proves no identity. */
	NB_TRANSPORT_PLAIN,
	NB_TRANSPORT_UNIX,
	NB_TRANSPORT_TLS,
};

/* Who is asking. The strings live as long as the call, read or subscription. */
struct nb_peer {
	enum nb_transport transport;
	/* The certificate's name or the Unix user; NULL if there is neither. */
	const char *identity;
	/* On whose behalf the peer says that it acts, or NULL. Never verified. */
	const char *secondary;
	const char *address;
};

enum nb_status {
	NB_STATUS_OK,
	NB_STATUS_INVALID,
	NB_STATUS_NOT_FOUND,
	NB_STATUS_DENIED,
	NB_STATUS_EXHAUSTED,
	NB_STATUS_UNAVAILABLE,
	NB_STATUS_INTERNAL,
};

enum nb_access {
	/* Any call at all. */
	NB_ACCESS_USE,
	/* Read configuration, or state that the service does not supply itself. */
	NB_ACCESS_READ_CONFIG,
	/* Use candidates, locks and commits, or RPCs that the service does not own. */
	NB_ACCESS_WRITE_CONFIG,
};

/* One RPC or action in progress. The caller owns all of it. */
struct nb_call {
	const struct nb_peer *peer;
	/*
	 * The operation's node, parsed but not validated, so that one bad entry
	 * need not fail a batch. A leaf whose value does not fit its type is an
	 * opaque node, as is a list entry with a bad or missing key. Unknown
	 * nodes have been refused.
	 */
	const struct lyd_node *input;
	/* The operation's node, for the service to fill. */
	struct lyd_node *output;
	/* Called exactly once, perhaps before execute() returns. */
	void (*done)(struct nb_call *call, enum nb_status status, const char *message);
};

/* One read of state in progress. The caller owns all of it but cursor. */
struct nb_read {
	const struct nb_peer *peer;
	/* What to read; "/" is everything. */
	const char *xpath;
	/*
	 * Answers one read_page(), perhaps before that returns. The callee owns
	 * page, a top-level sibling list that is valid by itself and prints as
	 * well under 4 MiB. It may be NULL, also when there is more to come. A
	 * status other than OK ends the read.
	 */
	void (*page)(struct nb_read *read, struct lyd_node *page, bool more, enum nb_status status,
		     const char *message);
	/* The service's own; NULL before the first page. */
	void *cursor;
};

/*
 * A notification that has not been rendered. The daemon puts this at the start
 * of a small immutable record. Subscribers queue the record and render it when
 * their client can take it, so a slow one costs little memory and no main-loop
 * time.
 */
struct nb_service_event {
	const struct nb_event_type *type;
	/* The rest belongs to nb_service_notify(). */
	int64_t time_ns;
	unsigned int refs;
};

#define NB_EVENT_LEAVES 2

/* A leaf whose name is unique in its notification, and whose value is a JSON string as it is. */
struct nb_event_leaf {
	const char *name;
	char value[64];
};

struct nb_event_type {
	/* The notification's schema path, such as "/module:name". */
	const char *path;
	/* These may run on any pthread. */
	struct lyd_node *(*render)(const struct nb_service_event *event);
	void (*free)(struct nb_service_event *event);
	/*
	 * Optional. If event is like the one before but for these leaves, fill them
	 * in and return true. Editing the text of that one is far cheaper than a tree.
	 */
	bool (*like)(const struct nb_service_event *event, const struct nb_service_event *before,
		     struct nb_event_leaf leaves[NB_EVENT_LEAVES]);
};

struct nb_service {
	/* The modules whose RPCs, actions and state it serves; ends with NULL. */
	const char *const *modules;

	void (*execute)(struct nb_call *call);

	/* Produce the next page of everything in force, configured or not. */
	void (*read_page)(struct nb_read *read);
	/* Ends every read that was begun. No page follows, even if one was due. */
	void (*read_end)(struct nb_read *read);

	/* The rest is optional. Without them everyone may do and see everything. */
	bool (*authorize)(const struct nb_peer *peer, enum nb_access access, char *errmsg,
			  size_t errmsg_len);
	bool (*may_see)(const struct nb_peer *peer, const struct nb_service_event *event);
	/* A connection has made its first call, or has closed after making one. */
	void (*presence)(const struct nb_peer *peer, bool connected);
	/* A subscription has begun: a chance for nb_service_notify_peer(). */
	void (*subscribed)(const struct nb_peer *peer);
};

/*
 * Call between frr_init() and frr_config_fork(), so that a listener that cannot
 * be opened stops the daemon before it detaches. frr_early_fini() ends the reads
 * in progress; frr_fini() sends what is queued, and reports no departures.
 */
extern void nb_service_register(const struct nb_service *service);

/* In a configuration callback, the peer whose commit this is; NULL for the operator. */
extern const struct nb_peer *nb_service_peer(void);

/* Whether anyone has subscribed to this type. Cheap enough to ask for each event. */
extern bool nb_service_listening(const struct nb_event_type *type);

/* Queue the event for each subscriber that wants and may see it. Takes the event. */
extern void nb_service_notify(struct nb_service_event *event);

/* The same, only for the subscription whose peer was passed to subscribed(). */
extern void nb_service_notify_peer(const struct nb_peer *peer, struct nb_service_event *event);

#ifdef __cplusplus
}
#endif

#endif /* _FRR_NORTHBOUND_SERVICE_H_ */
