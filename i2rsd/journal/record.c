// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The encoding of records.
 *
 * An enum is stored as its position in one of the tables here, so rib/ is free to
 * renumber. The tables are a released format: add to their ends, and never reorder.
 */
#include <zebra.h>

#include "i2rsd/journal/record.h"

#define SERIAL_MAX ((1ULL << 48) - 1)

static const uint8_t families[] = { I2RS_FAMILY_IPV4, I2RS_FAMILY_IPV6, I2RS_FAMILY_MPLS,
				    I2RS_FAMILY_MAC };
static const uint8_t owner_kinds[] = { I2RS_OWNER_CLIENT, I2RS_OWNER_ANONYMOUS, I2RS_OWNER_OPERATOR,
				       I2RS_OWNER_CONFIGURATION };
static const uint8_t sharings[] = { I2RS_SHARING_UNSET, I2RS_SHARING_NO, I2RS_SHARING_YES };
static const uint8_t forms[] = { I2RS_FORM_CONTENT, I2RS_FORM_ID, I2RS_FORM_REF,
				 I2RS_FORM_ID_AND_CONTENT };
static const uint8_t vendor_attrs[] = { I2RS_ATTR_METRIC, I2RS_ATTR_TAG,
					I2RS_ATTR_APPLICATION_TAG };
static const uint8_t address_types[] = { IPADDR_NONE, IPADDR_V4, IPADDR_V6 };
static const uint8_t prefix_families[] = { AF_INET, AF_INET6 };
static const uint8_t match_kinds[] = { I2RS_MATCH_DEST,	 I2RS_MATCH_SOURCE, I2RS_MATCH_DEST_SOURCE,
				       I2RS_MATCH_LABEL, I2RS_MATCH_MAC,    I2RS_MATCH_INTERFACE };
static const uint8_t ttl_actions[] = { I2RS_TTL_NO_ACTION, I2RS_TTL_COPY_TO_INNER,
				       I2RS_TTL_DECREASE_AND_COPY_TO_INNER,
				       I2RS_TTL_DECREASE_AND_COPY_TO_NEXT };
static const uint8_t tunnel_types[] = { I2RS_TUNNEL_IPV4, I2RS_TUNNEL_IPV6,  I2RS_TUNNEL_MPLS,
					I2RS_TUNNEL_GRE,  I2RS_TUNNEL_VXLAN, I2RS_TUNNEL_NVGRE };

static const uint8_t kinds[] = {
	I2RS_KIND_DISCARD,     I2RS_KIND_REJECT,
	I2RS_KIND_RECEIVE,     I2RS_KIND_COS_VALUE,
	I2RS_KIND_INTERFACE,   I2RS_KIND_ADDRESS,
	I2RS_KIND_MAC,	       I2RS_KIND_ENCAP_IP,
	I2RS_KIND_ENCAP_GRE,   I2RS_KIND_ENCAP_NVGRE,
	I2RS_KIND_ENCAP_VXLAN, I2RS_KIND_MPLS,
	I2RS_KIND_DECAP_IPV4,  I2RS_KIND_DECAP_IPV6,
	I2RS_KIND_MPLS_POP,    I2RS_KIND_LOGICAL_TUNNEL,
	I2RS_KIND_LOOKUP,      I2RS_KIND_REF,
	I2RS_KIND_CHAIN,       I2RS_KIND_REPLICATE,
	I2RS_KIND_PROTECTION,  I2RS_KIND_LOAD_BALANCE,
};

static const uint8_t fields[] = {
	I2RS_FIELD_ONLINK,	  I2RS_FIELD_BFD,	  I2RS_FIELD_MULTIHOP,
	I2RS_FIELD_PROTOCOL,	  I2RS_FIELD_TTL,	  I2RS_FIELD_DSCP,
	I2RS_FIELD_TRAFFIC_CLASS, I2RS_FIELD_FLOW_LABEL,  I2RS_FIELD_ETHERTYPE,
	I2RS_FIELD_KEY,		  I2RS_FIELD_NETWORK_ID,  I2RS_FIELD_FLOW_ID,
	I2RS_FIELD_TTL_ACTION,	  I2RS_FIELD_TUNNEL_TYPE, I2RS_FIELD_LABEL,
	I2RS_FIELD_IN_LABEL,	  I2RS_FIELD_S_BIT,	  I2RS_FIELD_PROHIBIT,
};

