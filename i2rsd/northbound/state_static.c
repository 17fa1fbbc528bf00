// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * control-plane-protocols as state. What is configured is in force, so the pages
 * are copied from the running configuration, whose lists libyang keeps sorted.
 */
#include <zebra.h>

#include <libyang/plugins_types.h>

#include "lib/northbound.h"

#include "i2rsd/northbound/config.h"
#include "i2rsd/northbound/reader.h"
#include "i2rsd/northbound/static.h"

/* What a route counts against a page for each of its next hops, and for a description. */
#define HOP_COST 1
#define DESCRIPTION_COST 2

struct cursor {
	/* The instance in hand, if any. */
	bool entered;
	char name[I2RS_STATIC_NAME_MAX + 1];
	enum i2rs_family family;
	/* A copy of the key of the route to go on with, or NULL for the family's first. */
	struct lyd_node *next;
};

static void set_next(struct cursor *cursor, const struct lyd_node *route)
{
	lyd_free_tree(cursor->next);
	cursor->next = NULL;
	if (route)
		lyd_dup_single(route, NULL, 0, &cursor->next);
}

static bool sorts_before(const struct lyd_node *a, const struct lyd_node *b)
{
	const struct lyd_value *key = &((const struct lyd_node_term *)lyd_child(a))->value;

	return key->realtype->plugin->sort(ly_native_ctx, key,
					   &((const struct lyd_node_term *)lyd_child(b))->value) <
	       0;
}

static const struct lyd_node *resume(const struct lyd_node *route, const struct lyd_node *next)
{
	const struct lyd_node *same = next ? i2rs_static_twin(route, next) : route;

	if (same)
		return same;
	while (route && sorts_before(route, next))
		route = route->next;
	return route;
}

static int cost_of(const struct lyd_node *route)
{
	const struct lyd_node *list = i2rs_tree_child(i2rs_tree_child(route, "next-hop"),
						      "next-hop-list");
	int cost = HOP_COST + (i2rs_tree_child(route, "description") ? DESCRIPTION_COST : 0);

	for (const struct lyd_node *hop = lyd_child(list); hop; hop = hop->next)
		cost += HOP_COST;
	return cost;
}

static void copy_into(struct lyd_node *parent, const struct lyd_node *node)
{
	if (node)
		lyd_dup_single(node, (struct lyd_node_inner *)parent, LYD_DUP_RECURSIVE, NULL);
}

/* The cursor's family is past the last once all have been added. */
static void add_routes(struct lyd_node *copy, const struct lyd_node *protocol,
		       struct cursor *cursor)
{
	struct lyd_node *all = NULL;
	int room = I2RS_PAGE_ENTRIES;

	for (; cursor->family <= I2RS_FAMILY_IPV6; cursor->family++) {
		const struct lyd_node *route = i2rs_static_first(protocol, cursor->family);
		struct lyd_node *routes = NULL;

		for (route = resume(route, cursor->next); route && room > 0; route = route->next) {
			if (!all)
				all = i2rs_tree_add(copy, "static-routes");
			if (!routes)
				lyd_dup_single(lyd_parent(route), (struct lyd_node_inner *)all, 0,
					       &routes);
			copy_into(routes, route);
			room -= cost_of(route);
		}
		set_next(cursor, route);
		if (route)
			return;
	}
}

/* The instance in hand unless it is done or gone, else the next. */
static const struct lyd_node *next_protocol(struct cursor *cursor)
{
	const struct lyd_node *protocol;

	LY_LIST_FOR (lyd_child(i2rs_config_find(running_config->dnode, I2RS_PROTOCOLS)), protocol) {
		const char *name = i2rs_tree_text(protocol, "name");
		int order = cursor->entered ? strcmp(name, cursor->name) : 1;

		if (order == 0 && cursor->family <= I2RS_FAMILY_IPV6)
			return protocol;
		if (order <= 0)
			continue;
		strlcpy(cursor->name, name, sizeof(cursor->name));
		cursor->entered = true;
		cursor->family = I2RS_FAMILY_IPV4;
		set_next(cursor, NULL);
		return protocol;
	}
	return NULL;
}

/* RFC 8349 asks for this one entry, whatever is configured. */
static struct lyd_node *direct_page(void)
{
	struct lyd_node *root = i2rs_tree_new(I2RS_ROUTING ":routing");

	lyd_new_list(i2rs_tree_add(root, "control-plane-protocols"), NULL, "control-plane-protocol",
		     0, NULL, I2RS_ROUTING ":direct", "direct");
	return root;
}

static void protocols_page(struct i2rs_reader *reader, void *arg)
{
	struct cursor *cursor = arg;
	const struct lyd_node *protocol = next_protocol(cursor);
	bool exact = i2rs_reader_selects(reader, I2RS_PROTOCOLS, 0);
	struct lyd_node *copy = NULL;

	if (!protocol) {
		i2rs_reader_deliver(reader, direct_page(), false, exact);
		return;
	}

	lyd_dup_single(protocol, NULL, LYD_DUP_WITH_PARENTS, &copy);
	copy_into(copy, i2rs_tree_child(protocol, "description"));
	copy_into(copy, i2rs_tree_child(protocol, "vrf"));
	add_routes(copy, protocol, cursor);
	i2rs_reader_deliver(reader, lyd_parent(lyd_parent(copy)), true, exact);
}

static void protocols_end(struct i2rs_reader *reader, void *cursor)
{
	set_next(cursor, NULL);
}

/* next-hop is mandatory. */
static void protocols_mend(struct lyd_node *root)
{
	const struct lyd_node *all = i2rs_config_find(running_config->dnode, I2RS_PROTOCOLS);
	const struct lyd_node *copy = lyd_child(lyd_child(root)), *route;
	const struct lyd_node *protocol = copy ? i2rs_static_twin(lyd_child(all), copy) : NULL;

	for (enum i2rs_family family = 0; protocol && family <= I2RS_FAMILY_IPV6; family++) {
		const struct lyd_node *routes = i2rs_static_first(protocol, family);

		LY_LIST_FOR (i2rs_static_first(copy, family), route)
			if (!i2rs_tree_child(route, "next-hop"))
				copy_into((struct lyd_node *)route,
					  i2rs_tree_child(i2rs_static_twin(routes, route),
							  "next-hop"));
	}
}

const struct i2rs_section i2rs_protocols_section = {
	.path = I2RS_PROTOCOLS,
	.configuration = true,
	.cursor_size = sizeof(struct cursor),
	.page = protocols_page,
	.end = protocols_end,
	.mend = protocols_mend,
};
