// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands that configure routing-instance. A line says all about its
 * nexthop or route, and replaces the one that has the same number.
 */
#include <zebra.h>

#include "lib/northbound_cli.h"

#include "i2rsd/northbound/config_instance.h"
#include "i2rsd/rib/rib.h"
#include "vtysh/i2rs_config.h"

#define INSTANCE_NAME_HELP "The name that routing-instance reports\nThe name\n"
#define LOOKUP_LIMIT_HELP \
	"The bound on nesting, recursion and chained lookups\nLevels; the default is 16\n"
#define NEXTHOP_HELP "A nexthop that routes and other nexthops can use\n" I2RS_ID_HELP
#define NEXTHOP_LIST_HELP "An entry of RFC 8431's list of nexthop ids\n" I2RS_ID_HELP
#define ROUTE_HELP "A route\n" I2RS_INDEX_HELP

typedef bool (*parse_fn)(struct i2rs_words *words, struct lyd_node *node);

static struct cmd_node rib_node = {
	.name = "i2rs rib",
	.node = I2RS_RIB_NODE,
	.parent_node = I2RS_NODE,
	.prompt = "%s(config-i2rs-rib)# ",
};

static int set_leaf(struct vty *vty, const char *leaf, const char *word)
{
	struct lyd_node *instance = i2rs_cli_edit(vty, I2RS_INSTANCE);

	if (!instance || !i2rs_cli_set(vty, instance, leaf, word))
		return CMD_WARNING_CONFIG_FAILED;
	return i2rs_cli_commit(vty);
}

DEFUN_YANG(i2rs_instance_name, i2rs_instance_name_cmd, "instance-name WORD", INSTANCE_NAME_HELP)
{
	return set_leaf(vty, "name", argv[1]->arg);
}

DEFUN_YANG(no_i2rs_instance_name, no_i2rs_instance_name_cmd, "no instance-name [WORD]",
	   NO_STR INSTANCE_NAME_HELP)
{
	return set_leaf(vty, "name", NULL);
}

DEFUN_YANG(i2rs_lookup_limit, i2rs_lookup_limit_cmd, "lookup-limit (1-255)", LOOKUP_LIMIT_HELP)
{
	return set_leaf(vty, "lookup-limit", argv[1]->arg);
}

DEFUN_YANG(no_i2rs_lookup_limit, no_i2rs_lookup_limit_cmd, "no lookup-limit [(1-255)]",
	   NO_STR LOOKUP_LIMIT_HELP)
{
	return set_leaf(vty, "lookup-limit", NULL);
}

/* Parse "KEYWORD KEY ..." into a list entry that is in no tree yet. NULL on failure. */
static struct lyd_node *parse_entry(struct vty *vty, const struct lyd_node *parent,
				    const char *list, parse_fn parse, int argc,
				    struct cmd_token **argv)
{
	struct i2rs_words words = { .argv = argv, .argc = argc, .at = 2 };
	struct lyd_node *entry = i2rs_cli_make(parent, list, argv[1]->arg, &words.error);

	if (entry && (!parse || parse(&words, entry)))
		return entry;

	vty_out(vty, "%% %s\n", words.error.message);
	lyd_free_tree(entry);
	return NULL;
}

/* Give a RIB the leaves of a new entry, and keep its nexthops and routes. */
static void replace_leaves(struct lyd_node *rib, struct lyd_node *entry)
{
	const struct lysc_node *schema = NULL;

	while ((schema = lys_getnext(schema, rib->schema, NULL, 0))) {
		struct lyd_node *old = NULL, *new = NULL;

		if (schema->nodetype != LYS_LEAF || lysc_is_key(schema))
			continue;
		lyd_find_sibling_val(lyd_child(rib), schema, NULL, 0, &old);
		lyd_find_sibling_val(lyd_child(entry), schema, NULL, 0, &new);
		lyd_free_tree(old);
		if (new)
			lyd_insert_child(rib, new);
	}
}

static struct lyd_node *write_rib(struct vty *vty, int argc, struct cmd_token **argv)
{
	struct lyd_node *instance = i2rs_cli_edit(vty, I2RS_INSTANCE), *entry, *rib;
	struct i2rs_error error;

	entry = instance ? parse_entry(vty, instance, "rib-list", i2rs_words_rib, argc, argv)
			 : NULL;
	if (!entry)
		return NULL;

	rib = (struct lyd_node *)i2rs_tree_counterpart(instance, entry);
	/* A bad name has no XPath, which the node needs even before the commit. */
	if (!i2rs_rib_check_name(i2rs_tree_text(entry, "name"), &error)) {
		vty_out(vty, "%% %s\n", error.message);
	} else if (i2rs_tree_child(entry, "address-family")) {
		if (!rib) {
			lyd_insert_child(instance, entry);
			return entry;
		}
		replace_leaves(rib, entry);
	} else if (!rib) {
		vty_out(vty, "%% A new RIB needs its family: ipv4, ipv6, mpls or mac\n");
	}
	lyd_free_tree(entry);
	return rib;
}

DEFUN_YANG_NOSH(i2rs_rib_enter, i2rs_rib_enter_cmd, I2RS_RIB_NODE_CMD, I2RS_RIB_NODE_HELP)
{
	struct lyd_node *rib = write_rib(vty, argc, argv);
	char xpath[XPATH_MAXLEN];
	int result;

	if (!rib)
		return CMD_WARNING_CONFIG_FAILED;

	lyd_path(rib, LYD_PATH_STD, xpath, sizeof(xpath));
	result = i2rs_cli_commit(vty);
	if (result == CMD_SUCCESS)
		VTY_PUSH_XPATH(I2RS_RIB_NODE, xpath);
	return result;
}

