// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The "i2rs" configuration node.
 *
 * A command edits the candidate's tree directly, so that users' text never
 * becomes part of an XPath, and then commits:
 *
 *	node = i2rs_cli_edit(vty, I2RS_SETTINGS "/bindings");
 *	if (!node)
 *		return CMD_WARNING_CONFIG_FAILED;
 *	...
 *	return i2rs_cli_commit(vty);
 *
 * Define it with DEFPY_YANG and install it in I2RS_NODE. Its "no" form must take
 * the whole printed line and succeed when there is nothing to remove, because
 * frr-reload.py sends it twice.
 */
#ifndef _I2RS_CLI_CONFIG_H_
#define _I2RS_CLI_CONFIG_H_

#include "i2rsd/northbound/config.h"
#include "vtysh/i2rs_nodes.h"
#include "vtysh/i2rs_words.h"

/* Call it before installing any command in I2RS_NODE. */
extern void i2rs_cli_config_init(void);

/* The candidate's container at this path. NULL, with a message, if it is locked. */
extern struct lyd_node *i2rs_cli_edit(struct vty *vty, const char *path);
/* Commit now, or at the end of the file that is being read. */
extern int i2rs_cli_commit(struct vty *vty);

/*
 * These take words as typed, with the escapes of i2rs_words.h. A child is named
 * without its module.
 */

/* A list entry or leaf that could be parent's child, but is in no tree. NULL on failure. */
extern struct lyd_node *i2rs_cli_make(const struct lyd_node *parent, const char *name,
				      const char *word, struct i2rs_error *error);
/* The entry of a list with one key, or NULL. */
extern struct lyd_node *i2rs_cli_find(struct lyd_node *parent, const char *list, const char *key);
/* The same, but it is made if need be. NULL, with a message, for a bad key. */
extern struct lyd_node *i2rs_cli_entry(struct vty *vty, struct lyd_node *parent, const char *list,
				       const char *key);
/* Set a leaf, or with NULL remove it. False, with a message, for a bad value. */
extern bool i2rs_cli_set(struct vty *vty, struct lyd_node *parent, const char *leaf,
			 const char *word);
/* Print a line that i2rs_words.h has made, and free it. */
extern void i2rs_cli_print_line(struct vty *vty, int indent, char **text);

/* i2rs_config_access.c */
extern void i2rs_cli_access_init(void);
extern void i2rs_cli_print_access(struct vty *vty, const struct lyd_node *access);
extern void i2rs_cli_print_trace(struct vty *vty, const struct lyd_node *trace);

/* i2rs_config_binding.c */
extern void i2rs_cli_binding_init(void);
extern void i2rs_cli_print_bindings(struct vty *vty, const struct lyd_node *bindings);

/* i2rs_config_restart.c */
extern void i2rs_cli_restart_init(void);
extern void i2rs_cli_print_restart(struct vty *vty, const struct lyd_node *seconds);

/* i2rs_config_instance.c and i2rs_config_instance_print.c */
extern void i2rs_cli_instance_init(void);
extern void i2rs_cli_print_instance(struct vty *vty, const struct lyd_node *instance);

/* i2rs_config_static.c and i2rs_config_static_print.c */
extern void i2rs_cli_static_init(void);
extern void i2rs_cli_print_statics(struct vty *vty, const struct lyd_node *protocols);

#endif /* _I2RS_CLI_CONFIG_H_ */
