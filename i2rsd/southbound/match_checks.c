// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Refusals by kind of match.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/rib/chain.h"
#include "i2rsd/southbound/hairpin.h"
#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/lookup_walk.h"
#include "i2rsd/southbound/lsp.h"
#include "i2rsd/southbound/match_checks.h"
#include "i2rsd/southbound/subtree.h"

#define KIND(name) I2RS_KIND_BIT(I2RS_KIND_##name)

#define NOT_FOR_LABELS                                                                          \
	(KIND(REJECT) | KIND(RECEIVE) | KIND(COS_VALUE) | KIND(DECAP_IPV4) | KIND(DECAP_IPV6) | \
	 KIND(REPLICATE))
#define FOR_FRAMES                                                                        \
	(KIND(INTERFACE) | KIND(ENCAP_VXLAN) | KIND(ENCAP_NVGRE) | KIND(LOGICAL_TUNNEL) | \
	 KIND(REF) | KIND(PROTECTION))

static bool refuse_kinds(const char *match, uint32_t kinds, struct i2rs_error *error)
{
	return !kinds || i2rs_fail(error, I2RS_UNSUPPORTED, "Linux cannot apply %s to %s match",
				   i2rs_kind_name(__builtin_ctz(kinds)), match);
}

/* Members of equal preference would share the load. The width bounds this walk. */
static bool check_one_port(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_member *members = nexthop->content.members;

	for (size_t i = 0; i < darr_len(members); i++) {
		for (size_t k = 0; k < i; k++)
			if (members[k].value == members[i].value)
				return i2rs_fail(
					error, I2RS_UNSUPPORTED,
					"a MAC address has one port, so members %u and %u cannot have the same preference",
					members[k].id, members[i].id);
		if (!check_one_port(nexthop->members[i].child, error))
			return false;
	}
	return true;
}

bool i2rs_check_match_kind(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
			   struct i2rs_error *error)
{
	const struct i2rs_table *table = nexthop->rib->table;
	bool ipv6 = table->family == I2RS_FAMILY_IPV6;

	if (kind == I2RS_MATCH_DEST || (kind == I2RS_MATCH_DEST_SOURCE && ipv6))
		return true;
	if (vrf_is_backend_netns() && strcmp(table->vrf->name, "default") != 0)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "this match cannot be used in a VRF that is a network namespace");

	if (kind == I2RS_MATCH_LABEL)
		return i2rs_capability_require(I2RS_CAN_MPLS, error) &&
		       refuse_kinds("a label", nexthop->shape.kinds & NOT_FOR_LABELS, error);
	if (kind == I2RS_MATCH_MAC)
		return i2rs_capability_require(I2RS_CAN_BRIDGE, error) &&
		       refuse_kinds("a MAC", nexthop->shape.kinds & ~FOR_FRAMES, error) &&
		       check_one_port(nexthop, error);

	if (kind == I2RS_MATCH_INTERFACE && table->id)
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"a RIB with a table-id is reached by lookups, which lose the incoming interface");
	return i2rs_capability_require(ipv6 ? I2RS_CAN_RULES_IPV6 : I2RS_CAN_RULES_IPV4, error);
}

/* What the steps so far have done to a labelled packet. */
struct stack {
	uint32_t label;
	/* The matched label is no longer on top. */
	bool changed;
	bool popped;
	bool pushed;
};

static bool check_label_step(const struct i2rs_nexthop *step, struct stack *stack,
			     struct i2rs_error *error)
{
	const struct i2rs_content *content = &step->content;
	const struct i2rs_fields *first = content->label_ops ? &content->label_ops[0].fields : NULL;
	bool bare = stack->popped && !stack->pushed;
	bool shared_link = content->kind == I2RS_KIND_INTERFACE &&
			   i2rs_lsp_needs_gateway(i2rs_link_find(step, content->ifname));

