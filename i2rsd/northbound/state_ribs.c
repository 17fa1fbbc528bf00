// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of /routing/ribs: zebra's main tables, one of its pages for each of ours.
 *
 * The statistics are summed from the same pages, and come with a RIB's last one,
 * so they agree with the routes of that read however the table changes meanwhile.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/reader.h"
#include "i2rsd/northbound/routing.h"

#define RIBS "/" I2RS_ROUTING ":routing/ribs"
#define ROUTES RIBS "/rib/routes"
#define STATISTICS RIBS "/rib/" I2RS_RIB_EXT ":statistics"

struct tally {
	uint64_t routes;
	uint64_t active;
	uint64_t memory;
};

struct cursor {
	struct i2rs_reader *reader;
	struct i2rs_dump dump;
	unsigned int losses;

	/* The RIB in hand, or with "" none yet. */
	char vrf[I2RS_VRF_NAME_MAX + 1];
	enum i2rs_family family;
	bool unfinished;
	struct route_dump_key next;
	/* The XPath asks for one destination, which is where next began. */
	bool confined;
	struct tally tallies[ZEBRA_ROUTE_MAX];
};

static struct i2rs_vrf *present_vrf(const char *name)
{
	struct i2rs_vrf *vrf = i2rs_vrf_find(i2rs, name);

	return vrf && vrf->present ? vrf : NULL;
}

static bool is_readable(const struct cursor *cursor)
{
	char name[I2RS_ROUTING_RIB_STRLEN];

	i2rs_routing_rib_name(cursor->vrf, cursor->family, name);
	return present_vrf(cursor->vrf) &&
	       i2rs_may_use_rib(i2rs_reader_client(cursor->reader), name, I2RS_RIGHT_READ, NULL);
}

static bool choose_next_rib(struct cursor *cursor)
{
	const char *only = i2rs_reader_key(cursor->reader, "rib", "name");
	struct i2rs_vrf *vrf;

	if (only)
		return !cursor->vrf[0] &&
		       i2rs_routing_rib_parse(only, cursor->vrf, &cursor->family);

	if (cursor->family == I2RS_FAMILY_IPV4 && present_vrf(cursor->vrf)) {
		cursor->family = I2RS_FAMILY_IPV6;
		return true;
	}
	frr_each (i2rs_vrfs, &i2rs->vrfs, vrf) {
		if (!vrf->present || strcmp(vrf->name, cursor->vrf) <= 0)
			continue;
		strlcpy(cursor->vrf, vrf->name, sizeof(cursor->vrf));
		cursor->family = I2RS_FAMILY_IPV4;
		return true;
	}
	return false;
}

static bool begin_next_rib(struct cursor *cursor)
{
	const char *only = i2rs_reader_key(cursor->reader, "route", "destination-prefix");
	struct prefix start = {}, given;

	do {
		if (!choose_next_rib(cursor))
			return false;
	} while (!is_readable(cursor));

	start.family = i2rs_family_af(cursor->family);
	cursor->confined = only;
	if (only && str2prefix(only, &given) && given.family == start.family)
		start = given;

	memset(&cursor->next, 0, sizeof(cursor->next));
	route_dump_prefix_pack(&cursor->next.dest, &start);
	memset(cursor->tallies, 0, sizeof(cursor->tallies));
	return true;
}

static struct lyd_node *add_rib(struct lyd_node *root, const struct cursor *cursor)
{
	char name[I2RS_ROUTING_RIB_STRLEN];
	struct lyd_node *node;

	node = i2rs_tree_add_entry(i2rs_tree_add(root, "ribs"), "rib",
				   i2rs_routing_rib_name(cursor->vrf, cursor->family, name));
	i2rs_tree_set(node, "address-family", i2rs_routing_families[cursor->family].identity);
	i2rs_tree_set_bool(node, "default-rib", !strcmp(cursor->vrf, "default"));
	return node;
}

static void add_statistics(struct lyd_node *rib, const struct tally *tallies)
{
	struct lyd_node *node = i2rs_tree_add(rib, I2RS_RIB_EXT ":statistics");
	struct tally total = {};

	for (int protocol = 0; protocol < ZEBRA_ROUTE_MAX; protocol++) {
		const struct tally *tally = &tallies[protocol];
		struct lyd_node *entry;

		if (!tally->routes)
			continue;
		entry = i2rs_tree_add_entry(node, "protocol-statistics", NULL);
		i2rs_tree_set(entry, "protocol", i2rs_routing_protocol_identity(protocol));
		i2rs_tree_set_number(entry, "routes", tally->routes);
		i2rs_tree_set_number(entry, "active-routes", tally->active);
		i2rs_tree_set_number(entry, "route-memory", tally->memory);
		total.routes += tally->routes;
		total.active += tally->active;
		total.memory += tally->memory;
	}
	i2rs_tree_set_number(node, "total-routes", total.routes);
	i2rs_tree_set_number(node, "total-active-routes", total.active);
	i2rs_tree_set_number(node, "total-route-memory", total.memory);
}

