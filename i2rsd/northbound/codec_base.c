// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Base nexthops, to and from YANG.
 *
 * Each way to write one is a row of forms[]: where it is in the tree, and which
 * leaf holds which part of the content. Both directions follow that table.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec_base.h"

enum part {
	PART_NUMBER,
	PART_BOOL,
	/* A field whose value is an identity's position in a list. */
	PART_IDENTITY,
	/* An identity that only repeats what the form says. */
	PART_FIXED,
	PART_ADDRESS,
	PART_SOURCE,
	PART_IFNAME,
	PART_MAC,
	PART_NAME,
	PART_MEMBER,
};

struct leaf {
	const char *name;
	enum part part;
	enum i2rs_field field;
	/* Ends with NULL. */
	const char *const *identities;
};

#define NAMES(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define LEAVES(...) ((const struct leaf[]){ __VA_ARGS__, {} })

/* clang-format off */
#define NUMBER(name, field) { name, PART_NUMBER, I2RS_FIELD_##field }
#define FIXED(name, identity) { name, PART_FIXED, 0, NAMES(identity) }
#define IFNAME { "outgoing-interface", PART_IFNAME }

#define TTL_ACTION { "ttl-action", PART_IDENTITY, I2RS_FIELD_TTL_ACTION,                         \
	NAMES("no-action", "copy-to-inner", "decrease-and-copy-to-inner",                          \
	      "decrease-and-copy-to-next") }
#define HOP_LIMIT_ACTION { "hop-limit-action", PART_IDENTITY, I2RS_FIELD_TTL_ACTION,             \
	NAMES("hop-limit-no-action", "hop-limit-copy-to-inner") }
#define TUNNEL_TYPE { "tunnel-type", PART_IDENTITY, I2RS_FIELD_TUNNEL_TYPE,                      \
	NAMES("ipv4-tunnel", "ipv6-tunnel", "mpls-tunnel", "gre-tunnel", "vxlan-tunnel",           \
	      "nvgre-tunnel") }

#define IPV4_HEADER { "dest-ipv4-address", PART_ADDRESS }, { "src-ipv4-address", PART_SOURCE },  \
	NUMBER("protocol", PROTOCOL), NUMBER("ttl", TTL), NUMBER("dscp", DSCP)
#define IPV6_HEADER { "dest-ipv6-address", PART_ADDRESS }, { "src-ipv6-address", PART_SOURCE },  \
	NUMBER("next-header", PROTOCOL), NUMBER("hop-limit", TTL),                                 \
	NUMBER("traffic-class", TRAFFIC_CLASS), NUMBER("flow-label", FLOW_LABEL)
#define GRE_HEADER NUMBER("protocol-type", ETHERTYPE), NUMBER("key", KEY)
#define NVGRE_HEADER NUMBER("virtual-subnet-id", NETWORK_ID), NUMBER("flow-id", FLOW_ID)
#define VXLAN_HEADER NUMBER("vxlan-identifier", NETWORK_ID)

#define ENCAP(header) { "tunnel-encapsulation", header }
#define DECAP(header) { "tunnel-decapsulation", header }

