// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a nexthop enters the graph, changes in it and leaves it.
 */
#include <zebra.h>

#include "i2rsd/rib/draft.h"
#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/recursion.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/shape.h"
#include "i2rsd/rib/sweep.h"

DEFINE_MTYPE_STATIC(I2RSD, NEXTHOP, "Nexthop");
DEFINE_MTYPE_STATIC(I2RSD, EDGES, "Nexthop members");

static bool has_member(const struct i2rs_nexthop *nexthop, const struct i2rs_nexthop *member)
{
	for (size_t i = 0; nexthop && i < darr_len(nexthop->content.members); i++)
		if (nexthop->members[i].child == member)
			return true;
	return false;
}

void i2rs_draft_free(struct i2rs_nexthop *draft)
{
	i2rs_content_clear(&draft->content);
	XFREE(MTYPE_EDGES, draft->members);
	XFREE(MTYPE_NEXTHOP, draft);
}

static bool draft_find_members(struct i2rs_nexthop *draft, const struct i2rs_nexthop *predecessor,
			       struct i2rs_error *error)
{
	size_t count = darr_len(draft->content.members);

	if (count)
		draft->members = XCALLOC(MTYPE_EDGES, count * sizeof(*draft->members));

	for (size_t i = 0; i < count; i++) {
		struct i2rs_nexthop *child;

		child = i2rs_nexthop_require(draft->rib, draft->content.members[i].id, error);
		if (!child ||
		    (!has_member(predecessor, child) && !i2rs_nexthop_check_unshared(child, error)))
			return false;
		draft->members[i].child = child;
	}
	return true;
}

struct i2rs_nexthop *i2rs_draft_new(struct i2rs_rib *rib, const struct i2rs_nexthop_spec *spec,
				    const struct i2rs_nexthop *predecessor,
				    struct i2rs_error *error)
{
	struct i2rs_nexthop *draft;

	if (!i2rs_content_check(&spec->content, rib->family, error))
		return NULL;

	draft = XCALLOC(MTYPE_NEXTHOP, sizeof(*draft));
	draft->rib = rib;
	draft->has_id = spec->has_id;
	draft->id = spec->id;
	draft->sharing = spec->sharing;
	i2rs_content_copy(&draft->content, &spec->content);
	i2rs_edges_init(&draft->dependants);
	i2rs_users_init(&draft->routes);

	if (draft_find_members(draft, predecessor, error))
		return draft;
	i2rs_draft_free(draft);
	return NULL;
}

bool i2rs_draft_check(struct i2rs_nexthop *draft, struct i2rs_error *error)
{
	if (draft->has_id && i2rs_nexthop_ids_count(&draft->rib->nexthop_ids) >= I2RS_NEXTHOPS_MAX)
		return i2rs_fail(error, I2RS_LIMIT, "the limit of %u nexthops in a RIB is reached",
				 I2RS_NEXTHOPS_MAX);
	i2rs_shape_update(draft);
	return i2rs_shape_check(draft, error);
}

static void link_members(struct i2rs_nexthop *nexthop)
{
	for (size_t i = 0; i < darr_len(nexthop->content.members); i++) {
		struct i2rs_edge *edge = &nexthop->members[i];

		edge->parent = nexthop;
		i2rs_edges_add_tail(&edge->child->dependants, edge);
		edge->child->memberships++;
	}
}

static void unlink_members(struct i2rs_nexthop *nexthop)
{
	for (size_t i = 0; i < darr_len(nexthop->content.members); i++) {
		struct i2rs_edge *edge = &nexthop->members[i];

		i2rs_edges_del(&edge->child->dependants, edge);
		edge->child->memberships--;
		i2rs_nexthop_release(edge->child);
	}
}

static void set_owner(struct i2rs_nexthop *nexthop, struct i2rs_owner *owner)
{
	i2rs_rib_transfer(nexthop->rib, nexthop->owner, owner);
	nexthop->owner = owner;
	nexthop->stale = false;
}

