// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Flattening nexthops to paths.
 */
#include <zebra.h>

#include "i2rsd/rib/chain.h"
#include "i2rsd/rib/recursion.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/sweep.h"

const char *i2rs_state_name(enum i2rs_state state)
{
	static const char *const names[I2RS_STATE_COUNT] = {
		[I2RS_STATE_PENDING] = "pending",
		[I2RS_STATE_RESOLVED] = "resolved",
		[I2RS_STATE_OFFLINE] = "zebra-unavailable",
		[I2RS_STATE_NO_VRF] = "vrf-absent",
		[I2RS_STATE_NO_RIB] = "rib-absent",
		[I2RS_STATE_KERNEL_REFUSED] = "kernel-refused",
		[I2RS_STATE_DEVICE_DIFFERS] = "vxlan-device-differs",
		[I2RS_STATE_NO_INTERFACE] = "interface-absent",
		[I2RS_STATE_INTERFACE_DOWN] = "interface-down",
		[I2RS_STATE_NOT_ON_LINK] = "gateway-not-on-link",
		[I2RS_STATE_NO_ROUTE] = "gateway-unreachable",
		[I2RS_STATE_OWN_ADDRESS] = "gateway-is-local",
		[I2RS_STATE_LOOP] = "resolves-through-itself",
		[I2RS_STATE_TOO_DEEP] = "lookup-limit-exceeded",
		[I2RS_STATE_BFD_DOWN] = "bfd-down",
		[I2RS_STATE_NO_MEMBER] = "no-member-resolved",
		[I2RS_STATE_NO_SOURCE] = "source-not-local",
		[I2RS_STATE_WRONG_TYPE] = "wrong-interface-type",
		[I2RS_STATE_CONFLICT] = "conflicts-with-other-nexthop",
	};

	return names[state];
}

void i2rs_nexthop_touch(struct i2rs_nexthop *nexthop)
{
	struct i2rs_instance *instance = nexthop->rib->instance;
	struct i2rs_edge *edge;

	if (nexthop->busy & I2RS_BUSY_DIRTY)
		return;

	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_DIRTY, true);
	i2rs_dirty_add_tail(&instance->dirty, nexthop);
	i2rs_forward(instance, wake, instance);

	frr_each (i2rs_edges, &nexthop->dependants, edge)
		i2rs_nexthop_touch(edge->parent);
}

void i2rs_nexthop_disturb(struct i2rs_nexthop *nexthop)
{
	struct i2rs_edge *edge;

	if (nexthop->disturbed && (nexthop->busy & I2RS_BUSY_DIRTY))
		return;

	nexthop->disturbed = true;
	i2rs_nexthop_touch(nexthop);
	frr_each (i2rs_edges, &nexthop->dependants, edge)
		i2rs_nexthop_disturb(edge->parent);
}

void i2rs_nexthop_untouch(struct i2rs_nexthop *nexthop)
{
	if (nexthop->busy & I2RS_BUSY_DIRTY)
		i2rs_dirty_del(&nexthop->rib->instance->dirty, nexthop);
	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_DIRTY, false);
}

/* The lowest preference above this one that a resolved member has, or 0. */
static uint32_t next_preference(const struct i2rs_nexthop *nexthop, uint32_t above)
{
	uint32_t best = 0;

	for (size_t i = 0; i < darr_len(nexthop->content.members); i++) {
		uint32_t preference = nexthop->content.members[i].value;

		if (i2rs_nexthop_resolved(nexthop->members[i].child) && preference > above &&
		    (!best || preference < best))
			best = preference;
	}
	return best;
}

/* A member's weight among those that forward. best matters only for protection. */
static uint32_t member_weight(const struct i2rs_nexthop *nexthop, size_t position, uint32_t best)
{
	uint32_t value = nexthop->content.members[position].value;

	if (!i2rs_nexthop_resolved(nexthop->members[position].child))
		return 0;
	if (nexthop->content.kind == I2RS_KIND_PROTECTION)
		return value == best;
	return value ? value : 1;
}

double i2rs_nexthop_member_share(const struct i2rs_nexthop *nexthop, size_t position)
{
	enum i2rs_kind kind = nexthop->content.kind;
	uint32_t best = next_preference(nexthop, 0);
	uint32_t weight = member_weight(nexthop, position, best);
	uint32_t total = 0;

	if (!weight || !i2rs_nexthop_resolved(nexthop))
		return 0;
	if (kind != I2RS_KIND_PROTECTION && kind != I2RS_KIND_LOAD_BALANCE)
		return 1;

	for (size_t i = 0; i < darr_len(nexthop->content.members); i++)
		total += member_weight(nexthop, i, best);
	return (double)weight / total;
}

/* Add the paths of the members that share the load, from this rank on. Returns the next rank. */
static uint32_t add_members(const struct i2rs_nexthop *nexthop, uint32_t preference, uint32_t rank,
			    struct i2rs_path **paths)
{
	uint32_t next_rank = rank;

	for (size_t i = 0; i < darr_len(nexthop->content.members); i++) {
		const struct i2rs_path *more = nexthop->members[i].child->paths;
		uint32_t weight = member_weight(nexthop, i, preference);

		if (!weight)
			continue;
		i2rs_paths_merge(paths, more, weight, rank);
		next_rank = MAX(next_rank, rank + darr_last(more)->rank + 1);
	}
	return next_rank;
}

