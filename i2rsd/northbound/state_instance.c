// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of routing-instance: everything in force, however it was written.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/codec.h"
#include "i2rsd/northbound/config_instance.h"
#include "i2rsd/northbound/reader.h"

#define RIBS I2RS_INSTANCE "/rib-list"
#define ROUTES RIBS "/route-list"
#define NEXTHOP_IDS RIBS "/nexthop-list"
#define NEXTHOPS RIBS "/" I2RS_FRR ":nexthop"

/* A RIB is read in this order. */
enum stage {
	STAGE_SUMMARY,
	STAGE_NEXTHOPS,
	STAGE_ROUTES,
	STAGE_DONE
};

struct cursor {
	bool begun;
	/* The RIB in hand, and where to go on in it. */
	char rib[I2RS_NAME_MAX + 1];
	enum stage stage;
	uint64_t next;
};

struct page {
	struct i2rs_reader *reader;
	struct cursor *cursor;
	struct lyd_node *root;
	int room;
};

static bool may_read(const struct page *page, const struct i2rs_rib *rib)
{
	return i2rs_may_use_rib(i2rs_reader_client(page->reader), rib->name, I2RS_RIGHT_READ, NULL);
}

static size_t visible_pending(const struct page *page)
{
	const struct i2rs_rib *rib;
	size_t pending = 0;

	if (i2rs_may_use_every_rib(i2rs_reader_client(page->reader), I2RS_RIGHT_READ))
		return i2rs_instance_pending(i2rs);

	frr_each (i2rs_ribs_const, &i2rs->ribs, rib)
		if (!rib->hidden && may_read(page, rib))
			pending += i2rs_rib_pending(rib);
	return pending;
}

static void add_instance(struct page *page)
{
	struct interface *ifp;
	struct vrf *vrf;

	i2rs_tree_set(page->root, "name", i2rs_config_instance_name());
	i2rs_tree_set_number(page->root, "lookup-limit", i2rs->lookup_limit);
	if (i2rs->router_id.s_addr)
		i2rs_tree_setf(page->root, "router-id", "%pI4", &i2rs->router_id);
	if (i2rs_reader_wants(page->reader, I2RS_INSTANCE "/" I2RS_FRR ":pending-routes"))
		i2rs_tree_set_number(page->root, I2RS_FRR ":pending-routes", visible_pending(page));

	if (!i2rs_reader_wants(page->reader, I2RS_INSTANCE "/interface-list"))
		return;
	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id) {
		/* Other namespaces may repeat a name, which is the list's key. */
		if (vrf->vrf_id != VRF_DEFAULT && vrf_is_backend_netns())
			continue;
		FOR_ALL_INTERFACES (vrf, ifp)
			if (ifp->ifindex != IFINDEX_INTERNAL)
				i2rs_tree_add_entry(page->root, "interface-list", ifp->name);
	}
}

static void add_summary(struct lyd_node *node, const struct i2rs_rib *rib)
{
	i2rs_tree_set_bool(node, "ip-rpf-check", rib->rpf_check);
	i2rs_tree_set(node, I2RS_FRR ":vrf", rib->table->vrf->name);
	if (rib->table->id)
		i2rs_tree_set_number(node, I2RS_FRR ":table-id", rib->table->id);
	i2rs_tree_set(node, I2RS_FRR ":owner", rib->owner->name);
	i2rs_tree_set_number(node, I2RS_FRR ":total-routes", i2rs_routes_count(&rib->routes));
	i2rs_tree_set_number(node, I2RS_FRR ":active-routes", rib->active_routes);
	i2rs_tree_set_number(node, I2RS_FRR ":installed-routes", rib->installed_routes);
	i2rs_tree_set_number(node, I2RS_FRR ":pending-routes", i2rs_rib_pending(rib));
}

