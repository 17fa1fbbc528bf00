// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Refusals of what the forwarding plane cannot do.
 */
#include <zebra.h>

#include "i2rsd/southbound/bfd.h"
#include "i2rsd/southbound/checks.h"
#include "i2rsd/southbound/subtree.h"

#define SUPPORTED_KINDS                                                             \
	(I2RS_KIND_BIT(I2RS_KIND_DISCARD) | I2RS_KIND_BIT(I2RS_KIND_REJECT) |       \
	 I2RS_KIND_BIT(I2RS_KIND_INTERFACE) | I2RS_KIND_BIT(I2RS_KIND_ADDRESS) |    \
	 I2RS_KIND_BIT(I2RS_KIND_REF) | I2RS_KIND_BIT(I2RS_KIND_PROTECTION) |       \
	 I2RS_KIND_BIT(I2RS_KIND_LOAD_BALANCE) | I2RS_KIND_BIT(I2RS_KIND_RECEIVE) | \
	 I2RS_KIND_BIT(I2RS_KIND_COS_VALUE))

bool i2rs_check_rib(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	if (i2rs_family_af(rib->family) == AF_UNSPEC)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "%s RIBs are not supported",
				 i2rs_family_name(rib->family));
	if (rib->rpf_check)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "ip-rpf-check is not supported");
	return true;
}

/* Whether the member at this position can forward at the same time as another. */
static bool shares_load(const struct i2rs_content *content, size_t position)
{
	for (size_t i = 0; i < darr_len(content->members); i++)
		if (i != position &&
		    (content->kind == I2RS_KIND_LOAD_BALANCE ||
		     content->members[i].value == content->members[position].value))
			return true;
	return false;
}

/* To the kernel these are types of route, not of path. */
static bool check_sharing(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	static const enum i2rs_kind whole_route_kinds[] = { I2RS_KIND_DISCARD, I2RS_KIND_REJECT,
							    I2RS_KIND_RECEIVE,
							    I2RS_KIND_COS_VALUE };
	const struct i2rs_content *content = &nexthop->content;

	if (content->kind != I2RS_KIND_LOAD_BALANCE && content->kind != I2RS_KIND_PROTECTION)
		return true;

	for (size_t i = 0; i < darr_len(content->members); i++)
		for (size_t k = 0; k < array_size(whole_route_kinds); k++)
			if ((nexthop->members[i].child->shape.kinds &
			     I2RS_KIND_BIT(whole_route_kinds[k])) &&
			    shares_load(content, i))
				return i2rs_fail(
					error, I2RS_UNSUPPORTED,
					"Linux cannot share load with %s, which member %u has",
					i2rs_kind_name(whole_route_kinds[k]),
					content->members[i].id);
	return true;
}

bool i2rs_check_nexthop(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	enum i2rs_kind kind = nexthop->content.kind;

	if (!(I2RS_KIND_BIT(kind) & SUPPORTED_KINDS))
		return i2rs_fail(error, I2RS_UNSUPPORTED, "%s nexthops are not supported",
				 i2rs_kind_name(kind));
	return check_sharing(nexthop, error) && i2rs_bfd_check(nexthop, error);
}

bool i2rs_check_route(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
		      struct i2rs_error *error)
{
	if (kind != I2RS_MATCH_DEST &&
	    (kind != I2RS_MATCH_DEST_SOURCE || nexthop->rib->family != I2RS_FAMILY_IPV6))
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "only a destination prefix can be matched");
	return true;
}

bool i2rs_check_entry(const struct i2rs_match *match, const struct i2rs_attrs *attrs,
		      const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	unsigned int reserved = match->source.family == AF_INET6 ? I2RS_SUBTREE_COPY_LENGTH : 0;

	if (match->kind == I2RS_MATCH_DEST_SOURCE && match->source.prefixlen <= reserved)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "source %pFX is too short; match on the destination alone",
				 &match->source);
	return true;
}
