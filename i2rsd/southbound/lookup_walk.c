// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Following a packet through lookups.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/lookup_walk.h"

/* A write costs at most this many tables, and other lookup routes, looked at. */
#define STEPS_MAX 4096
#define ROUTES_MAX 1024

struct walk {
	/* The new route. */
	const struct i2rs_match *match;
	const struct i2rs_nexthop *nexthop;

	/* What is known of the packet, and a darr of the tables that it has been in. */
	struct i2rs_match packet;
	struct i2rs_table **trail;
	/* How many tables it had been in when the new route took it, or 0. */
	size_t taken;

	unsigned int steps;
	unsigned int routes;
	struct i2rs_error *error;
};

static bool enter(struct walk *walk, struct i2rs_table *table);

/* A chain with any other step makes it another packet. */
static bool follow(struct walk *walk, const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_content *content = &nexthop->content;
	struct i2rs_rib *target;

	if (content->kind == I2RS_KIND_LOOKUP) {
		target = i2rs_rib_find(nexthop->rib->instance, content->name, NULL);
		return !target || target->family != nexthop->rib->family ||
		       enter(walk, target->table);
	}
	if (!i2rs_nexthop_has_lookup(nexthop) ||
	    (content->kind == I2RS_KIND_CHAIN && darr_len(content->members) > 1))
		return true;

	for (size_t i = 0; i < darr_len(content->members); i++)
		if (!follow(walk, nexthop->members[i].child))
			return false;
	return true;
}

static bool is_new(const struct walk *walk, const struct i2rs_table *table,
		   const struct i2rs_match *match)
{
	return table == walk->nexthop->rib->table && i2rs_match_same(match, walk->match);
}

static bool has_route(const struct walk *walk, struct i2rs_table *table,
		      const struct i2rs_match *match)
{
	const struct i2rs_dest *dest = i2rs_dest_find(table, match);

	return (dest && dest->route_count) || is_new(walk, table, match);
}

/* Whether a connected subnet takes some of the packets from a route of this length. */
static bool is_delivered(const struct walk *walk, const struct i2rs_table *table,
			 unsigned int length)
{
	struct prefix *subnets = i2rs_link_subnets(table), *subnet;
	const struct prefix *dest = &walk->packet.dest;
	bool found = false;

	darr_foreach_p (subnets, subnet)
		found |= subnet->prefixlen >= length &&
			 (prefix_match(subnet, dest) ||
			  (dest->prefixlen && prefix_match(dest, subnet)));
	darr_free(subnets);
	return found;
}

/* The match of our route that takes the packet in this table, if there is one. */
static bool choose(const struct walk *walk, struct i2rs_table *table, struct i2rs_match *match)
{
	bool has_interface = darr_len(walk->trail) == 1;

	*match = walk->packet;
	if (match->kind != I2RS_MATCH_DEST &&
	    (match->kind != I2RS_MATCH_INTERFACE || has_interface) && has_route(walk, table, match))
		return true;

	match->kind = I2RS_MATCH_DEST;
	while (!has_route(walk, table, match)) {
		if (!match->dest.prefixlen--)
			return false;
		apply_mask(&match->dest);
	}
	return true;
}

static bool follow_new(struct walk *walk)
{
	bool fine;

	walk->taken = darr_len(walk->trail);
	fine = follow(walk, walk->nexthop);
	walk->taken = 0;
	return fine;
}

/* Any route of a match may come to be the winner. */
static bool follow_routes(struct walk *walk, struct i2rs_table *table)
{
	const struct i2rs_dest *dest;
	struct i2rs_match match;
	bool leads_on;

	if (!choose(walk, table, &match))
		return true;

	dest = i2rs_dest_find(table, &match);
	leads_on = is_new(walk, table, &match);
	for (size_t i = 0; !leads_on && i < dest->route_count; i++)
		leads_on = i2rs_nexthop_has_lookup(i2rs_dest_route(dest, i)->nexthop);
	if (!leads_on ||
	    (i2rs_match_has_dest(match.kind) && is_delivered(walk, table, match.dest.prefixlen)))
		return true;

	if (is_new(walk, table, &match))
		return follow_new(walk);
	for (size_t i = 0; i < dest->route_count; i++)
		if (!follow(walk, i2rs_dest_route(dest, i)->nexthop))
			return false;
	return true;
}

