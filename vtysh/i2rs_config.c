// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The "i2rs" configuration node, and the editing of the candidate.
 *
 * A commit costs as much as the whole configuration, so all that a file says is
 * one commit. FRR's own batching would commit every few thousand lines, and
 * after each line of a daemon's own file.
 */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/northbound_cli.h"

#include "vtysh/i2rs_config.h"

static int write_config(struct vty *vty)
{
	return i2rs_config_print(vty);
}

static struct cmd_node i2rs_node = {
	.name = "i2rs",
	.node = I2RS_NODE,
	.parent_node = CONFIG_NODE,
	.prompt = "%s(config-i2rs)# ",
	.config_write = write_config,
};

static bool is_batching(const struct vty *vty)
{
	return frr_get_cli_mode() == FRR_CLI_CLASSIC &&
	       (vty->pending_allowed || vty->type == VTY_FILE);
}

/* All sessions share one candidate, which any other commit would reset. */
static bool claim_candidate(struct vty *vty)
{
	if (nb_running_lock_check(NB_CLIENT_CLI, vty)) {
		vty_out(vty, "%% The configuration is locked by another client\n");
		return false;
	}
	/* Leaving configuration mode unlocks it. */
	if (is_batching(vty))
		nb_running_lock(NB_CLIENT_CLI, vty);
	return true;
}

struct lyd_node *i2rs_cli_edit(struct vty *vty, const char *path)
{
	struct nb_config *candidate = vty->candidate_config;

	if (!claim_candidate(vty))
		return NULL;
	if (!i2rs_config_find(candidate->dnode, path)) {
		lyd_new_path(candidate->dnode, ly_native_ctx, path, NULL, 0, NULL);
		candidate->dnode = lyd_first_sibling(candidate->dnode);
	}
	return (struct lyd_node *)i2rs_config_find(candidate->dnode, path);
}

int i2rs_cli_commit(struct vty *vty)
{
	if (is_batching(vty)) {
		vty->pending_allowed = true;
		if (vty->pending_commit)
			return CMD_SUCCESS;
	}
	return nb_cli_apply_changes(vty, NULL);
}

struct lyd_node *i2rs_cli_make(const struct lyd_node *parent, const char *name, const char *word,
			       struct i2rs_error *error)
{
	struct lyd_node *holder, *node = NULL;
	struct i2rs_words words = {};
	char *value = NULL;

	/* libyang makes a node only under a parent. */
	lyd_dup_single(parent, NULL, 0, &holder);
	if (i2rs_parse_name(word, &value, &words.error) &&
	    i2rs_words_set(&words, holder, name, value)) {
		node = lyd_child_no_keys(holder);
		lyd_unlink_tree(node);
	} else {
		*error = words.error;
	}
	lyd_free_tree(holder);
	darr_free(value);
	return node;
}

struct lyd_node *i2rs_cli_find(struct lyd_node *parent, const char *list, const char *key)
{
	struct i2rs_error error;
	struct lyd_node *wanted = i2rs_cli_make(parent, list, key, &error);
	const struct lyd_node *found = wanted ? i2rs_tree_counterpart(parent, wanted) : NULL;

	lyd_free_tree(wanted);
	return (struct lyd_node *)found;
}

static struct lyd_node *insert(struct vty *vty, struct lyd_node *parent, const char *name,
			       const char *word)
{
	struct i2rs_error error;
	struct lyd_node *node = i2rs_cli_make(parent, name, word, &error);

	if (node)
		lyd_insert_child(parent, node);
	else
		vty_out(vty, "%% %s\n", error.message);
	return node;
}

struct lyd_node *i2rs_cli_entry(struct vty *vty, struct lyd_node *parent, const char *list,
				const char *key)
{
	struct lyd_node *entry = i2rs_cli_find(parent, list, key);

	return entry ? entry : insert(vty, parent, list, key);
}

bool i2rs_cli_set(struct vty *vty, struct lyd_node *parent, const char *leaf, const char *word)
{
	const struct lyd_node *old = i2rs_tree_child(parent, leaf);

	if (word && !insert(vty, parent, leaf, word))
		return false;
	lyd_free_tree((struct lyd_node *)old);
	return true;
}

void i2rs_cli_print_line(struct vty *vty, int indent, char **text)
{
	vty_out(vty, "%*s%s\n", indent, "", *text);
	darr_free(*text);
}

DEFUN_YANG_NOSH(i2rs_enter, i2rs_enter_cmd, "i2rs", I2RS_CLI_STR)
{
	if (!i2rs_cli_edit(vty, I2RS_SETTINGS))
		return CMD_WARNING_CONFIG_FAILED;

	VTY_PUSH_XPATH(I2RS_NODE, I2RS_SETTINGS);
	/* If the batch is refused, this is the line that is shown for it. */
	return is_batching(vty) ? i2rs_cli_commit(vty) : CMD_SUCCESS;
}

DEFUN_YANG(no_i2rs, no_i2rs_cmd, "no i2rs", NO_STR I2RS_CLI_STR)
{
	if (!claim_candidate(vty))
		return CMD_WARNING_CONFIG_FAILED;

	/* All of the daemon's YANG configuration is in this node. */
	nb_config_replace(vty->candidate_config, nb_config_new(NULL), false);
	return i2rs_cli_commit(vty);
}

void i2rs_cli_config_init(void)
{
	install_node(&i2rs_node);
	install_default(I2RS_NODE);
	install_element(CONFIG_NODE, &i2rs_enter_cmd);
	install_element(CONFIG_NODE, &no_i2rs_cmd);

	i2rs_cli_access_init();
	i2rs_cli_binding_init();
	i2rs_cli_restart_init();
	i2rs_cli_instance_init();
	i2rs_cli_static_init();
}
