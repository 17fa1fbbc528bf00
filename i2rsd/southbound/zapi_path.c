// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths as zapi nexthops.
 *
 * The kernel gives a resilient group's members buckets by rounding the running
 * sum of their weights, and zebra lists the lightest last. Standbys of weight 1
 * therefore get none while their part of the total is at most half a bucket. When
 * the other members lose carrier, the kernel hands them every bucket by itself.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "i2rsd/southbound/zapi_path.h"

/* zebra scales the largest weight to this, and so leaves ours as they are. */
#define WEIGHT_MAX 254

/* Then the route is a real blackhole, and otherwise those that drop lead to a sink. */
static bool all_drop(const struct i2rs_path *paths)
{
	for (size_t i = 0; i < darr_len(paths) && !paths[i].rank; i++)
		if (!i2rs_path_drops(&paths[i]))
			return false;
	return true;
}

bool i2rs_zapi_paths_fit_group(const struct i2rs_path *paths)
{
	size_t count = i2rs_paths_forwarding(paths);

	for (size_t i = 0; i < count; i++)
		if (!i2rs_path_has_gateway(&paths[i]))
			return false;
	return !all_drop(paths);
}

static void encode(const struct i2rs_path *path, uint64_t weight, struct zapi_nexthop *nexthop)
{
	memset(nexthop, 0, sizeof(*nexthop));
	nexthop->vrf_id = path->vrf_id;
	nexthop->ifindex = path->ifindex;
	nexthop->weight = weight;
	nexthop->label_num = path->label_count;
	memcpy(nexthop->labels, path->labels, path->label_count * sizeof(*path->labels));
	if (path->onlink)
		SET_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_ONLINK);

	if (i2rs_path_drops(path) && !i2rs_path_has_gateway(path)) {
		nexthop->type = NEXTHOP_TYPE_BLACKHOLE;
		nexthop->bh_type = path->type == I2RS_PATH_REJECT ? BLACKHOLE_REJECT
								  : BLACKHOLE_NULL;
		if (path->type == I2RS_PATH_PROHIBIT)
			nexthop->bh_type = BLACKHOLE_ADMINPROHIB;
	} else if (path->type == I2RS_PATH_INTERFACE || path->type == I2RS_PATH_RECEIVE) {
		nexthop->type = NEXTHOP_TYPE_IFINDEX;
	} else if (IS_IPADDR_V4(&path->gateway)) {
		nexthop->type = NEXTHOP_TYPE_IPV4_IFINDEX;
		nexthop->gate.ipv4 = path->gateway.ipaddr_v4;
	} else {
		nexthop->type = NEXTHOP_TYPE_IPV6_IFINDEX;
		nexthop->gate.ipv6 = path->gateway.ipaddr_v6;
	}
}

/* The set is ordered, so the first path is the heaviest. */
static uint64_t weight_of(const struct i2rs_path *paths, size_t position, bool resilient)
{
	size_t last = i2rs_paths_forwarding(paths) - 1;
	uint64_t weight = (uint64_t)(paths[position].share / paths[0].share * WEIGHT_MAX + 0.5);

	if (resilient)
		return MAX(weight, I2RS_STANDBY_WEIGHT + 1U);
	return paths[last].share == paths[0].share ? 1 : MAX(weight, 1U);
}

uint16_t i2rs_zapi_paths_inline(const struct i2rs_path *paths, vrf_id_t vrf_id,
				struct zapi_nexthop *nexthops)
{
	size_t forwarding = i2rs_paths_forwarding(paths);
	uint16_t count = 0;

	if (all_drop(paths)) {
		encode(&(struct i2rs_path){ paths->type, vrf_id }, 0, nexthops);
		return 1;
	}

	for (size_t i = 0; i < forwarding; i++) {
		if (i2rs_path_drops(&paths[i]) && !i2rs_path_has_gateway(&paths[i]))
			continue;
		encode(&paths[i], weight_of(paths, i, false), &nexthops[count]);

		/* The gateway is resolved. This keeps zebra from resolving it differently. */
		if (i2rs_path_has_gateway(&paths[i]) &&
		    !(IS_IPADDR_V6(&paths[i].gateway) &&
		      IN6_IS_ADDR_LINKLOCAL(&paths[i].gateway.ipaddr_v6)))
			SET_FLAG(nexthops[count].flags, ZAPI_NEXTHOP_FLAG_ONLINK);
		count++;
	}
	return count;
}