static_assert(sizeof(families) == I2RS_FAMILY_COUNT, "a family has no code");
static_assert(sizeof(vendor_attrs) == I2RS_ATTR_COUNT, "an attribute has no code");
static_assert(sizeof(match_kinds) == I2RS_MATCH_KIND_COUNT - 1, "a kind of match has no code");
static_assert(sizeof(kinds) == I2RS_KIND_COUNT - 1, "a kind of nexthop has no code");
static_assert(sizeof(fields) == I2RS_FIELD_COUNT, "a field has no code");

static unsigned int coded(struct i2rs_wire *wire, unsigned int value, const uint8_t *table,
			  size_t size)
{
	size_t code = 0;

	while (wire->out && table[code] != value) {
		code++;
		assert(code < size);
	}
	return table[i2rs_wire_number(wire, code, size - 1)];
}

#define CODED(wire, place, table) ((place) = coded(wire, place, table, sizeof(table)))
#define NUMBER(wire, place, max) ((place) = i2rs_wire_number(wire, place, max))

static void text(struct i2rs_wire *wire, char *buffer, size_t size)
{
	const char *string = i2rs_wire_string(wire, buffer, size - 1);

	if (!wire->out)
		strlcpy(buffer, string, size);
}

/* A bit for each entry of the table, in the table's order. Returns it as it is in the file. */
static uint32_t mask(struct i2rs_wire *wire, uint32_t *given, const uint8_t *table, size_t size)
{
	uint32_t stored = 0;

	for (size_t code = 0; *given && code < size; code++)
		stored |= (*given >> table[code] & 1) << code;
	NUMBER(wire, stored, (1U << size) - 1);
	for (size_t code = 0; stored >> code; code++)
		*given |= (stored >> code & 1) << table[code];
	return stored;
}

static void code_fields(struct i2rs_wire *wire, struct i2rs_fields *set)
{
	uint32_t stored = mask(wire, &set->given, fields, sizeof(fields));

	for (size_t code = 0; stored >> code; code++) {
		uint32_t *value = &set->value[fields[code]];

		if (!(stored >> code & 1))
			continue;
		if (fields[code] == I2RS_FIELD_TTL_ACTION)
			CODED(wire, *value, ttl_actions);
		else if (fields[code] == I2RS_FIELD_TUNNEL_TYPE)
			CODED(wire, *value, tunnel_types);
		else
			NUMBER(wire, *value, UINT32_MAX);
	}
}

static void code_address(struct i2rs_wire *wire, struct ipaddr *address)
{
	CODED(wire, address->ipa_type, address_types);
	if (IS_IPADDR_V4(address))
		i2rs_wire_bytes(wire, &address->ipaddr_v4, IPV4_MAX_BYTELEN);
	else if (IS_IPADDR_V6(address))
		i2rs_wire_bytes(wire, &address->ipaddr_v6, IPV6_MAX_BYTELEN);
}

static void code_lists(struct i2rs_wire *wire, struct i2rs_content *content)
{
	size_t count = i2rs_wire_number(wire, darr_len(content->members), I2RS_MEMBERS_MAX);

	i2rs_wire_require(wire, i2rs_kind_has_members(content->kind) == !!count);
	i2rs_wire_require(wire, content->kind != I2RS_KIND_REF || count == 1);
	for (size_t i = 0; i < count && !wire->failed; i++) {
		struct i2rs_member *member = wire->out ? &content->members[i]
						       : darr_appendz(content->members);

		NUMBER(wire, member->id, UINT32_MAX);
		NUMBER(wire, member->value, UINT32_MAX);
	}

	count = i2rs_wire_number(wire, darr_len(content->label_ops), UINT32_MAX);
	for (size_t i = 0; i < count && !wire->failed; i++) {
		struct i2rs_label_op *op = wire->out ? &content->label_ops[i]
						     : darr_appendz(content->label_ops);

		NUMBER(wire, op->id, UINT32_MAX);
		code_fields(wire, &op->fields);
	}
}

static void code_content(struct i2rs_wire *wire, struct i2rs_nexthop_spec *spec)
{
	struct i2rs_content *content = &spec->content;

	CODED(wire, spec->sharing, sharings);
	CODED(wire, content->kind, kinds);
	code_fields(wire, &content->fields);
	code_address(wire, &content->address);
	code_address(wire, &content->source);
	if (i2rs_wire_number(wire, !is_zero_mac(&content->mac), 1))
		i2rs_wire_bytes(wire, &content->mac, ETH_ALEN);
	text(wire, content->ifname, sizeof(content->ifname));
	text(wire, content->name, sizeof(content->name));
	code_lists(wire, content);
}

