// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Printing the static routes of ietf-routing: a line for each next hop and each
 * description, or one for an instance that has neither.
 */
#include <zebra.h>

#include "i2rsd/northbound/static.h"
#include "vtysh/i2rs_config.h"
#include "vtysh/i2rs_config_static.h"

/* Stays below the number of words that a command can have. */
#define DESCRIPTION_SPACES_MAX 200

const struct i2rs_term i2rs_static_hop_options[] = {
	{ .keywords = "via", .path = "next-hop-address" },
	{ .keywords = "interface", .path = "outgoing-interface" },
	{ .keywords = "preference", .path = "preference", .fallback = "1" },
	{ .keywords = "tag", .path = "tag", .fallback = "0" },
	{},
};

const char *i2rs_static_vrf(const struct lyd_node *protocol)
{
	const char *vrf = i2rs_tree_text(protocol, "vrf");

	return vrf ? vrf : "default";
}

const struct lyd_node *i2rs_static_first_hop(const struct lyd_node *route)
{
	return lyd_child(i2rs_tree_child(i2rs_tree_child(route, "next-hop"), "next-hop-list"));
}

bool i2rs_static_is_bare(const struct lyd_node *protocol)
{
	return !i2rs_tree_child(protocol, "description") &&
	       !i2rs_static_first(protocol, I2RS_FAMILY_IPV4) &&
	       !i2rs_static_first(protocol, I2RS_FAMILY_IPV6);
}

static void print_description(char **text, const char *description)
{
	char *word = NULL, *to;
	int spaces = 0;

	/* A space stays escaped where the words could not give it back. */
	i2rs_print_name(&word, description);
	to = word;
	for (const char *from = word; *from; to++) {
		bool space = !strncmp(from, "%20", 3) && to != word && to[-1] != ' ' && from[3] &&
			     spaces++ < DESCRIPTION_SPACES_MAX;

		*to = *from;
		if (space)
			*to = ' ';
		from += space ? 3 : 1;
	}
	*to = '\0';

	i2rs_print_word(text, "description %s", word);
	darr_free(word);
}

void i2rs_static_print_detail(char **text, const struct lyd_node *detail)
{
	const char *special = i2rs_tree_text(detail, "special-next-hop");

	if (detail->schema->nodetype == LYS_LEAF) {
		print_description(text, lyd_get_value(detail));
		return;
	}
	if (detail->schema->nodetype == LYS_LIST) {
		i2rs_print_word(text, "next-hop");
		i2rs_print_name(text, i2rs_tree_text(detail, "index"));
	}
	if (special)
		i2rs_print_word(text, "%s", special);
	i2rs_options_print(text, detail, i2rs_static_hop_options);
}

static void print_line(struct vty *vty, const struct lyd_node *protocol,
		       const struct lyd_node *route, const struct lyd_node *detail)
{
	char *text = NULL;

	i2rs_print_word(&text, "static");
	i2rs_print_name(&text, i2rs_tree_text(protocol, "name"));
	if (strcmp(i2rs_static_vrf(protocol), "default") != 0) {
		i2rs_print_word(&text, "vrf");
		i2rs_print_name(&text, i2rs_static_vrf(protocol));
	}
	if (route)
		i2rs_print_word(&text, "route %s", i2rs_tree_text(route, "destination-prefix"));
	if (detail)
		i2rs_static_print_detail(&text, detail);
	i2rs_cli_print_line(vty, 1, &text);
}

static void print_route(struct vty *vty, const struct lyd_node *protocol,
			const struct lyd_node *route)
{
	const struct lyd_node *hop;

	if (!i2rs_static_first_hop(route))
		print_line(vty, protocol, route, i2rs_tree_child(route, "next-hop"));
	LY_LIST_FOR (i2rs_static_first_hop(route), hop)
		print_line(vty, protocol, route, hop);
	if (i2rs_tree_child(route, "description"))
		print_line(vty, protocol, route, i2rs_tree_child(route, "description"));
}

void i2rs_cli_print_statics(struct vty *vty, const struct lyd_node *protocols)
{
	const struct lyd_node *protocol, *route;

	LY_LIST_FOR (lyd_child(protocols), protocol) {
		if (i2rs_static_is_bare(protocol) || i2rs_tree_child(protocol, "description"))
			print_line(vty, protocol, NULL, i2rs_tree_child(protocol, "description"));
		for (enum i2rs_family family = 0; family <= I2RS_FAMILY_IPV6; family++)
			LY_LIST_FOR (i2rs_static_first(protocol, family), route)
				print_route(vty, protocol, route);
	}
}
