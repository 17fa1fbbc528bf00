// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From FRR's transactions to the sections of the configuration.
 *
 * FRR calls back for each changed node in each phase. Here the whole candidate
 * is validated before those calls, and the first call of each later phase does
 * that phase for all sections.
 */
#include <zebra.h>

#include "lib/northbound.h"
#include "lib/northbound_denial.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/config.h"
#include "i2rsd/northbound/trace.h"
#include "i2rsd/rib/trial.h"

DEFINE_MTYPE_STATIC(I2RSD, TRANSACTION, "Configuration transaction");

/* Settings come before what they govern. */
/* clang-format off */
static const struct i2rs_config_section *const sections[] = {
	&i2rs_access_config,
	&i2rs_trace_config,
	&i2rs_binding_config,
	&i2rs_restart_config,
	&i2rs_instance_config,
	&i2rs_static_config,
};
/* clang-format on */

struct transaction {
	struct i2rs_commit commit;
	/* Parallel to sections. That of an unchanged section is all zeros. */
	struct i2rs_change changes[array_size(sections)];
};

/* A candidate can be validated while another is prepared. Only "prepared" has live trees. */
static struct transaction *validated, *prepared;

struct i2rs_instance *i2rs_commit_trial(struct i2rs_commit *commit)
{
	if (!commit->trial)
		commit->trial = i2rs_trial_new(i2rs, false);
	return commit->trial;
}

static void end_trial(struct i2rs_commit *commit)
{
	if (!commit->trial)
		return;

	if (i2rs->prepared == commit->trial)
		i2rs->prepared = NULL;
	i2rs_instance_free(commit->trial);
	commit->trial = NULL;
}

static void transaction_free(struct transaction **transaction)
{
	if (*transaction)
		end_trial(&(*transaction)->commit);
	for (size_t i = 0; *transaction && i < array_size(sections); i++)
		if ((*transaction)->changes[i].plan)
			sections[i]->discard((*transaction)->changes[i].plan);
	XFREE(MTYPE_TRANSACTION, *transaction);
}

const struct lyd_node *i2rs_config_find(const struct lyd_node *tree, const char *path)
{
	struct lyd_node *node;

	return tree && lyd_find_path(tree, path, false, &node) == LY_SUCCESS ? node : NULL;
}

void *i2rs_config_prepared(const struct i2rs_config_section *section)
{
	for (size_t i = 0; prepared && i < array_size(sections); i++)
		if (sections[i] == section)
			return prepared->changes[i].plan;
	return NULL;
}

static bool differs(const struct i2rs_commit *commit, const char *path)
{
	const struct lyd_node *before = i2rs_config_find(commit->running, path);
	const struct lyd_node *after = i2rs_config_find(commit->candidate, path);

	if (!before || !after)
		return before != after;
	return lyd_compare_single(before, after, LYD_COMPARE_FULL_RECURSION) != LY_SUCCESS;
}

/* Refuse whatever has been set, among these siblings or below, outside all sections. */
static bool check_coverage(const struct lyd_node *first, struct i2rs_error *error)
{
	const struct lyd_node *node;
	char path[XPATH_MAXLEN];

	LY_LIST_FOR (first, node) {
		bool covered = node->flags & LYD_DEFAULT;

		lysc_path(node->schema, LYSC_PATH_DATA, path, sizeof(path));
		for (size_t i = 0; i < array_size(sections); i++)
			covered |= !strcmp(sections[i]->path, path);
		if (covered)
			continue;
		if (!lysc_is_np_cont(node->schema))
			return i2rs_fail(error, I2RS_UNSUPPORTED,
					 "%s cannot be configured in i2rsd", path);
		if (!check_coverage(lyd_child(node), error))
			return false;
	}
	return true;
}

static bool validate_sections(struct transaction *transaction, struct i2rs_error *error)
{
	struct i2rs_commit *commit = &transaction->commit;

	for (size_t i = 0; i < array_size(sections); i++) {
		const struct i2rs_config_section *section = sections[i];
		struct i2rs_change *change = &transaction->changes[i];

		if (!differs(commit, section->path) &&
		    !(section->follows && differs(commit, section->follows)))
			continue;

		change->commit = commit;
		change->before = i2rs_config_find(commit->running, section->path);
		change->after = i2rs_config_find(commit->candidate, section->path);
		if (section->validate && !section->validate(change, error))
			return false;
	}
	return true;
}

static bool is_from_file(const struct nb_context *context)
{
	const struct vty *vty = context->client == NB_CLIENT_CLI ? context->user : NULL;

	return vty && (vty->type == VTY_FILE || vty->pending_commit);
}

