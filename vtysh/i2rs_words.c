// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Single words: escaping names, and making a word a YANG node.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "vtysh/i2rs_words.h"

#define EMPTY_NAME "\"\""
/* What vtysh, the vty or frr-reload.py would act on, and our own two. */
#define RESERVED "!#?|\\'%\""

void i2rs_print_word(char **text, const char *format, ...)
{
	va_list args;
	char *word;

	va_start(args, format);
	word = vasprintfrr(MTYPE_TMP, format, args);
	va_end(args);

	if (*text && **text && *word)
		darr_in_strcat(*text, " ");
	darr_in_strcat(*text, word);
	XFREE(MTYPE_TMP, word);
}

void i2rs_print_name(char **text, const char *name)
{
	char *word = XMALLOC(MTYPE_TMP, 3 * strlen(name) + 1), *end = word;

	for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
		if (*at > ' ' && *at <= '~' && !strchr(RESERVED, *at))
			*end++ = (char)*at;
		else
			end += snprintf(end, sizeof("%HH"), "%%%02X", *at);
	}
	*end = '\0';

	i2rs_print_word(text, "%s", *word ? word : EMPTY_NAME);
	XFREE(MTYPE_TMP, word);
}

bool i2rs_parse_name(const char *word, char **name, struct i2rs_error *error)
{
	darr_free(*name);
	*darr_append(*name) = '\0';
	if (!strcmp(word, EMPTY_NAME))
		return true;

	for (const char *at = word; *at; at++) {
		char byte[3] = { *at };

		if (*at == '%') {
			strlcpy(byte, at + 1, sizeof(byte));
			if (strspn(byte, "0123456789abcdefABCDEF") != 2 || !strcmp(byte, "00"))
				return i2rs_fail(
					error, I2RS_MALFORMED,
					"in %s, %% must begin a byte from %%01 to %%FF; write %%25 for %% itself",
					word);
			byte[0] = (char)strtoul(byte, NULL, 16);
			byte[1] = '\0';
			at += 2;
		}
		darr_in_strcat(*name, byte);
	}
	return true;
}

bool i2rs_words_take(struct i2rs_words *words, const char *keyword)
{
	if (words->at == words->argc || words->argv[words->at]->type != WORD_TKN ||
	    strcmp(words->argv[words->at]->text, keyword) != 0)
		return false;
	words->at++;
	return true;
}

static struct lyd_node *add_opaque(struct lyd_node *parent, const struct lysc_node *schema,
				   const char *value)
{
	struct lyd_node *node = NULL;

	if (!lyd_new_opaq(parent, NULL, schema->name, value, NULL, schema->module->name, &node))
		((struct lyd_node_opaq *)node)->hints = LYD_HINT_DATA;
	return node;
}

/* In the words that a gRPC client would get, whose bad values arrive as opaque nodes. */
static void explain(struct i2rs_error *error, struct lyd_node *parent,
		    const struct lysc_node *schema, const char *value)
{
	bool is_entry = schema->nodetype == LYS_LIST;
	struct lyd_node *node = add_opaque(parent, schema, is_entry ? "" : value);

	i2rs_tree_refuse_value(is_entry ? add_opaque(node, lysc_node_child(schema), value) : node,
			       error);
	lyd_free_tree(node);
}

/* libyang's complaint is for the user, not for the log. */
static struct lyd_node *create(struct i2rs_words *words, struct lyd_node *parent,
			       const struct lysc_node *schema, const char *value)
{
	uint32_t quiet = LY_LOSTORE_LAST, *before = ly_temp_log_options(&quiet);
	struct lyd_node *node = NULL;
	LY_ERR result;

	if (schema->nodetype == LYS_CONTAINER)
		result = lyd_new_inner(parent, schema->module, schema->name, false, &node);
	else if (schema->nodetype == LYS_LIST)
		result = lyd_new_list(parent, schema->module, schema->name, 0, &node, value);
	else
		result = lyd_new_term(parent, schema->module, schema->name, value, 0, &node);

	if (result != LY_SUCCESS) {
		explain(&words->error, parent, schema, value);
		node = NULL;
	}
	ly_temp_log_options(before);
	return node;
}

static struct lyd_node *make_child(struct i2rs_words *words, struct lyd_node *parent,
				   const char *name, const char *value)
{
	const struct lysc_node *schema = NULL;
	struct lyd_node *node = NULL;

	while ((schema = lys_getnext(schema, parent->schema, NULL, 0)))
		if (!strcmp(schema->name, name))
			break;
	if (!schema) {
		i2rs_error_set(&words->error, I2RS_UNSUPPORTED, "%s is not supported", name);
		return NULL;
	}

	if (schema->nodetype == LYS_CONTAINER)
		node = (struct lyd_node *)i2rs_tree_child(parent, name);
	return node ? node : create(words, parent, schema, value);
}

static struct lyd_node *make_path(struct i2rs_words *words, struct lyd_node *node, const char *path,
				  const char *value)
{
	char steps[128], *rest = steps;

	strlcpy(steps, path, sizeof(steps));
	while (node && rest)
		node = make_child(words, node, strsep(&rest, "/"), value);
	return node;
}

struct lyd_node *i2rs_words_container(struct i2rs_words *words, struct lyd_node *parent,
				      const char *path)
{
	return make_path(words, parent, path, NULL);
}

struct lyd_node *i2rs_words_entry(struct i2rs_words *words, struct lyd_node *parent,
				  const char *path, const char *key)
{
	struct lyd_node *entry = make_path(words, parent, path, key), *other;

	if (!entry)
		return NULL;

	LY_LIST_FOR (lyd_first_sibling(entry), other) {
		if (other == entry || lyd_compare_single(other, entry, 0) != LY_SUCCESS)
			continue;
		i2rs_error_set(&words->error, I2RS_MALFORMED, "%s %s is given twice",
			       LYD_NAME(lyd_child(entry)), key);
		return NULL;
	}
	return entry;
}

bool i2rs_words_set(struct i2rs_words *words, struct lyd_node *parent, const char *path,
		    const char *value)
{
	return make_path(words, parent, path, value);
}

bool i2rs_words_leaf(struct i2rs_words *words, struct lyd_node *parent, const char *path)
{
	char *value = NULL;
	bool ok = i2rs_parse_name(words->argv[words->at++]->arg, &value, &words->error) &&
		  i2rs_words_set(words, parent, path, value);

	darr_free(value);
	return ok;
}
