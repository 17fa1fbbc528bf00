// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pages of the RIB.
 *
 * A page ends between prefixes, so the routes that compete for one are seen at
 * one moment. Only routes that would overflow a message by themselves are split.
 */
#include <zebra.h>

#include "lib/route_dump.h"
#include "lib/srcdest_table.h"

#include "zebra/rib.h"
#include "zebra/zebra_nhg.h"
#include "zebra/zebra_route_dump.h"
#include "zebra/zebra_vrf.h"

/* The work for one message. The rest of a message is room to finish a prefix. */
#define PAGE_BYTES 40000
#define PAGE_NODES 4096

struct dump {
	struct stream *s;
	struct route_dump_request request;
	struct route_dump_reply reply;
	struct route_dump_nexthop nexthops[ROUTE_DUMP_NEXTHOPS_MAX];
};

static struct route_dump_key key_of(const struct route_node *rn, uint32_t position)
{
	struct route_dump_key key = { .position = position };
	const struct prefix *dest, *source;

	srcdest_rnode_prefixes(rn, &dest, &source);
	route_dump_prefix_pack(&key.dest, dest);
	if (source)
		route_dump_prefix_pack(&key.source, source);
	return key;
}

static void describe_way(struct route_dump_way *way, const struct nexthop *nexthop)
{
	way->ifindex = nexthop->ifindex;
	way->vrf_id = nexthop->vrf_id;
	if (nexthop->type == NEXTHOP_TYPE_IPV4 || nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX) {
		way->gateway.ipa_type = IPADDR_V4;
		way->gateway.ipaddr_v4 = nexthop->gate.ipv4;
	} else if (nexthop->type == NEXTHOP_TYPE_IPV6 ||
		   nexthop->type == NEXTHOP_TYPE_IPV6_IFINDEX) {
		way->gateway.ipa_type = IPADDR_V6;
		way->gateway.ipaddr_v6 = nexthop->gate.ipv6;
	}
}

/* The first active backup of the nexthop or, failing that, of one that resolves to it. */
static const struct nexthop *backup_of(const struct route_entry *re, const struct nexthop *nexthop)
{
	const struct nexthop_group *backups = zebra_nhg_get_backup_nhg(re->nhe);

	while (nexthop && !CHECK_FLAG(nexthop->flags, NEXTHOP_FLAG_HAS_BACKUP))
		nexthop = nexthop->rparent;

	for (int i = 0; backups && nexthop && i < nexthop->backup_num; i++) {
		const struct nexthop *backup = backups->nexthop;

		for (int skip = nexthop->backup_idx[i]; backup && skip; skip--)
			backup = backup->next;
		if (backup && CHECK_FLAG(backup->flags, NEXTHOP_FLAG_ACTIVE))
			return backup->resolved ? backup->resolved : backup;
	}
	return NULL;
}

static uint16_t describe_nexthops(struct dump *dump, const struct route_entry *re, bool active)
{
	const struct nexthop *nexthop;
	uint16_t count = 0;

	for (ALL_NEXTHOPS(re->nhe->nhg, nexthop)) {
		const struct nexthop *backup = backup_of(re, nexthop);
		struct route_dump_nexthop *out = &dump->nexthops[count];

		if (active ? nexthop->resolved || !NEXTHOP_IS_ACTIVE(nexthop->flags)
			   : nexthop->rparent != NULL)
			continue;

		memset(out, 0, sizeof(*out));
		describe_way(&out->way, nexthop);
		if (backup)
			describe_way(&out->backup, backup);
		out->weight = nexthop->weight;
		out->blackhole = nexthop->type == NEXTHOP_TYPE_BLACKHOLE;
		out->blackhole_type = out->blackhole ? nexthop->bh_type : 0;
		if (++count == ROUTE_DUMP_NEXTHOPS_MAX)
			break;
	}
	return count;
}

static size_t memory_of(struct route_node *rn, const struct route_entry *re)
{
	const struct nexthop_group *backups = zebra_nhg_get_backup_nhg(re->nhe);
	size_t nexthops = nexthop_group_nexthop_num(&re->nhe->nhg) +
			  (backups ? nexthop_group_nexthop_num(backups) : 0);
	size_t group = sizeof(*re->nhe) + nexthops * sizeof(struct nexthop);
	size_t node = sizeof(*rn) + sizeof(rib_dest_t);

	return sizeof(*re) + (re->opaque ? sizeof(*re->opaque) + re->opaque->length : 0) +
	       node / re_list_count(&rib_dest_from_rnode(rn)->routes) +
	       group / MAX(re->nhe->refcnt, 1U);
}

