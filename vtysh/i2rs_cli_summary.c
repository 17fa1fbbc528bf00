// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * show i2rs summary. Each of sections[] adds members to one JSON object, and the
 * text is made from that object, so a new counter is written down only once.
 */
#include <zebra.h>

#include "lib/json.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/journal/journal.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/restart.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_words.h"

#include "vtysh/i2rs_cli_summary_clippy.c"

#define VALUE_COLUMN 24

static void add_instance(struct json_object *json)
{
	if (i2rs->router_id.s_addr)
		json_object_string_addf(json, "routerId", "%pI4", &i2rs->router_id);
	i2rs_json_count(json, "lookupLimit", i2rs->lookup_limit);
	json_object_boolean_add(json, "zebraConnected", i2rs->online);
	i2rs_json_count(json, "zebraGroups", i2rs_groups_total());
}

static void add_ribs(struct json_object *json)
{
	size_t ribs = 0, nexthops = 0, routes = 0, active = 0, installed = 0;

	for (const struct i2rs_rib *rib = i2rs_rib_after(i2rs, NULL); rib;
	     rib = i2rs_rib_after(i2rs, rib->name)) {
		ribs++;
		nexthops += i2rs_nexthop_ids_count(&rib->nexthop_ids);
		routes += i2rs_routes_count(&rib->routes);
		active += rib->active_routes;
		installed += rib->installed_routes;
	}

	i2rs_json_count(json, "ribs", ribs);
	i2rs_json_count(json, "nexthops", nexthops);
	i2rs_json_count(json, "routes", routes);
	i2rs_json_count(json, "activeRoutes", active);
	i2rs_json_count(json, "installedRoutes", installed);
	i2rs_json_count(json, "pendingRoutes", i2rs_instance_pending(i2rs));
}

static void add_restart(struct json_object *json)
{
	struct json_object *restart = json_object_new_object(), *journal = json_object_new_object();
	struct i2rs_journal_status status = i2rs_journal_status();

	json_object_object_add(json, "restart", restart);
	i2rs_json_count(restart, "time", i2rs_restart_time());
	json_object_string_add(restart, "phase", i2rs_restart_phase());

	json_object_object_add(json, "journal", journal);
	json_object_string_add(journal, "atStart", status.at_start);
	i2rs_json_count(journal, "restoredRoutes", status.restored_routes);
	i2rs_json_count(journal, "lostObjects", status.lost_objects);
	json_object_boolean_add(journal, "writable", !status.failure);
	i2rs_json_count(journal, "bytes", status.bytes);
	i2rs_json_count(journal, "records", status.records);
	i2rs_json_count(journal, "compactions", status.compactions);
}

/* Members are numbers, booleans, strings, or objects of the same. */
static void (*const sections[])(struct json_object *json) = {
	add_instance,
	add_ribs,
	i2rs_cli_summarize_clients,
	add_restart,
};

/* "activeRoutes" becomes "Active routes:". Returns the width. */
static int print_label(struct vty *vty, const char *key, int indent)
{
	int width = vty_out(vty, "%*s%c", indent, "", toupper(*key));

	while (*++key)
		width += vty_out(vty, "%s%c", isupper(*key) ? " " : "", tolower(*key));
	return width + vty_out(vty, ":");
}

static void print_members(struct vty *vty, struct json_object *json, int indent)
{
	json_object_object_foreach (json, key, value) {
		int width = print_label(vty, key, indent);
		char *word = NULL;

		if (json_object_is_type(value, json_type_object)) {
			vty_out(vty, "\n");
			print_members(vty, value, indent + 2);
			continue;
		}

		if (json_object_is_type(value, json_type_boolean))
			i2rs_print_word(&word, "%s", json_object_get_boolean(value) ? "yes" : "no");
		else
			i2rs_print_name(&word, json_object_get_string(value));
		vty_out(vty, "%*s%s\n", MAX(VALUE_COLUMN - width, 1), "", word);
		darr_free(word);
	}
}

/* clang-format off */
DEFPY(show_i2rs_summary, show_i2rs_summary_cmd,
      "show i2rs summary [json$as_json]",
      SHOW_STR I2RS_CLI_STR "Totals of all RIBs\n" JSON_STR)
/* clang-format on */
{
	struct json_object *json = json_object_new_object();

	for (size_t i = 0; i < array_size(sections); i++)
		sections[i](json);
	if (as_json)
		return vty_json(vty, json);

	print_members(vty, json, 0);
	json_object_put(json);
	return CMD_SUCCESS;
}

void i2rs_cli_summary_init(void)
{
	install_element(VIEW_NODE, &show_i2rs_summary_cmd);
}
