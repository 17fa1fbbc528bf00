// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Following a table of phrases, in either direction.
 */
#include <zebra.h>

#include "vtysh/i2rs_phrase.h"

const struct lyd_node *i2rs_phrase_find(const struct lyd_node *node, const char *path)
{
	char steps[128], *rest = path ? steps : NULL;

	strlcpy(steps, path ? path : "", sizeof(steps));
	while (node && rest)
		node = i2rs_tree_child(node, strsep(&rest, "/"));
	return node;
}

static int family_of(const struct cmd_token *token)
{
	if (token->type == IPV4_TKN || token->type == IPV4_PREFIX_TKN)
		return AF_INET;
	return token->type == IPV6_TKN || token->type == IPV6_PREFIX_TKN ? AF_INET6 : AF_UNSPEC;
}

/* Consume all the words of a term, or none. */
static bool take_term(struct i2rs_words *words, const struct i2rs_term *term)
{
	char keywords[64], *rest = term->keywords[0] ? keywords : NULL;
	int start = words->at;
	bool fits = true;

	strlcpy(keywords, term->keywords, sizeof(keywords));
	while (fits && rest)
		fits = i2rs_words_take(words, strsep(&rest, " "));

	if (fits && !term->fixed) {
		fits = words->at < words->argc &&
		       (!term->family || term->family == family_of(words->argv[words->at]));
		words->at++;
	}
	if (!fits)
		words->at = start;
	return fits;
}

/* The term has just been taken. */
static bool store_term(struct i2rs_words *words, struct lyd_node *node,
		       const struct i2rs_term *term)
{
	char identity[96];

	if (term->fixed)
		return i2rs_words_set(words, node, term->path, term->fixed);
	if (!term->prefix) {
		words->at--;
		return i2rs_words_leaf(words, node, term->path);
	}

	snprintf(identity, sizeof(identity), I2RS_IDENTITY("%s%s%s"), term->prefix,
		 words->argv[words->at - 1]->text, term->suffix);
	return i2rs_words_set(words, node, term->path, identity);
}

bool i2rs_options_parse(struct i2rs_words *words, struct lyd_node *node,
			const struct i2rs_term *options)
{
	int start;

	if (!node)
		return false;

	do {
		start = words->at;
		for (const struct i2rs_term *term = options; term->path; term++)
			if (take_term(words, term) && !store_term(words, node, term))
				return false;
	} while (words->at != start);

	for (const struct i2rs_term *term = options; term->path; term++)
		if (term->fallback && !i2rs_phrase_find(node, term->path) &&
		    !i2rs_words_set(words, node, term->path, term->fallback))
			return false;
	return true;
}

static bool head_is_next(struct i2rs_words *words, const struct i2rs_phrase *phrase)
{
	int start = words->at;
	bool fits = true;

	for (const struct i2rs_term *term = phrase->head; term->path; term++)
		fits = fits && (take_term(words, term) || term->fallback);
	words->at = start;
	return fits;
}

bool i2rs_phrase_parse(struct i2rs_words *words, struct lyd_node *node,
		       const struct i2rs_phrase *phrase)
{
	while (phrase->head && !head_is_next(words, phrase))
		phrase++;
	if (!phrase->head)
		return node;

	if (phrase->container)
		node = i2rs_words_container(words, node, phrase->container);
	for (const struct i2rs_term *term = phrase->head; term->path; term++)
		if (take_term(words, term) && !store_term(words, node, term))
			return false;
	return !phrase->options || i2rs_options_parse(words, node, phrase->options);
}

/* The node that the term would print, or NULL. */
static const struct lyd_node *leaf_of(const struct lyd_node *node, const struct i2rs_term *term)
{
	const struct lyd_node *leaf = i2rs_phrase_find(node, term->path);
	const char *value = lyd_get_value(leaf);

	if (value && term->fixed && strcmp(value, term->fixed) != 0)
		return NULL;
	return value && term->fallback && !strcmp(value, term->fallback) ? NULL : leaf;
}

static void print_value(char **text, const struct lyd_node *leaf, const struct i2rs_term *term)
{
	const char *value = lyd_get_value(leaf);

	if (term->prefix) {
		value = i2rs_tree_identity(leaf) + strlen(term->prefix);
		i2rs_print_word(text, "%.*s", (int)(strlen(value) - strlen(term->suffix)), value);
	} else if (term->family) {
		/* Only a gateway may have a zone, and it is printed as its interface. */
		i2rs_print_word(text, "%.*s", (int)strcspn(value, "%"), value);
	} else {
		i2rs_print_name(text, value);
	}
}

void i2rs_options_print(char **text, const struct lyd_node *node, const struct i2rs_term *options)
{
	for (const struct i2rs_term *term = options; term->path; term++) {
		const struct lyd_node *leaf = leaf_of(node, term);

		if (!leaf)
			continue;
		i2rs_print_word(text, "%s", term->keywords);
		if (!term->fixed)
			print_value(text, leaf, term);
	}
}

void i2rs_phrase_print(char **text, const struct lyd_node *node, const struct i2rs_phrase *phrase)
{
	for (; phrase->head; phrase++) {
		const struct lyd_node *container = i2rs_phrase_find(node, phrase->container);
		bool fits = container;

		for (const struct i2rs_term *term = phrase->head; term->path; term++)
			fits = fits && (term->fallback || leaf_of(container, term));
		if (!fits)
			continue;

		i2rs_options_print(text, container, phrase->head);
		if (phrase->options)
			i2rs_options_print(text, container, phrase->options);
		return;
	}
}
