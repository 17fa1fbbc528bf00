// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Working out and applying the edit of one RIB. All that is new is written
 * before anything old is removed, so traffic always has a way.
 */
#include <zebra.h>

#include "i2rsd/northbound/config_rib.h"
#include "i2rsd/rib/trial.h"

enum mark {
	UNWRITTEN,
	WRITING,
	WRITTEN,
};

struct run {
	struct i2rs_edit *edit;
	struct i2rs_rib *rib;
	struct i2rs_owner *writer;
	struct i2rs_error *error;
};

/* The key is a list entry's first child. */
static uint64_t key_of(const struct lyd_node *entry)
{
	return i2rs_tree_number(lyd_child(entry));
}

static bool is_same(const struct i2rs_definition *a, const struct i2rs_definition *b)
{
	return a && a->spec.sharing == b->spec.sharing &&
	       !i2rs_content_cmp(&a->spec.content, &b->spec.content);
}

/* The standard list has only ids, so it can declare what is defined and nothing else. */
static bool check_id_list(const struct lyd_node *rib, struct i2rs_definition *definitions,
			  struct i2rs_error *error)
{
	const struct lyd_node *entry;

	LY_LIST_FOR (lyd_child(rib), entry)
		if (i2rs_tree_is(entry, "nexthop-list") &&
		    !i2rs_definitions_find(definitions, key_of(entry)))
			return i2rs_fail(error, I2RS_MALFORMED,
					 "nexthop-list names nexthop %" PRIu64
					 ", whose content is not configured",
					 key_of(entry));
	return true;
}

static bool compare_nexthops(struct i2rs_edit *edit, const struct lyd_node *before,
			     const struct lyd_node *after, struct i2rs_error *error)
{
	struct i2rs_definition *old = NULL, *new = NULL, *each, *copy;
	bool ok = i2rs_definitions_collect(before, &old, error) &&
		  i2rs_definitions_collect(after, &new, error) && check_id_list(after, new, error);

	darr_foreach_p (old, each)
		if (ok && !i2rs_definitions_find(new, each->spec.id))
			*darr_append(edit->old_ids) = each->spec.id;
	darr_foreach_p (new, each) {
		if (!ok || is_same(i2rs_definitions_find(old, each->spec.id), each))
			continue;
		copy = darr_append(edit->nexthops);
		*copy = *each;
		i2rs_content_copy(&copy->spec.content, &each->spec.content);
	}

	i2rs_definitions_free(&old);
	i2rs_definitions_free(&new);
	return ok;
}

bool i2rs_edit_make(struct i2rs_edit *edit, const struct lyd_node *before,
		    const struct lyd_node *after, struct i2rs_error *error)
{
	const struct lyd_node *entry, *old;

	LY_LIST_FOR (lyd_child(before), entry)
		if (i2rs_tree_is(entry, "route-list") && !i2rs_tree_counterpart(after, entry))
			*darr_append(edit->old_indexes) = key_of(entry);

	LY_LIST_FOR (lyd_child(after), entry) {
		if (!i2rs_tree_is(entry, "route-list"))
			continue;
		old = i2rs_tree_counterpart(before, entry);
		if (!old || lyd_compare_single(old, entry, LYD_COMPARE_FULL_RECURSION))
			*darr_append(edit->routes) = entry;
	}
	return compare_nexthops(edit, before, after, error);
}

void i2rs_edit_clear(struct i2rs_edit *edit)
{
	i2rs_definitions_free(&edit->nexthops);
	darr_free(edit->routes);
	darr_free(edit->old_ids);
	darr_free(edit->old_indexes);
}

bool i2rs_edit_is_empty(const struct i2rs_edit *edit)
{
	return !edit->nexthops && !edit->routes && !edit->old_ids && !edit->old_indexes;
}

void i2rs_edit_copy_routes(const struct i2rs_edit *edit, struct i2rs_rib *rib,
			   struct i2rs_instance *trial)
{
	const struct lyd_node **entry;
	const struct i2rs_route *route;
	uint64_t *index;

	darr_foreach_p (edit->routes, entry) {
		route = i2rs_route_at(rib, key_of(*entry));
		if (route)
			i2rs_trial_copy_route(trial, route);
	}
	darr_foreach_p (edit->old_indexes, index) {
		route = i2rs_route_at(rib, *index);
		if (route)
			i2rs_trial_copy_route(trial, route);
	}
}

/* A write has failed. True if the edit goes on without it. */
static bool give_way(const struct run *run, const char *object, uint64_t number)
{
	i2rs_error_prefix(run->error, "%s %" PRIu64, object, number);
	if (!run->edit->yields || run->error->code != I2RS_DENIED)
		return false;
	if (!run->rib->instance->trial)
		zlog_notice("Configuration of RIB %pSQq is not in force: %pSE", run->rib->name,
			    run->error->message);
	return true;
}

