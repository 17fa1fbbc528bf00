// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ZEBRA_ROUTE_DUMP: reading a VRF's main unicast table, a page for each request.
 *
 * zebra remembers nothing between requests: a reply says where the next page
 * starts, by key. A route that is there throughout is read once. Both ends share
 * a host and a libfrr, so the structures travel as they are.
 *
 *	request:  struct route_dump_request
 *	reply:    struct route_dump_reply, then to the end of the message each
 *	          struct route_dump_route with its struct route_dump_nexthop
 */
#ifndef _FRR_ROUTE_DUMP_H_
#define _FRR_ROUTE_DUMP_H_

#include "lib/ipaddr.h"
#include "lib/prefix.h"

/* No more than this many of a route's nexthops are sent. */
#define ROUTE_DUMP_NEXTHOPS_MAX 256

enum route_dump_mode {
	ROUTE_DUMP_FULL,
	/* The routes without their nexthops, for counting. */
	ROUTE_DUMP_BRIEF,
	/* Only the selected route that is the longest match for the destination. */
	ROUTE_DUMP_LOOKUP,
};

/* A prefix of either family, in a third of the space of struct prefix. */
struct route_dump_prefix {
	struct ipaddr address;
	uint8_t length;
};

/* A table starts at the default route of its family, with the rest all zeros. */
struct route_dump_key {
	struct route_dump_prefix dest;
	/* Its length is 0 unless the route is source-specific. */
	struct route_dump_prefix source;
	/* The position among the routes with these prefixes. */
	uint32_t position;
};

struct route_dump_request {
	uint32_t cookie;
	/* Here, because zebra answers a header with an unknown VRF by an error without a cookie. */
	vrf_id_t vrf_id;
	enum route_dump_mode mode;
	struct route_dump_key from;
};

struct route_dump_reply {
	uint32_t cookie;
	bool has_table;
	bool more;
	struct route_dump_key next;
};

struct route_dump_route {
	struct route_dump_key key;
	uint32_t metric;
	uint32_t tag;
	/* Its own bytes, and its part of those that it shares. */
	uint32_t memory;
	/* Seconds since the epoch. */
	int64_t updated;
	uint16_t nexthop_count;
	uint8_t type;
	uint8_t distance;
	bool selected;
	/* It delivers to the router itself. */
	bool receive;
	/* Its nexthops are a resilient group. */
	bool resilient;
};

/* Either part may be absent. */
struct route_dump_way {
	struct ipaddr gateway;
	ifindex_t ifindex;
	vrf_id_t vrf_id;
};

/* The active nexthops after recursion, or for a route that has none, those that it was given. */
struct route_dump_nexthop {
	struct route_dump_way way;
	/* The first of its backups. */
	struct route_dump_way backup;
	uint32_t weight;
	bool blackhole;
	/* enum blackhole_type */
	uint8_t blackhole_type;
};

static inline void route_dump_prefix_pack(struct route_dump_prefix *to, const struct prefix *from)
{
	to->address.ipa_type = from->family == AF_INET ? IPADDR_V4 : IPADDR_V6;
	memcpy(to->address.ip.addrbytes, from->u.val, prefix_blen(from));
	to->length = from->prefixlen;
}

static inline struct prefix route_dump_prefix_unpack(const struct route_dump_prefix *from)
{
	struct prefix prefix = { .family = IS_IPADDR_V4(&from->address) ? AF_INET : AF_INET6 };

	memcpy(prefix.u.val, from->address.ip.addrbytes, prefix_blen(&prefix));
	prefix.prefixlen = MIN(from->length, prefix_blen(&prefix) * 8);
	return prefix;
}

#endif /* _FRR_ROUTE_DUMP_H_ */