static void trace_commit(struct timeval started, const struct i2rs_error *error)
{
	i2rs_trace_end(&(struct i2rs_trace){
		.started = started,
		.owner = i2rs_client_of_peer(nb_service_peer())->owner,
		.peer = nb_service_peer(),
		.operation = "commit",
		.error = error,
		.successes = !error,
		.failures = !!error,
	});
}

static bool check_rights(const struct i2rs_commit *commit, struct i2rs_error *error)
{
	struct timeval started;

	i2rs_trace_begin(&started);
	if (i2rs_may_commit(i2rs_client_of_peer(nb_service_peer()), commit, error))
		return true;

	nb_service_deny();
	trace_commit(started, error);
	return false;
}

static int validate(struct nb_cb_pre_validate_args *args)
{
	struct i2rs_error error;

	if (!i2rs) {
		strlcpy(args->errmsg, "i2rsd is shutting down", args->errmsg_len);
		return NB_ERR_VALIDATION;
	}

	transaction_free(&validated);
	validated = XCALLOC(MTYPE_TRANSACTION, sizeof(*validated));
	validated->commit = (struct i2rs_commit){
		.running = running_config->dnode,
		.candidate = lyd_first_sibling(args->dnode),
		.from_file = is_from_file(args->context),
	};
	if (check_rights(&validated->commit, &error) &&
	    check_coverage(validated->commit.candidate, &error) &&
	    validate_sections(validated, &error))
		return NB_OK;

	transaction_free(&validated);
	strlcpy(args->errmsg, error.message, args->errmsg_len);
	return NB_ERR_VALIDATION;
}

static void apply_sections(struct transaction *transaction)
{
	struct timeval started;

	i2rs_trace_begin(&started);
	end_trial(&transaction->commit);
	for (size_t i = 0; i < array_size(sections); i++)
		if (transaction->changes[i].commit && sections[i]->apply)
			sections[i]->apply(&transaction->changes[i]);
	trace_commit(started, NULL);
}

static int enter_phase(enum nb_event event)
{
	if (event == NB_EV_PREPARE && !prepared) {
		prepared = validated;
		validated = NULL;
		if (!prepared)
			return NB_ERR_INCONSISTENCY;
		i2rs->prepared = prepared->commit.trial;
	}

	if (event == NB_EV_APPLY && prepared)
		apply_sections(prepared);
	if (event == NB_EV_APPLY || event == NB_EV_ABORT)
		transaction_free(&prepared);
	return NB_OK;
}

static int node_created(struct nb_cb_create_args *args)
{
	return enter_phase(args->event);
}

static int node_modified(struct nb_cb_modify_args *args)
{
	return enter_phase(args->event);
}

static int node_destroyed(struct nb_cb_destroy_args *args)
{
	return enter_phase(args->event);
}

/* State is read in pages, so FRR's own walk of it is to find no entry in any list. */
static const void *no_entry(struct nb_cb_get_next_args *args)
{
	return NULL;
}

static const void *no_such_entry(struct nb_cb_lookup_entry_args *args)
{
	return NULL;
}

static int register_node(const struct lysc_node *schema, void *arg)
{
	struct nb_node *node = schema->priv;

	if (!node || !(schema->flags & LYS_CONFIG_W))
		return YANG_ITER_CONTINUE;

	/* The flag let the node through FRR's check for missing callbacks, which came earlier. */
	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	node->cbs.create = node_created;
	node->cbs.modify = node_modified;
	node->cbs.destroy = node_destroyed;
	if (schema->nodetype == LYS_LIST) {
		node->cbs.get_next = no_entry;
		node->cbs.lookup_entry = no_such_entry;
	}
	return YANG_ITER_CONTINUE;
}

void i2rs_config_init(void)
{
	yang_snodes_iterate(NULL, register_node, 0, NULL);
	/* libyang puts this container in every candidate, set or not. */
	nb_node_find(I2RS_SETTINGS)->cbs.pre_validate = validate;
}

void i2rs_config_fini(void)
{
	transaction_free(&validated);
	transaction_free(&prepared);
}

bool i2rs_config_print(struct vty *vty)
{
	bool begun = false;

	for (size_t i = 0; i < array_size(sections); i++) {
		const struct lyd_node *node;

		node = i2rs_config_find(running_config->dnode, sections[i]->path);
		if (!node || (node->flags & LYD_DEFAULT) || !sections[i]->print)
			continue;
		if (!begun)
			vty_out(vty, "i2rs\n");
		begun = true;
		sections[i]->print(vty, node);
	}

	if (begun)
		vty_out(vty, "exit\n!\n");
	return begun;
}
