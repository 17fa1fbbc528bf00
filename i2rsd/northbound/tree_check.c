// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checking parsed input against its schema. It may run on any pthread.
 */
#include <zebra.h>

#include "i2rsd/northbound/tree.h"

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

/* Some choices have a case for just that pair, as with an interface and an address. */
static bool refuse_pair(const struct lysc_node *choice, const struct lyd_node *a,
			const struct lyd_node *b, struct i2rs_error *error)
{
	const struct lysc_node *branch, *joint = NULL;

	LY_LIST_FOR (lysc_node_child(choice), branch) {
		const struct lysc_node *inner = lysc_node_child(branch);

		if (inner && inner->nodetype == LYS_CONTAINER &&
		    lys_find_child(inner, inner->module, LYD_NAME(a), 0, 0, 0) &&
		    lys_find_child(inner, inner->module, LYD_NAME(b), 0, 0, 0))
			joint = inner;
	}
	return i2rs_fail(error, I2RS_MALFORMED, "%s has both %s and %s; give one%s%s",
			 LYD_NAME(lyd_parent(a)), LYD_NAME(a), LYD_NAME(b),
			 joint ? ", or put both in " : "", joint ? joint->name : "");
}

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
			return refuse_pair(choice, first, child, error);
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
		return i2rs_tree_refuse_value(node, error);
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
