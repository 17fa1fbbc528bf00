// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands that configure clients, and the trace of what they write.
 *
 * A line names its client, and any line makes it. The keywords are the names of
 * the YANG nodes.
 */
#include <zebra.h>

#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/trace.h"
#include "vtysh/i2rs_config.h"

#include "vtysh/i2rs_config_access_clippy.c"

#define CLIENT_STR                                                  \
	"A controller. Once there is one, all others are refused\n" \
	"Its certificate's name, its Unix user, or (anonymous)\n"
#define PRIORITY_STR "Its priority over other writers\nThe higher one wins\n"
#define QUOTA_STR "The most routes that it may have\nRoutes, in all RIBs together\n"
#define EXPIRE_STR "Remove its objects when it has been disconnected for some time\nSeconds\n"
#define RIGHT_STR "It may read\nIt may read and write\n"
#define CONFIGURATION_STR "Its right to the configuration\n" RIGHT_STR
#define PATTERN_STR "A name, or the beginning of names and then *\n"
#define RIB_RIGHT_STR "Its right to RIBs\n" PATTERN_STR RIGHT_STR
#define CHOICE_STR                                         \
	"VRFs to which it may bind its RIBs\n" PATTERN_STR \
	"A kernel table in which it may put its RIBs\nThe table's id\n"
#define OWN_PRIORITY_STR \
	"The priority of configured routes over clients' ones\nThe higher one wins\n"
#define TRACE_STR "Record each write (RFC 7922)\nIn the log\nAs a notification\n"

/* Both "client NAME KEYWORD VALUE" and its "no" form, in which the value may be missing. */
struct line {
	const char *keyword;
	const char *value;
};

static struct line line_of(int argc, struct cmd_token **argv, bool no)
{
	int at = no ? 3 : 2;
	struct line line = { argv[at]->text };

	if (++at < argc)
		line.value = argv[at]->type == WORD_TKN ? argv[at]->text : argv[at]->arg;
	return line;
}

static bool add_right(struct vty *vty, struct lyd_node *client, const struct line *line,
		      const char *right)
{
	struct lyd_node *entry = i2rs_cli_entry(vty, client, line->keyword, line->value);

	return entry && (!right || i2rs_cli_set(vty, entry, "right", right));
}

/* right is given for a RIB. A line that fails leaves no new client, which would restrict access. */
static int add_line(struct vty *vty, const char *name, struct line line, bool listed,
		    const char *right)
{
	struct lyd_node *access = i2rs_cli_edit(vty, I2RS_ACCESS);
	bool known = access && i2rs_cli_find(access, "client", name);
	struct lyd_node *client = access ? i2rs_cli_entry(vty, access, "client", name) : NULL;

	if (client &&
	    (listed ? add_right(vty, client, &line, right)
		    : !line.keyword || i2rs_cli_set(vty, client, line.keyword, line.value)))
		return i2rs_cli_commit(vty);

	if (!known)
		lyd_free_tree(client);
	return CMD_WARNING_CONFIG_FAILED;
}

static int remove_line(struct vty *vty, const char *name, struct line line, bool listed)
{
	struct lyd_node *access = i2rs_cli_edit(vty, I2RS_ACCESS), *client;

	if (!access)
		return CMD_WARNING_CONFIG_FAILED;

	client = i2rs_cli_find(access, "client", name);
	if (!client || !line.keyword)
		lyd_free_tree(client);
	else if (listed)
		lyd_free_tree(i2rs_cli_find(client, line.keyword, line.value));
	else
		i2rs_cli_set(vty, client, line.keyword, NULL);
	return i2rs_cli_commit(vty);
}

/* clang-format off */
DEFPY_YANG(client_name, client_name_cmd,
	   "[no] client CLIENTNAME$name",
	   NO_STR CLIENT_STR)
/* clang-format on */
{
	struct line none = {};

	return no ? remove_line(vty, name, none, false) : add_line(vty, name, none, false, NULL);
}

/* clang-format off */
DEFUN_YANG(client_leaf, client_leaf_cmd,
	   "client CLIENTNAME <priority (0-4294967295)|route-quota (0-4294967295)|expire-after (1-2592000)|configuration <read|write>>",
	   CLIENT_STR PRIORITY_STR QUOTA_STR EXPIRE_STR CONFIGURATION_STR)
/* clang-format on */
{
	return add_line(vty, argv[1]->arg, line_of(argc, argv, false), false, NULL);
}

