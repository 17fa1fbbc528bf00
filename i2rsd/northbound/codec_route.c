// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RIBs, routes and their state, to and from YANG.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec.h"
#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/resolve.h"

static const char *const vendor_leaves[I2RS_ATTR_COUNT] = {
	[I2RS_ATTR_METRIC] = I2RS_FRR ":metric",
	[I2RS_ATTR_TAG] = I2RS_FRR ":tag",
	[I2RS_ATTR_APPLICATION_TAG] = I2RS_FRR ":application-tag",
};

void i2rs_decode_rib(const struct lyd_node *node, struct i2rs_rib_spec *spec)
{
	*spec = (struct i2rs_rib_spec){
		.name = i2rs_tree_text(node, "name"),
		.family = i2rs_decode_family(i2rs_tree_child(node, "address-family")),
		.vrf = i2rs_tree_text(node, "vrf"),
		.table_id = i2rs_tree_number(i2rs_tree_child(node, "table-id")),
		.rpf_check = i2rs_tree_number(i2rs_tree_child(node, "ip-rpf-check")),
	};
}

void i2rs_decode_attrs(const struct lyd_node *node, struct i2rs_attrs *attrs)
{
	attrs->preference = i2rs_tree_number(i2rs_tree_child(node, "route-preference"));
	attrs->local_only = i2rs_tree_number(i2rs_tree_child(node, "local-only"));
}

void i2rs_decode_vendor_attrs(const struct lyd_node *node, struct i2rs_vendor_attrs *vendor)
{
	*vendor = (struct i2rs_vendor_attrs){};

	for (int attr = 0; node && attr < I2RS_ATTR_COUNT; attr++) {
		const char *name = vendor_leaves[attr] + strlen(I2RS_FRR ":");
		const struct lyd_node *leaf = i2rs_tree_child(node, name);

		if (leaf)
			vendor->given |= 1U << attr;
		vendor->value[attr] = i2rs_tree_number(leaf);
	}
}

bool i2rs_decode_route(const struct lyd_node *node, struct i2rs_route_spec *spec,
		       struct i2rs_error *error)
{
	spec->index = i2rs_tree_number(i2rs_tree_child(node, "route-index"));
	i2rs_decode_attrs(i2rs_tree_child(node, "route-attributes"), &spec->attrs);
	i2rs_decode_vendor_attrs(i2rs_tree_child(node, "route-vendor-attributes"),
				 &spec->attrs.vendor);

	return i2rs_decode_nexthop(i2rs_tree_child(node, "nexthop"), &spec->nexthop, error) &&
	       i2rs_decode_match(i2rs_tree_child(node, "match"), &spec->match, error);
}

static void encode_route_nexthop(struct lyd_node *node, const struct i2rs_route *route)
{
	struct i2rs_nexthop_spec spec;

	if (route->form == I2RS_FORM_ID) {
		i2rs_tree_set_number(node, "nexthop-id", route->nexthop->id);
	} else if (route->form == I2RS_FORM_REF) {
		i2rs_tree_set_number(i2rs_tree_add(node, "nexthop-base"), "nexthop-ref",
				     route->nexthop->id);
	} else {
		i2rs_nexthop_describe(route->nexthop, &spec);
		i2rs_encode_nexthop(node, &spec);
	}
}

struct lyd_node *i2rs_encode_route(struct lyd_node *rib_node, const struct i2rs_route *route)
{
	struct lyd_node *entry = i2rs_tree_add_numbered(rib_node, "route-list", route->index);
	const struct i2rs_attrs *attrs = &route->set->attrs;
	struct i2rs_match match;
	struct lyd_node *node;

	i2rs_dest_match(route->dest, &match);
	i2rs_encode_match(i2rs_tree_add(entry, "match"), &match);
	encode_route_nexthop(i2rs_tree_add(entry, "nexthop"), route);

	node = i2rs_tree_add(entry, "route-attributes");
	i2rs_tree_set_number(node, "route-preference", attrs->preference);
	i2rs_tree_set_bool(node, "local-only", attrs->local_only);

	node = attrs->vendor.given ? i2rs_tree_add(entry, "route-vendor-attributes") : NULL;
	for (int attr = 0; attr < I2RS_ATTR_COUNT; attr++)
		if (attrs->vendor.given & (1U << attr))
			i2rs_tree_set_number(node, vendor_leaves[attr], attrs->vendor.value[attr]);
	return entry;
}

const char *i2rs_reason_name(enum i2rs_reason reason)
{
	static const char *const names[] = {
		[I2RS_REASON_RESOLVED] = "resolved-nexthop",
		[I2RS_REASON_UNRESOLVED] = "unresolved-nexthop",
		[I2RS_REASON_LOWER_PREFERENCE] = "lower-route-preference",
		[I2RS_REASON_HIGHER_PREFERENCE] = "higher-route-preference",
	};

	return names[reason];
}

void i2rs_encode_status(struct lyd_node *node, const struct i2rs_status *status,
			enum i2rs_state state)
{
	i2rs_tree_set(node, "route-state",
		      status->active ? I2RS_IETF ":active" : I2RS_IETF ":inactive");
	i2rs_tree_set(node, "route-installed-state",
		      status->installed ? I2RS_IETF ":installed" : I2RS_IETF ":uninstalled");
	if (status->detail != I2RS_DETAIL_COUNT)
		i2rs_tree_set(node, I2RS_FRR ":detail", i2rs_detail_name(status->detail));
	if (status->detail == I2RS_DETAIL_UNRESOLVED)
		i2rs_tree_set(node, I2RS_FRR ":unresolved-reason", i2rs_state_name(state));
}

void i2rs_encode_nexthop_state(struct lyd_node *node, enum i2rs_state state)
{
	bool resolved = state == I2RS_STATE_RESOLVED;

	i2rs_tree_set_identity(node, "nexthop-state", resolved ? "resolved" : "unresolved");
	if (!resolved)
		i2rs_tree_set(node, I2RS_FRR ":unresolved-reason", i2rs_state_name(state));
}
