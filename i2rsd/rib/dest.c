// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Route selection.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/instance.h"
#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/recursion.h"
#include "i2rsd/rib/status.h"

DEFINE_MTYPE_STATIC(I2RSD, DEST, "Match");
DEFINE_MTYPE_STATIC(I2RSD, DEST_ROUTES, "Routes of a match");

int i2rs_dest_cmp(const struct i2rs_dest *a, const struct i2rs_dest *b)
{
	if (a->key_length != b->key_length)
		return numcmp(a->key_length, b->key_length);
	return memcmp(a->key, b->key, a->key_length);
}

uint32_t i2rs_dest_hash(const struct i2rs_dest *dest)
{
	return jhash(dest->key, dest->key_length, 0);
}

/* A dest with room for any key. */
union probe {
	struct i2rs_dest dest;
	uint8_t space[sizeof(struct i2rs_dest) + I2RS_KEY_MAX];
};

static struct i2rs_dest *lookup(struct i2rs_table *table, const struct i2rs_match *match,
				union probe *probe)
{
	probe->dest.key_length = i2rs_match_pack(match, probe->dest.key);
	return i2rs_dests_find(&table->dests, &probe->dest);
}

struct i2rs_dest *i2rs_dest_find(struct i2rs_table *table, const struct i2rs_match *match)
{
	union probe probe;

	return lookup(table, match, &probe);
}

struct i2rs_dest *i2rs_dest_get(struct i2rs_table *table, const struct i2rs_match *match)
{
	union probe probe;
	struct i2rs_dest *dest = lookup(table, match, &probe);

	if (dest)
		return dest;

	dest = XCALLOC(MTYPE_DEST, sizeof(*dest) + probe.dest.key_length);
	dest->table = table;
	dest->key_length = probe.dest.key_length;
	memcpy(dest->key, probe.dest.key, dest->key_length);
	i2rs_dests_add(&table->dests, dest);
	return dest;
}

void i2rs_dest_release(struct i2rs_dest *dest)
{
	struct i2rs_table *table = dest->table;

	if (dest->route_count || dest->unsettled || dest->resolves || dest->fib_flags)
		return;

	i2rs_dests_del(&table->dests, dest);
	XFREE(MTYPE_DEST, dest);
	i2rs_table_release(table);
}

void i2rs_dests_free(struct i2rs_table *table)
{
	struct i2rs_dest **all = NULL, **slot, *dest;

	/* Popping searches the buckets from the first each time. */
	frr_each (i2rs_dests, &table->dests, dest)
		*darr_append(all) = dest;
	darr_foreach_p (all, slot) {
		i2rs_dests_del(&table->dests, *slot);
		XFREE(MTYPE_DEST, *slot);
	}
	darr_free(all);
	i2rs_dests_fini(&table->dests);
}

void i2rs_dest_link(struct i2rs_dest *dest, struct i2rs_route *route)
{
	size_t count = dest->route_count++;
	struct i2rs_route **many;

	route->dest = dest;
	if (!count) {
		dest->routes.one = route;
		return;
	}

	many = XREALLOC(MTYPE_DEST_ROUTES, count > 1 ? dest->routes.many : NULL,
			sizeof(struct i2rs_route * [count + 1]));
	if (count == 1)
		many[0] = dest->routes.one;
	many[count] = route;
	dest->routes.many = many;
}

static void remove_from_array(struct i2rs_dest *dest, const struct i2rs_route *route)
{
	struct i2rs_route **many = dest->routes.many;
	size_t position = 0;

	if (!--dest->route_count)
		return;

	while (many[position] != route)
		position++;
	many[position] = many[dest->route_count];

	if (dest->route_count == 1) {
		dest->routes.one = many[0];
		XFREE(MTYPE_DEST_ROUTES, many);
	}
}

void i2rs_dest_unlink(struct i2rs_route *route)
{
	struct i2rs_dest *dest = route->dest;

	remove_from_array(dest, route);
	if ((route->selected || dest->unsettled) && !dest->withdrawing) {
		dest->withdrawing = true;
		dest->table->withdrawals++;
	}
	i2rs_dest_select(dest, route->selected);
	i2rs_dest_release(dest);
}

struct i2rs_route *i2rs_dest_winner(const struct i2rs_dest *dest)
{
	for (size_t i = 0; i < dest->route_count; i++)
		if (i2rs_dest_route(dest, i)->selected)
			return i2rs_dest_route(dest, i);
	return NULL;
}

static bool beats(const struct i2rs_route *route, const struct i2rs_route *best)
{
	/* 1. Only an active route can win. */
	if (!route->active || !best)
		return route->active;
	/* 2. The lowest preference. */
	if (route->set->attrs.preference != best->set->attrs.preference)
		return route->set->attrs.preference < best->set->attrs.preference;
	/* 3. The first written. */
	return route->serial < best->serial;
}

static void unsettle(struct i2rs_dest *dest)
{
	struct i2rs_instance *instance = dest->table->vrf->instance;

	instance->unsettled += !dest->unsettled;
	dest->unsettled = true;
	if (dest->resolves)
		i2rs_recursion_dest_changed(dest);
	i2rs_forward(instance, dest_changed, dest);
}

void i2rs_dest_select(struct i2rs_dest *dest, bool resend)
{
	struct i2rs_route *old = i2rs_dest_winner(dest), *best = NULL;

	for (size_t i = 0; i < dest->route_count; i++)
		if (beats(i2rs_dest_route(dest, i), best))
			best = i2rs_dest_route(dest, i);

	if (old)
		old->selected = false;
	if (best)
		best->selected = true;
	if (best != old || resend)
		unsettle(dest);

	for (size_t i = 0; i < dest->route_count; i++) {
		struct i2rs_route *route = i2rs_dest_route(dest, i);

		/* That a route is inactive is certain now. The rest waits for the outcome. */
		i2rs_status_set_pending(route, dest->unsettled);
		if (!dest->unsettled || !route->active)
			i2rs_status_announce(route, false);
	}
}

void i2rs_dest_settled(struct i2rs_dest *dest, enum i2rs_outcome outcome)
{
	bool displaced = outcome == I2RS_OUTCOME_DISPLACED_OTHER;
	bool installed = i2rs_outcome_forwards(outcome);
	struct i2rs_route *winner = i2rs_dest_winner(dest);

	dest->table->vrf->instance->unsettled -= dest->unsettled;
	dest->table->withdrawals -= dest->withdrawing;
	dest->unsettled = false;
	dest->withdrawing = false;
	dest->outcome = outcome;

	/* The losers first, so that no observer sees two routes installed at once. */
	for (size_t i = 0; i < dest->route_count; i++) {
		struct i2rs_route *route = i2rs_dest_route(dest, i);

		i2rs_status_set_pending(route, false);
		if (route == winner)
			continue;
		displaced |= route->installed;
		i2rs_status_set_installed(route, false);
		i2rs_status_announce(route, false);
	}
	if (winner) {
		i2rs_status_set_installed(winner, installed);
		i2rs_status_announce(winner, displaced);
	}

	if (dest->resolves)
		i2rs_recursion_dest_changed(dest);
	i2rs_dest_release(dest);
}