static void add_path(struct lyd_node *status, const struct i2rs_path *path)
{
	struct lyd_node *node = i2rs_tree_add_entry(status, "path", NULL);
	const struct interface *ifp = if_lookup_by_index(path->ifindex, path->vrf_id);

	i2rs_tree_set(node, "role", path->rank ? "standby" : "forwarding");
	i2rs_tree_setf(node, "share", "%.2f", path->share * 100);
	if (i2rs_path_drops(path))
		i2rs_tree_set_identity(node, "special",
				       path->type == I2RS_PATH_DISCARD ? "discard"
								       : "discard-with-error");
	else if (path->type == I2RS_PATH_RECEIVE)
		i2rs_tree_set_identity(node, "special", "receive");
	else if (ifp)
		i2rs_tree_set(node, "interface", ifp->name);
	if (path->type == I2RS_PATH_GATEWAY)
		i2rs_tree_setf(node, "gateway", "%pIA", &path->gateway);
	for (uint32_t i = 0; i < path->label_count; i++)
		i2rs_tree_set_number(node, "label", path->labels[i]);
}

static void add_nexthop(struct lyd_node *rib_node, const struct i2rs_nexthop *nexthop)
{
	struct lyd_node *node = i2rs_tree_add_numbered(rib_node, I2RS_FRR ":nexthop", nexthop->id);
	struct lyd_node *status = i2rs_tree_add(node, "nexthop-status");
	const struct i2rs_path *path;
	struct i2rs_nexthop_spec spec;

	i2rs_tree_add_numbered(rib_node, "nexthop-list", nexthop->id);

	/* The id is there already, as the key. */
	i2rs_nexthop_describe(nexthop, &spec);
	spec.has_id = false;
	i2rs_encode_nexthop(node, &spec);

	i2rs_encode_nexthop_state(status, nexthop->state);
	i2rs_tree_set(status, "owner", nexthop->owner->name);
	i2rs_tree_set_number(status, "users", i2rs_nexthop_users(nexthop));
	darr_foreach_p (nexthop->paths, path)
		add_path(status, path);
}

static void add_route(struct lyd_node *rib_node, const struct i2rs_route *route)
{
	struct lyd_node *node = i2rs_tree_add(i2rs_encode_route(rib_node, route), "route-status");
	struct i2rs_status status = i2rs_route_status(route);

	i2rs_encode_status(node, &status, route->nexthop->state);
	if (status.reason)
		i2rs_tree_set_identity(node, "route-reason", i2rs_reason_name(status.reason));
	i2rs_tree_set(node, I2RS_FRR ":owner", route->set->owner->name);
}

/* The last key that is wanted. Moves the cursor to the first, if the XPath names just one. */
static uint64_t confine(struct page *page, const char *list, const char *name)
{
	const char *key = i2rs_reader_key(page->reader, list, name);

	if (!key)
		return UINT64_MAX;
	page->cursor->next = strtoull(key, NULL, 10);
	return page->cursor->next;
}

/* This and add_routes() return false when the page is full. */
static bool add_nexthops(struct page *page, struct lyd_node *node, struct i2rs_rib *rib)
{
	uint64_t last = confine(page, "nexthop", "nexthop-id");
	struct i2rs_nexthop *nexthop = i2rs_nexthop_from(rib, page->cursor->next);

	if (!i2rs_reader_wants(page->reader, NEXTHOPS) &&
	    !i2rs_reader_wants(page->reader, NEXTHOP_IDS))
		return true;

	for (; nexthop && nexthop->id <= last;
	     nexthop = i2rs_nexthop_ids_next(&rib->nexthop_ids, nexthop)) {
		page->cursor->next = nexthop->id;
		if (page->room <= 0)
			return false;
		add_nexthop(node, nexthop);
		page->room -= 1 + (int)darr_len(nexthop->paths) +
			      (int)darr_len(nexthop->content.members) / 4;
	}
	return true;
}

static bool add_routes(struct page *page, struct lyd_node *node, struct i2rs_rib *rib)
{
	uint64_t last = confine(page, "route-list", "route-index");
	struct i2rs_route *route = i2rs_route_from(rib, page->cursor->next);

	if (!i2rs_reader_wants(page->reader, ROUTES))
		return true;

	for (; route && route->index <= last; route = i2rs_routes_next(&rib->routes, route)) {
		page->cursor->next = route->index;
		if (page->room <= 0)
			return false;
		add_route(node, route);
		page->room -= 1 + (int)darr_len(route->nexthop->content.members) / 4;
	}
	return true;
}

