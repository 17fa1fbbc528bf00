// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Making, replacing and deleting nexthops.
 *
 * A new nexthop is first a draft: it points to its members, but nothing points
 * to it. It is published only when every check has passed, so a refusal leaves
 * no trace.
 */
#include <zebra.h>

#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/recursion.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/shape.h"
#include "i2rsd/rib/sweep.h"

DEFINE_MTYPE_STATIC(I2RSD, NEXTHOP, "Nexthop");
DEFINE_MTYPE_STATIC(I2RSD, EDGES, "Nexthop members");

/* Nexthops of equal content are adjacent, the inline ones first. */
int i2rs_nexthop_cmp(const struct i2rs_nexthop *a, const struct i2rs_nexthop *b)
{
	int order = i2rs_content_cmp(&a->content, &b->content);

	if (order)
		return order;
	if (a->has_id != b->has_id)
		return numcmp(a->has_id, b->has_id);
	if (a->sharing != b->sharing)
		return numcmp(a->sharing, b->sharing);
	return a->has_id ? numcmp(a->id, b->id) : numcmp(a->serial, b->serial);
}

int i2rs_nexthop_id_cmp(const struct i2rs_nexthop *a, const struct i2rs_nexthop *b)
{
	return numcmp(a->id, b->id);
}

size_t i2rs_nexthop_users(const struct i2rs_nexthop *nexthop)
{
	return i2rs_users_count(&nexthop->routes) + nexthop->memberships;
}

struct i2rs_nexthop *i2rs_nexthop_from(struct i2rs_rib *rib, uint32_t id)
{
	struct i2rs_nexthop key;

	key.id = id;
	return i2rs_nexthop_ids_find_gteq(&rib->nexthop_ids, &key);
}

struct i2rs_nexthop *i2rs_nexthop_find(struct i2rs_rib *rib, uint32_t id)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_from(rib, id);

	return nexthop && nexthop->id == id ? nexthop : NULL;
}

static struct i2rs_nexthop *find_or_fail(struct i2rs_rib *rib, uint32_t id,
					 struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_find(rib, id);

	if (!nexthop)
		i2rs_error_set(error, I2RS_MALFORMED, "there is no nexthop %u in RIB \"%s\"", id,
			       rib->name);
	return nexthop;
}

/* The first nexthop, with an id or without, that has the spec's content and sharing. */
static struct i2rs_nexthop *find_equal(struct i2rs_rib *rib, const struct i2rs_nexthop_spec *spec,
				       bool has_id)
{
	struct i2rs_nexthop key, *found;

	memcpy(&key.content, &spec->content, sizeof(key.content));
	key.has_id = has_id;
	key.sharing = spec->sharing;
	key.id = 0;
	key.serial = 0;

	found = i2rs_nexthops_find_gteq(&rib->nexthops, &key);
	return found && found->has_id == has_id && i2rs_nexthop_fits(found, spec) ? found : NULL;
}

void i2rs_nexthop_describe(const struct i2rs_nexthop *nexthop, struct i2rs_nexthop_spec *spec)
{
	spec->has_id = nexthop->has_id;
	spec->id = nexthop->id;
	spec->sharing = nexthop->sharing;
	memcpy(&spec->content, &nexthop->content, sizeof(spec->content));
}

bool i2rs_nexthop_fits(const struct i2rs_nexthop *nexthop, const struct i2rs_nexthop_spec *spec)
{
	if (spec->has_id && (!nexthop->has_id || nexthop->id != spec->id))
		return false;
	if (spec->sharing != I2RS_SHARING_UNSET &&
	    (spec->sharing == I2RS_SHARING_NO) != (nexthop->sharing == I2RS_SHARING_NO))
		return false;
	return spec->content.kind == I2RS_KIND_NONE ||
	       !i2rs_content_cmp(&nexthop->content, &spec->content);
}

void i2rs_nexthop_set_busy(struct i2rs_nexthop *nexthop, enum i2rs_busy_reason reason, bool busy)
{
	unsigned int before = nexthop->busy;

	nexthop->busy = busy ? before | reason : before & ~reason;
	if (!before && nexthop->busy)
		i2rs_busy_add_tail(&nexthop->rib->busy, nexthop);
	else if (before && !nexthop->busy)
		i2rs_busy_del(&nexthop->rib->busy, nexthop);
}

static bool check_unshared(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	if (nexthop->sharing != I2RS_SHARING_NO || !i2rs_nexthop_users(nexthop) ||
	    nexthop->rib->instance->rearranging)
		return true;
	return i2rs_fail(error, I2RS_MALFORMED,
			 "nexthop %u has sharing-flag false and is in use already", nexthop->id);
}

static bool has_member(const struct i2rs_nexthop *nexthop, const struct i2rs_nexthop *member)
{
	for (size_t i = 0; nexthop && i < darr_len(nexthop->content.members); i++)
		if (nexthop->members[i].child == member)
			return true;
	return false;
}

static void draft_free(struct i2rs_nexthop *draft)
{
	i2rs_content_clear(&draft->content);
	XFREE(MTYPE_EDGES, draft->members);
	XFREE(MTYPE_NEXTHOP, draft);
}

