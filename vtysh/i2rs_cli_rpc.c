// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The RPCs as commands. Each turns its words into the RPC's input, which then
 * takes the same way as a gRPC client's.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/rpc.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_reply.h"
#include "vtysh/i2rs_words.h"

DEFINE_MTYPE_STATIC(I2RSD, COMMAND, "RPC command");

/* Every command begins with "i2rs OBJECT VERB". */
#define LEADING_WORDS 3
#define FAILURES_SHOWN 20

struct command {
	struct nb_call call;
	struct i2rs_reply *reply;
	/* It chooses routes by what they have, so their number is news. */
	bool counts;
};

typedef bool (*input_fn)(struct i2rs_words *words, struct lyd_node *input);

static void report_routes(struct command *command, const struct lyd_node *output)
{
	uint64_t failures = i2rs_tree_number(i2rs_tree_child(output, "failed-count"));
	const struct lyd_node *entry;
	uint64_t shown = 0;

	if (command->counts)
		i2rs_reply_printf(command->reply, "Routes updated: %s\n",
				  i2rs_tree_text(output, "success-count"));

	LY_LIST_FOR (lyd_child(i2rs_tree_child(output, "failure-detail")), entry) {
		if (shown == FAILURES_SHOWN)
			break;
		shown++;
		i2rs_reply_error(command->reply, "Route %s: %s",
				 i2rs_tree_text(entry, "route-index"),
				 i2rs_tree_text(entry, "error-message"));
	}
	if (failures > shown)
		i2rs_reply_error(command->reply, "Further routes that failed: %" PRIu64,
				 failures - shown);
}

static void done(struct nb_call *call, enum nb_status status, const char *message)
{
	struct command *command = container_of(call, struct command, call);
	const struct lyd_node *result = i2rs_tree_child(call->output, "result");
	const char *id = i2rs_tree_text(call->output, "nexthop-id");

	if (status != NB_STATUS_OK)
		i2rs_reply_error(command->reply, "%s", message);
	else if (!result)
		report_routes(command, call->output);
	else if (!i2rs_tree_number(result))
		i2rs_reply_error(command->reply, "%s", i2rs_tree_text(call->output, "reason"));
	else if (id && !i2rs_tree_child(call->input, "nexthop-id"))
		i2rs_reply_printf(command->reply, "Nexthop id: %s\n", id);

	i2rs_reply_end(command->reply);
	lyd_free_tree((struct lyd_node *)call->input);
	lyd_free_tree(call->output);
	XFREE(MTYPE_COMMAND, command);
}

static void execute_at_once(struct nb_call *call)
{
	struct i2rs_error error = {};
	struct nb_cb_rpc_args args = {
		.input = call->input,
		.output = call->output,
		.errmsg = error.message,
		.errmsg_len = sizeof(error.message),
	};

	done(call, i2rs_rpc_callback(&args) == NB_OK ? NB_STATUS_OK : NB_STATUS_INVALID,
	     error.message);
}

static int run(struct vty *vty, int argc, struct cmd_token **argv, const char *rpc, input_fn fill)
{
	static const struct nb_peer peer = { .transport = NB_TRANSPORT_OPERATOR, .address = "vty" };
	struct i2rs_words words = { .argv = argv, .argc = argc, .at = LEADING_WORDS };
	struct command *command = XCALLOC(MTYPE_COMMAND, sizeof(*command));
	struct i2rs_reply *reply = i2rs_reply_new(vty);
	struct lyd_node *input = i2rs_tree_new(rpc);
	bool ok = fill(&words, input);

	command->call = (struct nb_call){ &peer, input, i2rs_tree_new(rpc), done };
	command->reply = reply;
	command->counts = i2rs_tree_is(input, "route-update") &&
			  !i2rs_tree_child(input, "input-routes");

	if (ok && words.at < argc)
		ok = i2rs_fail(&words.error, I2RS_MALFORMED, "%s is not understood here",
			       argv[words.at]->arg);

	if (!ok)
		done(&command->call, NB_STATUS_INVALID, words.error.message);
	else if (i2rs_reply_can_wait(vty))
		i2rs_rpc_execute(&command->call);
	else
		execute_at_once(&command->call);
	return i2rs_reply_wait(reply);
}