/* A form is recognised by its containers and its first leaf. */
static const struct form {
	enum i2rs_kind kind;
	/* The family of its address, if it has one. */
	enum ipaddr_type_t family;
	const char *containers[2];
	const struct leaf *leaves;
} forms[] = {
	{ I2RS_KIND_REF, IPADDR_NONE, {}, LEAVES({ "nexthop-ref", PART_MEMBER }) },
	{ I2RS_KIND_ADDRESS, IPADDR_V4, {}, LEAVES({ "ipv4-address", PART_ADDRESS }) },
	{ I2RS_KIND_ADDRESS, IPADDR_V6, {}, LEAVES({ "ipv6-address", PART_ADDRESS }) },
	{ I2RS_KIND_ADDRESS, IPADDR_V4, { "egress-interface-ipv4-address" },
	  LEAVES(IFNAME, { "ipv4-address", PART_ADDRESS }) },
	{ I2RS_KIND_ADDRESS, IPADDR_V6, { "egress-interface-ipv6-address" },
	  LEAVES(IFNAME, { "ipv6-address", PART_ADDRESS }) },
	{ I2RS_KIND_INTERFACE, IPADDR_NONE, {}, LEAVES(IFNAME) },
	{ I2RS_KIND_MAC, IPADDR_NONE, { "egress-interface-mac-address" },
	  LEAVES(IFNAME, { "ieee-mac-address", PART_MAC }) },
	{ I2RS_KIND_LOOKUP, IPADDR_NONE, {}, LEAVES({ "rib-name", PART_NAME }) },
	{ I2RS_KIND_LOGICAL_TUNNEL, IPADDR_NONE, { "logical-tunnel" },
	  LEAVES({ "tunnel-name", PART_NAME }, TUNNEL_TYPE) },

	{ I2RS_KIND_ENCAP_IP, IPADDR_V4, ENCAP("ipv4-header"), LEAVES(IPV4_HEADER) },
	{ I2RS_KIND_ENCAP_IP, IPADDR_V6, ENCAP("ipv6-header"), LEAVES(IPV6_HEADER) },
	{ I2RS_KIND_ENCAP_GRE, IPADDR_V4, ENCAP("gre-header"),
	  LEAVES({ "ipv4-dest", PART_ADDRESS }, GRE_HEADER) },
	{ I2RS_KIND_ENCAP_GRE, IPADDR_V6, ENCAP("gre-header"),
	  LEAVES({ "ipv6-dest", PART_ADDRESS }, GRE_HEADER) },
	{ I2RS_KIND_ENCAP_NVGRE, IPADDR_V4, ENCAP("nvgre-header"), LEAVES(IPV4_HEADER, NVGRE_HEADER) },
	{ I2RS_KIND_ENCAP_NVGRE, IPADDR_V6, ENCAP("nvgre-header"), LEAVES(IPV6_HEADER, NVGRE_HEADER) },
	{ I2RS_KIND_ENCAP_VXLAN, IPADDR_V4, ENCAP("vxlan-header"), LEAVES(IPV4_HEADER, VXLAN_HEADER) },
	{ I2RS_KIND_ENCAP_VXLAN, IPADDR_V6, ENCAP("vxlan-header"), LEAVES(IPV6_HEADER, VXLAN_HEADER) },

	{ I2RS_KIND_DECAP_IPV4, IPADDR_NONE, DECAP("ipv4-decapsulation"),
	  LEAVES(FIXED("ipv4-decapsulation", "ipv4-decapsulation"), TTL_ACTION) },
	{ I2RS_KIND_DECAP_IPV6, IPADDR_NONE, DECAP("ipv6-decapsulation"),
	  LEAVES(FIXED("ipv6-decapsulation", "ipv6-decapsulation"), HOP_LIMIT_ACTION) },
	{ I2RS_KIND_MPLS_POP, IPADDR_NONE, DECAP("label-pop"),
	  LEAVES(FIXED("label-pop", "label-pop"), TTL_ACTION) },
};

static const struct leaf *const push_leaves = LEAVES(
	NUMBER("label", LABEL), { "s-bit", PART_BOOL, I2RS_FIELD_S_BIT },
	NUMBER("tc-value", TRAFFIC_CLASS), NUMBER("ttl-value", TTL));
static const struct leaf *const swap_leaves = LEAVES(
	NUMBER("in-label", IN_LABEL), NUMBER("out-label", LABEL), TTL_ACTION);
/* clang-format on */

/* These kinds are named after their identities. */
static const enum i2rs_kind specials[] = { I2RS_KIND_DISCARD, I2RS_KIND_REJECT, I2RS_KIND_RECEIVE,
					   I2RS_KIND_COS_VALUE };

bool i2rs_parse_address(const char *text, struct ipaddr *address, struct i2rs_error *error)
{
	memset(address, 0, sizeof(*address));
	if (str2ipaddr(text, address))
		return i2rs_fail(error, I2RS_MALFORMED, "not an address without a zone: \"%s\"",
				 text);
	return true;
}

/* A gateway's zone, as in fe80::1%eth0, is its interface. */
static bool decode_address(const char *text, struct i2rs_content *content, struct i2rs_error *error)
{
	const char *zone = strchr(text, '%');
	char address[INET6_ADDRSTRLEN];

	if (!zone || content->kind != I2RS_KIND_ADDRESS)
		return i2rs_parse_address(text, &content->address, error);
	if (content->ifname[0] && strcmp(content->ifname, zone + 1) != 0)
		return i2rs_fail(error, I2RS_MALFORMED, "the zone of %s is not interface \"%s\"",
				 text, content->ifname);

	strlcpy(address, text, MIN(sizeof(address), (size_t)(zone - text + 1)));
	return i2rs_parse_ifname(zone + 1, content->ifname, error) &&
	       i2rs_parse_address(address, &content->address, error);
}