static void add_rib(struct page *page, struct i2rs_rib *rib)
{
	struct lyd_node *node = i2rs_tree_add_entry(page->root, "rib-list", rib->name);
	struct cursor *cursor = page->cursor;

	i2rs_encode_family(node, rib->family);
	page->room--;

	for (; cursor->stage != STAGE_DONE; cursor->stage++, cursor->next = 0) {
		if (cursor->stage == STAGE_SUMMARY)
			add_summary(node, rib);
		else if (!(cursor->stage == STAGE_NEXTHOPS ? add_nexthops : add_routes)(page, node,
											rib))
			return;
	}
}

/* The RIB to go on with: the one in hand unless it is done or gone, else the next. */
static struct i2rs_rib *next_rib(struct page *page)
{
	const char *only = i2rs_reader_key(page->reader, "rib-list", "name");
	struct cursor *cursor = page->cursor;
	struct i2rs_rib *rib = i2rs_rib_find(i2rs, cursor->rib, NULL);

	if (rib && cursor->stage != STAGE_DONE && may_read(page, rib))
		return rib;

	if (only)
		rib = cursor->rib[0] ? NULL : i2rs_rib_find(i2rs, only, NULL);
	else
		rib = i2rs_rib_after(i2rs, cursor->rib);
	while (rib && !may_read(page, rib))
		rib = i2rs_rib_after(i2rs, rib->name);
	if (rib) {
		strlcpy(cursor->rib, rib->name, sizeof(cursor->rib));
		cursor->stage = STAGE_SUMMARY;
		cursor->next = 0;
	}
	return rib;
}

/* Cutting a page costs as much as making it, so the usual reads of whole RIBs avoid it. */
static bool is_exact(const struct page *page, bool routes_only)
{
	size_t keys = i2rs_reader_key(page->reader, "rib-list", "name") ? 1 : 0;

	return i2rs_reader_selects(page->reader, I2RS_INSTANCE, 0) ||
	       (routes_only && i2rs_reader_selects(page->reader, ROUTES, keys));
}

static void instance_page(struct i2rs_reader *reader, void *arg)
{
	struct page page = { reader, arg, NULL, I2RS_PAGE_ENTRIES };
	bool routes_only = page.cursor->stage == STAGE_ROUTES;
	struct i2rs_rib *rib = NULL;

	if (i2rs_reader_refuse_rib(reader, "rib-list"))
		return;

	page.root = i2rs_tree_new(I2RS_INSTANCE + 1);
	if (!page.cursor->begun)
		add_instance(&page);
	page.cursor->begun = true;

	while (i2rs_reader_wants(reader, RIBS) && (rib = next_rib(&page)) && page.room > 0) {
		routes_only &= page.cursor->stage == STAGE_ROUTES;
		add_rib(&page, rib);
	}

	if (!lyd_child(page.root)) {
		lyd_free_tree(page.root);
		page.root = NULL;
	}
	i2rs_reader_deliver(reader, page.root, rib, is_exact(&page, routes_only));
}

/* address-family is mandatory. */
static void instance_mend(struct lyd_node *root)
{
	struct lyd_node *node;

	LY_LIST_FOR (lyd_child(root), node) {
		const struct i2rs_rib *rib;

		if (!i2rs_tree_is(node, "rib-list") || i2rs_tree_child(node, "address-family"))
			continue;
		rib = i2rs_rib_find(i2rs, i2rs_tree_text(node, "name"), NULL);
		if (rib)
			i2rs_encode_family(node, rib->family);
	}
}

const struct i2rs_section i2rs_instance_section = {
	.path = I2RS_INSTANCE,
	.cursor_size = sizeof(struct cursor),
	.page = instance_page,
	.mend = instance_mend,
};
