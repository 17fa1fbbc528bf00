// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checking parsed input against its schema. It may run on any pthread.
 */
#include <zebra.h>

#include "i2rsd/northbound/tree.h"

static bool refuse_opaque(const struct lyd_node *node, struct i2rs_error *error)
{
	uint32_t quiet = LY_LOSTORE_LAST, *before = ly_temp_log_options(&quiet);
	const struct ly_err_item *cause;

	ly_err_clean(ly_native_ctx, NULL);
	lyd_parse_opaq_error(node);
	cause = ly_err_last(ly_native_ctx);
	i2rs_error_set(error, I2RS_MALFORMED, "bad %s: %s", LYD_NAME(node),
		       cause ? cause->msg : "the value does not fit its type");
	ly_err_clean(ly_native_ctx, NULL);
	ly_temp_log_options(before);
	return false;
}

/* The child of ancestor, in the schema, at or below which the node is. */
static const struct lysc_node *branch_of(const struct lyd_node *node,
					 const struct lysc_node *ancestor)
{
	const struct lysc_node *schema = node->schema;

	while (schema->parent != ancestor && (schema->parent->nodetype & (LYS_CASE | LYS_CHOICE)))
		schema = schema->parent;
	return schema->parent == ancestor ? schema : NULL;
}

static bool has_child(const struct lyd_node *node, const struct lysc_node *schema)
{
	const struct lyd_node *child;

	LY_LIST_FOR (lyd_child(node), child)
		if (child->schema == schema)
			return true;
	return false;
}

static bool check_schema(const struct lyd_node *node, const struct lysc_node *first,
			 struct i2rs_error *error);

static bool check_choice(const struct lyd_node *node, const struct lysc_node *choice,
			 struct i2rs_error *error)
{
	const struct lysc_node *chosen = NULL, *branch;
	const struct lyd_node *child, *first = NULL;

	LY_LIST_FOR (lyd_child(node), child) {
		branch = branch_of(child, choice);
		if (!branch || branch == chosen)
			continue;
		if (first)
			return i2rs_fail(error, I2RS_MALFORMED, "%s has both %s and %s; give one",
					 LYD_NAME(node), LYD_NAME(first), LYD_NAME(child));
		chosen = branch;
		first = child;
	}
	return !chosen || check_schema(node, lysc_node_child(chosen), error);
}

static bool check_schema(const struct lyd_node *node, const struct lysc_node *first,
			 struct i2rs_error *error)
{
	for (const struct lysc_node *schema = first; schema; schema = schema->next) {
		if (schema->nodetype == LYS_CHOICE && !check_choice(node, schema, error))
			return false;
		if (schema->nodetype != LYS_CHOICE && (schema->flags & LYS_MAND_TRUE) &&
		    !has_child(node, schema))
			return i2rs_fail(error, I2RS_MALFORMED, "%s lacks the mandatory %s",
					 LYD_NAME(node), schema->name);
	}
	return true;
}

bool i2rs_tree_check(const struct lyd_node *node, struct i2rs_error *error)
{
	const struct lyd_node *child;

	if (!node->schema)
		return refuse_opaque(node, error);
	if (node->schema->nodetype & LYD_NODE_TERM)
		return true;

	LY_LIST_FOR (lyd_child(node), child) {
		const struct lysc_node *schema = child->schema;
		bool many = schema && (schema->nodetype & (LYS_LIST | LYS_LEAFLIST));

		if (many && schema->nodetype == LYS_LIST && i2rs_tree_is(child, "route-list"))
			continue;
		if (!i2rs_tree_check(child, error))
			return false;
		if (!many && child->next && child->next->schema == schema)
			return i2rs_fail(error, I2RS_MALFORMED, "%s is given twice",
					 LYD_NAME(child));
	}

	if (node->schema->nodetype & (LYS_RPC | LYS_ACTION))
		return check_schema(node, lysc_node_child(lysc_node_child(node->schema)), error);
	return check_schema(node, lysc_node_child(node->schema), error);
}
