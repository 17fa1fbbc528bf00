// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * show i2rs capabilities: what the kernel can do, and what we keep in it.
 */
#include <zebra.h>

#include "lib/command.h"
#include "lib/json.h"

#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/kernel/object.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_words.h"

#include "vtysh/i2rs_cli_capabilities_clippy.c"

#define ROW "%-16s %-10s %-28s %s\n"

static void print_text(struct vty *vty)
{
	vty_out(vty, ROW, "Capability", "Available", "Provided by", "Needed for");
	for (int i = 0; i < I2RS_CAPABILITY_COUNT; i++) {
		const struct i2rs_capability_info *info = i2rs_capability_info(i);

		vty_out(vty, ROW, info->name, i2rs_capable(i) ? "yes" : "no", info->module,
			info->needed_for);
	}

	vty_out(vty, "\nKernel objects of i2rsd:\n");
	for (int kind = 0; kind < I2RS_OBJECT_KIND_COUNT; kind++)
		vty_out(vty, "  %-14s %zu\n", i2rs_object_kind_name(kind),
			i2rs_objects_present(kind));
}

static struct json_object *make_json(void)
{
	struct json_object *json = json_object_new_object();
	struct json_object *capabilities = json_object_new_object();
	struct json_object *objects = json_object_new_object();

	for (int i = 0; i < I2RS_CAPABILITY_COUNT; i++) {
		const struct i2rs_capability_info *info = i2rs_capability_info(i);
		struct json_object *entry = json_object_new_object();

		json_object_boolean_add(entry, "available", i2rs_capable(i));
		json_object_string_add(entry, "module", info->module);
		json_object_string_add(entry, "neededFor", info->needed_for);
		json_object_object_add(capabilities, info->name, entry);
	}
	for (int kind = 0; kind < I2RS_OBJECT_KIND_COUNT; kind++)
		json_object_int_add(objects, i2rs_object_kind_name(kind),
				    i2rs_objects_present(kind));

	json_object_object_add(json, "capabilities", capabilities);
	json_object_object_add(json, "objects", objects);
	return json;
}

/* clang-format off */
DEFPY(show_i2rs_capabilities, show_i2rs_capabilities_cmd,
      "show i2rs capabilities [json$as_json]",
      SHOW_STR I2RS_CLI_STR "What the running kernel can do\n" JSON_STR)
/* clang-format on */
{
	if (as_json)
		return vty_json(vty, make_json());

	print_text(vty);
	return CMD_SUCCESS;
}

void i2rs_cli_capabilities_init(void)
{
	install_element(VIEW_NODE, &show_i2rs_capabilities_cmd);
}