/* An unsharable member may pass from the predecessor, which is about to let it go. */
static bool draft_find_members(struct i2rs_nexthop *draft, const struct i2rs_nexthop *predecessor,
			       struct i2rs_error *error)
{
	size_t count = darr_len(draft->content.members);

	if (count)
		draft->members = XCALLOC(MTYPE_EDGES, count * sizeof(*draft->members));

	for (size_t i = 0; i < count; i++) {
		struct i2rs_nexthop *child;

		child = find_or_fail(draft->rib, draft->content.members[i].id, error);
		if (!child || (!has_member(predecessor, child) && !check_unshared(child, error)))
			return false;
		draft->members[i].child = child;
	}
	return true;
}

static struct i2rs_nexthop *draft_new(struct i2rs_rib *rib, const struct i2rs_nexthop_spec *spec,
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
	draft_free(draft);
	return NULL;
}

static bool draft_check(struct i2rs_nexthop *draft, struct i2rs_error *error)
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

static void publish(struct i2rs_nexthop *nexthop, struct i2rs_owner *writer)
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

static bool replace(struct i2rs_nexthop *nexthop, struct i2rs_owner *writer,
		    const struct i2rs_nexthop_spec *spec, struct i2rs_error *error)
{
	struct i2rs_instance *instance = nexthop->rib->instance;
	struct i2rs_nexthop *draft;

	if (!i2rs_owner_may_write(writer, nexthop->owner, "the nexthop", error))
		return false;
	draft = draft_new(nexthop->rib, spec, nexthop, error);
	if (!draft)
		return false;
	if (!try_content(nexthop, draft, error)) {
		draft_free(draft);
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
	draft_free(draft);
	return true;
}

static uint32_t unused_id(struct i2rs_rib *rib)
{
	do
		rib->last_nexthop_id++;
	while (!rib->last_nexthop_id || i2rs_nexthop_find(rib, rib->last_nexthop_id));
	return rib->last_nexthop_id;
}

/* Only the writer's own nexthop will do: another owner could change or delete it. */
static struct i2rs_nexthop *find_sharable(struct i2rs_rib *rib, struct i2rs_owner *writer,
					  const struct i2rs_nexthop_spec *spec)
{
	struct i2rs_nexthop *nexthop;

	if (spec->sharing != I2RS_SHARING_YES || spec->content.kind == I2RS_KIND_NONE)
		return NULL;

	for (nexthop = find_equal(rib, spec, true); nexthop && i2rs_nexthop_fits(nexthop, spec);
	     nexthop = i2rs_nexthops_next(&rib->nexthops, nexthop))
		if (nexthop->owner == writer)
			return nexthop;
	return NULL;
}

struct i2rs_nexthop *i2rs_nexthop_add(struct i2rs_rib *rib, struct i2rs_owner *writer,
				      const struct i2rs_nexthop_spec *spec,
				      struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop;

	nexthop = spec->has_id ? i2rs_nexthop_find(rib, spec->id)
			       : find_sharable(rib, writer, spec);
	if (nexthop)
		return replace(nexthop, writer, spec, error) ? nexthop : NULL;

	nexthop = draft_new(rib, spec, NULL, error);
	if (!nexthop)
		return NULL;
	nexthop->has_id = true;
	if (!draft_check(nexthop, error)) {
		draft_free(nexthop);
		return NULL;
	}

	if (!spec->has_id)
		nexthop->id = unused_id(rib);
	publish(nexthop, writer);
	return nexthop;
}

static struct i2rs_nexthop *find_by_id(struct i2rs_rib *rib, const struct i2rs_nexthop_spec *spec,
				       struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop = find_or_fail(rib, spec->id, error);

	if (!nexthop || i2rs_nexthop_fits(nexthop, spec))
		return nexthop;
	i2rs_error_set(
		error, I2RS_MALFORMED,
		"nexthop %u exists with other content or another sharing-flag; nh-add replaces it",
		spec->id);
	return NULL;
}

static struct i2rs_nexthop *find_by_content(struct i2rs_rib *rib,
					    const struct i2rs_nexthop_spec *spec,
					    struct i2rs_error *error)
{
	struct i2rs_nexthop_spec any = *spec;
	struct i2rs_nexthop *nexthop, *found = NULL;

	if (!i2rs_content_check(&spec->content, rib->family, error))
		return NULL;

	any.sharing = I2RS_SHARING_UNSET;
	for (nexthop = find_equal(rib, &any, true); nexthop && i2rs_nexthop_fits(nexthop, &any);
	     nexthop = i2rs_nexthops_next(&rib->nexthops, nexthop)) {
		if (!i2rs_nexthop_fits(nexthop, spec))
			continue;
		if (found) {
			i2rs_error_set(
				error, I2RS_MALFORMED,
				"nexthops %u and %u both have this content; give a nexthop-id",
				found->id, nexthop->id);
			return NULL;
		}
		found = nexthop;
	}

	if (!found)
		i2rs_error_set(error, I2RS_MALFORMED,
			       "no nexthop with an id in RIB \"%s\" has this content", rib->name);
	return found;
}

bool i2rs_nexthop_delete(struct i2rs_rib *rib, struct i2rs_owner *writer,
			 const struct i2rs_nexthop_spec *spec, struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop = spec->has_id ? find_by_id(rib, spec, error)
						    : find_by_content(rib, spec, error);

	if (!nexthop || !i2rs_owner_may_write(writer, nexthop->owner, "the nexthop", error))
		return false;
	if (i2rs_nexthop_users(nexthop))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "nexthop %u is in use by %zu routes and %zu nexthops", nexthop->id,
				 i2rs_users_count(&nexthop->routes), nexthop->memberships);

	if (nexthop->owner != writer)
		i2rs_tell(rib->instance, preempted, nexthop->owner, writer, rib, NULL, nexthop);
	i2rs_nexthop_remove(nexthop);
	return true;
}

