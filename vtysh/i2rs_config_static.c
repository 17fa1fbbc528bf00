// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands for the static routes of ietf-routing.
 *
 * Every line is whole by itself and names the VRF. frr-reload.py removes and adds
 * lines one at a time, and a separate line for the VRF would move the routes
 * through the default VRF on the way to another.
 */
#include <zebra.h>

#include "i2rsd/northbound/static.h"
#include "vtysh/i2rs_config.h"
#include "vtysh/i2rs_config_static.h"

/* clang-format off */
#define INSTANCE_CMD "static NAME [vrf VRFNAME]"
#define INSTANCE_HELP                                                                              \
	"Static routes of ietf-routing\n" "Name of the instance; write %20 for a space\n"          \
	"The instance's VRF, if it is not the default one\n" "Name of the VRF\n"

#define ROUTE_CMD "route <A.B.C.D/M|X:X::X:X/M>"
#define ROUTE_HELP "A static route\n" "IPv4 destination\n" "IPv6 destination\n"

#define DESCRIPTION_HELP "A note for people\n"

#define INDEX_HELP "One of several next hops\n" "Its index, which is any word\n"

#define HOP_CMD                                                                                    \
	"<via <A.B.C.D|X:X::X:X> [interface IFNAME]|interface IFNAME>"                             \
	" [{preference (0-4294967295)|tag (0-4294967295)}]"
#define HOP_HELP                                                                                   \
	"Send to a gateway\n" "IPv4 gateway\n" "IPv6 gateway\n"                                    \
	"Reach it through one interface\n" "Name of the interface\n"                               \
	"Send out of an interface\n" "Name of the interface\n"                                     \
	"Preference and administrative distance\n" "The lowest wins; the default is 1\n"           \
	"Tag that route maps can match\n" "Tag\n"

#define SPECIAL_CMD "blackhole|unreachable|prohibit|receive"
#define SPECIAL_HELP                                                                               \
	"Drop silently\n" "Drop and send ICMP unreachable\n"                                       \
	"Drop and send ICMP administratively prohibited\n" "Deliver locally\n"
/* clang-format on */

/* A command as a tree of its own. The members after protocol are NULL unless it names them. */
struct line {
	struct i2rs_words words;
	struct lyd_node *root;
	struct lyd_node *protocol;
	bool names_vrf;
	struct lyd_node *route;
	/* A description, the route's next-hop container, or an entry of its list. */
	struct lyd_node *detail;
};

static struct lyd_node *child_of(const struct lyd_node *parent, const char *name)
{
	return (struct lyd_node *)i2rs_tree_child(parent, name);
}

static bool parse_protocol(struct line *line)
{
	struct i2rs_words *words = &line->words;
	char *name = NULL;
	bool ok = i2rs_parse_name(words->argv[words->at++]->arg, &name, &words->error);

	line->root = i2rs_tree_new(I2RS_ROUTING ":routing");
	if (ok && lyd_new_list(i2rs_tree_add(line->root, "control-plane-protocols"), NULL,
			       "control-plane-protocol", 0, &line->protocol, I2RS_ROUTING ":static",
			       name))
		ok = i2rs_fail(&words->error, I2RS_MALFORMED, "the name is not valid text");
	darr_free(name);

	line->names_vrf = i2rs_words_take(words, "vrf");
	return ok && (!line->names_vrf || i2rs_words_leaf(words, line->protocol, "vrf"));
}

static bool parse_description(struct line *line, struct lyd_node *parent)
{
	struct i2rs_words *words = &line->words;
	char *joined, *text = NULL;
	bool ok;

	/* The "no" form may leave out the text. */
	joined = argv_concat(words->argv, words->argc, words->at);
	ok = i2rs_parse_name(joined ? joined : "", &text, &words->error) &&
	     i2rs_words_set(words, parent, "description", text);
	line->detail = child_of(parent, "description");
	XFREE(MTYPE_TMP, joined);
	darr_free(text);
	return ok;
}

static bool parse_next_hop(struct line *line)
{
	struct i2rs_words *words = &line->words;
	char *index = NULL;

	if (!i2rs_words_take(words, "next-hop"))
		line->detail = i2rs_words_container(words, line->route, "next-hop");
	else if (i2rs_parse_name(words->argv[words->at++]->arg, &index, &words->error))
		line->detail = i2rs_words_entry(words, line->route,
						"next-hop/next-hop-list/next-hop", index);
	darr_free(index);

	if (!line->detail || words->at == words->argc)
		return line->detail;
	/* Only a special next hop is a single word. */
	if (words->at + 1 == words->argc)
		return i2rs_words_set(words, line->detail, "special-next-hop",
				      words->argv[words->at]->text);
	return i2rs_options_parse(words, line->detail, i2rs_static_hop_options);
}

static bool parse_line(struct line *line)
{
	struct i2rs_words *words = &line->words;

	i2rs_words_take(words, "static");
	if (!parse_protocol(line))
		return false;

	if (i2rs_words_take(words, "route")) {
		const char *prefix = words->argv[words->at++]->arg;

		line->route = i2rs_words_entry(words, line->protocol,
					       strchr(prefix, ':') ? "static-routes/ipv6/route"
								   : "static-routes/ipv4/route",
					       prefix);
		if (!line->route)
			return false;
	}
	if (i2rs_words_take(words, "description"))
		return parse_description(line, line->route ? line->route : line->protocol);
	return words->at == words->argc || parse_next_hop(line);
}

/* The node below protocols that stands where this one of a line does, or NULL. */
static struct lyd_node *counterpart(struct lyd_node *protocols, const struct lyd_node *node)
{
	struct lyd_node *parent, *found = NULL;

