// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One static route: from its next hops to routes and nexthops, by difference.
 */
#include <zebra.h>

#include "i2rsd/northbound/static.h"
#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/trial.h"

#define DEFAULT_PREFERENCE 1

/* The next hops that have one preference. */
struct level {
	uint32_t preference;
	uint32_t tag;
	/* darr */
	struct i2rs_content *hops;
	/* The route that it takes the place of, if any. */
	struct i2rs_route *route;
};

static const struct special {
	const char *name;
	enum i2rs_kind kind;
} specials[] = {
	{ "blackhole", I2RS_KIND_DISCARD },
	{ "unreachable", I2RS_KIND_REJECT },
	{ "prohibit", I2RS_KIND_REJECT },
	{ "receive", I2RS_KIND_RECEIVE },
};

const struct lyd_node *i2rs_static_first(const struct lyd_node *protocol, enum i2rs_family family)
{
	return lyd_child(i2rs_tree_child(i2rs_tree_child(protocol, "static-routes"),
					 i2rs_family_name(family)));
}

const struct lyd_node *i2rs_static_twin(const struct lyd_node *siblings,
					const struct lyd_node *entry)
{
	struct lyd_node *twin = NULL;

	if (siblings)
		lyd_find_sibling_first(siblings, entry, &twin);
	return twin;
}

bool i2rs_static_check_text(const struct lyd_node *node, const char *leaf, size_t limit,
			    struct i2rs_error *error)
{
	const char *text = i2rs_tree_text(node, leaf);

	return !text || strlen(text) <= limit ||
	       i2rs_fail(error, I2RS_LIMIT, "the %s is longer than the limit of %zu bytes", leaf,
			 limit);
}

static struct i2rs_match match_of(const struct lyd_node *entry)
{
	struct i2rs_match match = { .kind = I2RS_MATCH_DEST };

	str2prefix(i2rs_tree_text(entry, "destination-prefix"), &match.dest);
	return match;
}

static bool decode_content(const struct lyd_node *node, struct i2rs_content *content,
			   struct i2rs_error *error)
{
	const char *special = i2rs_tree_text(node, "special-next-hop");
	const char *address = i2rs_tree_text(node, "next-hop-address");
	const char *ifname = i2rs_tree_text(node, "outgoing-interface");

	for (size_t i = 0; special && i < array_size(specials); i++)
		if (!strcmp(special, specials[i].name))
			content->kind = specials[i].kind;
	if (special && !strcmp(special, "prohibit"))
		i2rs_field_set(&content->fields, I2RS_FIELD_PROHIBIT, true);
	if (special)
		return true;

	if (!address && !ifname)
		return i2rs_fail(error, I2RS_MALFORMED,
				 "a next hop needs a next-hop-address or an outgoing-interface");
	if (ifname && (!ifname[0] || strlen(ifname) > I2RS_IFNAME_MAX))
		return i2rs_fail(error, I2RS_MALFORMED, "an interface's name has 1 to %u bytes",
				 I2RS_IFNAME_MAX);
	if (address && str2ipaddr(address, &content->address))
		return i2rs_fail(error, I2RS_MALFORMED, "%s is not an address", address);

	content->kind = address ? I2RS_KIND_ADDRESS : I2RS_KIND_INTERFACE;
	strlcpy(content->ifname, ifname ? ifname : "", sizeof(content->ifname));
	return true;
}

static struct level *level_get(struct level **levels, uint32_t preference)
{
	struct level *level;

	darr_foreach_p (*levels, level)
		if (level->preference == preference)
			return level;

	level = darr_appendz(*levels);
	level->preference = preference;
	return level;
}

static bool decode_hop(const struct lyd_node *node, struct level **levels, struct i2rs_error *error)
{
	const struct lyd_node *preference = i2rs_tree_child(node, "preference");
	uint32_t tag = i2rs_tree_number(i2rs_tree_child(node, "tag"));
	struct i2rs_content content, *other;
	struct level *level;

	memset(&content, 0, sizeof(content));
	if (!i2rs_static_check_text(node, "index", I2RS_STATIC_NAME_MAX, error) ||
	    !decode_content(node, &content, error))
		return false;

	level = level_get(levels, preference ? i2rs_tree_number(preference) : DEFAULT_PREFERENCE);
	if (tag && level->tag && tag != level->tag)
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"the next hops of preference %u have tags %u and %u, but they are one route to zebra, which has one tag",
			level->preference, level->tag, tag);
	level->tag = MAX(level->tag, tag);

	darr_foreach_p (level->hops, other)
		if (!i2rs_content_cmp(other, &content))
			return true;
	other = darr_append(level->hops);
	memcpy(other, &content, sizeof(content));
	return true;
}

static bool decode(const struct lyd_node *entry, struct level **levels, struct i2rs_error *error)
{
	const struct lyd_node *next_hop = i2rs_tree_child(entry, "next-hop"), *node;
	const struct lyd_node *list = i2rs_tree_child(next_hop, "next-hop-list");
	size_t count = 0;

	if (!lyd_child(list))
		return decode_hop(next_hop, levels, error);

	LY_LIST_FOR (lyd_child(list), node) {
		if (++count > I2RS_MEMBERS_MAX)
			return i2rs_fail(error, I2RS_LIMIT,
					 "it has more next hops than the limit of %u",
					 I2RS_MEMBERS_MAX);
		if (!decode_hop(node, levels, error))
			return false;
	}
	return true;
}

