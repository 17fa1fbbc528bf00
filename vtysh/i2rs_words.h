// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Translation between the words of i2rs_grammar.h and YANG data.
 *
 * A parser consumes words that FRR has matched against the grammar, and adds
 * children to a node that has none of them yet, in RPC input or in configuration.
 * When it fails it leaves the cause in words->error, and the node half filled.
 *
 * A printer appends words, with a space between any two, to a darr string that
 * may start as NULL and is freed with darr_free(). Parsing them gives the same data.
 *
 * In a name, %HH stands for the byte with that hexadecimal value, and "" is the
 * empty name.
 */
#ifndef _I2RS_WORDS_H_
#define _I2RS_WORDS_H_

#include "lib/command.h"
#include "lib/darr.h"

#include "i2rsd/northbound/tree.h"
#include "vtysh/i2rs_grammar.h"

struct i2rs_words {
	struct cmd_token **argv;
	int argc;
	/* The next word. */
	int at;
	struct i2rs_error error;
};

/* i2rs_words.c */

/* Consume the next word if it is this keyword, however it was abbreviated. */
extern bool i2rs_words_take(struct i2rs_words *words, const char *keyword);
/* Consume the next word and make it the leaf at a path such as "a/b", which needs no modules. */
extern bool i2rs_words_leaf(struct i2rs_words *words, struct lyd_node *parent, const char *path);
/* The same for a value that is not among the words. */
extern bool i2rs_words_set(struct i2rs_words *words, struct lyd_node *parent, const char *path,
			   const char *value);
/* Find or make the container at a path. NULL on failure, which all parsers pass on. */
extern struct lyd_node *i2rs_words_container(struct i2rs_words *words, struct lyd_node *parent,
					     const char *path);
/* Add an entry to the list at a path. NULL on failure, as when the key is there already. */
extern struct lyd_node *i2rs_words_entry(struct i2rs_words *words, struct lyd_node *parent,
					 const char *path, const char *key);

/* Set the darr string *name to what a word stands for. */
extern bool i2rs_parse_name(const char *word, char **name, struct i2rs_error *error);
extern void i2rs_print_name(char **text, const char *name);
extern void i2rs_print_word(char **text, const char *format, ...) PRINTFRR(2, 3);

/* i2rs_words_route.c */

/* I2RS_RIB_CMD. The node is rib-add's input or a rib-list entry. */
extern bool i2rs_words_rib(struct i2rs_words *words, struct lyd_node *node);
extern void i2rs_print_rib(char **text, const struct lyd_node *node);
/* I2RS_MATCH_CMD, which may be absent. The node is a match container. */
extern bool i2rs_words_match(struct i2rs_words *words, struct lyd_node *node);
/* I2RS_ATTRS_CMD and I2RS_VENDOR_ATTRS_CMD. The node is the container of the leaves. */
extern bool i2rs_words_attrs(struct i2rs_words *words, struct lyd_node *node);
extern bool i2rs_words_vendor_attrs(struct i2rs_words *words, struct lyd_node *node);
/* I2RS_ROUTE_CMD. The node is a route-list entry. */
extern bool i2rs_words_route(struct i2rs_words *words, struct lyd_node *entry);
extern void i2rs_print_route(char **text, const struct lyd_node *entry);

/* i2rs_words_nexthop.c. The node is any that uses the nexthop grouping. */

/* I2RS_CONTENT_CMD and then I2RS_SHARING_CMD. Either may be absent. */
extern bool i2rs_words_content(struct i2rs_words *words, struct lyd_node *node);
extern void i2rs_print_content(char **text, const struct lyd_node *node);
/* I2RS_NEXTHOP_CMD: the same after "nexthop ID", which may be absent too. */
extern bool i2rs_words_nexthop(struct i2rs_words *words, struct lyd_node *node);
extern void i2rs_print_nexthop(char **text, const struct lyd_node *node);

#endif /* _I2RS_WORDS_H_ */
