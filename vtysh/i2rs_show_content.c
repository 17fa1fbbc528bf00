// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A nexthop as it was written. Both forms are made from its YANG encoding, so a
 * kind or a field that the codec knows is shown without more code here.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec.h"
#include "i2rsd/rib/resolve.h"
#include "vtysh/i2rs_show.h"
#include "vtysh/i2rs_words.h"

/* All but the id. Free it with lyd_free_all(). */
static struct lyd_node *encode(const struct i2rs_nexthop *nexthop)
{
	struct lyd_node *root = i2rs_tree_new(I2RS_IETF ":nexthop-resolution-status-change");
	struct lyd_node *node = i2rs_tree_add(root, "nexthop");
	struct i2rs_nexthop_spec spec;

	i2rs_nexthop_describe(nexthop, &spec);
	spec.has_id = false;
	i2rs_encode_nexthop(node, &spec);
	return node;
}

void i2rs_content_words(char **text, const struct i2rs_nexthop *nexthop)
{
	struct lyd_node *node = encode(nexthop);

	i2rs_print_content(text, node);
	lyd_free_all(node);
}

static void camel_case(char *key, size_t size, const char *name)
{
	size_t length = 0;

	for (const char *at = name; *at && length < size - 1; at++)
		if (*at != '-')
			key[length++] = (char)(at > name && at[-1] == '-' ? toupper(*at) : *at);
	key[length] = '\0';
}

static struct json_object *leaf_json(const struct lyd_node *leaf)
{
	LY_DATA_TYPE type = ((const struct lyd_node_term *)leaf)->value.realtype->basetype;

	if (type == LY_TYPE_BOOL)
		return json_object_new_boolean(!!i2rs_tree_number(leaf));
	if (type >= LY_TYPE_UINT8 && type <= LY_TYPE_UINT64)
		return json_object_new_uint64(i2rs_tree_number(leaf));
	return json_object_new_string(type == LY_TYPE_IDENT ? i2rs_tree_identity(leaf)
							    : lyd_get_value(leaf));
}

/* The containers that only say what kind of nexthop it is are left out. */
static struct json_object *add_children(struct json_object *json, const struct lyd_node *parent)
{
	const struct lyd_node *node;
	struct json_object *array;
	char key[64];

	LY_LIST_FOR (lyd_child(parent), node) {
		camel_case(key, sizeof(key), LYD_NAME(node));

		if (node->schema->nodetype == LYS_LIST) {
			if (!json_object_object_get_ex(json, key, &array)) {
				array = json_object_new_array();
				json_object_object_add(json, key, array);
			}
			json_object_array_add(array, add_children(json_object_new_object(), node));
		} else if (node->schema->nodetype != LYS_CONTAINER) {
			json_object_object_add(json, key, leaf_json(node));
		} else if (node->schema->flags & LYS_PRESENCE) {
			json_object_object_add(json, key,
					       add_children(json_object_new_object(), node));
		} else {
			add_children(json, node);
		}
	}
	return json;
}

struct json_object *i2rs_content_json(const struct i2rs_nexthop *nexthop)
{
	struct json_object *json = json_object_new_object();
	struct lyd_node *node = encode(nexthop);

	if (nexthop->has_id)
		json_object_int_add(json, "id", nexthop->id);
	json_object_string_add(json, "kind", i2rs_kind_name(nexthop->content.kind));
	json_object_object_add(json, "content", add_children(json_object_new_object(), node));
	json_object_boolean_add(json, "resolved", i2rs_nexthop_resolved(nexthop));
	if (!i2rs_nexthop_resolved(nexthop))
		json_object_string_add(json, "unresolvedReason", i2rs_state_name(nexthop->state));

	lyd_free_all(node);
	return json;
}
