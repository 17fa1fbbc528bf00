// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * route-update: four ways to choose routes, and three things to change in them.
 */
#include <zebra.h>

#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/batch.h"
#include "i2rsd/northbound/codec.h"

/* Passing over a route costs far less than changing it. */
#define SCAN_PER_CHANGE 16

/* A selector or a change. Each uses just one part. */
struct clause {
	enum {
		ATTRS,
		VENDOR_ATTRS,
		NEXTHOP,
		PART_COUNT
	} part;
	struct i2rs_attrs attrs;
	struct i2rs_nexthop_spec nexthop;
};

static const char *const change_names[PART_COUNT] = {
	[ATTRS] = "updated-route-attr",
	[VENDOR_ATTRS] = "updated-route-vendor-attr",
	[NEXTHOP] = "updated-nexthop",
};

static const char *const selector_names[PART_COUNT] = {
	[ATTRS] = "input-route-attributes",
	[VENDOR_ATTRS] = "input-route-vendor-attributes",
	[NEXTHOP] = "input-nexthop",
};

/* Where the change stands beside each selector. */
static const char *const parameter_names[PART_COUNT] = {
	[ATTRS] = "update-parameters",
	[VENDOR_ATTRS] = "update-parameters-vendor",
	[NEXTHOP] = "update-parameters-nexthop",
};

static bool decode_clause(const struct lyd_node *parent, const char *const names[PART_COUNT],
			  struct clause *clause, struct i2rs_error *error)
{
	const struct lyd_node *node = NULL;

	for (clause->part = 0; clause->part < PART_COUNT; clause->part++) {
		node = i2rs_tree_child(parent, names[clause->part]);
		if (node)
			break;
	}
	if (!node)
		return i2rs_fail(error, I2RS_MALFORMED, "one of %s%s, %s and %s is needed",
				 names == selector_names ? "input-routes, " : "", names[NEXTHOP],
				 names[ATTRS], names[VENDOR_ATTRS]);

	if (clause->part == NEXTHOP)
		return i2rs_decode_nexthop(node, &clause->nexthop, error);
	if (clause->part == ATTRS)
		i2rs_decode_attrs(node, &clause->attrs);
	else
		i2rs_decode_vendor_attrs(node, &clause->attrs.vendor);
	return true;
}

static bool apply_change(struct i2rs_route *route, struct i2rs_owner *writer,
			 const struct clause *change, struct i2rs_error *error)
{
	struct i2rs_attrs attrs = change->part == ATTRS ? change->attrs : route->set->attrs;

	attrs.vendor = change->part == VENDOR_ATTRS ? change->attrs.vendor
						    : route->set->attrs.vendor;
	return i2rs_route_update(route, writer, &attrs,
				 change->part == NEXTHOP ? &change->nexthop : NULL, error);
}

static bool update_one(struct i2rs_request *request, struct i2rs_rib *rib,
		       const struct lyd_node *entry, struct i2rs_error *error)
{
	struct i2rs_route *route = i2rs_batch_find_route(rib, entry, error);
	struct clause change = {};
	bool ok = route && decode_clause(entry, change_names, &change, error) &&
		  i2rs_may_write_nexthop(request->client, &change.nexthop, error) &&
		  apply_change(route, request->writer, &change, error);

	i2rs_content_clear(&change.nexthop.content);
	return ok;
}

/* An empty selector would choose every route, which is never what was meant. */
static bool check_selector(const struct clause *selector, struct i2rs_error *error)
{
	const struct i2rs_nexthop_spec *nexthop = &selector->nexthop;

	if ((selector->part == VENDOR_ATTRS && !selector->attrs.vendor.given) ||
	    (selector->part == NEXTHOP && !nexthop->has_id && !nexthop->content.kind))
		return i2rs_fail(error, I2RS_MALFORMED, "%s gives nothing to match",
				 selector_names[selector->part]);
	return true;
}

static bool selects(const struct clause *selector, const struct i2rs_route *route)
{
	const struct i2rs_attrs *wanted = &selector->attrs, *attrs = &route->set->attrs;

	if (selector->part == NEXTHOP)
		return i2rs_route_uses(route, &selector->nexthop);
	if (selector->part == ATTRS)
		return attrs->preference == wanted->preference &&
		       attrs->local_only == wanted->local_only;

	for (int attr = 0; attr < I2RS_ATTR_COUNT; attr++)
		if ((wanted->vendor.given & (1U << attr)) &&
		    (!(attrs->vendor.given & (1U << attr)) ||
		     attrs->vendor.value[attr] != wanted->vendor.value[attr]))
			return false;
	return true;
}

static bool scan(struct i2rs_request *request, struct i2rs_rib *rib, const struct clause *selector,
		 const struct clause *change)
{
	struct i2rs_route *route = i2rs_route_from(rib, request->next_index);
	int budget = I2RS_STEP_ROUTES * SCAN_PER_CHANGE;
	struct i2rs_error error;

	for (; route && budget > 0; route = i2rs_routes_next(&rib->routes, route), budget--) {
		if (!selects(selector, route))
			continue;
		i2rs_batch_record(request, route->index,
				  apply_change(route, request->writer, change, &error) ? NULL
										       : &error);
		budget -= SCAN_PER_CHANGE;
	}

	if (!route)
		return i2rs_batch_finish(request);
	request->next_index = route->index;
	return false;
}

static bool decode_parameters(const struct lyd_node *input, const struct clause *selector,
			      struct clause *change, struct i2rs_error *error)
{
	const char *name = parameter_names[selector->part];

	if (decode_clause(i2rs_tree_child(input, name), change_names, change, error))
		return true;

	i2rs_error_prefix(error, "%s", name);
	return false;
}

static bool update_selected(struct i2rs_request *request)
{
	const struct lyd_node *input = request->call->input;
	struct clause selector = {}, change = {};
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);
	bool finished;

	if (rib && decode_clause(input, selector_names, &selector, &error) &&
	    check_selector(&selector, &error) &&
	    decode_parameters(input, &selector, &change, &error) &&
	    i2rs_may_write_nexthop(request->client, &change.nexthop, &error)) {
		finished = scan(request, rib, &selector, &change);
	} else {
		request->error = error;
		finished = i2rs_request_fail(request);
	}

	i2rs_content_clear(&selector.nexthop.content);
	i2rs_content_clear(&change.nexthop.content);
	return finished;
}

bool i2rs_rpc_route_update(struct i2rs_request *request)
{
	if (i2rs_tree_child(request->call->input, "input-routes"))
		return i2rs_batch_step(request, "input-routes", update_one);
	return update_selected(request);
}
