// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks of the nexthop graph.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/shape.h"

void i2rs_visit_begin(struct i2rs_instance *instance)
{
	instance->visit++;
}

bool i2rs_visit(struct i2rs_nexthop *nexthop)
{
	uint64_t visit = nexthop->rib->instance->visit;
	bool first = nexthop->visit != visit;

	nexthop->visit = visit;
	return first;
}

static struct i2rs_shape shape_of(const struct i2rs_nexthop *nexthop)
{
	size_t count = darr_len(nexthop->content.members);
	struct i2rs_shape shape = {
		.kinds = I2RS_KIND_BIT(nexthop->content.kind),
		.depth = 1,
		.width = !count,
	};

	for (size_t i = 0; i < count; i++) {
		const struct i2rs_shape *member = &nexthop->members[i].child->shape;

		shape.kinds |= member->kinds;
		shape.depth = MAX(shape.depth, member->depth + 1);
		shape.width += member->width;
	}
	return shape;
}

void i2rs_shape_update(struct i2rs_nexthop *nexthop)
{
	struct i2rs_shape shape = shape_of(nexthop);
	struct i2rs_edge *edge;

	if (!memcmp(&shape, &nexthop->shape, sizeof(shape)))
		return;

	nexthop->shape = shape;
	frr_each (i2rs_edges, &nexthop->dependants, edge)
		if (i2rs_edge_is_membership(edge))
			i2rs_shape_update(edge->parent);
}

bool i2rs_shape_check_one(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_instance *instance = nexthop->rib->instance;

	if (nexthop->shape.depth > instance->lookup_limit)
		return i2rs_fail(error, I2RS_LIMIT,
				 "nexthops would nest %u deep, past the lookup-limit of %u",
				 nexthop->shape.depth, instance->lookup_limit);
	if (nexthop->shape.width > I2RS_PATHS_MAX)
		return i2rs_fail(error, I2RS_LIMIT,
				 "a nexthop would have %u paths, more than the limit of %u",
				 nexthop->shape.width, I2RS_PATHS_MAX);
	if (instance->rearranging)
		return true;
	if (!instance->forwarder->check_nexthop(nexthop, error))
		return false;

	for (int kind = 0; kind < I2RS_MATCH_KIND_COUNT; kind++)
		if (nexthop->routes_by_match[kind] &&
		    !instance->forwarder->check_route(kind, nexthop, error))
			return false;
	return true;
}

static bool check_upwards(struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	struct i2rs_edge *edge;

	if (!i2rs_visit(nexthop))
		return true;
	if (!i2rs_shape_check_one(nexthop, error))
		return false;

	frr_each (i2rs_edges, &nexthop->dependants, edge)
		if (i2rs_edge_is_membership(edge) && !check_upwards(edge->parent, error))
			return false;
	return true;
}

bool i2rs_shape_check(struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	if (nexthop->rib->instance->rearranging)
		return i2rs_shape_check_one(nexthop, error);

	i2rs_visit_begin(nexthop->rib->instance);
	return check_upwards(nexthop, error);
}

/* The width is bounded, so this walk needs no stamps. */
bool i2rs_shape_contains(struct i2rs_nexthop *outer, const struct i2rs_nexthop *inner)
{
	for (size_t i = 0; i < darr_len(outer->content.members); i++) {
		struct i2rs_nexthop *member = outer->members[i].child;

		if (member == inner || i2rs_shape_contains(member, inner))
			return true;
	}
	return false;
}