void i2rs_draft_publish(struct i2rs_nexthop *nexthop, struct i2rs_owner *writer)
{
	struct i2rs_rib *rib = nexthop->rib;

	if (!nexthop->has_id && nexthop->sharing == I2RS_SHARING_NO)
		nexthop->serial = ++rib->instance->serial;
	i2rs_nexthops_add(&rib->nexthops, nexthop);
	link_members(nexthop);
	i2rs_nexthop_touch(nexthop);

	if (nexthop->has_id) {
		i2rs_nexthop_ids_add(&rib->nexthop_ids, nexthop);
		set_owner(nexthop, writer);
		i2rs_tell(rib->instance, nexthop_written, nexthop);
	}
}

static void swap_content(struct i2rs_nexthop *nexthop, struct i2rs_nexthop *draft)
{
	struct i2rs_edge *members = nexthop->members;
	enum i2rs_sharing sharing = nexthop->sharing;
	struct i2rs_content content;

	i2rs_nexthops_del(&nexthop->rib->nexthops, nexthop);
	memcpy(&content, &nexthop->content, sizeof(content));
	memcpy(&nexthop->content, &draft->content, sizeof(content));
	memcpy(&draft->content, &content, sizeof(content));
	nexthop->members = draft->members;
	nexthop->sharing = draft->sharing;
	draft->members = members;
	draft->sharing = sharing;
	i2rs_nexthops_add(&nexthop->rib->nexthops, nexthop);

	i2rs_shape_update(nexthop);
}

/* Swap the draft's content in, and leave it there if all above the nexthop stays valid. */
static bool try_content(struct i2rs_nexthop *nexthop, struct i2rs_nexthop *draft,
			struct i2rs_error *error)
{
	if (draft->sharing == I2RS_SHARING_NO && i2rs_nexthop_users(nexthop) > 1 &&
	    !nexthop->rib->instance->rearranging)
		return i2rs_fail(error, I2RS_MALFORMED,
				 "nexthop %u has %zu users, so its sharing-flag cannot be false",
				 nexthop->id, i2rs_nexthop_users(nexthop));
	if (i2rs_shape_contains(draft, nexthop))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "nexthop %u would contain itself, which is a cycle", nexthop->id);

	swap_content(nexthop, draft);
	if (i2rs_shape_check(nexthop, error))
		return true;
	swap_content(nexthop, draft);
	return false;
}

bool i2rs_draft_replace(struct i2rs_nexthop *nexthop, struct i2rs_owner *writer,
			const struct i2rs_nexthop_spec *spec, struct i2rs_error *error)
{
	struct i2rs_instance *instance = nexthop->rib->instance;
	struct i2rs_nexthop *draft;

	if (!i2rs_owner_may_write(writer, nexthop->owner, "the nexthop", error))
		return false;
	draft = i2rs_draft_new(nexthop->rib, spec, nexthop, error);
	if (!draft)
		return false;
	if (!try_content(nexthop, draft, error)) {
		i2rs_draft_free(draft);
		return false;
	}

	if (nexthop->owner != writer)
		i2rs_tell(instance, preempted, nexthop->owner, writer, nexthop->rib, NULL, nexthop);
	set_owner(nexthop, writer);
	nexthop->implicit = false;
	link_members(nexthop);
	i2rs_tell(instance, nexthop_written, nexthop);

	if (i2rs_content_cmp(&nexthop->content, &draft->content)) {
		i2rs_nexthop_touch(nexthop);
		i2rs_recursion_graph_changed(nexthop);
	}

	/* The draft now holds the old content. */
	unlink_members(draft);
	i2rs_draft_free(draft);
	return true;
}

void i2rs_nexthop_remove(struct i2rs_nexthop *nexthop)
{
	struct i2rs_rib *rib = nexthop->rib;

	if (nexthop->has_id) {
		i2rs_tell(rib->instance, nexthop_deleted, nexthop);
		i2rs_nexthop_ids_del(&rib->nexthop_ids, nexthop);
		set_owner(nexthop, NULL);
	}
	i2rs_nexthops_del(&rib->nexthops, nexthop);

	i2rs_forward(rib->instance, unwatch, nexthop);
	i2rs_forward(rib->instance, nexthop_freed, nexthop);
	i2rs_recursion_forget(nexthop);
	i2rs_sweep_cancel(nexthop);
	i2rs_nexthop_untouch(nexthop);
	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_WAITING | I2RS_BUSY_FORWARDER, false);

	unlink_members(nexthop);
	darr_free(nexthop->paths);
	i2rs_draft_free(nexthop);
}
