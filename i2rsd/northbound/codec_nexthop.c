// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nexthop grouping, to and from YANG: ids, lists of members, and the
 * options of frr-i2rs. codec_base.c has the rest.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec_base.h"

static const struct list_form {
	enum i2rs_kind kind;
	const char *container;
	/* The leaf that holds a member's value. */
	const char *value;
} list_forms[] = {
	{ I2RS_KIND_LOAD_BALANCE, "nexthop-lb", "nexthop-lb-weight" },
	{ I2RS_KIND_PROTECTION, "nexthop-protection", "nexthop-preference" },
	{ I2RS_KIND_CHAIN, "nexthop-chain", "position" },
	{ I2RS_KIND_REPLICATE, "nexthop-replicate", NULL },
};

static void decode_members(const struct lyd_node *node, const struct list_form *form,
			   struct i2rs_content *content)
{
	const struct lyd_node *entry;

	content->kind = form->kind;
	LY_LIST_FOR (lyd_child(node), entry) {
		struct i2rs_member *member = darr_appendz(content->members);

		member->id = i2rs_tree_number(i2rs_tree_child(entry, "nexthop-member-id"));
		if (form->value)
			member->value = i2rs_tree_number(i2rs_tree_child(entry, form->value));
	}
}

static bool decode_content(const struct lyd_node *node, struct i2rs_content *content,
			   struct i2rs_error *error)
{
	const struct lyd_node *child;

	LY_LIST_FOR (lyd_child(node), child) {
		if (i2rs_tree_is(child, "nexthop-base"))
			return i2rs_decode_base(child, content, error);
		for (size_t i = 0; i < array_size(list_forms); i++)
			if (i2rs_tree_is(child, list_forms[i].container))
				decode_members(child, &list_forms[i], content);
	}
	return true;
}

/* False is the same as absent, so that equal nexthops compare as equal. */
static void decode_flag(const struct lyd_node *node, const char *name, enum i2rs_field field,
			struct i2rs_content *content)
{
	if (i2rs_tree_number(i2rs_tree_child(node, name)))
		i2rs_field_set(&content->fields, field, true);
}

static bool decode_inner_mac(const char *text, struct i2rs_content *content,
			     struct i2rs_error *error)
{
	if (content->kind != I2RS_KIND_ENCAP_VXLAN && content->kind != I2RS_KIND_ENCAP_NVGRE &&
	    content->fields.value[I2RS_FIELD_ETHERTYPE] != I2RS_ETHERTYPE_ETHERNET)
		return i2rs_fail(
			error, I2RS_MALFORMED,
			"inner-mac goes only with the content of a tunnel that carries Ethernet");
	if (!prefix_str2mac(text, &content->mac) || is_zero_mac(&content->mac))
		return i2rs_fail(error, I2RS_MALFORMED, "inner-mac cannot be %s", text);
	return true;
}

static bool decode_options(const struct lyd_node *node, struct i2rs_content *content,
			   struct i2rs_error *error)
{
	const struct lyd_node *bfd = i2rs_tree_child(node, "bfd");
	const char *profile = i2rs_tree_text(bfd, "profile");
	const char *source = i2rs_tree_text(bfd, "source");
	const char *inner_mac = i2rs_tree_text(node, "inner-mac");

	if (inner_mac && !decode_inner_mac(inner_mac, content, error))
		return false;
	if (content->kind != I2RS_KIND_ADDRESS && (bfd || i2rs_tree_child(node, "onlink")))
		return i2rs_fail(
			error, I2RS_MALFORMED,
			"%s goes only with the content of a nexthop that has an IP address",
			bfd ? "bfd" : "onlink");

	decode_flag(node, "onlink", I2RS_FIELD_ONLINK, content);
	if (!bfd)
		return true;

	i2rs_field_set(&content->fields, I2RS_FIELD_BFD, true);
	decode_flag(bfd, "multi-hop", I2RS_FIELD_MULTIHOP, content);
	if (profile && strlcpy(content->name, profile, sizeof(content->name)) > I2RS_PROFILE_MAX)
		return i2rs_fail(error, I2RS_LIMIT,
				 "the BFD profile's name is longer than the limit of %u bytes",
				 I2RS_PROFILE_MAX);
	return !source || i2rs_parse_address(source, &content->source, error);
}

bool i2rs_decode_nexthop(const struct lyd_node *node, struct i2rs_nexthop_spec *spec,
			 struct i2rs_error *error)
{
	const struct lyd_node *id = i2rs_tree_child(node, "nexthop-id");
	const struct lyd_node *sharing = i2rs_tree_child(node, "sharing-flag");

	memset(spec, 0, sizeof(*spec));
	spec->has_id = id;
	spec->id = i2rs_tree_number(id);
	if (sharing)
		spec->sharing = i2rs_tree_number(sharing) ? I2RS_SHARING_YES : I2RS_SHARING_NO;

	if (!decode_content(node, &spec->content, error))
		return false;
	i2rs_content_sort(&spec->content);
	return decode_options(node, &spec->content, error);
}

static void encode_members(struct lyd_node *node, const struct list_form *form,
			   const struct i2rs_content *content)
{
	const struct i2rs_member *member;

	darr_foreach_p (content->members, member) {
		struct lyd_node *entry = i2rs_tree_add_numbered(node, "nexthop-list", member->id);

		if (form->kind != I2RS_KIND_CHAIN && form->value)
			i2rs_tree_set_number(entry, form->value, member->value);
		else if (member->value)
			i2rs_tree_set_number(entry, I2RS_FRR ":position", member->value);
	}
}

static void encode_options(struct lyd_node *node, const struct i2rs_content *content)
{
	struct lyd_node *bfd;

	if (content->fields.value[I2RS_FIELD_ONLINK])
		i2rs_tree_set_bool(node, I2RS_FRR ":onlink", true);
	if (content->kind != I2RS_KIND_MAC && !is_zero_mac(&content->mac))
		i2rs_tree_setf(node, I2RS_FRR ":inner-mac", "%pEA", &content->mac);
	if (!content->fields.value[I2RS_FIELD_BFD])
		return;

	bfd = i2rs_tree_add(node, I2RS_FRR ":bfd");
	if (content->fields.value[I2RS_FIELD_MULTIHOP])
		i2rs_tree_set_bool(bfd, "multi-hop", true);
	if (content->source.ipa_type != IPADDR_NONE)
		i2rs_tree_setf(bfd, "source", "%pIA", &content->source);
	if (content->name[0])
		i2rs_tree_set(bfd, "profile", content->name);
}

void i2rs_encode_nexthop(struct lyd_node *node, const struct i2rs_nexthop_spec *spec)
{
	const struct i2rs_content *content = &spec->content;

	if (spec->has_id)
		i2rs_tree_set_number(node, "nexthop-id", spec->id);
	if (spec->sharing != I2RS_SHARING_UNSET)
		i2rs_tree_set_bool(node, "sharing-flag", spec->sharing == I2RS_SHARING_YES);
	if (content->kind == I2RS_KIND_NONE)
		return;

	for (size_t i = 0; i < array_size(list_forms); i++) {
		if (list_forms[i].kind != content->kind)
			continue;
		encode_members(i2rs_tree_add(node, list_forms[i].container), &list_forms[i],
			       content);
		return;
	}
	i2rs_encode_base(i2rs_tree_add(node, "nexthop-base"), content);
	encode_options(node, content);
}
