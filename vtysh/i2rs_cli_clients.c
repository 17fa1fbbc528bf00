// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * show i2rs clients, and the clients' part of the summary.
 */
#include <zebra.h>

#include "lib/json.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/expiry.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_words.h"

#include "vtysh/i2rs_cli_clients_clippy.c"

static void add_counters(struct json_object *json, const uint64_t *counters)
{
	for (int i = 0; i < I2RS_COUNTER_COUNT; i++)
		i2rs_json_count(json, i2rs_counter_names[i].json, counters[i]);
}

void i2rs_cli_summarize_clients(struct json_object *json)
{
	struct json_object *clients = json_object_new_object();
	uint64_t configured = 0, connected = 0, totals[I2RS_COUNTER_COUNT] = {};
	const struct i2rs_client *client = NULL;

	while ((client = i2rs_client_next(client))) {
		configured += client->rights.configured;
		connected += client->connections > 0;
		for (int i = 0; i < I2RS_COUNTER_COUNT; i++)
			totals[i] += client->counters[i];
	}

	i2rs_json_count(json, "bootCount", i2rs->boot_count);
	json_object_boolean_add(json, "accessRestricted", i2rs_access_restricted());
	i2rs_json_count(clients, "configured", configured);
	i2rs_json_count(clients, "connected", connected);
	add_counters(clients, totals);
	json_object_object_add(json, "clients", clients);
}

static struct json_object *client_json(const struct i2rs_client *client)
{
	struct json_object *json = json_object_new_object();
	const struct i2rs_owner *owner = client->owner;

	json_object_string_add(json, "name", owner->name);
	json_object_boolean_add(json, "configured", client->rights.configured);
	i2rs_json_count(json, "priority", owner->priority);
	i2rs_json_count(json, "connections", client->connections);
	i2rs_json_count(json, "routes", owner->routes);
	if (owner->quota != SIZE_MAX)
		i2rs_json_count(json, "routeQuota", owner->quota);
	if (i2rs_expiry_remaining(client) >= 0)
		i2rs_json_count(json, "expiresIn", i2rs_expiry_remaining(client));
	add_counters(json, client->counters);
	return json;
}

static int show_json(struct vty *vty)
{
	struct json_object *json = json_object_new_object(), *clients = json_object_new_array();
	const struct i2rs_client *client = NULL;

	while ((client = i2rs_client_next(client)))
		json_object_array_add(clients, client_json(client));
	json_object_boolean_add(json, "accessRestricted", i2rs_access_restricted());
	json_object_object_add(json, "clients", clients);
	return vty_json(vty, json);
}

static void print_row(struct vty *vty, const struct i2rs_client *client)
{
	const struct i2rs_owner *owner = client->owner;
	char *name = NULL, *notes = NULL;

	i2rs_print_name(&name, owner->name);
	if (owner->quota != SIZE_MAX)
		i2rs_print_word(&notes, "[quota %zu]", owner->quota);
	if (i2rs_expiry_remaining(client) >= 0)
		i2rs_print_word(&notes, "[expires in %ld s]", i2rs_expiry_remaining(client));
	if (!i2rs_access_exempt(client) && !client->rights.configured &&
	    owner->kind != I2RS_OWNER_CONFIGURATION)
		i2rs_print_word(&notes, "[not configured]");

	vty_out(vty, "%-20s %10u %11u %8zu %8" PRIu64 " %8" PRIu64 " %9" PRIu64 "%s%s\n", name,
		owner->priority, client->connections, owner->routes,
		client->counters[I2RS_COUNTER_REQUESTS],
		client->counters[I2RS_COUNTER_FAILED_REQUESTS],
		client->counters[I2RS_COUNTER_PREEMPTIONS], notes ? "  " : "", notes ? notes : "");
	darr_free(name);
	darr_free(notes);
}

/* clang-format off */
DEFPY(show_i2rs_clients, show_i2rs_clients_cmd,
      "show i2rs clients [json$as_json]",
      SHOW_STR I2RS_CLI_STR "Controllers, and other owners of routes\n" JSON_STR)
/* clang-format on */
{
	const struct i2rs_client *client = NULL;

	if (as_json)
		return show_json(vty);

	vty_out(vty, "%s\n\n",
		i2rs_access_restricted() ? "Only configured clients have access."
					 : "No client is configured, so everyone has every right.");
	vty_out(vty, "%-20s %10s %11s %8s %8s %8s %9s\n", "Client", "Priority", "Connections",
		"Routes", "Requests", "Failed", "Preempted");
	while ((client = i2rs_client_next(client)))
		print_row(vty, client);
	return CMD_SUCCESS;
}

void i2rs_cli_clients_init(void)
{
	install_element(VIEW_NODE, &show_i2rs_clients_cmd);
}
