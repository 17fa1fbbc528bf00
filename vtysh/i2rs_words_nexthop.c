// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The words of nexthops. i2rs_words_list.c has those that are lists.
 */
#include <zebra.h>

#include "vtysh/i2rs_phrase.h"

/* clang-format off */
#define BASE "nexthop-base"
#define ENCAP BASE "/tunnel-encapsulation/"
#define DECAP BASE "/tunnel-decapsulation/"

#define VIA4 { "via", "ipv4-address", .family = AF_INET }
#define VIA6 { "via", "ipv6-address", .family = AF_INET6 }
#define INTERFACE { "interface", "outgoing-interface" }
#define SPECIAL(word, name) { BASE, I2RS_TERMS({ word, "special", I2RS_IDENTITY(name) }) }

#define ENDS4(words) { words, "dest-ipv4-address", .family = AF_INET },                            \
	{ "source", "src-ipv4-address" }
#define ENDS6(words) { words, "dest-ipv6-address", .family = AF_INET6 },                           \
	{ "source", "src-ipv6-address" }
#define OUTER4(protocol) I2RS_TERMS({ "protocol", "protocol", .fallback = (protocol) },            \
	{ "ttl", "ttl" }, { "dscp", "dscp" })
#define OUTER6(protocol) I2RS_TERMS({ "next-header", "next-header", .fallback = (protocol) },      \
	{ "hop-limit", "hop-limit" }, { "traffic-class", "traffic-class" },                        \
	{ "flow-label", "flow-label" })
#define VXLAN { "encap vxlan vni", "vxlan-identifier" }
#define NVGRE { "encap nvgre subnet", "virtual-subnet-id" },                                       \
	{ "flow-id", "flow-id", .fallback = "" }
#define GRE(leaf, af) { ENCAP "gre-header",                                                        \
	I2RS_TERMS({ "encap gre", leaf, .family = (af) }, { "protocol-type", "protocol-type" }),   \
	I2RS_TERMS({ "key", "key" }) }

#define REMOVE(words, name, action, before) { DECAP name,                                          \
	I2RS_TERMS({ words, name, I2RS_IDENTITY(name) }),                                          \
	I2RS_TERMS({ action, action, .prefix = (before), .suffix = "" }) }

static const struct i2rs_phrase bases[] = {
	{ BASE "/egress-interface-ipv4-address", I2RS_TERMS(VIA4, INTERFACE) },
	{ BASE "/egress-interface-ipv6-address", I2RS_TERMS(VIA6, INTERFACE) },
	{ BASE, I2RS_TERMS(VIA4) },
	{ BASE, I2RS_TERMS(VIA6) },
	{ BASE "/egress-interface-mac-address", I2RS_TERMS(INTERFACE, { "mac", "ieee-mac-address" }) },
	{ BASE, I2RS_TERMS(INTERFACE) },

	SPECIAL("discard", "discard"),
	SPECIAL("blackhole", "discard"),
	SPECIAL("discard-with-error", "discard-with-error"),
	SPECIAL("reject", "discard-with-error"),
	SPECIAL("receive", "receive"),
	SPECIAL("cos-value", "cos-value"),
	{ BASE, I2RS_TERMS({ "lookup", "rib-name" }) },
	{ BASE, I2RS_TERMS({ "reference", "nexthop-ref" }) },

	{ ENCAP "ipv4-header", I2RS_TERMS(ENDS4("encap ip")), OUTER4(NULL) },
	{ ENCAP "ipv6-header", I2RS_TERMS(ENDS6("encap ip")), OUTER6(NULL) },
	{ ENCAP "vxlan-header", I2RS_TERMS(VXLAN, ENDS4("")), OUTER4("17") },
	{ ENCAP "vxlan-header", I2RS_TERMS(VXLAN, ENDS6("")), OUTER6("17") },
	{ ENCAP "nvgre-header", I2RS_TERMS(NVGRE, ENDS4("")), OUTER4("47") },
	{ ENCAP "nvgre-header", I2RS_TERMS(NVGRE, ENDS6("")), OUTER6("47") },
	GRE("ipv4-dest", AF_INET),
	GRE("ipv6-dest", AF_INET6),

	REMOVE("decap ipv4", "ipv4-decapsulation", "ttl-action", ""),
	REMOVE("decap ipv6", "ipv6-decapsulation", "hop-limit-action", "hop-limit-"),
	REMOVE("decap mpls", "label-pop", "ttl-action", ""),
	{ BASE "/logical-tunnel",
	  I2RS_TERMS({ "tunnel", "tunnel-type", .prefix = "", .suffix = "-tunnel" },
		     { "", "tunnel-name" }) },
	{},
};

static const struct i2rs_term options[] = {
	{ "onlink", "onlink", "true" },
	{ "inner-mac", "inner-mac" },
	{ "bfd", "bfd", "" },
	{ "multi-hop", "bfd/multi-hop", "true" },
	{ "source", "bfd/source" },
	{ "profile", "bfd/profile" },
	{ "sharable", "sharing-flag", "true" },
	{ "exclusive", "sharing-flag", "false" },
	{},
};

static const struct i2rs_term id[] = { { "nexthop", "nexthop-id" }, {} };
/* clang-format on */

bool i2rs_words_content(struct i2rs_words *words, struct lyd_node *node)
{
	return i2rs_phrase_parse(words, node, bases) && i2rs_words_list(words, node) &&
	       i2rs_options_parse(words, node, options);
}

/* The zone of a gateway such as fe80::1%eth0 is its interface. */
static void print_zone(char **text, const struct lyd_node *base)
{
	const struct lyd_node *leaf = lyd_child(base);
	const char *zone;

	if (!leaf || !(i2rs_tree_is(leaf, "ipv4-address") || i2rs_tree_is(leaf, "ipv6-address")))
		return;

	zone = strchr(lyd_get_value(leaf), '%');
	if (zone) {
		i2rs_print_word(text, "interface");
		i2rs_print_name(text, zone + 1);
	}
}

void i2rs_print_content(char **text, const struct lyd_node *node)
{
	i2rs_phrase_print(text, node, bases);
	print_zone(text, i2rs_tree_child(node, BASE));
	i2rs_print_list(text, node);
	i2rs_options_print(text, node, options);
}

bool i2rs_words_nexthop(struct i2rs_words *words, struct lyd_node *node)
{
	return i2rs_options_parse(words, node, id) && i2rs_words_content(words, node);
}

void i2rs_print_nexthop(char **text, const struct lyd_node *node)
{
	i2rs_options_print(text, node, id);
	i2rs_print_content(text, node);
}