static bool shares_a_link(const struct i2rs_path *paths, size_t forwarding,
			  const struct i2rs_path *standby)
{
	for (size_t i = 0; i < forwarding; i++)
		if (paths[i].ifindex == standby->ifindex)
			return true;
	return false;
}

/* Add up to room standbys of one rank, the best that has any. None may come after a discard. */
static uint16_t add_standbys(const struct i2rs_path *paths, bool on_other_links, size_t room,
			     struct zapi_nexthop *nexthops)
{
	size_t forwarding = i2rs_paths_forwarding(paths);
	uint32_t rank = 0;
	uint16_t count = 0;

	for (size_t i = forwarding; i < darr_len(paths) && count < room; i++) {
		if ((i2rs_path_drops(&paths[i]) && !i2rs_path_has_gateway(&paths[i])) ||
		    paths[i].type == I2RS_PATH_RECEIVE || (count && paths[i].rank != rank))
			break;
		if (!i2rs_path_has_gateway(&paths[i]) ||
		    (on_other_links && shares_a_link(paths, forwarding, &paths[i])))
			continue;
		rank = paths[i].rank;
		encode(&paths[i], I2RS_STANDBY_WEIGHT, &nexthops[count++]);
	}
	return count;
}

uint16_t i2rs_zapi_paths_group(const struct i2rs_path *paths, bool resilient,
			       struct zapi_nexthop *nexthops)
{
	uint16_t count = i2rs_paths_forwarding(paths), standbys;
	size_t total = 0, room;

	for (uint16_t i = 0; i < count; i++) {
		encode(&paths[i], weight_of(paths, i, resilient), &nexthops[i]);
		total += nexthops[i].weight;
	}
	if (!resilient)
		return count;

	/* A standby on the same link would lose carrier too, so it is the second choice. */
	room = total / (2 * I2RS_BUCKETS - 1);
	standbys = add_standbys(paths, true, room, nexthops + count);
	if (!standbys)
		standbys = add_standbys(paths, false, room, nexthops + count);
	return count + standbys;
}

static bool decode(const struct zapi_nexthop *nexthop, struct i2rs_path *path)
{
	/* Sending to such a gateway without its encapsulation would misroute. */
	if (CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_SEG6 | ZAPI_NEXTHOP_FLAG_SEG6LOCAL |
					       ZAPI_NEXTHOP_FLAG_EVPN))
		return false;

	path->share = nexthop->weight ? (double)nexthop->weight : 1;
	if (nexthop->type == NEXTHOP_TYPE_BLACKHOLE) {
		path->type = nexthop->bh_type == BLACKHOLE_REJECT ? I2RS_PATH_REJECT
								  : I2RS_PATH_DISCARD;
		return true;
	}

	path->vrf_id = nexthop->vrf_id;
	path->ifindex = nexthop->ifindex;
	path->onlink = !!CHECK_FLAG(nexthop->flags, ZAPI_NEXTHOP_FLAG_ONLINK);
	for (int i = 0; i < nexthop->label_num && i < I2RS_LABELS_MAX; i++)
		if (nexthop->labels[i] != MPLS_LABEL_IMPLICIT_NULL)
			path->labels[path->label_count++] = nexthop->labels[i];

	if (nexthop->type == NEXTHOP_TYPE_IFINDEX) {
		path->type = I2RS_PATH_INTERFACE;
	} else if (nexthop->type == NEXTHOP_TYPE_IPV4 ||
		   nexthop->type == NEXTHOP_TYPE_IPV4_IFINDEX) {
		path->gateway.ipa_type = IPADDR_V4;
		path->gateway.ipaddr_v4 = nexthop->gate.ipv4;
	} else {
		path->gateway.ipa_type = IPADDR_V6;
		path->gateway.ipaddr_v6 = nexthop->gate.ipv6;
	}
	return true;
}

struct i2rs_path *i2rs_zapi_paths_decode(const struct zapi_nexthop *nexthops, size_t count)
{
	struct i2rs_path *paths = NULL;

	for (size_t i = 0; i < count; i++) {
		struct i2rs_path path = {};

		if (decode(&nexthops[i], &path))
			*darr_append(paths) = path;
	}
	return paths;
}
