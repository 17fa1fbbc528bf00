// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Repairs after a nexthop group has changed under its routes.
 *
 * A group does not list its routes, so finding them takes a walk of all tables.
 * Groups are therefore only marked, and one walk serves all that are.
 */
#include <zebra.h>

#include "lib/srcdest_table.h"

#include "zebra/rib.h"
#include "zebra/zapi_msg.h"
#include "zebra/zebra_nhg_private.h"
#include "zebra/zebra_repair.h"
#include "zebra/zebra_rnh.h"
#include "zebra/zebra_router.h"

/* Long enough for a flush of many groups to cost one walk. */
#define REPAIR_DELAY_MS 50

static struct event *t_routes, *t_tracking;

static void repair_table(struct route_table *table)
{
	for (struct route_node *rn = route_top(table); rn; rn = srcdest_route_next(rn)) {
		rib_dest_t *dest = rib_dest_from_rnode(rn);
		struct route_entry *re = dest ? dest->selected_fib : NULL;

		if (!re || RIB_SYSTEM_ROUTE(re) || CHECK_FLAG(re->status, ROUTE_ENTRY_REMOVED))
			continue;
		if (CHECK_FLAG(zebra_nhg_resolve(re->nhe)->flags, NEXTHOP_GROUP_REPAIR))
			rib_install_kernel(rn, re, NULL);
	}
}

static void unmark_group(struct hash_bucket *bucket, void *arg)
{
	struct nhg_hash_entry *nhe = bucket->data;

	UNSET_FLAG(nhe->flags, NEXTHOP_GROUP_REPAIR);
}

static void repair_marked_groups(struct event *event)
{
	struct zebra_router_table *zrt;

	if (zebra_router_in_shutdown())
		return;

	RB_FOREACH (zrt, zebra_router_table_head, &zrouter.tables)
		repair_table(zrt->table);
	hash_iterate(zrouter.nhgs_id, unmark_group, NULL);
}

void zebra_repair_routes(struct nhg_hash_entry *nhe)
{
	SET_FLAG(nhe->flags, NEXTHOP_GROUP_REPAIR);
	event_add_timer_msec(zrouter.master, repair_marked_groups, NULL, REPAIR_DELAY_MS,
			     &t_routes);
}

bool zebra_repair_proto_nhg(struct nhg_hash_entry *nhe, const struct zebra_dplane_ctx *ctx)
{
	bool was_update = dplane_ctx_get_op(ctx) == DPLANE_OP_NH_UPDATE;
	struct nhg_connected *member;

	if (was_update && dplane_ctx_get_errno(ctx) == ENOENT) {
		zsend_nhg_notify(nhe->type, nhe->zapi_instance, nhe->zapi_session, nhe->id,
				 ZAPI_NHG_REMOVED);
		UNSET_FLAG(nhe->flags, NEXTHOP_GROUP_CREATED | NEXTHOP_GROUP_INSTALLED);
		zebra_nhg_install_kernel(nhe, ZEBRA_ROUTE_MAX);
		return true;
	}

	if (!was_update)
		UNSET_FLAG(nhe->flags, NEXTHOP_GROUP_CREATED);

	/* The usual cause is a member that the kernel dropped unnoticed. */
	frr_each (nhg_connected_tree, &nhe->nhg_depends, member)
		SET_FLAG(member->nhe->flags, NEXTHOP_GROUP_REINSTALL);
	return false;
}

static void reevaluate_tracking(struct event *event)
{
	struct vrf *vrf;

	if (zebra_router_in_shutdown())
		return;

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id) {
		if (!vrf->info)
			continue;
		zebra_evaluate_rnh(vrf->info, AFI_IP, 0, NULL, SAFI_UNICAST);
		zebra_evaluate_rnh(vrf->info, AFI_IP6, 0, NULL, SAFI_UNICAST);
	}
}

void zebra_repair_nhg_replaced(struct nhg_hash_entry *nhe)
{
	/* Without nexthop objects, each route in the kernel has its own copy of the members. */
	if (!zebra_nhg_kernel_nexthops_enabled() || !zrouter.supports_nhgs ||
	    vrf_is_backend_netns())
		zebra_repair_routes(nhe);

	/* Other protocols' nexthops may resolve through the group's routes. */
	event_add_timer_msec(zrouter.master, reevaluate_tracking, NULL, REPAIR_DELAY_MS,
			     &t_tracking);
}
