// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our entries in the local table.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/rib/memory.h"
#include "i2rsd/southbound/kernel/object.h"
#include "i2rsd/southbound/receive.h"

DEFINE_MTYPE_STATIC(I2RSD, RECEIVER, "Locally delivered host");

/* So that it never replaces the entry of a real address. */
#define METRIC 4096

PREDECL_RBTREE_UNIQ(receivers);

struct receiver {
	struct receivers_item item;
	const struct i2rs_dest *dest;
	struct i2rs_object *route;
};

static int receiver_cmp(const struct receiver *a, const struct receiver *b)
{
	return numcmp((uintptr_t)a->dest, (uintptr_t)b->dest);
}

DECLARE_RBTREE_UNIQ(receivers, struct receiver, item, receiver_cmp);

static struct receivers_head receivers = INIT_RBTREE_UNIQ(receivers);

static struct i2rs_object *route_claim(const struct prefix *host, int ifindex)
{
	struct i2rs_request request;

	i2rs_netlink_begin_local(&request, host->u.prefix4, ifindex);
	mnl_attr_put_u32(&request.header, RTA_PRIORITY, METRIC);
	return i2rs_object_netlink(NULL, &request.header);
}

static void receiver_add(const struct i2rs_dest *dest, const struct i2rs_path *path)
{
	struct receiver *receiver;
	struct i2rs_match match;

	i2rs_dest_match(dest, &match);
	if (match.dest.prefixlen != IPV4_MAX_BITLEN || dest->table->id ||
	    dest->table->vrf->id != VRF_DEFAULT)
		return;

	receiver = XCALLOC(MTYPE_RECEIVER, sizeof(*receiver));
	receiver->dest = dest;
	receiver->route = route_claim(&match.dest, path->ifindex);
	receivers_add(&receivers, receiver);
}

void i2rs_receive_settled(const struct i2rs_dest *dest, enum i2rs_outcome outcome)
{
	const struct i2rs_route *route = i2rs_outcome_forwards(outcome) ? i2rs_dest_winner(dest)
									: NULL;
	const struct i2rs_path *path = route ? route->nexthop->paths : NULL;
	bool receives = path && path->type == I2RS_PATH_RECEIVE;
	struct receiver key = { .dest = dest }, *receiver = receivers_find(&receivers, &key);

	if (receives && !receiver) {
		receiver_add(dest, path);
	} else if (receiver && !receives) {
		i2rs_object_release(receiver->route);
		receivers_del(&receivers, receiver);
		XFREE(MTYPE_RECEIVER, receiver);
	}
}

void i2rs_receive_fini(void)
{
	struct receiver *receiver;

	while ((receiver = receivers_pop(&receivers)))
		XFREE(MTYPE_RECEIVER, receiver);
}
