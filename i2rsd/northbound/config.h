// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Configuration.
 *
 * It is made of sections, each a subtree that is validated and applied as a
 * whole, so no YANG node has callbacks of its own. A node that is in no section
 * is refused. config.c has the table.
 */
#ifndef _I2RS_CONFIG_H_
#define _I2RS_CONFIG_H_

#include "lib/vty.h"

#include "i2rsd/northbound/tree.h"

/* The container of the operator's settings. */
#define I2RS_SETTINGS "/" I2RS_FRR ":i2rs"

/* What the sections of one commit share. */
struct i2rs_commit {
	/* The first top-level node of each whole configuration. */
	const struct lyd_node *running;
	const struct lyd_node *candidate;
	/* It comes from a file, as at start-up, when zebra and VRFs may be still to come. */
	bool from_file;
	/* See i2rs_commit_trial(). */
	struct i2rs_instance *trial;
};

/* One section's part of a commit. */
struct i2rs_change {
	struct i2rs_commit *commit;
	/* Its subtree in each configuration. Either may be NULL, or an empty container. */
	const struct lyd_node *before;
	const struct lyd_node *after;
	/* The section's own, from validate() to discard(). */
	void *plan;
};

/*
 * Sections are called in the order of the table, and only for a commit that
 * changes them. Every function is optional.
 */
struct i2rs_config_section {
	/* The path of a container or leaf that is in no list and no other section. */
	const char *path;
	/* Another path whose changes it is called for. */
	const char *follows;

	/* Refuse all that apply() could not do, and change nothing. YANG's rules have passed. */
	bool (*validate)(struct i2rs_change *change, struct i2rs_error *error);
	/* Bring about the difference. In a two-phase commit this may be much later. */
	void (*apply)(struct i2rs_change *change);
	/* Free a plan that is not NULL, whatever became of the commit. */
	void (*discard)(void *plan);

	/* Print a subtree that is not empty, as commands of the "i2rs" node, indented by one. */
	void (*print)(struct vty *vty, const struct lyd_node *node);
};

extern void i2rs_config_init(void);
extern void i2rs_config_fini(void);

/*
 * For validate(): the commit's trial of the real instance (rib/trial.h). The sections
 * share it, for their routes share limits. It is kept while the commit is prepared.
 */
extern struct i2rs_instance *i2rs_commit_trial(struct i2rs_commit *commit);

/* The node at a path without predicates, or NULL. */
extern const struct lyd_node *i2rs_config_find(const struct lyd_node *tree, const char *path);

/* The plan of a commit that has been prepared and is yet to be applied or aborted, or NULL. */
extern void *i2rs_config_prepared(const struct i2rs_config_section *section);

/* Print the running configuration. False if there is none. */
extern bool i2rs_config_print(struct vty *vty);

/* The sections. */
extern const struct i2rs_config_section i2rs_access_config;
extern const struct i2rs_config_section i2rs_binding_config;
extern const struct i2rs_config_section i2rs_restart_config;
extern const struct i2rs_config_section i2rs_instance_config;
extern const struct i2rs_config_section i2rs_trace_config;
extern const struct i2rs_config_section i2rs_static_config;

#endif /* _I2RS_CONFIG_H_ */
