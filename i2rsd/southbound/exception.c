// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Exceptions. review() brings those of one prefix up to date. When a pair of a
 * destination and a source comes or goes, a scan reviews every prefix, in slices.
 */
#include <zebra.h>

#include "lib/table.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/exception.h"
#include "i2rsd/southbound/kernel/object.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/reconcile.h"

DEFINE_MTYPE_STATIC(I2RSD, PLAN, "Source routing plan");

/* Worse than zebra's, so the source's own route for the same prefix wins. */
#define THROW_METRIC 4096
#define SLICE_US (5 * 1000L)

struct pair {
	struct i2rs_dest *dest;
	struct prefix source;
	uint32_t table_id;
	/* The first scan that begins after it has come. */
	uint64_t scan;
};

enum stage {
	STAGE_IDLE,
	STAGE_ROUTES,
	STAGE_PAIRS,
	STAGE_THROWS,
};

PREDECL_DLIST(plans);

struct plan {
	struct plans_item item;
	/* It may be gone when there are no pairs. */
	struct i2rs_table *table;
	/* By destination: darrs of struct pair, and of the objects that are its throws. */
	struct route_table *pairs;
	struct route_table *throws;
	size_t pair_count;
	/* Of the connected subnets, when the last scan began. */
	uint64_t subnets_digest;

	uint64_t scans_wanted;
	uint64_t scans_done;
	enum stage stage;
	/* Where the scan is: at a route of a RIB, or at a node, which it has locked. */
	char rib_name[I2RS_NAME_MAX + 1];
	bool rib_hidden;
	uint64_t index;
	struct route_node *node;
	struct event *t_scan;
};

DECLARE_DLIST(plans, struct plan, item);

static struct plans_head plans = INIT_DLIST(plans);

static struct plan *plan_find(const struct i2rs_table *table)
{
	struct plan *plan;

	frr_each (plans, &plans, plan)
		if (plan->table == table)
			return plan;
	return NULL;
}

/* The darr for a prefix, or NULL. */
static void *info_at(struct route_table *table, const struct prefix *prefix)
{
	struct route_node *node = route_node_lookup(table, prefix);
	void *info = node ? node->info : NULL;

	if (node)
		route_unlock_node(node);
	return info;
}

/* A node is locked once for as long as it has a darr. */
static void set_info(struct route_table *table, const struct prefix *prefix, void *info)
{
	struct route_node *node = route_node_get(table, prefix);

	if (node->info)
		route_unlock_node(node);
	node->info = info;
	if (!info)
		route_unlock_node(node);
}

static struct i2rs_object *throw_claim(uint32_t table_id, const struct prefix *prefix)
{
	struct i2rs_request request;
	struct rtmsg *header = i2rs_netlink_begin(&request, RTM_NEWROUTE, sizeof(*header));

	header->rtm_family = AF_INET;
	header->rtm_dst_len = prefix->prefixlen;
	header->rtm_protocol = I2RS_PROTOCOL;
	header->rtm_type = RTN_THROW;
	mnl_attr_put_u32(&request.header, RTA_TABLE, table_id);
	mnl_attr_put_u32(&request.header, RTA_PRIORITY, THROW_METRIC);
	mnl_attr_put_u32(&request.header, RTA_DST, prefix->u.prefix4.s_addr);
	return i2rs_object_netlink(NULL, &request.header);
}

static bool is_routed_for_all(struct i2rs_table *table, const struct prefix *prefix)
{
	struct i2rs_match match = { .kind = I2RS_MATCH_DEST, .dest = *prefix };
	const struct i2rs_dest *dest = i2rs_dest_find(table, &match);
	struct prefix *subnets, *subnet;
	bool found = false;

	if (dest && i2rs_reconcile_holds(dest))
		return true;

	subnets = i2rs_link_subnets(table);
	darr_foreach_p (subnets, subnet)
		found |= prefix_same(subnet, prefix);
	darr_free(subnets);
	return found;
}

