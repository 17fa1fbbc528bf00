// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Helpers for libyang data trees. All of them may run on any pthread.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "i2rsd/northbound/tree.h"

#define NUMBER_STRLEN sizeof("18446744073709551615")

const struct lyd_node *i2rs_tree_child(const struct lyd_node *parent, const char *name)
{
	const struct lyd_node *child;

	LY_LIST_FOR (lyd_child(parent), child)
		if (i2rs_tree_is(child, name))
			return child;
	return NULL;
}

const struct lyd_node *i2rs_tree_counterpart(const struct lyd_node *parent,
					     const struct lyd_node *entry)
{
	struct lyd_node *found = NULL;

	lyd_find_sibling_first(lyd_child(parent), entry, &found);
	return found;
}

const char *i2rs_tree_text(const struct lyd_node *parent, const char *name)
{
	return lyd_get_value(i2rs_tree_child(parent, name));
}

uint64_t i2rs_tree_number(const struct lyd_node *leaf)
{
	const struct lyd_value *value;

	if (!leaf)
		return 0;

	value = &((const struct lyd_node_term *)leaf)->value;
	if (value->realtype->basetype == LY_TYPE_BOOL)
		return !!value->boolean;
	if (value->realtype->basetype == LY_TYPE_UINT8)
		return value->uint8;
	if (value->realtype->basetype == LY_TYPE_UINT16)
		return value->uint16;
	return value->realtype->basetype == LY_TYPE_UINT32 ? value->uint32 : value->uint64;
}

const char *i2rs_tree_identity(const struct lyd_node *leaf)
{
	return ((const struct lyd_node_term *)leaf)->value.ident->name;
}

/* Take the module off the front of *name. NULL, for the parent's, if there is none. */
static const struct lys_module *module_of(const char **name)
{
	const char *colon = strchr(*name, ':');
	char module[64];

	if (!colon)
		return NULL;

	strlcpy(module, *name, MIN(sizeof(module), (size_t)(colon - *name + 1)));
	*name = colon + 1;
	return ly_ctx_get_module_implemented(ly_native_ctx, module);
}

struct lyd_node *i2rs_tree_new(const char *name)
{
	const struct lys_module *module = module_of(&name);
	struct lyd_node *node = NULL;

	lyd_new_inner(NULL, module, name, false, &node);
	return node;
}

struct lyd_node *i2rs_tree_add(struct lyd_node *parent, const char *name)
{
	const struct lys_module *module = module_of(&name);
	struct lyd_node *node = NULL;

	if (parent)
		lyd_new_inner(parent, module, name, true, &node);
	return node;
}

struct lyd_node *i2rs_tree_add_entry(struct lyd_node *parent, const char *name, const char *key)
{
	const struct lys_module *module = module_of(&name);
	struct lyd_node *node = NULL;

	if (parent)
		lyd_new_list(parent, module, name, LYD_NEW_VAL_OUTPUT, &node, key);
	return node;
}

struct lyd_node *i2rs_tree_add_numbered(struct lyd_node *parent, const char *name, uint64_t key)
{
	char text[NUMBER_STRLEN];

	snprintf(text, sizeof(text), "%" PRIu64, key);
	return i2rs_tree_add_entry(parent, name, text);
}

void i2rs_tree_set(struct lyd_node *parent, const char *name, const char *value)
{
	const struct lys_module *module = module_of(&name);

	if (parent)
		lyd_new_term(parent, module, name, value, LYD_NEW_VAL_OUTPUT, NULL);
}

void i2rs_tree_setf(struct lyd_node *parent, const char *name, const char *format, ...)
{
	char text[256];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	i2rs_tree_set(parent, name, text);
}

void i2rs_tree_set_number(struct lyd_node *parent, const char *name, uint64_t value)
{
	i2rs_tree_setf(parent, name, "%" PRIu64, value);
}

void i2rs_tree_set_bool(struct lyd_node *parent, const char *name, bool value)
{
	i2rs_tree_set(parent, name, value ? "true" : "false");
}

void i2rs_tree_set_identity(struct lyd_node *parent, const char *name, const char *identity)
{
	i2rs_tree_setf(parent, name, I2RS_IETF ":%s", identity);
}