static void levels_free(struct level *levels)
{
	struct level *level;

	darr_foreach_p (levels, level)
		darr_free(level->hops);
	darr_free(levels);
}

/* A darr of the RIB's routes for the match. */
static struct i2rs_route **routes_of(const struct i2rs_rib *rib, const struct i2rs_match *match)
{
	const struct i2rs_dest *dest = i2rs_dest_find(rib->table, match);
	struct i2rs_route **routes = NULL;

	for (size_t i = 0; dest && i < dest->route_count; i++)
		if (i2rs_route_rib(i2rs_dest_route(dest, i)) == rib)
			*darr_append(routes) = i2rs_dest_route(dest, i);
	return routes;
}

/*
 * Move routes from old to the levels: first those that keep their preference. A
 * route that is rewritten forwards until its new nexthop is resolved, whereas a new
 * one would leave a gap.
 */
static void inherit_routes(struct level *levels, struct i2rs_route **old)
{
	struct level *level;

	darr_foreach_p (levels, level) {
		for (size_t i = 0; i < darr_len(old) && !level->route; i++) {
			if (old[i]->set->attrs.preference != level->preference)
				continue;
			level->route = old[i];
			darr_remove(old, i);
		}
	}
	darr_foreach_p (levels, level)
		if (!level->route && darr_len(old))
			level->route = darr_pop(old);
}

/* Note the members of a nexthop that may be left without users. */
static void note_members(const struct i2rs_content *content, uint32_t **ids)
{
	const struct i2rs_member *member;

	darr_foreach_p (content->members, member)
		*darr_append(*ids) = member->id;
}

static void delete_unused(struct i2rs_rib *rib, uint32_t *ids)
{
	struct i2rs_error error;
	uint32_t *id;

	darr_foreach_p (ids, id) {
		struct i2rs_nexthop_spec spec = { .has_id = true, .id = *id };
		const struct i2rs_nexthop *nexthop = i2rs_nexthop_find(rib, *id);

		if (nexthop && !i2rs_nexthop_users(nexthop))
			i2rs_nexthop_delete(rib, rib->owner, &spec, &error);
	}
	darr_free(ids);
}

static bool make_content(struct i2rs_rib *rib, const struct level *level,
			 struct i2rs_content *content, struct i2rs_error *error)
{
	struct i2rs_nexthop_spec spec = { .sharing = I2RS_SHARING_YES };
	const struct i2rs_content *hop;

	if (darr_len(level->hops) == 1) {
		i2rs_content_copy(content, level->hops);
		return true;
	}

	content->kind = I2RS_KIND_LOAD_BALANCE;
	darr_foreach_p (level->hops, hop) {
		const struct i2rs_nexthop *member;

		memcpy(&spec.content, hop, sizeof(*hop));
		member = i2rs_nexthop_add(rib, rib->owner, &spec, error);
		if (!member)
			return false;
		*darr_append(content->members) = (struct i2rs_member){ .id = member->id };
	}
	i2rs_content_sort(content);
	return true;
}

static bool write_level(struct i2rs_rib *rib, const struct i2rs_match *match,
			const struct level *level, uint32_t **ids, struct i2rs_error *error)
{
	struct i2rs_route_spec spec;
	bool ok;

	memset(&spec, 0, sizeof(spec));
	/* The serial number grows with each new route, so no route has it as its index yet. */
	spec.index = level->route ? level->route->index : rib->instance->serial;
	spec.match = *match;
	spec.attrs.preference = level->preference;
	spec.attrs.vendor.given = level->tag ? 1U << I2RS_ATTR_TAG : 0;
	spec.attrs.vendor.value[I2RS_ATTR_TAG] = level->tag;
	if (level->route)
		note_members(&level->route->nexthop->content, ids);

	ok = make_content(rib, level, &spec.nexthop.content, error) &&
	     i2rs_route_put(rib, rib->owner, &spec, error);
	note_members(&spec.nexthop.content, ids);
	i2rs_content_clear(&spec.nexthop.content);
	return ok;
}

static bool write_levels(struct i2rs_rib *rib, const struct lyd_node *entry, struct level *levels,
			 struct i2rs_error *error)
{
	struct i2rs_match match = match_of(entry);
	struct i2rs_route **old, **route;
	const struct level *level;
	uint32_t *ids = NULL;
	bool ok = true;

	i2rs_trial_copy_rivals(rib->table, &match);
	old = routes_of(rib, &match);
	inherit_routes(levels, old);
	darr_foreach_p (levels, level)
		ok = ok && write_level(rib, &match, level, &ids, error);
	darr_foreach_p (old, route) {
		note_members(&(*route)->nexthop->content, &ids);
		i2rs_route_remove(*route);
	}

	darr_free(old);
	delete_unused(rib, ids);
	return ok;
}

bool i2rs_static_write(struct i2rs_rib *rib, const struct lyd_node *entry, struct i2rs_error *error)
{
	struct level *levels = NULL;
	bool ok = i2rs_static_check_text(entry, "description", I2RS_DESCRIPTION_MAX, error) &&
		  decode(entry, &levels, error) && write_levels(rib, entry, levels, error);

	levels_free(levels);
	return ok;
}

void i2rs_static_remove(struct i2rs_rib *rib, const struct lyd_node *entry)
{
	write_levels(rib, entry, NULL, NULL);
}