static void code_prefix(struct i2rs_wire *wire, struct prefix *prefix)
{
	CODED(wire, prefix->family, prefix_families);
	NUMBER(wire, prefix->prefixlen,
	       prefix->family == AF_INET ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN);
	i2rs_wire_bytes(wire, prefix->u.val, PSIZE(prefix->prefixlen));
	if (!wire->out)
		apply_mask(prefix);
}

static void code_match(struct i2rs_wire *wire, struct i2rs_match *match)
{
	enum i2rs_match_kind kind = CODED(wire, match->kind, match_kinds);

	if (i2rs_match_has_dest(kind))
		code_prefix(wire, &match->dest);
	if (i2rs_match_has_source(kind))
		code_prefix(wire, &match->source);
	if (kind == I2RS_MATCH_LABEL)
		NUMBER(wire, match->label, UINT32_MAX);
	if (kind == I2RS_MATCH_MAC)
		i2rs_wire_bytes(wire, &match->mac, ETH_ALEN);
	if (kind == I2RS_MATCH_INTERFACE)
		text(wire, match->ifname, sizeof(match->ifname));
}

void i2rs_record_run(struct i2rs_wire *wire, struct i2rs_run *run)
{
	text(wire, run->boot_id, sizeof(run->boot_id));
	NUMBER(wire, run->boot_count, UINT32_MAX);
	NUMBER(wire, run->configured, 1);
}

void i2rs_record_owner(struct i2rs_wire *wire, struct i2rs_owner_record *owner)
{
	if (CODED(wire, owner->kind, owner_kinds) == I2RS_OWNER_CLIENT)
		owner->name = i2rs_wire_string(wire, owner->name, SIZE_MAX);
}

void i2rs_record_rib(struct i2rs_wire *wire, struct i2rs_rib_record *rib)
{
	rib->spec.name = i2rs_wire_string(wire, rib->spec.name, I2RS_NAME_MAX);
	CODED(wire, rib->spec.family, families);
	rib->spec.vrf = i2rs_wire_string(wire, rib->spec.vrf, I2RS_VRF_NAME_MAX);
	NUMBER(wire, rib->spec.table_id, UINT32_MAX);
	NUMBER(wire, rib->spec.rpf_check, 1);
	NUMBER(wire, rib->last_nexthop_id, UINT32_MAX);
	i2rs_record_owner(wire, &rib->owner);
}

void i2rs_record_nexthop(struct i2rs_wire *wire, struct i2rs_nexthop_record *nexthop)
{
	nexthop->spec.has_id = true;
	NUMBER(wire, nexthop->spec.id, UINT32_MAX);
	NUMBER(wire, nexthop->implicit, 1);
	code_content(wire, &nexthop->spec);
}

void i2rs_record_body(struct i2rs_wire *wire, struct i2rs_body_record *body)
{
	struct i2rs_vendor_attrs *vendor = &body->attrs.vendor;
	uint32_t stored;

	NUMBER(wire, body->attrs.preference, UINT32_MAX);
	NUMBER(wire, body->attrs.local_only, 1);
	stored = mask(wire, &vendor->given, vendor_attrs, sizeof(vendor_attrs));
	for (size_t code = 0; stored >> code; code++)
		if (stored >> code & 1)
			NUMBER(wire, vendor->value[vendor_attrs[code]], UINT32_MAX);

	body->nexthop.has_id = CODED(wire, body->form, forms) != I2RS_FORM_CONTENT;
	if (body->nexthop.has_id)
		NUMBER(wire, body->nexthop.id, UINT32_MAX);
	else
		code_content(wire, &body->nexthop);
	i2rs_wire_require(wire, body->nexthop.has_id ||
					i2rs_nexthop_spec_form(&body->nexthop) == body->form);
}

void i2rs_record_route(struct i2rs_wire *wire, struct i2rs_route_record *route)
{
	NUMBER(wire, route->index, UINT64_MAX);
	NUMBER(wire, route->serial, SERIAL_MAX);
	code_match(wire, &route->match);
}
