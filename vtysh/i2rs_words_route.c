// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The words of RIBs, matches, attributes and whole routes.
 */
#include <zebra.h>

#include "vtysh/i2rs_phrase.h"

/* clang-format off */
static const struct i2rs_term rib_options[] = {
	{ "ipv4", "address-family", I2RS_IDENTITY("ipv4-address-family") },
	{ "ipv6", "address-family", I2RS_IDENTITY("ipv6-address-family") },
	{ "mpls", "address-family", I2RS_IDENTITY("mpls-address-family") },
	{ "mac", "address-family", I2RS_IDENTITY("ieee-mac-address-family") },
	{ "vrf", "vrf" },
	{ "table", "table-id" },
	{ "rpf-check", "ip-rpf-check", "true" },
	{},
};

#define DEST4 { "", "dest-ipv4-prefix", .family = AF_INET }
#define DEST6 { "", "dest-ipv6-prefix", .family = AF_INET6 }
#define FROM4 { "from", "src-ipv4-prefix", .family = AF_INET }
#define FROM6 { "from", "src-ipv6-prefix", .family = AF_INET6 }

static const struct i2rs_phrase matches[] = {
	{ "ipv4/dest-src-ipv4-address", I2RS_TERMS(DEST4, FROM4) },
	{ "ipv6/dest-src-ipv6-address", I2RS_TERMS(DEST6, FROM6) },
	{ "ipv4", I2RS_TERMS(DEST4) },
	{ "ipv6", I2RS_TERMS(DEST6) },
	{ "ipv4", I2RS_TERMS(FROM4) },
	{ "ipv6", I2RS_TERMS(FROM6) },
	{ NULL, I2RS_TERMS({ "label", "mpls-label" }) },
	{ NULL, I2RS_TERMS({ "mac", "mac-address" }) },
	{ NULL, I2RS_TERMS({ "iif", "interface-identifier" }) },
	{},
};

#define ATTRS(in)                                                                                  \
	{ "preference", in "route-preference", .fallback = "1" },                                  \
	{ "local-only", in "local-only", "true", .fallback = "false" }
#define VENDOR_ATTRS(in)                                                                           \
	{ "metric", in "metric" }, { "tag", in "tag" }, { "application-tag", in "application-tag" }

static const struct i2rs_term attrs[] = { ATTRS(""), {} };
static const struct i2rs_term vendor_attrs[] = { VENDOR_ATTRS(""), {} };
static const struct i2rs_term route_options[] = {
	ATTRS("route-attributes/"), VENDOR_ATTRS("route-vendor-attributes/"), {},
};
/* clang-format on */

bool i2rs_words_rib(struct i2rs_words *words, struct lyd_node *node)
{
	return i2rs_options_parse(words, node, rib_options);
}

void i2rs_print_rib(char **text, const struct lyd_node *node)
{
	i2rs_options_print(text, node, rib_options);
}

bool i2rs_words_match(struct i2rs_words *words, struct lyd_node *node)
{
	return i2rs_phrase_parse(words, node, matches);
}

bool i2rs_words_attrs(struct i2rs_words *words, struct lyd_node *node)
{
	return i2rs_options_parse(words, node, attrs);
}

bool i2rs_words_vendor_attrs(struct i2rs_words *words, struct lyd_node *node)
{
	return i2rs_options_parse(words, node, vendor_attrs);
}

bool i2rs_words_route(struct i2rs_words *words, struct lyd_node *entry)
{
	return i2rs_words_match(words, i2rs_words_container(words, entry, "match")) &&
	       i2rs_words_nexthop(words, i2rs_words_container(words, entry, "nexthop")) &&
	       i2rs_options_parse(words, entry, route_options);
}

void i2rs_print_route(char **text, const struct lyd_node *entry)
{
	i2rs_phrase_print(text, i2rs_tree_child(entry, "match"), matches);
	i2rs_print_nexthop(text, i2rs_tree_child(entry, "nexthop"));
	i2rs_options_print(text, entry, route_options);
}