/* False if the message has no room for it. */
static bool put_route(struct dump *dump, struct route_node *rn, const struct route_entry *re,
		      uint32_t position)
{
	struct route_dump_route route = {
		.key = key_of(rn, position),
		.metric = re->metric,
		.tag = re->tag,
		.memory = memory_of(rn, re),
		.updated = monotime_to_realtime(&(struct timeval){ .tv_sec = re->uptime }, NULL),
		.type = re->type,
		.distance = re->distance,
		.selected = CHECK_FLAG(re->flags, ZEBRA_FLAG_SELECTED),
		.receive = CHECK_FLAG(re->flags, ZEBRA_FLAG_RECEIVE),
		.resilient = re->nhe->nhg.nhgr.buckets,
	};
	size_t size;

	if (dump->request.mode != ROUTE_DUMP_BRIEF) {
		route.nexthop_count = describe_nexthops(dump, re, true);
		if (!route.nexthop_count)
			route.nexthop_count = describe_nexthops(dump, re, false);
	}

	size = route.nexthop_count * sizeof(*dump->nexthops);
	if (STREAM_WRITEABLE(dump->s) < sizeof(route) + size)
		return false;
	stream_put(dump->s, &route, sizeof(route));
	stream_put(dump->s, dump->nexthops, size);
	return true;
}

static bool is_live(const struct route_entry *re)
{
	return re->nhe && !CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED);
}

/* Put a node's routes from *position on. False, with the position reached, if some are left. */
static bool put_node(struct dump *dump, struct route_node *rn, uint32_t *position)
{
	struct route_entry *re;
	uint32_t seen = 0;

	RNODE_FOREACH_RE (rn, re) {
		if (!is_live(re) || seen++ < *position)
			continue;
		if (!put_route(dump, rn, re, *position))
			return false;
		++*position;
	}
	return true;
}

static void put_page(struct dump *dump, struct route_table *table, const struct prefix *dest)
{
	const struct route_dump_key *from = &dump->request.from;
	struct prefix source = route_dump_prefix_unpack(&from->source);
	bool specific = dest->family == AF_INET6 && source.family == AF_INET6;
	uint32_t position = from->position;
	struct route_node *rn;

	/* If the key has gone this makes an empty node in its place, which goes with its lock. */
	rn = srcdest_rnode_get(table, dest, specific ? (struct prefix_ipv6 *)&source : NULL);

	for (int nodes = 0; rn; rn = srcdest_route_next(rn), position = 0, nodes++) {
		if (nodes < PAGE_NODES && stream_get_endp(dump->s) < PAGE_BYTES &&
		    put_node(dump, rn, &position))
			continue;

		dump->reply.more = true;
		dump->reply.next = key_of(rn, position);
		route_unlock_node(rn);
		return;
	}
}

static struct route_entry *selected_in(struct route_node *rn)
{
	struct route_entry *re;

	RNODE_FOREACH_RE (rn, re)
		if (is_live(re) && CHECK_FLAG(re->flags, ZEBRA_FLAG_SELECTED))
			return re;
	return NULL;
}

static void put_match(struct dump *dump, struct route_table *table, const struct prefix *dest)
{
	struct route_node *longest = route_node_match(table, dest), *rn = longest;

	while (rn && !selected_in(rn))
		rn = rn->parent;
	if (rn)
		put_route(dump, rn, selected_in(rn), 0);
	if (longest)
		route_unlock_node(longest);
}

void zread_route_dump(ZAPI_HANDLER_ARGS)
{
	struct route_table *table;
	struct dump dump = {};
	struct prefix dest;

	STREAM_GET(&dump.request, msg, sizeof(dump.request));
	dest = route_dump_prefix_unpack(&dump.request.from.dest);
	apply_mask(&dest);
	table = zebra_vrf_table(family2afi(dest.family), SAFI_UNICAST, dump.request.vrf_id);

	dump.s = stream_new(UINT16_MAX);
	zclient_create_header(dump.s, ZEBRA_ROUTE_DUMP, VRF_DEFAULT);
	stream_put(dump.s, NULL, sizeof(dump.reply));
	if (table && dump.request.mode == ROUTE_DUMP_LOOKUP)
		put_match(&dump, table, &dest);
	else if (table)
		put_page(&dump, table, &dest);

	dump.reply.cookie = dump.request.cookie;
	dump.reply.has_table = table;
	memcpy(STREAM_DATA(dump.s) + ZEBRA_HEADER_SIZE, &dump.reply, sizeof(dump.reply));
	stream_putw_at(dump.s, 0, stream_get_endp(dump.s));
	zserv_send_message(client, dump.s);

stream_failure:
	return;
}
