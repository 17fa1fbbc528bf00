// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Refusals of what the forwarding plane cannot do.
 */
#include <zebra.h>

#include "i2rsd/southbound/bfd.h"
#include "i2rsd/southbound/checks.h"
#include "i2rsd/southbound/compose_checks.h"
#include "i2rsd/southbound/lookup.h"
#include "i2rsd/southbound/match_checks.h"
#include "i2rsd/southbound/policy.h"
#include "i2rsd/southbound/rpf.h"
#include "i2rsd/southbound/sink.h"

bool i2rs_check_rib(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	uint32_t id = rib->table->id;

	if (i2rs_table_is_ours(id) || i2rs_table_is_policy(id))
		return i2rs_fail(error, I2RS_MALFORMED, "tables %u to %u are i2rsd's own",
				 I2RS_TABLE(0), I2RS_POLICY_TABLE(I2RS_NUMBER_LAST));
	return i2rs_rpf_check(rib, error);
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

static bool sink_stands_in(const struct i2rs_nexthop *nexthop, enum i2rs_kind kind)
{
	struct i2rs_error error;

	return kind == I2RS_KIND_DISCARD && i2rs_family_af(nexthop->rib->family) != AF_UNSPEC &&
	       i2rs_sink_check(&error);
}

/* To the kernel these are types of route, not of path. Only discard has a stand-in. */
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
			    shares_load(content, i) &&
			    !sink_stands_in(nexthop, whole_route_kinds[k]))
				return i2rs_fail(
					error, I2RS_UNSUPPORTED,
					"Linux cannot share load with %s, which member %u has",
					i2rs_kind_name(whole_route_kinds[k]),
					content->members[i].id);
	return true;
}

bool i2rs_check_nexthop(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	return check_sharing(nexthop, error) && i2rs_bfd_check(nexthop, error) &&
	       i2rs_compose_check_nexthop(nexthop, error) && i2rs_lookup_check(nexthop, error) &&
	       i2rs_check_entries(nexthop, error);
}

bool i2rs_check_route(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
		      struct i2rs_error *error)
{
	return i2rs_check_match_kind(kind, nexthop, error) &&
	       i2rs_compose_check_route(nexthop, error);
}