/* clang-format off */
DEFUN_YANG(no_client_leaf, no_client_leaf_cmd,
	   "no client CLIENTNAME <priority [(0-4294967295)]|route-quota [(0-4294967295)]|expire-after [(1-2592000)]|configuration [<read|write>]>",
	   NO_STR CLIENT_STR PRIORITY_STR QUOTA_STR EXPIRE_STR CONFIGURATION_STR)
/* clang-format on */
{
	return remove_line(vty, argv[2]->arg, line_of(argc, argv, true), false);
}

/* clang-format off */
DEFUN_YANG(client_right, client_right_cmd,
	   "client CLIENTNAME <rib PATTERN <read|write>|vrf PATTERN|table (1-4294967295)>",
	   CLIENT_STR RIB_RIGHT_STR CHOICE_STR)
/* clang-format on */
{
	return add_line(vty, argv[1]->arg, line_of(argc, argv, false), true,
			argc > 4 ? argv[4]->text : NULL);
}

/* clang-format off */
DEFUN_YANG(no_client_right, no_client_right_cmd,
	   "no client CLIENTNAME <rib PATTERN [<read|write>]|vrf PATTERN|table (1-4294967295)>",
	   NO_STR CLIENT_STR RIB_RIGHT_STR CHOICE_STR)
/* clang-format on */
{
	return remove_line(vty, argv[2]->arg, line_of(argc, argv, true), true);
}

/* clang-format off */
DEFPY_YANG(configuration_priority, configuration_priority_cmd,
	   "[no] configuration-priority ![(0-4294967295)$priority]",
	   NO_STR OWN_PRIORITY_STR)
/* clang-format on */
{
	struct lyd_node *access = i2rs_cli_edit(vty, I2RS_ACCESS);

	if (!access ||
	    !i2rs_cli_set(vty, access, "configuration-priority", no ? NULL : priority_str))
		return CMD_WARNING_CONFIG_FAILED;
	return i2rs_cli_commit(vty);
}

/* clang-format off */
DEFPY_YANG(trace_output, trace_output_cmd,
	   "[no] trace <log|notification>$output",
	   NO_STR TRACE_STR)
/* clang-format on */
{
	struct lyd_node *trace = i2rs_cli_edit(vty, I2RS_TRACE);

	if (!trace || (!no && !i2rs_cli_entry(vty, trace, "output", output)))
		return CMD_WARNING_CONFIG_FAILED;
	if (no)
		lyd_free_tree(i2rs_cli_find(trace, "output", output));
	return i2rs_cli_commit(vty);
}

/* The key comes first, and makes the line that has only the client's name. */
static void print_client(struct vty *vty, const struct lyd_node *client)
{
	const struct lyd_node *node, *leaf;

	LY_LIST_FOR (lyd_child(client), node) {
		char *text = NULL;

		i2rs_print_word(&text, "client");
		i2rs_print_name(&text, i2rs_tree_text(client, "name"));
		if (!lysc_is_key(node->schema)) {
			i2rs_print_word(&text, "%s", LYD_NAME(node));
			if (lyd_get_value(node))
				i2rs_print_name(&text, lyd_get_value(node));
		}
		LY_LIST_FOR (lyd_child(node), leaf)
			i2rs_print_name(&text, lyd_get_value(leaf));
		i2rs_cli_print_line(vty, 1, &text);
	}
}

void i2rs_cli_print_access(struct vty *vty, const struct lyd_node *access)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_child(access), node) {
		if (i2rs_tree_is(node, "client"))
			print_client(vty, node);
		else
			vty_out(vty, " configuration-priority %s\n", lyd_get_value(node));
	}
}

void i2rs_cli_print_trace(struct vty *vty, const struct lyd_node *trace)
{
	const struct lyd_node *output;

	LY_LIST_FOR (lyd_child(trace), output)
		vty_out(vty, " trace %s\n", lyd_get_value(output));
}

void i2rs_cli_access_init(void)
{
	install_element(I2RS_NODE, &client_name_cmd);
	install_element(I2RS_NODE, &client_leaf_cmd);
	install_element(I2RS_NODE, &no_client_leaf_cmd);
	install_element(I2RS_NODE, &client_right_cmd);
	install_element(I2RS_NODE, &no_client_right_cmd);
	install_element(I2RS_NODE, &configuration_priority_cmd);
	install_element(I2RS_NODE, &trace_output_cmd);
}
