// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tables that tie words to YANG leaves. Parsing and printing follow the same
 * table, so they cannot disagree.
 */
#ifndef _I2RS_PHRASE_H_
#define _I2RS_PHRASE_H_

#include "vtysh/i2rs_words.h"

/* Keywords, and the leaf that they or the word after them give. */
struct i2rs_term {
	/* Separated by spaces. May be empty. */
	const char *keywords;
	const char *path;
	/* The leaf's value if no word gives it; "" for a presence container. */
	const char *fixed;
	/* The value of an option that is left out, which is then not printed either. */
	const char *fallback;
	/* The word must be an address or a prefix of this family. */
	int family;
	/* For an identity, what its name has before and after the word. */
	const char *prefix, *suffix;
};

#define I2RS_TERMS(...) ((const struct i2rs_term[]){ __VA_ARGS__, {} })
#define I2RS_IDENTITY(name) I2RS_IETF ":" name

/* One way to say something. Paths start at the container, or without one at the given node. */
struct i2rs_phrase {
	const char *container;
	/* In this order. One whose fallback is "" may be left out, and then has no leaf. */
	const struct i2rs_term *head;
	/* In any order. May be NULL. */
	const struct i2rs_term *options;
};

/* The node at a path, or NULL. */
extern const struct lyd_node *i2rs_phrase_find(const struct lyd_node *node, const char *path);

/* These take the first phrase that fits, if any. The table ends with an empty one. */
extern bool i2rs_phrase_parse(struct i2rs_words *words, struct lyd_node *node,
			      const struct i2rs_phrase *phrases);
extern void i2rs_phrase_print(char **text, const struct lyd_node *node,
			      const struct i2rs_phrase *phrases);

extern bool i2rs_options_parse(struct i2rs_words *words, struct lyd_node *node,
			       const struct i2rs_term *options);
extern void i2rs_options_print(char **text, const struct lyd_node *node,
			       const struct i2rs_term *options);

/* i2rs_words_list.c: the nexthops whose content is a list. Both do nothing for the others. */
extern bool i2rs_words_list(struct i2rs_words *words, struct lyd_node *node);
extern void i2rs_print_list(char **text, const struct lyd_node *node);

#endif /* _I2RS_PHRASE_H_ */
