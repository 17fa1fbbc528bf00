// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Subtrees, and the dests that must follow their nexthop without a group.
 */
#include <zebra.h>

#include "i2rsd/rib/memory.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/subtree.h"
#include "i2rsd/southbound/zapi_route.h"

DEFINE_MTYPE_STATIC(I2RSD, SUBTREE, "IPv6 source subtree");
DEFINE_MTYPE_STATIC(I2RSD, FOLLOWER, "Route without a group");

PREDECL_RBTREE_UNIQ(subtrees);
PREDECL_RBTREE_UNIQ(followers);

/* dest->fib of a route with a source, and part of a subtree that has copies. */
struct follower {
	struct followers_item item;
	/* Only compared, for it may be gone. NULL while it follows none. */
	const struct i2rs_nexthop *nexthop;
	struct i2rs_dest *dest;
};

struct subtree {
	struct subtrees_item item;
	struct i2rs_table *table;
	struct prefix prefix;
	size_t sources;
	struct follower copies;
};

static int subtree_cmp(const struct subtree *a, const struct subtree *b)
{
	if (a->table != b->table)
		return numcmp((uintptr_t)a->table, (uintptr_t)b->table);
	return prefix_cmp(&a->prefix, &b->prefix);
}

static int follower_cmp(const struct follower *a, const struct follower *b)
{
	if (a->nexthop != b->nexthop)
		return numcmp((uintptr_t)a->nexthop, (uintptr_t)b->nexthop);
	return numcmp((uintptr_t)a->dest, (uintptr_t)b->dest);
}

DECLARE_RBTREE_UNIQ(subtrees, struct subtree, item, subtree_cmp);
DECLARE_RBTREE_UNIQ(followers, struct follower, item, follower_cmp);

static struct subtrees_head subtrees = INIT_RBTREE_UNIQ(subtrees);
static struct followers_head followers = INIT_RBTREE_UNIQ(followers);

static void follow(struct follower *follower, const struct i2rs_route *route)
{
	if (follower->nexthop)
		followers_del(&followers, follower);
	follower->nexthop = route ? route->nexthop : NULL;
	follower->dest = route ? route->dest : NULL;
	if (route)
		followers_add(&followers, follower);
}

void i2rs_subtrees_nexthop_changed(const struct i2rs_nexthop *nexthop)
{
	struct follower key = { .nexthop = nexthop }, *follower;

	for (follower = followers_find_gteq(&followers, &key);
	     follower && follower->nexthop == nexthop;
	     follower = followers_next(&followers, follower))
		i2rs_dest_select(follower->dest, true);
}

static struct subtree *subtree_find(const struct i2rs_dest *dest)
{
	struct i2rs_match match;
	struct subtree key;

	if (!subtrees_count(&subtrees))
		return NULL;

	i2rs_dest_match(dest, &match);
	key.table = dest->table;
	key.prefix = match.dest;
	return subtrees_find(&subtrees, &key);
}

/*
 * Copy the plain route, or with NULL remove the copies. While one copy is alone,
 * the other half misses the plain route, so the half with all global addresses
 * is the first to come and the last to go.
 */
static size_t copy(struct subtree *subtree, const struct i2rs_route *route)
{
	const struct i2rs_table *table = subtree->table;
	struct i2rs_match match = {
		.kind = I2RS_MATCH_DEST_SOURCE,
		.dest = subtree->prefix,
		.source = { .family = AF_INET6, .prefixlen = I2RS_SUBTREE_COPY_LENGTH },
	};
	size_t bytes = 0;

	for (int step = 0; step < 2; step++) {
		int half = route ? step : 1 - step;

		match.source.u.val[0] = half << 7;
		if (route)
			bytes += i2rs_zapi_route_add(table, table->id, &match, route, 0);
		else if (subtree->copies.nexthop)
			bytes += i2rs_zapi_route_delete(table, table->id, &match);
	}
	follow(&subtree->copies, route);
	return bytes;
}

size_t i2rs_subtree_plain_sent(struct i2rs_dest *dest, const struct i2rs_route *route)
{
	struct subtree *subtree = subtree_find(dest);

	return subtree ? copy(subtree, dest->outcome == I2RS_OUTCOME_OUTRANKED ? NULL : route) : 0;
}

/* Copies of a route that another protocol has beaten would still forward. */
void i2rs_subtree_plain_settled(struct i2rs_dest *dest, enum i2rs_outcome outcome)
{
	const struct subtree *subtree = subtree_find(dest);

	if (!subtree)
		return;
	if (subtree->copies.nexthop ? outcome == I2RS_OUTCOME_OUTRANKED
				    : i2rs_outcome_forwards(outcome))
		i2rs_reconcile_dest(dest);
}

/* The copies go first, so that the source does not hide the plain route. */
static size_t subtree_join(struct i2rs_dest *dest, const struct prefix *prefix)
{
	struct i2rs_match match = { .kind = I2RS_MATCH_DEST, .dest = *prefix };
	struct subtree *subtree = subtree_find(dest);
	const struct i2rs_route *route;
	struct i2rs_dest *plain;

	if (subtree) {
		subtree->sources++;
		return 0;
	}

	subtree = XCALLOC(MTYPE_SUBTREE, sizeof(*subtree));
	subtree->table = dest->table;
	subtree->prefix = *prefix;
	subtree->sources = 1;
	subtrees_add(&subtrees, subtree);

	plain = i2rs_dest_find(dest->table, &match);
	route = plain ? i2rs_dest_winner(plain) : NULL;
	if (!route || !i2rs_reconcile_holds(plain) || !i2rs_nexthop_resolved(route->nexthop))
		return 0;
	return i2rs_subtree_plain_sent(plain, route);
}

static size_t subtree_leave(const struct i2rs_dest *dest)
{
	struct subtree *subtree = subtree_find(dest);
	size_t bytes;

	if (--subtree->sources)
		return 0;

	bytes = copy(subtree, NULL);
	subtrees_del(&subtrees, subtree);
	XFREE(MTYPE_SUBTREE, subtree);
	return bytes;
}

static size_t sourced_add(const struct i2rs_route *route, uint32_t group_id)
{
	struct i2rs_dest *dest = route->dest;
	struct i2rs_match match;
	size_t bytes = 0;

	i2rs_dest_match(dest, &match);
	if (!dest->fib) {
		dest->fib = XCALLOC(MTYPE_FOLLOWER, sizeof(struct follower));
		bytes = subtree_join(dest, &match.dest);
	}
	follow(dest->fib, route);
	return bytes + i2rs_zapi_route_add(dest->table, dest->table->id, &match, route, 0);
}

static size_t sourced_remove(struct i2rs_dest *dest)
{
	struct i2rs_match match;
	size_t bytes;

	follow(dest->fib, NULL);
	XFREE(MTYPE_FOLLOWER, dest->fib);

	i2rs_dest_match(dest, &match);
	bytes = i2rs_zapi_route_delete(dest->table, dest->table->id, &match);
	return bytes + subtree_leave(dest);
}

const struct i2rs_driver i2rs_subtree_driver = {
	.add = sourced_add,
	.remove = sourced_remove,
};

void i2rs_subtrees_free(void)
{
	struct follower *follower;
	struct subtree *subtree;

	while ((subtree = subtrees_pop(&subtrees))) {
		follow(&subtree->copies, NULL);
		XFREE(MTYPE_SUBTREE, subtree);
	}
	while ((follower = followers_pop(&followers)))
		XFREE(MTYPE_FOLLOWER, follower);
}