	if (node->schema == protocols->schema)
		return protocols;
	parent = counterpart(protocols, lyd_parent(node));
	if (node->schema->nodetype == LYS_LIST)
		return (struct lyd_node *)i2rs_static_twin(lyd_child(parent), node);
	if (lyd_child(parent))
		lyd_find_sibling_val(lyd_child(parent), node->schema, NULL, 0, &found);
	return found;
}

/* Copy the node of a line into the candidate, with those of its parents that are missing. */
static void graft(struct lyd_node *protocols, const struct lyd_node *node)
{
	while (!counterpart(protocols, lyd_parent(node)))
		node = lyd_parent(node);
	lyd_dup_single(node, (struct lyd_node_inner *)counterpart(protocols, lyd_parent(node)),
		       LYD_DUP_RECURSIVE, NULL);
}

static bool add(struct lyd_node *protocols, struct line *line)
{
	struct lyd_node *protocol = counterpart(protocols, line->protocol);
	struct lyd_node *route = line->route ? counterpart(protocols, line->route) : NULL;

	if (protocol && strcmp(i2rs_static_vrf(protocol), i2rs_static_vrf(line->protocol)) != 0)
		return i2rs_fail(
			&line->words.error, I2RS_MALFORMED,
			"this instance is in VRF %s; remove it first, or take another name",
			i2rs_static_vrf(protocol));
	if (!line->detail) {
		if (!protocol)
			graft(protocols, line->protocol);
		return true;
	}
	if (line->route && !route && line->detail->schema->nodetype == LYS_LEAF)
		return i2rs_fail(&line->words.error, I2RS_NO_ROUTE,
				 "give the route a next hop before a description");

	/* A listed next hop takes the place of one that is not. */
	if (line->detail->schema->nodetype == LYS_LIST && !i2rs_static_first_hop(route))
		lyd_free_tree(child_of(route, "next-hop"));
	lyd_free_tree(counterpart(protocols, line->detail));
	graft(protocols, line->detail);
	return true;
}

/* A next hop that is spelled out must be the one that is there. */
static bool agrees(const struct lyd_node *given, const struct lyd_node *present)
{
	char *a = NULL, *b = NULL;
	bool same;

	if (!lyd_child_no_keys(given))
		return true;
	i2rs_static_print_detail(&a, given);
	i2rs_static_print_detail(&b, present);
	same = b && !strcmp(a, b);
	darr_free(a);
	darr_free(b);
	return same;
}

/* A route goes with its last next hop, and an instance with its last line. */
static void take_out(struct lyd_node *protocols, struct line *line)
{
	struct lyd_node *protocol = counterpart(protocols, line->protocol);
	struct lyd_node *named = line->detail ? line->detail : line->route, *node;

	if (!protocol || ((named || line->names_vrf) &&
			  strcmp(i2rs_static_vrf(protocol), i2rs_static_vrf(line->protocol)) != 0))
		return;
	node = named ? counterpart(protocols, named) : protocol;
	if (!node || (line->detail && !agrees(line->detail, node)))
		return;

	if (line->route && i2rs_tree_is(node, "next-hop") &&
	    (node->schema->nodetype != LYS_LIST || node->prev == node))
		node = counterpart(protocols, line->route);
	lyd_free_tree(node);
	if (named && i2rs_static_is_bare(protocol))
		lyd_free_tree(protocol);
}

static int run(struct vty *vty, int argc, struct cmd_token **argv)
{
	struct lyd_node *protocols = i2rs_cli_edit(vty, I2RS_PROTOCOLS);
	struct line line = { .words = { .argv = argv, .argc = argc } };
	bool no = i2rs_words_take(&line.words, "no"), ok;

	if (!protocols)
		return CMD_WARNING_CONFIG_FAILED;

	ok = parse_line(&line);
	if (ok && no)
		take_out(protocols, &line);
	else if (ok)
		ok = add(protocols, &line);
	lyd_free_all(line.root);

	if (ok)
		return i2rs_cli_commit(vty);
	vty_out(vty, "%% %s\n", line.words.error.message);
	return CMD_WARNING_CONFIG_FAILED;
}

DEFUN_YANG(static_instance, static_instance_cmd, INSTANCE_CMD, INSTANCE_HELP)
{
	return run(vty, argc, argv);
}

DEFUN_YANG(static_route, static_route_cmd,
	   INSTANCE_CMD " " ROUTE_CMD " <next-hop INDEX " HOP_CMD "|" HOP_CMD "|" SPECIAL_CMD ">",
	   INSTANCE_HELP ROUTE_HELP INDEX_HELP HOP_HELP HOP_HELP SPECIAL_HELP)
{
	return run(vty, argc, argv);
}

DEFUN_YANG(static_description, static_description_cmd,
	   "[no] " INSTANCE_CMD " [" ROUTE_CMD "] description LINE...",
	   NO_STR INSTANCE_HELP ROUTE_HELP DESCRIPTION_HELP
	   "Its text, in which %HH stands for a byte\n")
{
	return run(vty, argc, argv);
}

DEFUN_YANG(no_static, no_static_cmd,
	   "no " INSTANCE_CMD " [<description|" ROUTE_CMD " [<next-hop INDEX [" HOP_CMD "]|" HOP_CMD
	   "|" SPECIAL_CMD "|description>]>]",
	   NO_STR INSTANCE_HELP DESCRIPTION_HELP ROUTE_HELP INDEX_HELP HOP_HELP HOP_HELP
		   SPECIAL_HELP DESCRIPTION_HELP)
{
	return run(vty, argc, argv);
}

void i2rs_cli_static_init(void)
{
	install_element(I2RS_NODE, &static_instance_cmd);
	install_element(I2RS_NODE, &static_route_cmd);
	install_element(I2RS_NODE, &static_description_cmd);
	install_element(I2RS_NODE, &no_static_cmd);
}