static void flatten_members(const struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	uint32_t preference = 0, rank = 0;

	if (nexthop->content.kind != I2RS_KIND_PROTECTION)
		add_members(nexthop, 0, 0, &result->paths);
	else
		while ((preference = next_preference(nexthop, preference)))
			rank = add_members(nexthop, preference, rank, &result->paths);

	if (darr_len(result->paths))
		result->state = I2RS_STATE_RESOLVED;
	else if (nexthop->content.kind == I2RS_KIND_REF)
		result->state = nexthop->members[0].child->state;
	else
		result->state = I2RS_STATE_NO_MEMBER;
}

static void flatten_drop(enum i2rs_path_type type, struct i2rs_resolution *result)
{
	struct i2rs_path *path = darr_appendz(result->paths);

	path->type = type;
	path->share = 1;
	result->state = I2RS_STATE_RESOLVED;
}

/* The cases that rib/ settles alone. False if the forwarder has to be asked. */
static bool flatten_alone(const struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct i2rs_rib *rib = nexthop->rib;
	enum i2rs_kind kind = nexthop->content.kind;

	if (!rib->table->vrf->present)
		result->state = rib->instance->online ? I2RS_STATE_NO_VRF : I2RS_STATE_OFFLINE;
	else if (kind == I2RS_KIND_DISCARD)
		flatten_drop(I2RS_PATH_DISCARD, result);
	else if (i2rs_field_given(&nexthop->content.fields, I2RS_FIELD_PROHIBIT))
		flatten_drop(I2RS_PATH_PROHIBIT, result);
	else if (kind == I2RS_KIND_REJECT)
		flatten_drop(I2RS_PATH_REJECT, result);
	else if (kind == I2RS_KIND_REF || kind == I2RS_KIND_PROTECTION ||
		 kind == I2RS_KIND_LOAD_BALANCE)
		flatten_members(nexthop, result);
	else
		return false;
	return true;
}

/* What a nexthop inherits from those that it depends on. */
struct inheritance {
	bool pending;
	bool waiting;
	bool protected;
	bool direct;
	unsigned int lookups;
};

static void inherit(struct inheritance *sum, const struct i2rs_nexthop *child)
{
	sum->pending |= child->state == I2RS_STATE_PENDING;
	sum->waiting |= !!(child->busy & I2RS_BUSY_WAITING);
	sum->protected |= child->protected;
	sum->direct |= child->direct && i2rs_nexthop_resolved(child);
	sum->lookups = MAX(sum->lookups, child->lookups);
}

static struct inheritance flatten(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	struct i2rs_instance *instance = nexthop->rib->instance;
	size_t count = darr_len(nexthop->content.members);
	struct inheritance sum = { .protected = nexthop->content.kind == I2RS_KIND_PROTECTION };

	for (size_t i = 0; i < count; i++) {
		i2rs_nexthop_resolve(nexthop->members[i].child);
		inherit(&sum, nexthop->members[i].child);
	}
	/* Going on without a member that has had no answer yet would only move traffic twice. */
	if (sum.pending)
		return sum;

	if (flatten_alone(nexthop, result))
		i2rs_forward(instance, unwatch, nexthop);
	else
		instance->forwarder->resolve(nexthop, result);

	i2rs_recursion_follow(nexthop, result);
	if (nexthop->via.child) {
		inherit(&sum, nexthop->via.child);
		sum.lookups++;
	}
	if (!count)
		sum.direct = !result->recursion.active;
	if (nexthop->content.kind == I2RS_KIND_CHAIN)
		sum.direct = i2rs_chain_anchor(nexthop)->direct;
	if (nexthop->content.kind == I2RS_KIND_REPLICATE)
		sum.protected = false;

	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_forward(instance, complete, nexthop, result);
	return sum;
}

/* Take the result, and pass on whatever is new in it. */
static void adopt(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result,
		  const struct inheritance *sum)
{
	struct i2rs_instance *instance = nexthop->rib->instance;
	bool resolved = result->state == I2RS_STATE_RESOLVED;
	bool flipped = nexthop->state == I2RS_STATE_PENDING ||
		       resolved != i2rs_nexthop_resolved(nexthop);
	bool changed = nexthop->disturbed || nexthop->protected != sum->protected ||
		       !i2rs_paths_same(nexthop->paths, result->paths);

	darr_free(nexthop->paths);
	nexthop->paths = result->paths;
	nexthop->state = result->state;
	nexthop->protected = sum->protected;
	nexthop->direct = sum->direct;
	nexthop->lookups = sum->lookups;
	nexthop->disturbed = false;

	if (flipped)
		i2rs_tell(instance, nexthop_changed, nexthop);
	if (changed)
		i2rs_forward(instance, nexthop_changed, nexthop);

	if (flipped)
		i2rs_sweep(nexthop, I2RS_SWEEP_RESEND);
	else if (resolved)
		i2rs_recursion_review_routes(nexthop);
}

void i2rs_nexthop_resolve(struct i2rs_nexthop *nexthop)
{
	struct i2rs_resolution result = {};
	struct inheritance sum;

	if (!(nexthop->busy & I2RS_BUSY_DIRTY) || nexthop->rib->instance->trial)
		return;

	/* First, so that a touch from within what follows is not lost. */
	i2rs_nexthop_untouch(nexthop);
	sum = flatten(nexthop, &result);
	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_WAITING,
			      sum.waiting || result.state == I2RS_STATE_PENDING);

	if (result.state != I2RS_STATE_RESOLVED)
		darr_free(result.paths);
	if (result.state == I2RS_STATE_PENDING)
		return;

	i2rs_paths_finish(&result.paths);
	adopt(nexthop, &result, &sum);
}