enum i2rs_form i2rs_nexthop_spec_form(const struct i2rs_nexthop_spec *spec)
{
	if (spec->has_id)
		return spec->content.kind == I2RS_KIND_NONE ? I2RS_FORM_ID
							    : I2RS_FORM_ID_AND_CONTENT;
	/* A bare reference needs no nexthop of its own, and so shares the target's group. */
	if (spec->content.kind == I2RS_KIND_REF && spec->sharing == I2RS_SHARING_UNSET)
		return I2RS_FORM_REF;
	return I2RS_FORM_CONTENT;
}

/* The nexthop that a route's spec stands for. True with *found NULL if it has to be made. */
static bool find_for_route(struct i2rs_rib *rib, const struct i2rs_nexthop_spec *spec,
			   struct i2rs_nexthop **found, struct i2rs_error *error)
{
	enum i2rs_form form = i2rs_nexthop_spec_form(spec);

	*found = NULL;
	if (form == I2RS_FORM_CONTENT) {
		if (spec->sharing != I2RS_SHARING_NO && spec->content.kind != I2RS_KIND_NONE)
			*found = find_equal(rib, spec, false);
		if (*found && (*found)->sharing != spec->sharing)
			*found = NULL;
		return true;
	}
	if (form == I2RS_FORM_ID_AND_CONTENT && !i2rs_nexthop_find(rib, spec->id))
		return true;

	*found = form == I2RS_FORM_REF ? find_or_fail(rib, spec->content.members[0].id, error)
				       : find_by_id(rib, spec, error);
	return *found;
}

bool i2rs_nexthop_suits(const struct i2rs_nexthop *nexthop, const struct i2rs_match *match,
			const struct i2rs_attrs *attrs, struct i2rs_error *error)
{
	const struct i2rs_forwarder *forwarder = nexthop->rib->instance->forwarder;

	if (nexthop->rib->instance->rearranging)
		return true;
	return forwarder->check_route(match->kind, nexthop, error) &&
	       (!forwarder->check_entry || forwarder->check_entry(match, attrs, nexthop, error));
}

struct i2rs_nexthop *i2rs_nexthop_obtain(struct i2rs_rib *rib, struct i2rs_owner *writer,
					 const struct i2rs_nexthop_spec *spec,
					 const struct i2rs_match *match,
					 const struct i2rs_attrs *attrs,
					 const struct i2rs_nexthop *current,
					 struct i2rs_error *error)
{
	bool current_goes = current && !current->has_id && i2rs_nexthop_users(current) == 1;
	struct i2rs_nexthop *nexthop;

	if (!find_for_route(rib, spec, &nexthop, error))
		return NULL;
	if (nexthop) {
		if (nexthop != current && !check_unshared(nexthop, error))
			return NULL;
		return i2rs_nexthop_suits(nexthop, match, attrs, error) ? nexthop : NULL;
	}

	nexthop = draft_new(rib, spec, current_goes ? current : NULL, error);
	if (!nexthop)
		return NULL;
	if (!draft_check(nexthop, error) || !i2rs_nexthop_suits(nexthop, match, attrs, error)) {
		draft_free(nexthop);
		return NULL;
	}

	nexthop->implicit = nexthop->has_id;
	publish(nexthop, writer);
	return nexthop;
}

void i2rs_nexthop_release(struct i2rs_nexthop *nexthop)
{
	if ((!nexthop->has_id || nexthop->implicit) && !i2rs_nexthop_users(nexthop))
		i2rs_nexthop_remove(nexthop);
}

void i2rs_nexthop_abandon(struct i2rs_nexthop *nexthop)
{
	nexthop->implicit = true;
	i2rs_tell(nexthop->rib->instance, nexthop_written, nexthop);
	i2rs_nexthop_release(nexthop);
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
	draft_free(nexthop);
}

struct i2rs_nexthop *i2rs_nexthop_top(struct i2rs_nexthop *nexthop)
{
	struct i2rs_edge *edge;

	frr_each (i2rs_edges, &nexthop->dependants, edge)
		if (edge != &edge->parent->via)
			return i2rs_nexthop_top(edge->parent);
	return nexthop;
}
