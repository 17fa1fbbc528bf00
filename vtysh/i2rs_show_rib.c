// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The listing of RIBs.
 */
#include <zebra.h>

#include "vtysh/i2rs_show.h"

static void print_row(struct i2rs_show *show, const struct i2rs_rib *rib)
{
	struct i2rs_reply *reply = show->reply;

	if (!show->count++)
		i2rs_reply_printf(reply, "%-16s %-6s %-12s %8s %8s %9s %8s %8s  %s\n", "RIB",
				  "Family", "VRF", "Routes", "Active", "Installed", "Pending",
				  "Nexthops", "Owner");

	i2rs_reply_name(reply, rib->name, 16);
	i2rs_reply_printf(reply, " %-6s ", i2rs_family_name(rib->family));
	i2rs_reply_name(reply, rib->table->vrf->name, 12);
	i2rs_reply_printf(reply, " %8zu %8zu %9zu %8zu %8zu  ", i2rs_routes_count(&rib->routes),
			  rib->active_routes, rib->installed_routes, i2rs_rib_pending(rib),
			  i2rs_nexthop_ids_count(&rib->nexthop_ids));
	i2rs_reply_name(reply, rib->owner->name, 0);

	if (rib->table->id)
		i2rs_reply_printf(reply, ", table %u", rib->table->id);
	i2rs_reply_printf(reply, "%s%s\n", rib->rpf_check ? ", rpf-check" : "",
			  rib->table->vrf->present ? "" : ", VRF absent");
}

static void print_json(struct i2rs_show *show, const struct i2rs_rib *rib)
{
	struct json_object *json = json_object_new_object();

	json_object_string_add(json, "name", rib->name);
	json_object_string_add(json, "family", i2rs_family_name(rib->family));
	json_object_string_add(json, "vrf", rib->table->vrf->name);
	json_object_boolean_add(json, "vrfPresent", rib->table->vrf->present);
	if (rib->table->id)
		json_object_int_add(json, "tableId", rib->table->id);
	json_object_boolean_add(json, "rpfCheck", rib->rpf_check);
	json_object_string_add(json, "owner", rib->owner->name);
	json_object_int_add(json, "routes", (int64_t)i2rs_routes_count(&rib->routes));
	json_object_int_add(json, "activeRoutes", (int64_t)rib->active_routes);
	json_object_int_add(json, "installedRoutes", (int64_t)rib->installed_routes);
	json_object_int_add(json, "pendingRoutes", (int64_t)i2rs_rib_pending(rib));
	json_object_int_add(json, "nexthops", (int64_t)i2rs_nexthop_ids_count(&rib->nexthop_ids));
	i2rs_show_json(show, json);
}

static bool list_rib(struct i2rs_show *show, struct i2rs_rib *rib)
{
	if (i2rs_show_rest(show))
		return false;

	if (show->json)
		print_json(show, rib);
	else
		print_row(show, rib);
	return true;
}

const struct i2rs_listing i2rs_rib_listing = { "ribs", "No RIBs", list_rib };
