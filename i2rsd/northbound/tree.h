// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading, checking and building libyang data trees.
 *
 * FRR's helpers find a node by XPath, which costs too much for each field of a
 * million routes, and abort on what is missing. These go by name among children.
 */
#ifndef _I2RS_TREE_H_
#define _I2RS_TREE_H_

#include "lib/yang.h"

#include "i2rsd/rib/error.h"

#define I2RS_IETF "ietf-i2rs-rib"
#define I2RS_FRR "frr-i2rs"
#define I2RS_ROUTING "ietf-routing"
#define I2RS_ROUTING_V4 "ietf-ipv4-unicast-routing"
#define I2RS_ROUTING_V6 "ietf-ipv6-unicast-routing"
#define I2RS_RIB_EXT "ietf-rib-extension"

/* The first child with this name, in any module. parent may be NULL. */
extern const struct lyd_node *i2rs_tree_child(const struct lyd_node *parent, const char *name);
/* The entry of parent, which may be NULL, with the keys of one from another tree. */
extern const struct lyd_node *i2rs_tree_counterpart(const struct lyd_node *parent,
						    const struct lyd_node *entry);
/* The value of a child leaf, or NULL. */
extern const char *i2rs_tree_text(const struct lyd_node *parent, const char *name);
/* The value of a leaf of any unsigned or boolean type; 0 for NULL. */
extern uint64_t i2rs_tree_number(const struct lyd_node *leaf);
/* The name, without its module, of the identity that a leaf holds. */
extern const char *i2rs_tree_identity(const struct lyd_node *leaf);

static inline bool i2rs_tree_is(const struct lyd_node *node, const char *name)
{
	return !strcmp(LYD_NAME(node), name);
}

/*
 * Do for parsed input what validation would: refuse bad values, repeated nodes,
 * two cases of one choice, and missing mandatory nodes. Entries of "route-list"
 * below the node are left out, so that each can be checked, and fail, alone.
 * The decoders rely on this having passed.
 */
extern bool i2rs_tree_check(const struct lyd_node *node, struct i2rs_error *error);
/* For a node that the parser has left opaque: say what it should have been. Returns false. */
extern bool i2rs_tree_refuse_value(const struct lyd_node *node, struct i2rs_error *error);

/*
 * The builders take "name" for a node in the parent's module, or "module:name".
 * They do nothing, and return NULL, when parent is NULL.
 */
extern struct lyd_node *i2rs_tree_new(const char *name);
extern struct lyd_node *i2rs_tree_add(struct lyd_node *parent, const char *name);
/* A list entry; key is NULL for a list without one. */
extern struct lyd_node *i2rs_tree_add_entry(struct lyd_node *parent, const char *name,
					    const char *key);
extern struct lyd_node *i2rs_tree_add_numbered(struct lyd_node *parent, const char *name,
					       uint64_t key);
extern void i2rs_tree_set(struct lyd_node *parent, const char *name, const char *value);
extern void i2rs_tree_setf(struct lyd_node *parent, const char *name, const char *format, ...)
	PRINTFRR(3, 4);
extern void i2rs_tree_set_number(struct lyd_node *parent, const char *name, uint64_t value);
extern void i2rs_tree_set_bool(struct lyd_node *parent, const char *name, bool value);
/* An identity of ietf-i2rs-rib. */
extern void i2rs_tree_set_identity(struct lyd_node *parent, const char *name, const char *identity);

#endif /* _I2RS_TREE_H_ */
