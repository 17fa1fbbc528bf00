// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The configuration of clients, and of its own priority.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/expiry.h"
#include "vtysh/i2rs_config.h"

static uint32_t configuration_priority(const struct lyd_node *access)
{
	const struct lyd_node *leaf = i2rs_tree_child(access, "configuration-priority");

	return leaf ? i2rs_tree_number(leaf) : UINT32_MAX;
}

static bool is_anonymous(const char *name)
{
	return !strcmp(name, I2RS_ANONYMOUS_NAME);
}

/* YANG counts characters, and not bytes. */
static bool check_length(const char *name, struct i2rs_error *error)
{
	return strlen(name) <= I2RS_NAME_MAX ||
	       i2rs_fail(error, I2RS_LIMIT, "a name is longer than the limit of %u bytes: \"%s\"",
			 I2RS_NAME_MAX, name);
}

static const char *pattern_of(const struct lyd_node *node)
{
	if (i2rs_tree_is(node, "rib"))
		return i2rs_tree_text(node, "name");
	return i2rs_tree_is(node, "vrf") ? lyd_get_value(node) : NULL;
}

static bool check_client(const struct lyd_node *entry, struct i2rs_error *error)
{
	const char *name = i2rs_tree_text(entry, "name");
	const struct lyd_node *node;

	if (i2rs_owner_name_reserved(name) && !is_anonymous(name))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "no client's name but %s can begin with \"(\": \"%s\"",
				 I2RS_ANONYMOUS_NAME, name);

	LY_LIST_FOR (lyd_child(entry), node)
		if (pattern_of(node) && !check_length(pattern_of(node), error))
			return false;
	return check_length(name, error);
}

static bool validate(struct i2rs_change *change, struct i2rs_error *error)
{
	const struct lyd_node *entry;

	LY_LIST_FOR (lyd_child(change->after), entry)
		if (i2rs_tree_is(entry, "client") && !check_client(entry, error))
			return false;
	return true;
}

static enum i2rs_right decode_right(const char *word)
{
	if (!word)
		return I2RS_RIGHT_NONE;
	return strcmp(word, i2rs_right_name(I2RS_RIGHT_WRITE)) ? I2RS_RIGHT_READ : I2RS_RIGHT_WRITE;
}

static void add_grant(struct i2rs_grant **grants, const char *pattern, enum i2rs_right right)
{
	struct i2rs_grant *grant = darr_appendz(*grants);

	strlcpy(grant->pattern, pattern, sizeof(grant->pattern));
	grant->right = right;
}

/* With NULL the client is left as one that was never configured. */
static void configure(struct i2rs_client *client, const struct lyd_node *entry)
{
	const struct lyd_node *quota = i2rs_tree_child(entry, "route-quota"), *node;
	uint32_t expiry = i2rs_tree_number(i2rs_tree_child(entry, "expire-after"));
	struct i2rs_rights *rights = &client->rights;

	client->owner->quota = quota ? i2rs_tree_number(quota) : SIZE_MAX;

	i2rs_rights_clear(rights);
	rights->configured = entry;
	rights->configuration = decode_right(i2rs_tree_text(entry, "configuration"));
	LY_LIST_FOR (lyd_child(entry), node) {
		if (i2rs_tree_is(node, "rib"))
			add_grant(&rights->ribs, pattern_of(node),
				  decode_right(i2rs_tree_text(node, "right")));
		else if (i2rs_tree_is(node, "vrf"))
			add_grant(&rights->vrfs, pattern_of(node), I2RS_RIGHT_WRITE);
		else if (i2rs_tree_is(node, "table"))
			*darr_append(rights->tables) = i2rs_tree_number(node);
	}

	/* This is also what starts the time of an owner that was restored after a restart. */
	if (expiry != client->expiry.seconds) {
		client->expiry.seconds = expiry;
		i2rs_expiry_restart(client);
	}
}

static struct i2rs_owner *owner_of(struct i2rs_instance *instance, const struct lyd_node *entry)
{
	const char *name = i2rs_tree_text(entry, "name");

	return i2rs_owner_get(instance,
			      is_anonymous(name) ? I2RS_OWNER_ANONYMOUS : I2RS_OWNER_CLIENT, name);
}

void i2rs_access_load_priorities(struct i2rs_instance *instance, const struct lyd_node *access)
{
	const struct lyd_node *entry;
	struct i2rs_owner *owner;

	frr_each (i2rs_owners, &instance->owners, owner)
		if (owner->kind == I2RS_OWNER_CLIENT || owner->kind == I2RS_OWNER_ANONYMOUS)
			owner->priority = 0;
	LY_LIST_FOR (lyd_child(access), entry)
		if (i2rs_tree_is(entry, "client"))
			owner_of(instance, entry)->priority =
				i2rs_tree_number(i2rs_tree_child(entry, "priority"));

	owner = i2rs_owner_get(instance, I2RS_OWNER_CONFIGURATION, NULL);
	owner->priority = configuration_priority(access);
}

static void apply(struct i2rs_change *change)
{
	const struct lyd_node *entry;

	LY_LIST_FOR (lyd_child(change->before), entry)
		if (i2rs_tree_is(entry, "client") && !i2rs_tree_counterpart(change->after, entry))
			configure(i2rs_client_of(owner_of(i2rs, entry)), NULL);
	LY_LIST_FOR (lyd_child(change->after), entry)
		if (i2rs_tree_is(entry, "client"))
			configure(i2rs_client_of(owner_of(i2rs, entry)), entry);

	i2rs_access_load_priorities(i2rs, change->after);
	i2rs_access_set_configured(i2rs_tree_child(change->after, "client"));
}

const struct i2rs_config_section i2rs_access_config = {
	.path = I2RS_ACCESS,
	.validate = validate,
	.apply = apply,
	.print = i2rs_cli_print_access,
};