static bool enter(struct walk *walk, struct i2rs_table *table)
{
	unsigned int limit = table->vrf->instance->lookup_limit;
	char text[I2RS_MATCH_STRLEN];
	bool fine;

	for (size_t i = 0; i < darr_len(walk->trail); i++)
		if (walk->trail[i] == table && (i || walk->packet.kind != I2RS_MATCH_INTERFACE))
			return !walk->taken || i2rs_fail(walk->error, I2RS_MALFORMED,
							 "the lookups for %s would form a loop",
							 i2rs_match_str(&walk->packet, text));
	if (darr_len(walk->trail) >= limit)
		return !walk->taken ||
		       i2rs_fail(walk->error, I2RS_LIMIT,
				 "%s would be looked up in more tables than the lookup-limit of %u",
				 i2rs_match_str(&walk->packet, text), limit);
	if (++walk->steps > STEPS_MAX)
		return true;

	*darr_append(walk->trail) = table;
	fine = follow_routes(walk, table);
	darr_pop(walk->trail);
	return fine;
}

/* A RIB's nexthops are in order of content, which begins with the kind. */
static struct i2rs_nexthop *next_lookup(struct i2rs_rib *rib, struct i2rs_nexthop *after)
{
	static const struct i2rs_nexthop first = { .content.kind = I2RS_KIND_LOOKUP };
	struct i2rs_nexthop *next = after ? i2rs_nexthops_next(&rib->nexthops, after)
					  : i2rs_nexthops_find_gteq(&rib->nexthops, &first);

	return next && next->content.kind == I2RS_KIND_LOOKUP ? next : NULL;
}

/* Send the packet in at every table that has a lookup. */
static bool try_packet(struct walk *walk, const struct i2rs_match *packet)
{
	const struct i2rs_rib *own = walk->nexthop->rib;
	struct i2rs_rib *rib;

	walk->packet = *packet;
	if (!i2rs_match_has_dest(packet->kind))
		walk->packet.dest = (struct prefix){ .family = i2rs_family_af(own->family) };
	if (!enter(walk, own->table))
		return false;

	frr_each (i2rs_ribs, &own->instance->ribs, rib)
		if (rib->family == own->family && rib->table != own->table &&
		    next_lookup(rib, NULL) && !enter(walk, rib->table))
			return false;
	return true;
}

/* Try the packets of the routes that use this nexthop and lie inside the new one. */
static bool try_users(struct walk *walk, struct i2rs_nexthop *nexthop)
{
	struct i2rs_route *route;
	struct i2rs_match match;
	struct i2rs_edge *edge;

	frr_each (i2rs_users, &nexthop->routes, route) {
		if (++walk->routes > ROUTES_MAX)
			return true;
		i2rs_dest_match(route->dest, &match);
		if (i2rs_match_has_dest(match.kind) ? prefix_match(&walk->match->dest, &match.dest)
						    : !walk->match->dest.prefixlen)
			if (!try_packet(walk, &match))
				return false;
	}
	frr_each (i2rs_edges, &nexthop->dependants, edge)
		if (i2rs_edge_is_membership(edge) && ++walk->routes <= ROUTES_MAX &&
		    !try_users(walk, edge->parent))
			return false;
	return true;
}

static bool try_longer_routes(struct walk *walk)
{
	const struct i2rs_rib *own = walk->nexthop->rib;
	struct i2rs_nexthop *lookup = NULL;
	struct i2rs_rib *rib;

	frr_each (i2rs_ribs, &own->instance->ribs, rib)
		while (rib->family == own->family && rib->table != own->table &&
		       (lookup = next_lookup(rib, lookup)))
			if (!try_users(walk, lookup))
				return false;
	return true;
}

bool i2rs_lookup_walk(const struct i2rs_match *match, const struct i2rs_nexthop *nexthop,
		      struct i2rs_error *error)
{
	struct walk walk = { .match = match, .nexthop = nexthop, .error = error };
	bool fine;

	if (!i2rs_nexthop_has_lookup(nexthop) || i2rs_family_af(nexthop->rib->family) == AF_UNSPEC)
		return true;

	/* Whatever else is there, a route must not lead to its own table. */
	walk.packet = *match;
	walk.steps = STEPS_MAX;
	*darr_append(walk.trail) = nexthop->rib->table;
	fine = match->kind == I2RS_MATCH_INTERFACE || follow_new(&walk);
	darr_pop(walk.trail);
	walk.steps = 0;

	fine = fine && try_packet(&walk, match) &&
	       (match->kind != I2RS_MATCH_DEST || try_longer_routes(&walk));
	darr_free(walk.trail);
	return fine;
}
