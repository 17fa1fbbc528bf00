// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding the definitions of nexthops in a configured RIB.
 */
#include <zebra.h>

#include "i2rsd/northbound/config_nexthop.h"

static int compare_ids(const void *a, const void *b)
{
	return numcmp(((const struct i2rs_definition *)a)->spec.id,
		      ((const struct i2rs_definition *)b)->spec.id);
}

/* While they are collected, the mark is the precedence among those of one id. */
static int compare_precedence(const void *a, const void *b)
{
	int order = compare_ids(a, b);

	return order ? order
		     : numcmp(((const struct i2rs_definition *)a)->mark,
			      ((const struct i2rs_definition *)b)->mark);
}

static bool fail_at(const struct lyd_node *entry, struct i2rs_error *error)
{
	i2rs_error_prefix(error, "%s %s", i2rs_tree_is(entry, "nexthop") ? "nexthop" : "route",
			  lyd_get_value(lyd_child(entry)));
	return false;
}

static bool collect_entry(const struct lyd_node *entry, struct i2rs_definition **all,
			  struct i2rs_error *error)
{
	bool listed = i2rs_tree_is(entry, "nexthop");
	const struct lyd_node *node = listed ? entry : i2rs_tree_child(entry, "nexthop");
	struct i2rs_definition *definition;

	if (!i2rs_tree_child(node, "nexthop-id"))
		return true;

	definition = darr_appendz(*all);
	definition->entry = entry;
	definition->mark = listed ? 0 : (int)darr_len(*all);
	if (!i2rs_decode_nexthop(node, &definition->spec, error))
		return fail_at(entry, error);
	if (!listed && definition->spec.content.kind == I2RS_KIND_NONE)
		darr_pop(*all);
	return true;
}

/* Keep the first of each id. The others must say the same. */
static bool drop_repeats(struct i2rs_definition **all, struct i2rs_error *error)
{
	struct i2rs_definition *definition, *kept = NULL, *last = NULL;
	const struct lyd_node *different = NULL;

	darr_foreach_p (*all, definition) {
		if (!last || last->spec.id != definition->spec.id) {
			definition->mark = 0;
			last = darr_append(kept);
			memcpy(last, definition, sizeof(*definition));
			continue;
		}
		if (i2rs_content_cmp(&last->spec.content, &definition->spec.content)) {
			different = definition->entry;
			i2rs_error_set(error, I2RS_MALFORMED,
				       "nexthop %u is defined elsewhere with other content",
				       definition->spec.id);
		}
		i2rs_content_clear(&definition->spec.content);
	}

	darr_free(*all);
	*all = kept;
	return !different || fail_at(different, error);
}

bool i2rs_definitions_collect(const struct lyd_node *rib, struct i2rs_definition **all,
			      struct i2rs_error *error)
{
	const struct lyd_node *entry;

	*all = NULL;
	LY_LIST_FOR (lyd_child(rib), entry)
		if ((i2rs_tree_is(entry, "route-list") || i2rs_tree_is(entry, "nexthop")) &&
		    !collect_entry(entry, all, error))
			return false;

	if (*all)
		qsort(*all, darr_len(*all), sizeof(**all), compare_precedence);
	return drop_repeats(all, error);
}

struct i2rs_definition *i2rs_definitions_find(struct i2rs_definition *all, uint32_t id)
{
	struct i2rs_definition key;

	key.spec.id = id;
	return all ? bsearch(&key, all, darr_len(all), sizeof(*all), compare_ids) : NULL;
}

void i2rs_definitions_free(struct i2rs_definition **all)
{
	struct i2rs_definition *definition;

	darr_foreach_p (*all, definition)
		i2rs_content_clear(&definition->spec.content);
	darr_free(*all);
}