static bool rib_input(struct i2rs_words *words, struct lyd_node *input)
{
	return i2rs_words_leaf(words, input, "name") && i2rs_words_rib(words, input);
}

static bool nexthop_input(struct i2rs_words *words, struct lyd_node *input)
{
	return i2rs_words_leaf(words, input, "rib-name") &&
	       (words->argv[words->at]->type != RANGE_TKN ||
		i2rs_words_leaf(words, input, "nexthop-id")) &&
	       i2rs_words_content(words, input);
}

static bool batch_input(struct i2rs_words *words, struct lyd_node *input)
{
	return i2rs_words_leaf(words, input, "rib-name") &&
	       i2rs_words_set(words, input, "return-failure-detail", "true");
}

static struct lyd_node *route_entry(struct i2rs_words *words, struct lyd_node *input,
				    const char *list)
{
	return i2rs_words_entry(words, input, list, words->argv[words->at++]->arg);
}

static bool route_add_input(struct i2rs_words *words, struct lyd_node *input)
{
	return batch_input(words, input) &&
	       i2rs_words_route(words, route_entry(words, input, "routes/route-list"));
}

static bool route_match(struct i2rs_words *words, struct lyd_node *entry)
{
	return i2rs_words_match(words, i2rs_words_container(words, entry, "match"));
}

static bool route_delete_input(struct i2rs_words *words, struct lyd_node *input)
{
	return batch_input(words, input) &&
	       route_match(words, route_entry(words, input, "routes/route-list"));
}

/* A part of a route, by which route-update chooses routes, or which it changes. */
static const struct part {
	input_fn parse;
	const char *selector, *parameters, *change;
} attrs_part = {
	i2rs_words_attrs,
	"input-route-attributes",
	"update-parameters",
	"updated-route-attr",
}, vendor_part = {
	i2rs_words_vendor_attrs,
	"input-route-vendor-attributes",
	"update-parameters-vendor",
	"updated-route-vendor-attr",
}, nexthop_part = {
	i2rs_words_nexthop,
	"input-nexthop",
	"update-parameters-nexthop",
	"updated-nexthop",
};

static const struct part *next_part(const struct i2rs_words *words)
{
	const char *keyword = words->argv[words->at]->text;

	if (strmatch(keyword, "preference"))
		return &attrs_part;
	if (strmatch(keyword, "metric") || strmatch(keyword, "tag") ||
	    strmatch(keyword, "application-tag"))
		return &vendor_part;
	return &nexthop_part;
}

static bool route_update_input(struct i2rs_words *words, struct lyd_node *input)
{
	const struct part *part;
	struct lyd_node *node;

	if (!batch_input(words, input))
		return false;

	if (i2rs_words_take(words, "where")) {
		part = next_part(words);
		if (!part->parse(words, i2rs_words_container(words, input, part->selector)))
			return false;
		node = i2rs_words_container(words, input, part->parameters);
	} else {
		node = route_entry(words, input, "input-routes/route-list");
		if (!route_match(words, node))
			return false;
	}

	i2rs_words_take(words, "set");
	part = next_part(words);
	return part->parse(words, i2rs_words_container(words, node, part->change));
}

/* clang-format off */
#define RIB_HELP I2RS_CLI_STR "Change RIBs until the next reboot\n"
#define NEXTHOP_HELP I2RS_CLI_STR "Change nexthops until the next reboot\n"
#define ROUTE_HELP I2RS_CLI_STR "Change routes until the next reboot\n"

/* RFC 8431 gives both attributes together, so here the preference has no default. */
#define PART_CMD                                                                                   \
	"<" I2RS_NEXTHOP_CMD "|preference (0-4294967295) [local-only]|{" I2RS_VENDOR_ATTRS_CMD "}>"