static bool decode_field(const struct lyd_node *node, const struct leaf *leaf,
			 struct i2rs_fields *fields, struct i2rs_error *error)
{
	uint64_t value = 0;

	if (leaf->identities) {
		while (leaf->identities[value] &&
		       strcmp(leaf->identities[value], i2rs_tree_identity(node)) != 0)
			value++;
		if (!leaf->identities[value])
			return i2rs_fail(error, I2RS_MALFORMED, "%s cannot be %s", leaf->name,
					 i2rs_tree_identity(node));
	} else {
		value = i2rs_tree_number(node);
	}

	if (value > UINT32_MAX)
		return i2rs_fail(error, I2RS_MALFORMED,
				 "%s %" PRIu64 " does not fit the header's 32 bits", leaf->name,
				 value);
	if (leaf->part != PART_FIXED)
		i2rs_field_set(fields, leaf->field, value);
	return true;
}

static bool decode_leaf(const struct lyd_node *node, const struct leaf *leaf,
			struct i2rs_content *content, struct i2rs_fields *fields,
			struct i2rs_error *error)
{
	switch (leaf->part) {
	case PART_NUMBER:
	case PART_BOOL:
	case PART_IDENTITY:
	case PART_FIXED:
		return decode_field(node, leaf, fields, error);
	case PART_ADDRESS:
		return decode_address(lyd_get_value(node), content, error);
	case PART_SOURCE:
		return i2rs_parse_address(lyd_get_value(node), &content->source, error);
	case PART_IFNAME:
		return i2rs_parse_ifname(lyd_get_value(node), content->ifname, error);
	case PART_MAC:
		prefix_str2mac(lyd_get_value(node), &content->mac);
		break;
	case PART_NAME:
		if (strlcpy(content->name, lyd_get_value(node), sizeof(content->name)) >
		    I2RS_NAME_MAX)
			return i2rs_fail(error, I2RS_LIMIT,
					 "%s is longer than the limit of %u bytes", leaf->name,
					 I2RS_NAME_MAX);
		break;
	case PART_MEMBER:
		darr_appendz(content->members)->id = i2rs_tree_number(node);
		break;
	}
	return true;
}

static bool decode_leaves(const struct lyd_node *parent, const struct leaf *leaves,
			  struct i2rs_content *content, struct i2rs_fields *fields,
			  struct i2rs_error *error)
{
	for (const struct leaf *leaf = leaves; leaf->name; leaf++) {
		const struct lyd_node *node = i2rs_tree_child(parent, leaf->name);

		if (node && !decode_leaf(node, leaf, content, fields, error))
			return false;
	}
	return true;
}

static bool decode_label_ops(const struct lyd_node *header, struct i2rs_content *content,
			     struct i2rs_error *error)
{
	const struct lyd_node *entry;

	content->kind = I2RS_KIND_MPLS;
	LY_LIST_FOR (lyd_child(header), entry) {
		const struct lyd_node *push = i2rs_tree_child(entry, "label-push");
		const struct lyd_node *swap = i2rs_tree_child(entry, "label-swap");
		struct i2rs_label_op *op = darr_appendz(content->label_ops);

		op->id = i2rs_tree_number(i2rs_tree_child(entry, "label-oper-id"));
		if (!push && !swap)
			return i2rs_fail(error, I2RS_MALFORMED,
					 "label operation %u has neither label-push nor label-swap",
					 op->id);
		if (!decode_leaves(push ? push : swap, push ? push_leaves : swap_leaves, content,
				   &op->fields, error))
			return false;
	}
	return true;
}

static const struct lyd_node *find_form(const struct lyd_node *node, const struct form *form)
{
	for (size_t i = 0; i < array_size(form->containers) && form->containers[i]; i++)
		node = i2rs_tree_child(node, form->containers[i]);
	return i2rs_tree_child(node, form->leaves[0].name) ? node : NULL;
}

bool i2rs_decode_base(const struct lyd_node *node, struct i2rs_content *content,
		      struct i2rs_error *error)
{
	const struct lyd_node *choice = lyd_child(node), *found;

