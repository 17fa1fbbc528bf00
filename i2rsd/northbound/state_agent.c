// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of the agent and its clients.
 */
#include <zebra.h>

#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/expiry.h"
#include "i2rsd/northbound/notify_agent.h"
#include "i2rsd/northbound/reader.h"

#define AGENT "/" I2RS_FRR ":agent"

/* Clients are never freed, so this cursor can hold one. */
struct cursor {
	const struct i2rs_client *last;
};

static void add_client(struct lyd_node *root, const struct i2rs_client *client)
{
	const struct i2rs_owner *owner = client->owner;
	struct lyd_node *node = i2rs_tree_add_entry(root, "client", owner->name);

	i2rs_tree_set_bool(node, "configured", client->rights.configured);
	i2rs_tree_set_number(node, "priority", owner->priority);
	i2rs_tree_set_number(node, "connections", client->connections);
	i2rs_tree_set_number(node, "routes", owner->routes);
	if (owner->quota != SIZE_MAX)
		i2rs_tree_set_number(node, "route-quota", owner->quota);
	if (i2rs_expiry_remaining(client) >= 0)
		i2rs_tree_set_number(node, "expires-in", i2rs_expiry_remaining(client));
	for (int i = 0; i < I2RS_COUNTER_COUNT; i++)
		i2rs_tree_set_number(node, i2rs_counter_names[i].leaf, client->counters[i]);
}

static void agent_page(struct i2rs_reader *reader, void *arg)
{
	const struct i2rs_client *self = i2rs_reader_client(reader);
	bool sees_all = i2rs_may_use_configuration(self, I2RS_RIGHT_READ, NULL);
	struct lyd_node *root = i2rs_tree_new(AGENT + 1);
	struct cursor *cursor = arg;

	if (!cursor->last) {
		i2rs_agent_describe(root);
		i2rs_tree_set_bool(root, "access-restricted", i2rs_access_restricted());
	}
	for (int room = I2RS_PAGE_ENTRIES; room; room--) {
		cursor->last = i2rs_client_next(cursor->last);
		if (!cursor->last)
			break;
		if (sees_all || cursor->last == self)
			add_client(root, cursor->last);
	}
	i2rs_reader_deliver(reader, root, cursor->last, false);
}

const struct i2rs_section i2rs_agent_section = {
	.path = AGENT,
	.cursor_size = sizeof(struct cursor),
	.page = agent_page,
};
