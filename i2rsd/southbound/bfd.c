// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BFD sessions. bfdd counts a session once for each daemon, so nexthops with
 * the same peer must share one here, or the first to leave would end it for all.
 */
#include <zebra.h>

#include "lib/bfd.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/bfd.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/watch.h"
#include "i2rsd/southbound/watch.h"

DEFINE_MTYPE_STATIC(I2RSD, BFD_SESSION, "BFD session");

#define SINGLE_HOP 1
#define MULTI_HOP 254

PREDECL_RBTREE_UNIQ(sessions);

struct session_key {
	vrf_id_t vrf_id;
	bool multihop;
	struct ipaddr peer;
	struct ipaddr source;
	char ifname[IFNAMSIZ];
};

struct session {
	struct sessions_item item;
	struct i2rs_topic topic;
	struct session_key key;
	struct bfd_session_params *params;
	bool up;
};

static int session_cmp(const struct session *a, const struct session *b)
{
	const struct session_key *x = &a->key, *y = &b->key;
	int order = ipaddr_cmp(&x->peer, &y->peer);

	if (!order)
		order = ipaddr_cmp(&x->source, &y->source);
	if (!order)
		order = strcmp(x->ifname, y->ifname);
	if (!order)
		order = numcmp(x->vrf_id, y->vrf_id);
	return order ? order : numcmp(x->multihop, y->multihop);
}

DECLARE_RBTREE_UNIQ(sessions, struct session, item, session_cmp);

static struct sessions_head sessions = INIT_RBTREE_UNIQ(sessions);

static struct session_key key_of(const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_content *content = &nexthop->content;
	struct session_key key = {
		.vrf_id = nexthop->rib->table->vrf->id,
		.multihop = content->fields.value[I2RS_FIELD_MULTIHOP],
		.peer = content->address,
		.source = content->source,
	};

	strlcpy(key.ifname, content->ifname, sizeof(key.ifname));
	return key;
}

static bool picks_own_source(const struct session_key *key)
{
	return key->multihop && key->source.ipa_type == IPADDR_NONE;
}

static void session_changed(struct bfd_session_params *params,
			    const struct bfd_session_status *status, void *arg)
{
	struct session *session = arg;

	/* An administrative shutdown says nothing about the path (RFC 5882). */
	if (status->state != BSS_UP && status->state != BSS_DOWN)
		return;

	session->up = status->state == BSS_UP;
	DEBUGD(&i2rs_debug_nexthop, "BFD session to %pIA is %s", &session->key.peer,
	       session->up ? "up" : "down");
	i2rs_topic_tell(&session->topic, i2rs_nexthop_touch);
}

static void session_free(struct i2rs_topic *topic)
{
	struct session *session = container_of(topic, struct session, topic);

	bfd_sess_free(&session->params);
	sessions_del(&sessions, session);
	XFREE(MTYPE_BFD_SESSION, session);
}

static struct session *session_new(const struct session_key *key)
{
	struct session *session = XCALLOC(MTYPE_BFD_SESSION, sizeof(*session));
	struct bfd_session_params *params = bfd_sess_new(session_changed, session);
	bool has_source = key->source.ipa_type != IPADDR_NONE;

	if (IS_IPADDR_V4(&key->peer))
		bfd_sess_set_ipv4_addrs(params, has_source ? &key->source.ipaddr_v4 : NULL,
					&key->peer.ipaddr_v4);
	else
		bfd_sess_set_ipv6_addrs(params, has_source ? &key->source.ipaddr_v6 : NULL,
					&key->peer.ipaddr_v6);
	bfd_sess_set_vrf(params, key->vrf_id);
	bfd_sess_set_interface(params, key->ifname[0] ? key->ifname : NULL);
	bfd_sess_set_hop_count(params, key->multihop ? MULTI_HOP : SINGLE_HOP);
	bfd_sess_set_auto_source(params, picks_own_source(key));
	bfd_sess_install(params);
	/* libfrr picks the source from the next word of nexthop tracking. */
	if (picks_own_source(key))
		i2rs_gateway_renew(key->vrf_id, &key->peer);

	session->key = *key;
	session->params = params;
	i2rs_topic_init(&session->topic, session_free);
	sessions_add(&sessions, session);
	return session;
}

static const char *profile_of(const struct session *session)
{
	const char *profile = bfd_sess_profile(session->params);

	return profile ? profile : "";
}

bool i2rs_bfd_watch(struct i2rs_nexthop *nexthop)
{
	struct session wanted = { .key = key_of(nexthop) };
	struct session *session = sessions_find(&sessions, &wanted);
	const char *profile = nexthop->content.name;

	if (!session)
		session = session_new(&wanted.key);
	if (strcmp(profile, profile_of(session)) != 0) {
		bfd_sess_set_profile(session->params, profile[0] ? profile : NULL);
		bfd_sess_install(session->params);
	}

	i2rs_watch(nexthop, &session->topic);
	return session->up;
}

bool i2rs_bfd_all_up(void)
{
	const struct session *session;

	frr_each (sessions_const, &sessions, session)
		if (!session->up)
			return false;
	return true;
}

/* A trial has no sessions, but it has every nexthop that would have one. */
static const char *rival_in_trial(const struct i2rs_nexthop *nexthop)
{
	struct session wanted = { .key = key_of(nexthop) }, rival;
	const struct i2rs_nexthop *other;
	const struct i2rs_rib *rib;

	frr_each (i2rs_ribs_const, &nexthop->rib->instance->ribs, rib) {
		if (rib->table->vrf != nexthop->rib->table->vrf)
			continue;
		frr_each (i2rs_nexthops_const, &rib->nexthops, other) {
			if (!other->content.fields.value[I2RS_FIELD_BFD] ||
			    !strcmp(other->content.name, nexthop->content.name))
				continue;
			rival.key = key_of(other);
			if (!session_cmp(&wanted, &rival))
				return other->content.name;
		}
	}
	return NULL;
}

/* The profile with which another nexthop uses the same session, if it is a different one. */
static const char *rival_profile(const struct i2rs_nexthop *nexthop)
{
	struct session wanted = { .key = key_of(nexthop) };
	const struct session *session = sessions_find(&sessions, &wanted);

	if (nexthop->rib->instance->trial)
		return rival_in_trial(nexthop);
	if (nexthop->rib->table->vrf->present && session &&
	    strcmp(nexthop->content.name, profile_of(session)) != 0 &&
	    i2rs_topic_has_others(&session->topic, nexthop))
		return profile_of(session);
	return NULL;
}

bool i2rs_bfd_check(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const char *rival = nexthop->content.fields.value[I2RS_FIELD_BFD] ? rival_profile(nexthop)
									  : NULL;

	if (rival)
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"another nexthop uses the BFD session to %pIA with profile \"%s\"; a session has one profile",
			&nexthop->content.address, rival);
	return true;
}