#define PART_HELP                                                                                  \
	I2RS_NEXTHOP_HELP                                                                          \
	"Preference among routes with the same match\n" "The lowest wins\n"                        \
	"Never redistributed\n"                                                                    \
	I2RS_VENDOR_ATTRS_HELP

DEFUN(i2rs_cli_rib_add, i2rs_cli_rib_add_cmd,
      "i2rs rib add RIBNAME " I2RS_RIB_CMD,
      RIB_HELP "Add a RIB\n" I2RS_RIBNAME_HELP I2RS_RIB_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":rib-add", rib_input);
}

DEFUN(i2rs_cli_rib_delete, i2rs_cli_rib_delete_cmd,
      "i2rs rib delete RIBNAME",
      RIB_HELP "Delete a RIB with all its routes and nexthops\n" I2RS_RIBNAME_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":rib-delete", rib_input);
}

DEFUN(i2rs_cli_nexthop_add, i2rs_cli_nexthop_add_cmd,
      "i2rs nexthop add RIBNAME [" I2RS_ID_CMD "] " I2RS_CONTENT_CMD " " I2RS_SHARING_CMD,
      NEXTHOP_HELP "Add a nexthop, or replace the one that has this id\n" I2RS_RIBNAME_HELP
      I2RS_ID_HELP I2RS_CONTENT_HELP I2RS_SHARING_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":nh-add", nexthop_input);
}

DEFUN(i2rs_cli_nexthop_delete, i2rs_cli_nexthop_delete_cmd,
      "i2rs nexthop delete RIBNAME <" I2RS_ID_CMD "|" I2RS_CONTENT_CMD " " I2RS_SHARING_CMD ">",
      NEXTHOP_HELP "Delete a nexthop that nothing uses\n" I2RS_RIBNAME_HELP
      I2RS_ID_HELP I2RS_CONTENT_HELP I2RS_SHARING_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":nh-delete", nexthop_input);
}

DEFUN(i2rs_cli_route_add, i2rs_cli_route_add_cmd,
      "i2rs route add RIBNAME " I2RS_INDEX_CMD " " I2RS_ROUTE_CMD,
      ROUTE_HELP "Add a route\n" I2RS_RIBNAME_HELP I2RS_INDEX_HELP I2RS_ROUTE_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":route-add", route_add_input);
}

DEFUN(i2rs_cli_route_delete, i2rs_cli_route_delete_cmd,
      "i2rs route delete RIBNAME " I2RS_INDEX_CMD " [" I2RS_MATCH_CMD "]",
      ROUTE_HELP "Delete a route\n" I2RS_RIBNAME_HELP I2RS_INDEX_HELP I2RS_MATCH_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":route-delete", route_delete_input);
}

DEFUN(i2rs_cli_route_update, i2rs_cli_route_update_cmd,
      "i2rs route update RIBNAME <" I2RS_INDEX_CMD " [" I2RS_MATCH_CMD "]|where " PART_CMD ">"
      " set " PART_CMD,
      ROUTE_HELP "Change one route, or all that have something in common\n" I2RS_RIBNAME_HELP
      I2RS_INDEX_HELP I2RS_MATCH_HELP
      "Every route that has this nexthop or these attributes\n" PART_HELP
      "Replace the nexthop, the preference and local-only, or the metric and tags\n" PART_HELP)
{
	return run(vty, argc, argv, I2RS_IETF ":route-update", route_update_input);
}
/* clang-format on */

void i2rs_cli_rpc_init(void)
{
	install_element(ENABLE_NODE, &i2rs_cli_rib_add_cmd);
	install_element(ENABLE_NODE, &i2rs_cli_rib_delete_cmd);
	install_element(ENABLE_NODE, &i2rs_cli_nexthop_add_cmd);
	install_element(ENABLE_NODE, &i2rs_cli_nexthop_delete_cmd);
	install_element(ENABLE_NODE, &i2rs_cli_route_add_cmd);
	install_element(ENABLE_NODE, &i2rs_cli_route_delete_cmd);
	install_element(ENABLE_NODE, &i2rs_cli_route_update_cmd);
}
