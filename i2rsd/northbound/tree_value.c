// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a value does not fit its type. libyang says which rule is broken, and for an
 * address quotes a whole regular expression. These say what would have been right.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "i2rsd/northbound/tree.h"

/* clang-format off */
static const struct {
	const char *typedef_name;
	const char *words;
} typedefs[] = {
	{ "ipv4-prefix", "an IPv4 prefix such as 192.0.2.0/24" },
	{ "ipv6-prefix", "an IPv6 prefix such as 2001:db8::/32" },
	{ "ipv4-address", "an IPv4 address such as 192.0.2.1" },
	{ "ipv6-address", "an IPv6 address such as 2001:db8::1" },
	{ "mac-address", "a MAC address such as 02:00:00:00:00:01" },
};
/* clang-format on */

/* These two return a darr string. */
static char *describe_identities(const struct lysc_type *type)
{
	struct lysc_ident **derived =
		((const struct lysc_type_identityref *)type)->bases[0]->derived;
	char *words = darr_strdup("one of ");
	LY_ARRAY_COUNT_TYPE i;

	LY_ARRAY_FOR (derived, i) {
		darr_in_strcat(words, i ? ", " : "");
		darr_in_strcat(words, derived[i]->name);
	}
	return words;
}

static char *describe_range(const struct lysc_range *range)
{
	char *words = darr_strdup("a number in "), part[64];
	LY_ARRAY_COUNT_TYPE i;

	LY_ARRAY_FOR (range->parts, i) {
		snprintf(part, sizeof(part), "%s%" PRIu64 "..%" PRIu64, i ? " or " : "",
			 range->parts[i].min_u64, range->parts[i].max_u64);
		darr_in_strcat(words, part);
	}
	return words;
}

static bool is_unsigned(const struct lysc_type *type)
{
	return type->basetype >= LY_TYPE_UINT8 && type->basetype <= LY_TYPE_UINT64;
}

/* A darr string, or NULL if libyang's words will do. */
static char *describe(const struct lysc_type *type)
{
	if (type->basetype == LY_TYPE_IDENT)
		return describe_identities(type);
	if (is_unsigned(type) && ((const struct lysc_type_num *)type)->range)
		return describe_range(((const struct lysc_type_num *)type)->range);

	for (size_t i = 0; type->name && i < array_size(typedefs); i++)
		if (!strcmp(type->name, typedefs[i].typedef_name))
			return darr_strdup(typedefs[i].words);
	return NULL;
}

/* Both return true if they have filled in the error. */
static bool explain_quoting(const struct lyd_node_opaq *node, const struct lysc_node_leaf *leaf,
			    struct i2rs_error *error)
{
	LY_DATA_TYPE base = leaf->type->basetype;

	/* The value itself may be right. RFC 7951 has the rule. */
	if (node->format != LY_VALUE_JSON || (!is_unsigned(leaf->type) && base != LY_TYPE_BOOL) ||
	    lyd_value_validate(NULL, &leaf->node, node->value, strlen(node->value), NULL, NULL,
			       NULL))
		return false;

	if (base == LY_TYPE_UINT64)
		i2rs_error_set(error, I2RS_MALFORMED,
			       "JSON takes a 64-bit number as a string: write \"%s\"", node->value);
	else
		i2rs_error_set(error, I2RS_MALFORMED,
			       "JSON takes this value without quotation marks: write %s",
			       node->value);
	return true;
}

static bool explain_type(const struct lyd_node_opaq *node, const struct lysc_node_leaf *leaf,
			 struct i2rs_error *error)
{
	char *words;

	/* In XML an identity's name may be right, and its namespace wrong. */
	if (leaf->type->basetype == LY_TYPE_IDENT && node->format != LY_VALUE_JSON)
		return false;

	words = describe(leaf->type);
	if (!words)
		return false;

	i2rs_error_set(error, I2RS_MALFORMED, "\"%s\" is not %s", node->value, words);
	darr_free(words);
	return true;
}

static void quote_libyang(const struct lyd_node *node, struct i2rs_error *error)
{
	const struct ly_err_item *cause;

	ly_err_clean(ly_native_ctx, NULL);
	lyd_parse_opaq_error(node);
	cause = ly_err_last(ly_native_ctx);
	i2rs_error_set(error, I2RS_MALFORMED, "%s",
		       cause ? cause->msg : "the value does not fit its type");
}

/* A list entry is opaque, with all that is in it, when its key is bad. */
static const struct lyd_node *find_culprit(const struct lyd_node *node)
{
	const struct lysc_node *schema = lyd_node_schema(node), *key = lysc_node_child(schema);
	const struct lyd_node *child = lysc_is_key(key) ? i2rs_tree_child(node, key->name) : NULL;

	return child && !child->schema && !lysc_is_key(key->next) ? child : node;
}

bool i2rs_tree_refuse_value(const struct lyd_node *node, struct i2rs_error *error)
{
	uint32_t quiet = LY_LOSTORE_LAST, *before = ly_temp_log_options(&quiet);
	const struct lyd_node *culprit = find_culprit(node);
	const struct lysc_node *schema = lyd_node_schema(culprit);
	const struct lyd_node_opaq *opaque = (const struct lyd_node_opaq *)culprit;
	const struct lysc_node_leaf *leaf = (const struct lysc_node_leaf *)schema;

	if (!schema || schema->nodetype != LYS_LEAF ||
	    (!explain_quoting(opaque, leaf, error) && !explain_type(opaque, leaf, error)))
		quote_libyang(node, error);
	i2rs_error_prefix(error, "bad %s", LYD_NAME(culprit));

	ly_err_clean(ly_native_ctx, NULL);
	ly_temp_log_options(before);
	return false;
}