	if (!choice)
		return i2rs_fail(error, I2RS_MALFORMED, "nexthop-base is empty");

	if (i2rs_tree_is(choice, "special")) {
		for (size_t i = 0; i < array_size(specials); i++)
			if (!strcmp(i2rs_tree_identity(choice), i2rs_kind_name(specials[i])))
				content->kind = specials[i];
		return true;
	}

	for (const struct form *form = forms; form < forms + array_size(forms); form++) {
		found = find_form(node, form);
		if (!found)
			continue;
		content->kind = form->kind;
		return decode_leaves(found, form->leaves, content, &content->fields, error);
	}

	found = i2rs_tree_child(choice, "mpls-header");
	if (found)
		return decode_label_ops(found, content, error);
	if (lyd_child(choice))
		return i2rs_fail(error, I2RS_MALFORMED, "%s lacks a destination address",
				 LYD_NAME(lyd_child(choice)));
	return i2rs_fail(error, I2RS_MALFORMED, "%s is empty", LYD_NAME(choice));
}

static void encode_leaf(struct lyd_node *node, const struct leaf *leaf,
			const struct i2rs_content *content, const struct i2rs_fields *fields)
{
	uint32_t value = fields->value[leaf->field];

	if (leaf->part < PART_FIXED && !i2rs_field_given(fields, leaf->field))
		return;

	switch (leaf->part) {
	case PART_NUMBER:
		i2rs_tree_set_number(node, leaf->name, value);
		break;
	case PART_BOOL:
		i2rs_tree_set_bool(node, leaf->name, value);
		break;
	case PART_IDENTITY:
		i2rs_tree_set_identity(node, leaf->name, leaf->identities[value]);
		break;
	case PART_FIXED:
		i2rs_tree_set_identity(node, leaf->name, leaf->identities[0]);
		break;
	case PART_ADDRESS:
		i2rs_tree_setf(node, leaf->name, "%pIA", &content->address);
		break;
	case PART_SOURCE:
		i2rs_tree_setf(node, leaf->name, "%pIA", &content->source);
		break;
	case PART_IFNAME:
		i2rs_tree_set(node, leaf->name, content->ifname);
		break;
	case PART_MAC:
		i2rs_tree_setf(node, leaf->name, "%pEA", &content->mac);
		break;
	case PART_NAME:
		i2rs_tree_set(node, leaf->name, content->name);
		break;
	case PART_MEMBER:
		i2rs_tree_set_number(node, leaf->name, content->members[0].id);
		break;
	}
}

static void encode_leaves(struct lyd_node *node, const struct leaf *leaves,
			  const struct i2rs_content *content, const struct i2rs_fields *fields)
{
	for (const struct leaf *leaf = leaves; leaf->name; leaf++)
		encode_leaf(node, leaf, content, fields);
}

static void encode_label_ops(struct lyd_node *node, const struct i2rs_content *content)
{
	const struct i2rs_label_op *op;

	node = i2rs_tree_add(i2rs_tree_add(node, "tunnel-encapsulation"), "mpls-header");
	darr_foreach_p (content->label_ops, op) {
		struct lyd_node *entry = i2rs_tree_add_numbered(node, "label-operations", op->id);
		bool swap = i2rs_field_given(&op->fields, I2RS_FIELD_IN_LABEL);

		encode_leaves(i2rs_tree_add(entry, swap ? "label-swap" : "label-push"),
			      swap ? swap_leaves : push_leaves, content, &op->fields);
	}
}

static bool form_fits(const struct form *form, const struct i2rs_content *content)
{
	return form->kind == content->kind && form->family == content->address.ipa_type &&
	       (form->leaves[0].part == PART_IFNAME) == !!content->ifname[0];
}

void i2rs_encode_base(struct lyd_node *node, const struct i2rs_content *content)
{
	for (const struct form *form = forms; form < forms + array_size(forms); form++) {
		if (!form_fits(form, content))
			continue;
		for (size_t i = 0; i < array_size(form->containers) && form->containers[i]; i++)
			node = i2rs_tree_add(node, form->containers[i]);
		encode_leaves(node, form->leaves, content, &content->fields);
		return;
	}

	if (content->kind == I2RS_KIND_MPLS)
		encode_label_ops(node, content);
	else
		i2rs_tree_set_identity(node, "special", i2rs_kind_name(content->kind));
}
