// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Objects in our nftables tables. Their content is JSON text: the array of the
 * commands that add them and the array of those that remove them.
 *
 * Rules have no names, so nothing is repaired or swept singly. One transaction
 * replaces the tables with what all the objects say, and no packet sees a gap.
 */
#include <zebra.h>

#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <sys/prctl.h>

#include "i2rsd/southbound/kernel/backend.h"
#include "i2rsd/southbound/kernel/nftables.h"

enum command_list {
	LIST_ADD,
	LIST_REMOVE
};

/* Rules and elements may refer to the chains and sets of any object, so they come last. */
enum part {
	PART_DECLARATIONS = 1 << 0,
	PART_CONTENTS = 1 << 1,
	PART_ALL = PART_DECLARATIONS | PART_CONTENTS,
};

static const char *const families[] = { "ip", "ip6", "inet", "netdev", "bridge" };

static void announced(const struct nlmsghdr *message, void *arg);
static struct i2rs_monitor monitor = { .reader = announced };

static void table_command(struct json_object *commands, const char *verb, const char *family)
{
	i2rs_nft_append(commands, "{'%s':{'table':{'family':'%s','name':'%s'}}}", verb, family,
			I2RS_NFT_TABLE);
}

/* A command is {verb: {noun: {"family": ...}}}. */
static void append(struct json_object *commands, const struct i2rs_object *object,
		   enum command_list list, enum part parts)
{
	struct json_object *lists = json_tokener_parse((const char *)object->content);
	struct json_object *source = json_object_array_get_idx(lists, list);

	for (size_t i = 0; i < json_object_array_length(source); i++) {
		struct json_object *command = json_object_array_get_idx(source, i);
		struct json_object_iterator verb = json_object_iter_begin(command);
		struct json_object_iterator noun =
			json_object_iter_begin(json_object_iter_peek_value(&verb));
		struct json_object *body = json_object_iter_peek_value(&noun);
		const char *name = json_object_iter_peek_name(&noun);
		bool is_content = !strcmp(name, "rule") || !strcmp(name, "element");

		if (!(parts & (is_content ? PART_CONTENTS : PART_DECLARATIONS)))
			continue;
		if (list == LIST_ADD && !is_content)
			table_command(commands, "add",
				      json_object_get_string(
					      json_object_object_get(body, "family")));
		json_object_array_add(commands, json_object_get(command));
	}
	json_object_put(lists);
}

static bool run(struct json_object *commands, struct i2rs_error *error)
{
	bool done = i2rs_nft_run(commands, error);

	json_object_put(commands);
	return done;
}

/* Only a table that exists can be deleted, and a kernel may lack a family. */
static void delete_table(struct json_object *commands, const char *family)
{
	struct json_object *probe = json_object_new_array();

	table_command(probe, "list", family);
	if (run(probe, NULL))
		table_command(commands, "delete", family);
}

static bool rebuild(bool with_objects)
{
	static const enum part order[] = { PART_DECLARATIONS, PART_CONTENTS };
	struct json_object *commands = json_object_new_array();
	struct i2rs_object *object = NULL;

	for (size_t i = 0; i < array_size(families); i++)
		delete_table(commands, families[i]);
	for (size_t i = 0; with_objects && i < array_size(order); i++)
		while ((object = i2rs_object_next(I2RS_OBJECT_NFTABLES, object)))
			if (object->present)
				append(commands, object, LIST_ADD, order[i]);
	return run(commands, NULL);
}

void i2rs_nftables_objects_sweep(void)
{
	struct i2rs_object *object = NULL;

	if (rebuild(true))
		return;

	/* One of them is no longer acceptable. Singly, the others get in. */
	rebuild(false);
	while ((object = i2rs_object_next(I2RS_OBJECT_NFTABLES, object)))
		i2rs_object_lost(object);
}

static bool text_is(const struct nlattr *attr, const char *text)
{
	return attr && !strcmp(mnl_attr_get_str(attr), text);
}

/* Each change names its table first, and a transaction ends with the name of its author. */
static void announced(const struct nlmsghdr *message, void *arg)
{
	static bool touched;
	char self[16] = "";

	if (message && NFNL_MSG_TYPE(message->nlmsg_type) != NFT_MSG_NEWGEN) {
		touched |= text_is(i2rs_netlink_attr(message, sizeof(struct nfgenmsg),
						     NFTA_TABLE_NAME),
				   I2RS_NFT_TABLE);
		return;
	}

	prctl(PR_GET_NAME, self);
	if (!message || (touched && !text_is(i2rs_netlink_attr(message, sizeof(struct nfgenmsg),
							       NFTA_GEN_PROC_NAME),
					     self))) {
		zlog_notice("Our nftables rules may have been changed; restoring them");
		i2rs_nftables_objects_sweep();
	}
	touched = false;
}

static int install(struct i2rs_object *object, uint8_t *old, struct i2rs_error *error)
{
	struct json_object *commands = json_object_new_array();

	i2rs_monitor_start(&monitor, NETLINK_NETFILTER, 1U << (NFNLGRP_NFTABLES - 1));
	append(commands, object, LIST_ADD, PART_ALL);
	return run(commands, error) ? 0 : EINVAL;
}

static void uninstall(struct i2rs_object *object)
{
	struct json_object *commands = json_object_new_array();

	append(commands, object, LIST_REMOVE, PART_ALL);
	if (!run(commands, NULL) || !i2rs_objects_present(I2RS_OBJECT_NFTABLES))
		i2rs_nftables_objects_sweep();
}

const struct i2rs_backend i2rs_nftables_backend = { install, uninstall };

struct i2rs_object *i2rs_object_nftables(struct i2rs_nexthop *nexthop, const char *name,
					 struct json_object *add, struct json_object *remove)
{
	struct json_object *lists = json_object_new_array();
	uint8_t *identity = NULL, *content = NULL;
	const char *text;

	json_object_array_add(lists, add);
	json_object_array_add(lists, remove);
	text = json_object_to_json_string_ext(lists, JSON_C_TO_STRING_PLAIN);
	i2rs_bytes_append(&content, text, strlen(text) + 1);
	json_object_put(lists);

	i2rs_bytes_append(&identity, name, strlen(name));
	return i2rs_object_hold(nexthop, I2RS_OBJECT_NFTABLES, identity, content);
}

void i2rs_nftables_objects_fini(void)
{
	i2rs_monitor_stop(&monitor);
}
