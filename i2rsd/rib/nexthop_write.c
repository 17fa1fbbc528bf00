// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a client's spec means: which nexthop it names, or that one has to be made.
 * nh-add, nh-delete and a route each read it in their own way.
 */
#include <zebra.h>

#include "i2rsd/rib/draft.h"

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
		return i2rs_draft_replace(nexthop, writer, spec, error) ? nexthop : NULL;

	nexthop = i2rs_draft_new(rib, spec, NULL, error);
	if (!nexthop)
		return NULL;
	nexthop->has_id = true;
	if (!i2rs_draft_check(nexthop, error)) {
		i2rs_draft_free(nexthop);
		return NULL;
	}

	if (!spec->has_id)
		nexthop->id = unused_id(rib);
	i2rs_draft_publish(nexthop, writer);
	return nexthop;
}

static struct i2rs_nexthop *find_by_id(struct i2rs_rib *rib, const struct i2rs_nexthop_spec *spec,
				       struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_require(rib, spec->id, error);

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
	if (i2rs_nexthop_users(nexthop)) {
		size_t routes = i2rs_users_count(&nexthop->routes), lists = nexthop->memberships;

		return i2rs_fail(error, I2RS_MALFORMED,
				 "nexthop %u is in use by %zu route%s and %zu nexthop%s",
				 nexthop->id, routes, routes == 1 ? "" : "s", lists,
				 lists == 1 ? "" : "s");
	}

	if (nexthop->owner != writer)
		i2rs_tell(rib->instance, preempted, nexthop->owner, writer, rib, NULL, nexthop);
	i2rs_nexthop_remove(nexthop);
	return true;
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

	*found = form == I2RS_FORM_REF
			 ? i2rs_nexthop_require(rib, spec->content.members[0].id, error)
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
		if (nexthop != current && !i2rs_nexthop_check_unshared(nexthop, error))
			return NULL;
		return i2rs_nexthop_suits(nexthop, match, attrs, error) ? nexthop : NULL;
	}

	nexthop = i2rs_draft_new(rib, spec, current_goes ? current : NULL, error);
	if (!nexthop)
		return NULL;
	if (!i2rs_draft_check(nexthop, error) ||
	    !i2rs_nexthop_suits(nexthop, match, attrs, error)) {
		i2rs_draft_free(nexthop);
		return NULL;
	}

	nexthop->implicit = nexthop->has_id;
	i2rs_draft_publish(nexthop, writer);
	return nexthop;
}