static bool has_wider_source(const struct pair *rivals, const struct pair *pair)
{
	const struct pair *rival;

	darr_foreach_p (rivals, rival)
		if (rival->source.prefixlen < pair->source.prefixlen &&
		    prefix_match(&rival->source, &pair->source))
			return true;
	return false;
}

static void review(struct plan *plan, const struct prefix *prefix)
{
	struct route_node *longest = route_node_match(plan->pairs, prefix);
	struct i2rs_object **old = info_at(plan->throws, prefix), **throws = NULL;
	const struct pair *rivals = info_at(plan->pairs, prefix), *pair;
	bool for_all = longest && is_routed_for_all(plan->table, prefix);

	for (struct route_node *node = longest; node && (for_all || rivals); node = node->parent) {
		const struct pair *pairs = node->info;

		if (pairs == rivals)
			continue;
		darr_foreach_p (pairs, pair)
			if (for_all || has_wider_source(rivals, pair))
				*darr_append(throws) = throw_claim(pair->table_id, prefix);
	}
	if (longest)
		route_unlock_node(longest);

	if (old || throws)
		set_info(plan->throws, prefix, throws);
	i2rs_objects_release(old);
}

static void review_dest(struct plan *plan, const struct i2rs_dest *dest)
{
	struct i2rs_match match;

	i2rs_dest_match(dest, &match);
	review(plan, &match.dest);
}

void i2rs_exceptions_plain_settled(const struct i2rs_dest *dest)
{
	struct plan *plan = plan_find(dest->table);

	if (plan)
		review_dest(plan, dest);
}

/* Review the next route of the table's RIBs. False if there is none. */
static bool scan_route(struct plan *plan)
{
	struct i2rs_rib key, *rib;

	key.hidden = plan->rib_hidden;
	strlcpy(key.name, plan->rib_name, sizeof(key.name));
	for (rib = i2rs_ribs_find_gteq(&i2rs->ribs, &key); rib;
	     rib = i2rs_ribs_next(&i2rs->ribs, rib)) {
		uint64_t from = i2rs_rib_cmp(rib, &key) ? 0 : plan->index;
		const struct i2rs_route *route;

		route = rib->table == plan->table ? i2rs_route_from(rib, from) : NULL;
		if (!route)
			continue;
		if (i2rs_dest_kind(route->dest) == I2RS_MATCH_DEST)
			review_dest(plan, route->dest);
		if (route->index == UINT64_MAX)
			continue;

		plan->rib_hidden = rib->hidden;
		strlcpy(plan->rib_name, rib->name, sizeof(plan->rib_name));
		plan->index = route->index + 1;
		return true;
	}
	return false;
}

static bool scan_node(struct plan *plan)
{
	if (!plan->node)
		return false;
	if (plan->node->info)
		review(plan, &plan->node->p);
	plan->node = route_next(plan->node);
	return true;
}

static struct prefix *subnets_of(const struct plan *plan)
{
	return plan->pair_count ? i2rs_link_subnets(plan->table) : NULL;
}

static uint64_t digest_of(const struct prefix *subnets)
{
	return subnets ? i2rs_digest(0, subnets, darr_len(subnets) * sizeof(*subnets)) : 0;
}

static void scan_begin(struct plan *plan)
{
	struct prefix *subnets = subnets_of(plan), *subnet;

	darr_foreach_p (subnets, subnet)
		review(plan, subnet);
	plan->subnets_digest = digest_of(subnets);
	darr_free(subnets);

	plan->stage = STAGE_ROUTES;
	plan->rib_hidden = false;
	plan->rib_name[0] = '\0';
}

static void scan_end(struct plan *plan)
{
	const struct pair *pair;

	plan->stage = STAGE_IDLE;
	plan->scans_done++;
	for (struct route_node *node = route_top(plan->pairs); node; node = route_next(node)) {
		const struct pair *pairs = node->info;

		darr_foreach_p (pairs, pair)
			if (pair->scan == plan->scans_done)
				i2rs_reconcile_dest(pair->dest);
	}
}