	if (first && !stack->changed && i2rs_field_given(first, I2RS_FIELD_IN_LABEL) &&
	    first->value[I2RS_FIELD_IN_LABEL] != stack->label)
		return i2rs_fail(error, I2RS_MALFORMED, "in-label %u is not the matched label, %u",
				 first->value[I2RS_FIELD_IN_LABEL], stack->label);
	if (content->kind == I2RS_KIND_LOOKUP && !bare)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "rib-name must follow label-pop, with no label pushed");
	if (shared_link && !bare)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "a labelled packet needs a gateway or a MAC address on %s",
				 content->ifname);

	stack->popped |= content->kind == I2RS_KIND_MPLS_POP;
	stack->pushed |= content->kind == I2RS_KIND_MPLS;
	stack->changed = stack->popped || stack->pushed;
	return !shared_link || i2rs_hairpin_check(I2RS_FAMILY_MPLS, error);
}

static bool check_label_steps(const struct i2rs_nexthop *nexthop, struct stack stack,
			      struct i2rs_error *error)
{
	struct i2rs_nexthop **steps = i2rs_chain_steps(nexthop);
	bool fine = true;

	for (size_t i = 0; fine && i < darr_len(steps); i++) {
		/* What follows a tunnel is its underlay. */
		if (i2rs_kind_role(steps[i]->content.kind) == I2RS_ROLE_TUNNEL)
			break;
		fine = check_label_step(steps[i], &stack, error);
		for (size_t k = 0; fine && k < darr_len(steps[i]->content.members); k++)
			fine = check_label_steps(steps[i]->members[k].child, stack, error);
	}
	darr_free(steps);
	return fine;
}

static bool check_label(uint32_t label, const struct i2rs_nexthop *nexthop,
			struct i2rs_error *error)
{
	const struct i2rs_dest *other = i2rs_lsp_dest(nexthop->rib->instance, label,
						      nexthop->rib->table);

	if (other)
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"label %u is in use in VRF \"%s\", and all VRFs share their labels", label,
			other->table->vrf->name);
	return check_label_steps(nexthop, (struct stack){ .label = label }, error);
}

static bool check_mac(const struct ethaddr *mac, struct i2rs_error *error)
{
	if (is_zero_mac(mac) || (mac->octet[0] & 1))
		return i2rs_fail(error, I2RS_UNSUPPORTED, "%pEA is not a unicast address", mac);
	return true;
}

/* zebra has nowhere to keep them, and nothing that would use them. */
static bool check_no_redistribution(const struct i2rs_attrs *attrs, struct i2rs_error *error)
{
	if (attrs->vendor.given & (1U << I2RS_ATTR_METRIC | 1U << I2RS_ATTR_TAG))
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "metric and tag cannot be used with a label or MAC match");
	return true;
}

bool i2rs_check_entry(const struct i2rs_match *match, const struct i2rs_attrs *attrs,
		      const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	unsigned int reserved = match->source.family == AF_INET6 ? I2RS_SUBTREE_COPY_LENGTH : 0;

	if (match->kind == I2RS_MATCH_LABEL)
		return check_no_redistribution(attrs, error) &&
		       check_label(match->label, nexthop, error);
	if (match->kind == I2RS_MATCH_MAC)
		return check_no_redistribution(attrs, error) && check_mac(&match->mac, error);

	if (match->kind == I2RS_MATCH_DEST_SOURCE && match->source.prefixlen <= reserved)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "source %pFX is too short; match on the destination alone",
				 &match->source);
	return i2rs_lookup_walk(match, nexthop, error);
}

bool i2rs_check_entries(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_route *route;
	struct i2rs_match match;

	if (nexthop->rib->family != I2RS_FAMILY_MPLS && !i2rs_nexthop_has_lookup(nexthop))
		return true;

	frr_each (i2rs_users_const, &nexthop->routes, route) {
		i2rs_dest_match(route->dest, &match);
		if (!i2rs_check_entry(&match, &route->set->attrs, nexthop, error))
			return false;
	}
	return true;
}
