// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Judging a client's commit, by the rights that it has before the commit.
 *
 * What is configured has the configuration's priority and counts against no
 * quota, so a client may write it only if it gains nothing by that. Whatever is
 * not the content of one RIB or VRF takes every right, for it governs others.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/codec.h"

/* Judge one version, the old or the new, of a node that the commit changes. */
typedef bool (*judge_fn)(const struct i2rs_client *client, const struct lyd_node *node,
			 struct i2rs_error *error);

static bool may_write_routes(const struct i2rs_client *client, struct i2rs_error *error)
{
	uint32_t needed = i2rs_owner_get(i2rs, I2RS_OWNER_CONFIGURATION, NULL)->priority;
	const struct i2rs_owner *owner = client->owner;

	if (owner->priority < needed)
		return i2rs_fail(
			error, I2RS_DENIED,
			"%s may not configure routes: its priority %u is below the configuration's %u",
			owner->name, owner->priority, needed);
	return owner->quota == SIZE_MAX ||
	       i2rs_fail(error, I2RS_DENIED, "%s may not configure routes: it has a route quota",
			 owner->name);
}

static bool may_look_up(const struct i2rs_client *client, const struct lyd_node *node,
			struct i2rs_error *error)
{
	const struct lyd_node *child;

	if (i2rs_tree_is(node, "rib-name"))
		return i2rs_may_use_rib(client, lyd_get_value(node), I2RS_RIGHT_READ, error);
	LY_LIST_FOR (lyd_child(node), child)
		if (!may_look_up(client, child, error))
			return false;
	return true;
}

static bool judge_rib(const struct i2rs_client *client, const struct lyd_node *entry,
		      struct i2rs_error *error)
{
	struct i2rs_rib_spec spec;

	i2rs_decode_rib(entry, &spec);
	return i2rs_may_add_rib(client, &spec, error) && may_look_up(client, entry, error) &&
	       may_write_routes(client, error);
}

static bool judge_protocol(const struct i2rs_client *client, const struct lyd_node *entry,
			   struct i2rs_error *error)
{
	const char *vrf = i2rs_tree_text(entry, "vrf");

	return i2rs_may_choose_vrf(client, vrf ? vrf : "default", error) &&
	       may_write_routes(client, error);
}

static bool judge_setting(const struct i2rs_client *client, const struct lyd_node *node,
			  struct i2rs_error *error)
{
	const struct i2rs_owner *owner = client->owner;
	char path[XPATH_MAXLEN];

	if (owner->priority == UINT32_MAX && owner->quota == SIZE_MAX &&
	    i2rs_may_use_every_rib(client, I2RS_RIGHT_WRITE))
		return true;
	return i2rs_fail(
		error, I2RS_DENIED,
		"%s may not change %s: that takes priority %u, no quota and the right to write every RIB",
		owner->name, lysc_path(node->schema, LYSC_PATH_DATA, path, sizeof(path)),
		UINT32_MAX);
}

static judge_fn judge_for(const struct lyd_node *node)
{
	if (i2rs_tree_is(node, "rib-list"))
		return judge_rib;
	return i2rs_tree_is(node, "control-plane-protocol") ? judge_protocol : judge_setting;
}

/* Judge those of these siblings that are not the same among the others. */
static bool judge_changed(const struct i2rs_client *client, const struct lyd_node *first,
			  const struct lyd_node *others, struct i2rs_error *error)
{
	const struct lyd_node *node;

	LY_LIST_FOR (first, node) {
		struct lyd_node *other = NULL;

		lyd_find_sibling_first(others, node, &other);
		if ((node->flags & LYD_DEFAULT) ||
		    (other && !lyd_compare_single(node, other, LYD_COMPARE_FULL_RECURSION)))
			continue;
		if (lysc_is_np_cont(node->schema)
			    ? !judge_changed(client, lyd_child(node), lyd_child(other), error)
			    : !judge_for(node)(client, node, error))
			return false;
	}
	return true;
}

bool i2rs_may_commit(const struct i2rs_client *client, const struct i2rs_commit *commit,
		     struct i2rs_error *error)
{
	const struct lyd_node *running = lyd_first_sibling(commit->running);

	return i2rs_access_exempt(client) ||
	       (judge_changed(client, commit->candidate, running, error) &&
		judge_changed(client, running, commit->candidate, error));
}
