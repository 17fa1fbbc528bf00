// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Families and matches, to and from YANG.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec.h"

static const char *const family_identities[I2RS_FAMILY_COUNT] = {
	[I2RS_FAMILY_IPV4] = "ipv4-address-family",
	[I2RS_FAMILY_IPV6] = "ipv6-address-family",
	[I2RS_FAMILY_MPLS] = "mpls-address-family",
	[I2RS_FAMILY_MAC] = "ieee-mac-address-family",
};

static const struct ip_names {
	const char *container, *dest, *source, *both;
} ip_names[] = {
	[I2RS_FAMILY_IPV4] = { "ipv4", "dest-ipv4-prefix", "src-ipv4-prefix",
			       "dest-src-ipv4-address" },
	[I2RS_FAMILY_IPV6] = { "ipv6", "dest-ipv6-prefix", "src-ipv6-prefix",
			       "dest-src-ipv6-address" },
};

enum i2rs_family i2rs_decode_family(const struct lyd_node *leaf)
{
	enum i2rs_family family = I2RS_FAMILY_IPV4;

	while (family < I2RS_FAMILY_MAC &&
	       strcmp(family_identities[family], i2rs_tree_identity(leaf)) != 0)
		family++;
	return family;
}

void i2rs_encode_family(struct lyd_node *parent, enum i2rs_family family)
{
	i2rs_tree_set_identity(parent, "address-family", family_identities[family]);
}

/* str2prefix() takes a bare address, and a length with anything after it. */
bool i2rs_parse_prefix(const char *text, struct prefix *prefix, struct i2rs_error *error)
{
	const char *slash = strchr(text, '/');
	size_t digits = slash ? strspn(slash + 1, "0123456789") : 0;
	char address[INET6_ADDRSTRLEN];

	*prefix = (struct prefix){ .family = strchr(text, ':') ? AF_INET6 : AF_INET };
	if (digits && digits <= 3 && !slash[1 + digits] && slash - text < (int)sizeof(address)) {
		strlcpy(address, text, slash - text + 1);
		prefix->prefixlen = strtoul(slash + 1, NULL, 10);
		if (inet_pton(prefix->family, address, prefix->u.val) == 1 &&
		    prefix->prefixlen <= prefix_blen(prefix) * 8) {
			apply_mask(prefix);
			return true;
		}
	}
	return i2rs_fail(error, I2RS_MALFORMED,
			 "not a prefix such as 192.0.2.0/24 or 2001:db8::/32: \"%s\"", text);
}

bool i2rs_parse_ifname(const char *text, char ifname[I2RS_IFNAME_MAX + 1], struct i2rs_error *error)
{
	if (!text[0] || strlen(text) > I2RS_IFNAME_MAX || strpbrk(text, "/: \t\n\r"))
		return i2rs_fail(
			error, I2RS_MALFORMED,
			"an interface's name has 1 to %u bytes and no '/', ':' or space, unlike \"%s\"",
			I2RS_IFNAME_MAX, text);
	strlcpy(ifname, text, I2RS_IFNAME_MAX + 1);
	return true;
}

static bool decode_ip(const struct lyd_node *node, const struct ip_names *names,
		      struct i2rs_match *match, struct i2rs_error *error)
{
	const struct lyd_node *both = i2rs_tree_child(node, names->both);
	const char *dest = i2rs_tree_text(both ? both : node, names->dest);
	const char *source = i2rs_tree_text(both ? both : node, names->source);

	if ((dest && !i2rs_parse_prefix(dest, &match->dest, error)) ||
	    (source && !i2rs_parse_prefix(source, &match->source, error)))
		return false;

	if (dest)
		match->kind = source ? I2RS_MATCH_DEST_SOURCE : I2RS_MATCH_DEST;
	else if (source)
		match->kind = I2RS_MATCH_SOURCE;
	return true;
}

bool i2rs_decode_match(const struct lyd_node *node, struct i2rs_match *match,
		       struct i2rs_error *error)
{
	const struct lyd_node *choice = lyd_child(node);

	*match = (struct i2rs_match){};
	if (!choice)
		return true;

	for (size_t family = 0; family < array_size(ip_names); family++)
		if (i2rs_tree_is(choice, ip_names[family].container))
			return decode_ip(choice, &ip_names[family], match, error);

	if (i2rs_tree_is(choice, "mpls-label")) {
		match->kind = I2RS_MATCH_LABEL;
		match->label = i2rs_tree_number(choice);
	} else if (i2rs_tree_is(choice, "mac-address")) {
		match->kind = I2RS_MATCH_MAC;
		prefix_str2mac(lyd_get_value(choice), &match->mac);
	} else {
		match->kind = I2RS_MATCH_INTERFACE;
		return i2rs_parse_ifname(lyd_get_value(choice), match->ifname, error);
	}
	return true;
}

static void encode_ip(struct lyd_node *node, const struct i2rs_match *match)
{
	int af = match->kind == I2RS_MATCH_SOURCE ? match->source.family : match->dest.family;
	const struct ip_names *names = &ip_names[i2rs_family_of_af(af)];

	node = i2rs_tree_add(node, names->container);
	if (match->kind == I2RS_MATCH_DEST_SOURCE)
		node = i2rs_tree_add(node, names->both);
	if (match->kind != I2RS_MATCH_SOURCE)
		i2rs_tree_setf(node, names->dest, "%pFX", &match->dest);
	if (match->kind != I2RS_MATCH_DEST)
		i2rs_tree_setf(node, names->source, "%pFX", &match->source);
}

void i2rs_encode_match(struct lyd_node *node, const struct i2rs_match *match)
{
	if (match->kind == I2RS_MATCH_LABEL)
		i2rs_tree_set_number(node, "mpls-label", match->label);
	else if (match->kind == I2RS_MATCH_MAC)
		i2rs_tree_setf(node, "mac-address", "%pEA", &match->mac);
	else if (match->kind == I2RS_MATCH_INTERFACE)
		i2rs_tree_set(node, "interface-identifier", match->ifname);
	else if (match->kind != I2RS_MATCH_NONE)
		encode_ip(node, match);
}