static void scan_step(struct plan *plan)
{
	if (plan->stage == STAGE_IDLE) {
		scan_begin(plan);
	} else if (plan->stage == STAGE_ROUTES) {
		if (plan->pair_count && scan_route(plan))
			return;
		plan->stage = STAGE_PAIRS;
		plan->node = route_top(plan->pairs);
	} else if (scan_node(plan)) {
		return;
	} else if (plan->stage == STAGE_PAIRS) {
		plan->stage = STAGE_THROWS;
		plan->node = route_top(plan->throws);
	} else {
		scan_end(plan);
	}
}

static void trie_free(struct route_table *table)
{
	for (struct route_node *node = route_top(table); node; node = route_next(node)) {
		uint8_t *array = node->info;

		darr_free(array);
	}
	route_table_finish(table);
}

static void plan_free(struct plan *plan)
{
	event_cancel(&plan->t_scan);
	trie_free(plan->pairs);
	trie_free(plan->throws);
	plans_del(&plans, plan);
	XFREE(MTYPE_PLAN, plan);
}

static void scan(struct event *event)
{
	struct plan *plan = EVENT_ARG(event);
	struct timeval start;

	monotime(&start);
	while (plan->scans_done < plan->scans_wanted && monotime_since(&start, NULL) < SLICE_US)
		scan_step(plan);

	if (plan->scans_done < plan->scans_wanted)
		event_add_event(i2rs_master, scan, plan, 0, &plan->t_scan);
	else if (!plan->pair_count)
		plan_free(plan);
}

/* Returns the number of a scan that has not begun. */
static uint64_t want_scan(struct plan *plan)
{
	plan->scans_wanted = plan->scans_done + 1 + (plan->stage != STAGE_IDLE);
	event_add_event(i2rs_master, scan, plan, 0, &plan->t_scan);
	return plan->scans_wanted;
}

static struct plan *plan_get(struct i2rs_table *table)
{
	struct plan *plan = plan_find(table);

	if (plan)
		return plan;

	plan = XCALLOC(MTYPE_PLAN, sizeof(*plan));
	plan->table = table;
	plan->pairs = route_table_init();
	plan->throws = route_table_init();
	plans_add_tail(&plans, plan);
	return plan;
}

bool i2rs_exceptions_add(struct i2rs_dest *dest, uint32_t table_id)
{
	struct plan *plan = plan_get(dest->table);
	struct i2rs_match match;
	struct pair *pairs, *pair;

	i2rs_dest_match(dest, &match);
	pairs = info_at(plan->pairs, &match.dest);
	darr_foreach_p (pairs, pair)
		if (pair->dest == dest)
			return pair->scan <= plan->scans_done;

	*darr_append(pairs) = (struct pair){ dest, match.source, table_id, want_scan(plan) };
	set_info(plan->pairs, &match.dest, pairs);
	plan->pair_count++;
	return false;
}

void i2rs_exceptions_remove(struct i2rs_dest *dest)
{
	struct plan *plan = plan_find(dest->table);
	struct i2rs_match match;
	struct pair *pairs;
	size_t position = 0;

	i2rs_dest_match(dest, &match);
	pairs = info_at(plan->pairs, &match.dest);
	while (pairs[position].dest != dest)
		position++;
	darr_remove(pairs, position);
	if (!darr_len(pairs))
		darr_free(pairs);
	set_info(plan->pairs, &match.dest, pairs);
	plan->pair_count--;

	review(plan, &match.dest);
	want_scan(plan);
}

static int links_changed(void)
{
	struct plan *plan;

	frr_each (plans, &plans, plan) {
		struct prefix *subnets = subnets_of(plan);

		if (digest_of(subnets) != plan->subnets_digest)
			want_scan(plan);
		darr_free(subnets);
	}
	return 0;
}

void i2rs_exceptions_init(void)
{
	hook_register(i2rs_links_changed, links_changed);
}

void i2rs_exceptions_fini(void)
{
	struct plan *plan;

	while ((plan = plans_first(&plans)))
		plan_free(plan);
}