static int remove_entry(struct vty *vty, struct lyd_node *parent, const char *list, const char *key)
{
	struct i2rs_error error;
	struct lyd_node *entry;

	if (!parent)
		return CMD_WARNING_CONFIG_FAILED;
	entry = i2rs_cli_make(parent, list, key, &error);
	if (!entry) {
		vty_out(vty, "%% %s\n", error.message);
		return CMD_WARNING_CONFIG_FAILED;
	}

	lyd_free_tree((struct lyd_node *)i2rs_tree_counterpart(parent, entry));
	lyd_free_tree(entry);
	return i2rs_cli_commit(vty);
}

DEFUN_YANG(no_i2rs_rib, no_i2rs_rib_cmd, "no " I2RS_RIB_NODE_CMD, NO_STR I2RS_RIB_NODE_HELP)
{
	return remove_entry(vty, i2rs_cli_edit(vty, I2RS_INSTANCE), "rib-list", argv[2]->arg);
}

static struct lyd_node *current_rib(struct vty *vty)
{
	struct lyd_node *instance = i2rs_cli_edit(vty, I2RS_INSTANCE);
	const struct lyd_node *rib = i2rs_config_find(instance, VTY_CURR_XPATH);

	if (instance && !rib)
		vty_out(vty, "%% This RIB is no longer configured\n");
	return (struct lyd_node *)rib;
}

static int write_entry(struct vty *vty, const char *list, parse_fn parse, int argc,
		       struct cmd_token **argv)
{
	struct lyd_node *rib = current_rib(vty);
	struct lyd_node *entry = rib ? parse_entry(vty, rib, list, parse, argc, argv) : NULL;

	if (!entry)
		return CMD_WARNING_CONFIG_FAILED;

	lyd_free_tree((struct lyd_node *)i2rs_tree_counterpart(rib, entry));
	lyd_insert_child(rib, entry);
	return i2rs_cli_commit(vty);
}

DEFUN_YANG(i2rs_config_nexthop, i2rs_config_nexthop_cmd,
	   "nexthop " I2RS_ID_CMD " " I2RS_CONTENT_CMD " " I2RS_SHARING_CMD,
	   NEXTHOP_HELP I2RS_CONTENT_HELP I2RS_SHARING_HELP)
{
	return write_entry(vty, "nexthop", i2rs_words_content, argc, argv);
}

DEFUN_YANG(no_i2rs_config_nexthop, no_i2rs_config_nexthop_cmd,
	   "no nexthop " I2RS_ID_CMD " [" I2RS_CONTENT_CMD " " I2RS_SHARING_CMD "]",
	   NO_STR NEXTHOP_HELP I2RS_CONTENT_HELP I2RS_SHARING_HELP)
{
	return remove_entry(vty, current_rib(vty), "nexthop", argv[2]->arg);
}

DEFUN_YANG(i2rs_config_nexthop_list, i2rs_config_nexthop_list_cmd, "nexthop-list " I2RS_ID_CMD,
	   NEXTHOP_LIST_HELP)
{
	return write_entry(vty, "nexthop-list", NULL, argc, argv);
}

DEFUN_YANG(no_i2rs_config_nexthop_list, no_i2rs_config_nexthop_list_cmd,
	   "no nexthop-list " I2RS_ID_CMD, NO_STR NEXTHOP_LIST_HELP)
{
	return remove_entry(vty, current_rib(vty), "nexthop-list", argv[2]->arg);
}

DEFUN_YANG(i2rs_config_route, i2rs_config_route_cmd, "route " I2RS_INDEX_CMD " " I2RS_ROUTE_CMD,
	   ROUTE_HELP I2RS_ROUTE_HELP)
{
	return write_entry(vty, "route-list", i2rs_words_route, argc, argv);
}

DEFUN_YANG(no_i2rs_config_route, no_i2rs_config_route_cmd,
	   "no route " I2RS_INDEX_CMD " [" I2RS_ROUTE_CMD "]", NO_STR ROUTE_HELP I2RS_ROUTE_HELP)
{
	return remove_entry(vty, current_rib(vty), "route-list", argv[2]->arg);
}

void i2rs_cli_instance_init(void)
{
	install_element(I2RS_NODE, &i2rs_instance_name_cmd);
	install_element(I2RS_NODE, &no_i2rs_instance_name_cmd);
	install_element(I2RS_NODE, &i2rs_lookup_limit_cmd);
	install_element(I2RS_NODE, &no_i2rs_lookup_limit_cmd);
	install_element(I2RS_NODE, &i2rs_rib_enter_cmd);
	install_element(I2RS_NODE, &no_i2rs_rib_cmd);

	install_node(&rib_node);
	install_default(I2RS_RIB_NODE);
	install_element(I2RS_RIB_NODE, &i2rs_config_nexthop_cmd);
	install_element(I2RS_RIB_NODE, &no_i2rs_config_nexthop_cmd);
	install_element(I2RS_RIB_NODE, &i2rs_config_nexthop_list_cmd);
	install_element(I2RS_RIB_NODE, &no_i2rs_config_nexthop_list_cmd);
	install_element(I2RS_RIB_NODE, &i2rs_config_route_cmd);
	install_element(I2RS_RIB_NODE, &no_i2rs_config_route_cmd);
}
