// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Printing the configuration of routing-instance. A line comes after those that
 * define the nexthops it uses, so that they can be committed one at a time.
 */
#include <zebra.h>

#include "i2rsd/northbound/config_binding.h"
#include "i2rsd/northbound/config_nexthop.h"
#include "vtysh/i2rs_config.h"

static void print_entry(struct vty *vty, const struct lyd_node *entry)
{
	const char *key = lyd_get_value(lyd_child(entry));
	char *text = NULL;

	if (i2rs_tree_is(entry, "route-list")) {
		i2rs_print_word(&text, "route %s", key);
		i2rs_print_route(&text, entry);
	} else {
		i2rs_print_word(&text, "%s %s", LYD_NAME(entry), key);
		i2rs_print_content(&text, entry);
	}
	i2rs_cli_print_line(vty, 2, &text);
}

static void print_definition(struct vty *vty, struct i2rs_definition *all, uint32_t id)
{
	struct i2rs_definition *definition = i2rs_definitions_find(all, id);
	const struct i2rs_member *member;

	if (!definition || definition->mark)
		return;

	definition->mark = true;
	darr_foreach_p (definition->spec.content.members, member)
		print_definition(vty, all, member->id);
	print_entry(vty, definition->entry);
}

static bool defines_nexthop(const struct lyd_node *route, struct i2rs_definition *all)
{
	const struct lyd_node *id = i2rs_tree_child(i2rs_tree_child(route, "nexthop"),
						    "nexthop-id");
	const struct i2rs_definition *definition = i2rs_definitions_find(all, i2rs_tree_number(id));

	return definition && definition->entry == route;
}

static void print_contents(struct vty *vty, const struct lyd_node *rib)
{
	struct i2rs_definition *all, *definition;
	const struct lyd_node *entry;
	struct i2rs_error error;

	/* It cannot fail, for the configuration has been validated. */
	i2rs_definitions_collect(rib, &all, &error);
	darr_foreach_p (all, definition)
		print_definition(vty, all, definition->spec.id);

	LY_LIST_FOR (lyd_child(rib), entry)
		if (i2rs_tree_is(entry, "nexthop-list") ||
		    (i2rs_tree_is(entry, "route-list") && !defines_nexthop(entry, all)))
			print_entry(vty, entry);
	i2rs_definitions_free(&all);
}

static void print_rib(struct vty *vty, const struct lyd_node *rib)
{
	struct i2rs_rib_spec spec;
	const char *vrf;
	char *text = NULL;

	i2rs_decode_rib(rib, &spec);
	i2rs_print_word(&text, "rib");
	i2rs_print_name(&text, spec.name);
	i2rs_print_rib(&text, rib);

	vrf = i2rs_bindings_doubtful_vrf(&spec);
	if (vrf) {
		i2rs_print_word(&text, "vrf");
		i2rs_print_name(&text, vrf);
	}
	i2rs_cli_print_line(vty, 1, &text);

	print_contents(vty, rib);
	vty_out(vty, " exit\n");
}

void i2rs_cli_print_instance(struct vty *vty, const struct lyd_node *instance)
{
	const struct lyd_node *node;
	char *text = NULL;

	LY_LIST_FOR (lyd_child(instance), node) {
		if (i2rs_tree_is(node, "rib-list")) {
			print_rib(vty, node);
			continue;
		}
		i2rs_print_word(&text, "%s",
				i2rs_tree_is(node, "name") ? "instance-name" : LYD_NAME(node));
		i2rs_print_name(&text, lyd_get_value(node));
		i2rs_cli_print_line(vty, 1, &text);
	}
}
