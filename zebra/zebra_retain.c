// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeping a client's routes, groups and LSPs while it restarts.
 *
 * Staleness is a mark, because time stamps count whole seconds and a restart takes
 * less. Marks are made behind a barrier, so that they reach what was still queued.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "lib/srcdest_table.h"

#include "zebra/rib.h"
#include "zebra/zebra_barrier.h"
#include "zebra/zebra_mpls.h"
#include "zebra/zebra_nhg.h"
#include "zebra/zebra_retain.h"
#include "zebra/zebra_router.h"

#define PROTOCOL ZEBRA_ROUTE_I2RS

/* The client that has announced itself, and the one that has just gone and is kept for. */
static struct zserv *owner;
static const struct zserv *leaving;
static uint32_t keep_seconds;
static struct event *t_expiry;

/* Routes and LSPs that were marked, and a darr of the groups' ids. */
static uint32_t marked;
static uint32_t *stale_groups;

enum pass {
	MARK,
	SWEEP,
};

static void visit_table(struct route_table *table, enum pass pass)
{
	struct route_entry *re, *next;

	for (struct route_node *rn = route_top(table); rn; rn = srcdest_route_next(rn)) {
		RNODE_FOREACH_RE_SAFE(rn, re, next)
		{
			if (re->type != PROTOCOL || CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED))
				continue;
			if (pass == MARK) {
				SET_FLAG(re->status, ROUTE_ENTRY_STALE);
				marked++;
			} else if (CHECK_FLAG(re->status, ROUTE_ENTRY_STALE)) {
				rib_delnode(rn, re);
			}
		}
	}
}

struct lsp_walk {
	struct zebra_vrf *zvrf;
	enum pass pass;
};

static void visit_lsp(struct hash_bucket *bucket, void *arg)
{
	enum lsp_types_t type = lsp_type_from_re_type(PROTOCOL);
	struct zebra_lsp *lsp = bucket->data;
	const struct lsp_walk *walk = arg;
	struct zebra_nhlfe *nhlfe;
	bool stale = false;

	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		if (nhlfe->type != type || CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED))
			continue;
		if (walk->pass == MARK)
			SET_FLAG(nhlfe->flags, NHLFE_FLAG_STALE);
		stale |= !!CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_STALE);
	}

	if (walk->pass == MARK)
		marked += stale;
	else if (stale)
		mpls_lsp_uninstall_all_vrf(walk->zvrf, type, lsp->ile.in_label);
}

static void visit_all(enum pass pass)
{
	struct zebra_router_table *zrt;
	struct vrf *vrf;

	RB_FOREACH (zrt, zebra_router_table_head, &zrouter.tables)
		visit_table(zrt->table, pass);

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id) {
		struct lsp_walk walk = { vrf->info, pass };

		if (walk.zvrf && walk.zvrf->lsp_table)
			hash_iterate(walk.zvrf->lsp_table, visit_lsp, &walk);
	}
}

static void note_group(struct hash_bucket *bucket, void *arg)
{
	const struct nhg_hash_entry *nhe = bucket->data;

	if (nhe->id - zclient_get_nhg_start(PROTOCOL) < ZEBRA_NHG_PROTO_SPACING)
		*darr_append(stale_groups) = nhe->id;
}

static void mark(void)
{
	marked = 0;
	visit_all(MARK);
	darr_reset(stale_groups);
	hash_iterate(zrouter.nhgs_id, note_group, NULL);
}

/* A group that is released stays until its last route has gone. */
static void sweep(void)
{
	uint32_t *id;

	if (marked)
		visit_all(SWEEP);
	marked = 0;

	darr_foreach_p (stale_groups, id) {
		struct nhg_hash_entry *nhe = zebra_nhg_proto_del(*id, PROTOCOL);

		if (nhe)
			zebra_nhg_decrement_ref(nhe);
	}
	darr_free(stale_groups);
}

static void remove_all(void)
{
	mark();
	sweep();
}

static int by_value(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* The protocol's ids are taken as a ring. */
static uint32_t id_before_widest_gap(void)
{
	size_t count = darr_len(stale_groups);
	uint32_t best = 0, widest = 0;

	if (count)
		qsort(stale_groups, count, sizeof(*stale_groups), by_value);
	for (size_t i = 0; i < count; i++) {
		uint32_t next = i + 1 < count ? stale_groups[i + 1]
					      : stale_groups[0] + ZEBRA_NHG_PROTO_SPACING;

		if (next - stale_groups[i] > widest) {
			widest = next - stale_groups[i];
			best = stale_groups[i];
		}
	}
	return best;
}

static void mark_and_answer(void)
{
	struct stream *s;

	if (!owner)
		return;

	mark();
	s = stream_new(ZEBRA_SMALL_PACKET_SIZE);
	zclient_create_header(s, ZEBRA_CLIENT_CAPABILITIES, VRF_DEFAULT);
	stream_putl(s, marked);
	stream_putl(s, id_before_widest_gap());
	stream_putw_at(s, 0, stream_get_endp(s));
	zserv_send_message(owner, s);
}

bool zebra_retain_capability(struct zserv *client, const struct zapi_cap *api)
{
	if (client->proto != PROTOCOL)
		return false;

	if (api->cap == ZEBRA_CLIENT_GR_CAPABILITIES) {
		/* A quick successor can be heard before the end of its predecessor is. */
		if (owner && owner != client)
			zserv_close_client(owner);
		event_cancel(&t_expiry);
		owner = client;
		keep_seconds = api->stale_removal_time;
		zebra_barrier_call(mark_and_answer);
	} else if (client == owner && api->cap == ZEBRA_CLIENT_RIB_STALE_TIME) {
		keep_seconds = api->stale_removal_time;
	} else if (client == owner && api->cap == ZEBRA_CLIENT_ROUTE_UPDATE_COMPLETE) {
		sweep();
	}
	return true;
}

bool zebra_retain_keeps(const struct zserv *client)
{
	return (client == owner || client == leaving) && keep_seconds &&
	       !zebra_router_in_shutdown();
}

static void expire(struct event *event)
{
	zlog_notice("%s has not returned; removing its routes", zebra_route_string(PROTOCOL));
	zebra_barrier_call(remove_all);
}

static int client_closed(struct zserv *client)
{
	leaving = client == owner ? client : NULL;
	if (!leaving)
		return 0;

	owner = NULL;
	if (zebra_retain_keeps(client)) {
		zlog_notice("Keeping the routes of %s for %u seconds", zebra_route_string(PROTOCOL),
			    keep_seconds);
		event_add_timer(zrouter.master, expire, NULL, keep_seconds, &t_expiry);
	}
	return 0;
}

/* A later client may be given the same address. */
static int client_connected(struct zserv *client)
{
	leaving = NULL;
	return 0;
}

static int stopping(void)
{
	if (t_expiry)
		remove_all();
	event_cancel(&t_expiry);
	darr_free(stale_groups);
	return 0;
}

void zebra_retain_init(void)
{
	hook_register(zserv_client_connect, client_connected);
	hook_register(zserv_client_close, client_closed);
	hook_register(frr_early_fini, stopping);
}
