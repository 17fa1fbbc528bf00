// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Selectors: an interface or a source, with its table, its rules and its dests.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/rib/memory.h"
#include "i2rsd/southbound/exception.h"
#include "i2rsd/southbound/hairpin.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/policy.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/rule.h"
#include "i2rsd/southbound/zapi_route.h"

DEFINE_MTYPE_STATIC(I2RSD, SELECTOR, "Policy selector");
DEFINE_MTYPE_STATIC(I2RSD, SELECTED, "Policy route");

PREDECL_RBTREE_UNIQ(selectors);
PREDECL_RBTREE_UNIQ(selector_ids);
PREDECL_RBTREE_UNIQ(members);

struct member {
	struct members_item item;
	struct i2rs_dest *dest;
};

struct selector {
	struct selectors_item item;
	struct selector_ids_item id_item;
	struct i2rs_table *table;
	/* The match of its dests, packed with a destination of length 0. */
	uint8_t key[I2RS_KEY_MAX];
	struct i2rs_match match;

	struct i2rs_object *number;
	uint32_t table_id;
	/* darr */
	struct i2rs_object **rules;
	/* The best that its routes can get with those rules. */
	enum i2rs_outcome outcome;
	struct members_head members;
};

static int selector_cmp(const struct selector *a, const struct selector *b)
{
	if (a->table != b->table)
		return numcmp((uintptr_t)a->table, (uintptr_t)b->table);
	return memcmp(a->key, b->key, sizeof(a->key));
}

static int selector_id_cmp(const struct selector *a, const struct selector *b)
{
	return numcmp(a->table_id, b->table_id);
}

static int member_cmp(const struct member *a, const struct member *b)
{
	return numcmp((uintptr_t)a->dest, (uintptr_t)b->dest);
}

DECLARE_RBTREE_UNIQ(selectors, struct selector, item, selector_cmp);
DECLARE_RBTREE_UNIQ(selector_ids, struct selector, id_item, selector_id_cmp);
DECLARE_RBTREE_UNIQ(members, struct member, item, member_cmp);

static struct selectors_head selectors = INIT_RBTREE_UNIQ(selectors);
static struct selector_ids_head selector_ids = INIT_RBTREE_UNIQ(selector_ids);

static struct selector key_of(const struct i2rs_dest *dest)
{
	struct selector key = { .table = dest->table };

	i2rs_dest_match(dest, &key.match);
	key.match.dest = (struct prefix){ .family = i2rs_family_af(dest->table->family) };
	i2rs_match_pack(&key.match, key.key);
	return key;
}

static struct selector *selector_of(const struct i2rs_dest *dest)
{
	struct selector key = key_of(dest);

	return selectors_find(&selectors, &key);
}

bool i2rs_policy_applies(const struct i2rs_table *table)
{
	struct selector key = { .table = (struct i2rs_table *)table };
	const struct selector *selector = selectors_find_gteq(&selectors, &key);

	return selector && selector->table == table;
}

struct i2rs_dest *i2rs_policy_dest(uint32_t table_id, const struct prefix *prefix)
{
	struct selector key = { .table_id = table_id };
	const struct selector *selector = selector_ids_find(&selector_ids, &key);

	if (!selector)
		return NULL;

	key.match = selector->match;
	key.match.dest = *prefix;
	return i2rs_dest_find(selector->table, &key.match);
}

static uint32_t priority_of(const struct selector *selector)
{
	const struct i2rs_match *match = &selector->match;
	const struct i2rs_table *table = selector->table;
	uint32_t band = table->vrf->id == VRF_DEFAULT ? I2RS_BAND_DEFAULT : I2RS_BAND_VRF;

	if (table->id)
		band = I2RS_BAND_TABLE;
	if (match->kind == I2RS_MATCH_INTERFACE)
		return band + I2RS_PLACE_INTERFACE;
	return band +
	       (match->kind == I2RS_MATCH_SOURCE ? I2RS_PLACE_SOURCE : I2RS_PLACE_DEST_SOURCE) +
	       prefix_blen(&match->source) * 8 - match->source.prefixlen;
}

static void add_rule(struct selector *selector, const struct interface *ifp)
{
	struct i2rs_rule rule = {
		.af = selector->match.dest.family,
		.priority = priority_of(selector),
		.ifp = ifp,
		.source = &selector->match.source,
		.table_id = selector->table_id,
	};

	if (!i2rs_rule_hold(NULL, &rule, &selector->rules))
		selector->outcome = I2RS_OUTCOME_REFUSED;
}

/* A darr of the interfaces that need a rule each, to cover all of a VRF. */
static struct interface **ways_into(const struct i2rs_table *table)
{
	struct interface *device = if_lookup_by_index((int)table->vrf->id, table->vrf->id);
	struct interface **ways = table->family == I2RS_FAMILY_IPV4 ? i2rs_link_members(table->vrf)
								    : NULL;

	/* Before Linux 5.18, IPv4 too saw only the VRF's device. */
	if (device)
		*darr_append(ways) = device;
	return ways;
}

static void add_rules(struct selector *selector)
{
	const struct i2rs_table *table = selector->table;
	struct interface **ways, **way, *ifp;

	if (selector->match.kind == I2RS_MATCH_INTERFACE) {
		ifp = if_lookup_by_name(selector->match.ifname, table->vrf->id);
		if (ifp && ifp->ifindex != IFINDEX_INTERNAL && !if_is_vrf(ifp))
			add_rule(selector, ifp);
		else
			selector->outcome = I2RS_OUTCOME_UNATTACHED;
	} else if (table->id) {
		ifp = i2rs_hairpin_inlet(table);
		if (ifp)
			add_rule(selector, ifp);
	} else if (table->vrf->id == VRF_DEFAULT) {
		add_rule(selector, NULL);
	} else {
		ways = ways_into(table);
		darr_foreach_p (ways, way)
			add_rule(selector, *way);
		darr_free(ways);
	}
}