/* Write all that is new below a nexthop and then itself, so that no cycle is met on the way. */
static bool write_nexthop(const struct run *run, uint32_t id, unsigned int depth)
{
	struct i2rs_definition *definition = i2rs_definitions_find(run->edit->nexthops, id);
	const struct i2rs_nexthop *present = i2rs_nexthop_find(run->rib, id);
	const struct i2rs_member *member, *members = NULL;
	unsigned int limit = run->rib->instance->lookup_limit;

	if (definition && definition->mark == WRITTEN)
		return true;
	if (definition && definition->mark == WRITING)
		return i2rs_fail(run->error, I2RS_MALFORMED,
				 "nexthop %u would contain itself, which is a cycle", id);
	if (depth > limit)
		return i2rs_fail(run->error, I2RS_LIMIT,
				 "nexthop %u would be nested past the lookup-limit of %u", id,
				 limit);

	if (definition) {
		definition->mark = WRITING;
		members = definition->spec.content.members;
	} else if (present) {
		members = present->content.members;
	}
	for (member = members; member && member < darr_end(members); member++)
		if (!write_nexthop(run, member->id, depth + 1))
			return false;
	if (!definition)
		return true;

	definition->mark = WRITTEN;
	return i2rs_nexthop_add(run->rib, run->writer, &definition->spec, run->error) ||
	       give_way(run, "nexthop", id);
}

static bool write_route(const struct run *run, const struct lyd_node *entry)
{
	struct i2rs_route_spec spec = {};
	const struct i2rs_nexthop *nexthop;
	bool ok = i2rs_decode_route(entry, &spec, run->error);

	/* If a client has taken the nexthop that the route spells out, the route follows it. */
	nexthop = spec.nexthop.has_id ? i2rs_nexthop_find(run->rib, spec.nexthop.id) : NULL;
	if (nexthop && nexthop->owner != run->writer) {
		i2rs_content_clear(&spec.nexthop.content);
		spec.nexthop.sharing = I2RS_SHARING_UNSET;
	}

	if (ok)
		i2rs_trial_copy_rivals(run->rib->table, &spec.match);
	ok = ok && i2rs_route_put(run->rib, run->writer, &spec, run->error);
	i2rs_content_clear(&spec.nexthop.content);
	return ok || give_way(run, "route", spec.index);
}

static struct i2rs_nexthop *own_nexthop(const struct run *run, uint32_t id)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_find(run->rib, id);

	return nexthop && nexthop->owner == run->writer ? nexthop : NULL;
}

static bool fail_in_use(const struct run *run, struct i2rs_nexthop *nexthop)
{
	struct i2rs_nexthop *user = nexthop;
	const struct i2rs_route *route;

	if (!i2rs_users_count(&nexthop->routes))
		user = i2rs_nexthop_top(nexthop);
	route = i2rs_users_first(&user->routes);
	return i2rs_fail(run->error, I2RS_MALFORMED,
			 "nexthop %u cannot be removed: %s %" PRIu64 " of %s uses it", nexthop->id,
			 route ? "route" : "nexthop", route ? route->index : user->id,
			 (route ? route->set->owner : user->owner)->name);
}

/* Each goes with its last user, so their order does not matter. */
static bool remove_nexthops(const struct run *run)
{
	struct i2rs_nexthop *nexthop;
	uint32_t *id;

	darr_foreach_p (run->edit->old_ids, id) {
		nexthop = own_nexthop(run, *id);
		if (nexthop)
			i2rs_nexthop_abandon(nexthop);
	}
	darr_foreach_p (run->edit->old_ids, id) {
		nexthop = own_nexthop(run, *id);
		if (nexthop)
			return fail_in_use(run, nexthop);
	}
	return true;
}

bool i2rs_edit_apply(struct i2rs_edit *edit, struct i2rs_rib *rib, struct i2rs_owner *writer,
		     struct i2rs_error *error)
{
	struct run run = { edit, rib, writer, error };
	struct i2rs_definition *definition;
	const struct lyd_node **entry;
	uint64_t *index;

	darr_foreach_p (edit->nexthops, definition)
		definition->mark = UNWRITTEN;
	darr_foreach_p (edit->nexthops, definition)
		if (!write_nexthop(&run, definition->spec.id, 1))
			return false;

	darr_foreach_p (edit->routes, entry)
		if (!write_route(&run, *entry))
			return false;

	darr_foreach_p (edit->old_indexes, index) {
		struct i2rs_route *route = i2rs_route_at(rib, *index);

		if (route && route->set->owner == writer)
			i2rs_route_remove(route);
	}
	return remove_nexthops(&run);
}