static bool is_wanted(const struct cursor *cursor, const struct route_dump_key *key)
{
	const struct route_dump_prefix *only = &cursor->next.dest;

	return !cursor->confined || (key->dest.length == only->length &&
				     !ipaddr_cmp(&key->dest.address, &only->address));
}

static void add_routes(struct lyd_node *rib, struct cursor *cursor,
		       const struct i2rs_dump_page *page, bool exact)
{
	struct lyd_node *routes = NULL, *node;
	struct i2rs_dump_route *route;

	darr_foreach_p (page->routes, route) {
		struct tally *tally = &cursor->tallies[i2rs_routing_protocol(route)];

		tally->routes++;
		tally->active += route->zebra.selected;
		tally->memory += route->zebra.memory;
		if (cursor->dump.request.mode == ROUTE_DUMP_BRIEF ||
		    !is_wanted(cursor, &route->zebra.key))
			continue;

		if (!routes)
			routes = i2rs_tree_add(rib, "routes");
		node = i2rs_tree_add_entry(routes, "route", NULL);
		if (!node)
			continue;
		i2rs_routing_encode(node, route);
		/* A route has no key by which ribs_mend() could find it. */
		node->priv = exact ? NULL : route;
	}
}

static void lost_zebra(struct cursor *cursor)
{
	i2rs_reader_fail(cursor->reader, NB_STATUS_UNAVAILABLE,
			 "the connection to zebra was lost while its RIB was being read");
}

/* page is NULL if the XPath needs nothing from zebra. */
static void deliver(struct cursor *cursor, const struct i2rs_dump_page *page)
{
	size_t keys = i2rs_reader_key(cursor->reader, "rib", "name") ? 1 : 0;
	bool exact = i2rs_reader_selects(cursor->reader, ROUTES, keys);
	struct lyd_node *root = i2rs_tree_new(I2RS_ROUTING ":routing");
	struct lyd_node *rib = add_rib(root, cursor);
	bool first = !cursor->unfinished;

	cursor->unfinished = page && page->reply.more && is_wanted(cursor, &page->reply.next);
	if (page)
		add_routes(rib, cursor, page, exact);
	if (cursor->unfinished)
		cursor->next = page->reply.next;
	else if (page && page->reply.has_table && i2rs_reader_wants(cursor->reader, STATISTICS))
		add_statistics(rib, cursor->tallies);

	if (!first && cursor->unfinished && !i2rs_tree_child(rib, "routes")) {
		lyd_free_tree(root);
		root = NULL;
	}
	i2rs_reader_deliver(cursor->reader, root, true, exact);
}

static void answered(void *cursor, const struct i2rs_dump_page *page)
{
	if (page)
		deliver(cursor, page);
	else
		lost_zebra(cursor);
}

static void ribs_page(struct i2rs_reader *reader, void *arg)
{
	struct cursor *cursor = arg;

	if (!cursor->reader) {
		cursor->reader = reader;
		cursor->dump.answer = answered;
		cursor->dump.arg = cursor;
		cursor->losses = i2rs_dump_losses();
	}
	if (cursor->losses != i2rs_dump_losses()) {
		lost_zebra(cursor);
		return;
	}

	if (i2rs_reader_refuse_rib(reader, "rib"))
		return;

	cursor->unfinished &= is_readable(cursor);
	if (!cursor->unfinished && !begin_next_rib(cursor)) {
		i2rs_reader_deliver(reader, NULL, false, true);
		return;
	}

	if (i2rs_reader_wants(reader, ROUTES))
		i2rs_dump_ask(&cursor->dump, present_vrf(cursor->vrf), ROUTE_DUMP_FULL,
			      &cursor->next);
	else if (i2rs_reader_wants(reader, STATISTICS))
		i2rs_dump_ask(&cursor->dump, present_vrf(cursor->vrf), ROUTE_DUMP_BRIEF,
			      &cursor->next);
	else
		deliver(cursor, NULL);
}

static void ribs_end(struct i2rs_reader *reader, void *arg)
{
	i2rs_dump_cancel(&((struct cursor *)arg)->dump);
}

static void ribs_mend(struct lyd_node *root)
{
	struct lyd_node *rib = lyd_child(lyd_child(root)), *route;
	char vrf[I2RS_VRF_NAME_MAX + 1];
	enum i2rs_family family;

	if (rib && !i2rs_tree_child(rib, "address-family") &&
	    i2rs_routing_rib_parse(i2rs_tree_text(rib, "name"), vrf, &family))
		i2rs_tree_set(rib, "address-family", i2rs_routing_families[family].identity);

	LY_LIST_FOR (lyd_child(i2rs_tree_child(rib, "routes")), route) {
		i2rs_routing_complete(route, route->priv);
		route->priv = NULL;
	}
}

const struct i2rs_section i2rs_ribs_section = {
	.path = RIBS,
	.cursor_size = sizeof(struct cursor),
	.page = ribs_page,
	.end = ribs_end,
	.mend = ribs_mend,
};