static void update_rules(struct selector *selector)
{
	struct i2rs_object **old = selector->rules;

	selector->rules = NULL;
	selector->outcome = I2RS_OUTCOME_INSTALLED;
	if (selector->table->vrf->present)
		add_rules(selector);
	i2rs_objects_release(old);
}

static int links_changed(void)
{
	struct selector *selector;
	struct member *member;

	/* An interface that has changed VRF gets its new rule only once its old one is gone. */
	for (int pass = 0; pass < 2; pass++)
		frr_each (selectors, &selectors, selector) {
			enum i2rs_outcome before = selector->outcome;

			if (!pass || before == I2RS_OUTCOME_REFUSED)
				update_rules(selector);
			if (selector->outcome != before)
				frr_each (members, &selector->members, member)
					i2rs_dest_select(member->dest, true);
		}
	return 0;
}

static int object_changed(struct i2rs_object *object)
{
	if (object->kind == I2RS_OBJECT_RULE || object->kind == I2RS_OBJECT_NFTABLES)
		i2rs_links_review();
	return 0;
}

/* NULL if the tables have run out. */
static struct selector *selector_new(const struct i2rs_dest *dest)
{
	const struct i2rs_table *table = dest->table;
	struct selector key = key_of(dest), *selector;
	uint32_t numbers[] = { table->family, table->id };
	uint64_t digest = i2rs_digest(0, key.key, sizeof(key.key));

	digest = i2rs_digest(digest, table->vrf->name, strlen(table->vrf->name));
	key.number = i2rs_object_number(NULL, i2rs_digest(digest, numbers, sizeof(numbers)));
	if (!key.number->present) {
		i2rs_object_release(key.number);
		return NULL;
	}

	/* Lookups into the table must now go past its rules. */
	if (!i2rs_policy_applies(table))
		i2rs_links_review();

	selector = XMALLOC(MTYPE_SELECTOR, sizeof(*selector));
	*selector = key;
	selector->table_id = I2RS_POLICY_TABLE(key.number->value);
	members_init(&selector->members);
	selectors_add(&selectors, selector);
	selector_ids_add(&selector_ids, selector);
	update_rules(selector);
	return selector;
}

static void selector_free(struct selector *selector)
{
	struct member *member;

	while ((member = members_pop(&selector->members)))
		XFREE(MTYPE_SELECTED, member);
	selectors_del(&selectors, selector);
	selector_ids_del(&selector_ids, selector);
	darr_free(selector->rules);
	XFREE(MTYPE_SELECTOR, selector);
}

static bool policy_prepare(struct i2rs_dest *dest)
{
	struct selector *selector = selector_of(dest);
	struct member key = { .dest = dest }, *member;

	if (!selector)
		selector = selector_new(dest);
	if (!selector)
		return true;

	if (!members_find(&selector->members, &key)) {
		member = XCALLOC(MTYPE_SELECTED, sizeof(*member));
		member->dest = dest;
		members_add(&selector->members, member);
	}
	return i2rs_dest_kind(dest) != I2RS_MATCH_DEST_SOURCE ||
	       i2rs_exceptions_add(dest, selector->table_id);
}

static void leave(struct selector *selector, struct i2rs_dest *dest)
{
	struct member key = { .dest = dest }, *member = members_find(&selector->members, &key);

	if (!member)
		return;

	members_del(&selector->members, member);
	XFREE(MTYPE_SELECTED, member);
	if (i2rs_dest_kind(dest) == I2RS_MATCH_DEST_SOURCE)
		i2rs_exceptions_remove(dest);
	if (members_count(&selector->members))
		return;

	i2rs_objects_release(selector->rules);
	selector->rules = NULL;
	i2rs_object_release(selector->number);
	selector_free(selector);
	if (!i2rs_policy_applies(dest->table))
		i2rs_links_review();
}

/* Send the route, or with NULL withdraw it. Without a table, silence refuses it. */
static size_t policy_send(const struct i2rs_dest *dest, const struct i2rs_route *route,
			  uint32_t group_id)
{
	const struct selector *selector = selector_of(dest);
	struct i2rs_match match;

	if (!selector)
		return 0;

	i2rs_dest_match(dest, &match);
	match.kind = I2RS_MATCH_DEST;
	match.dest.family = selector->match.dest.family;
	if (route)
		return i2rs_zapi_route_add(dest->table, selector->table_id, &match, route,
					   group_id);
	return i2rs_zapi_route_delete(dest->table, selector->table_id, &match);
}

static size_t policy_add(const struct i2rs_route *route, uint32_t group_id)
{
	return policy_send(route->dest, route, group_id);
}

static size_t policy_remove(struct i2rs_dest *dest)
{
	return policy_send(dest, NULL, 0);
}

static bool policy_confirm(struct i2rs_dest *dest, enum i2rs_outcome *outcome)
{
	struct selector *selector = selector_of(dest);

	if (selector && !i2rs_reconcile_holds(dest))
		leave(selector, dest);
	else if (selector && i2rs_outcome_forwards(*outcome))
		*outcome = selector->outcome;
	return true;
}

const struct i2rs_driver i2rs_policy_driver = {
	.grouped = true,
	.prepare = policy_prepare,
	.add = policy_add,
	.remove = policy_remove,
	.confirm = policy_confirm,
};

void i2rs_policy_init(void)
{
	hook_register(i2rs_links_changed, links_changed);
	hook_register(i2rs_object_changed, object_changed);
}

void i2rs_policy_fini(void)
{
	struct selector *selector;

	while ((selector = selectors_first(&selectors)))
		selector_free(selector);
}
