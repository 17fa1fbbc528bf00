// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding clients, and following their connections.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/client.h"
#include "i2rsd/northbound/expiry.h"

DEFINE_MTYPE_STATIC(I2RSD, CLIENT, "Client");

const struct i2rs_counter_name i2rs_counter_names[I2RS_COUNTER_COUNT] = {
	[I2RS_COUNTER_REQUESTS] = { "requests", "requests" },
	[I2RS_COUNTER_FAILED_REQUESTS] = { "failed-requests", "failedRequests" },
	[I2RS_COUNTER_REFUSED_CALLS] = { "refused-calls", "refusedCalls" },
	[I2RS_COUNTER_PREEMPTIONS] = { "preemptions", "preemptions" },
	[I2RS_COUNTER_EXPIRED_ROUTES] = { "expired-routes", "expiredRoutes" },
};

struct i2rs_client *i2rs_client_of(const struct i2rs_owner *owner)
{
	struct i2rs_client *client = owner->client;

	if (client)
		return client;

	client = XCALLOC(MTYPE_CLIENT, sizeof(*client));
	client->owner = i2rs_owner_get(i2rs, owner->kind, owner->name);
	client->owner->client = client;
	return client;
}

struct i2rs_client *i2rs_client_of_peer(const struct nb_peer *peer)
{
	if (!peer || peer->transport == NB_TRANSPORT_OPERATOR)
		return i2rs_client_of(i2rs_owner_get(i2rs, I2RS_OWNER_OPERATOR, NULL));
	if (!peer->identity)
		return i2rs_client_of(i2rs_owner_get(i2rs, I2RS_OWNER_ANONYMOUS, NULL));
	return i2rs_client_of(i2rs_owner_get(i2rs, I2RS_OWNER_CLIENT, peer->identity));
}

static bool is_of_note(const struct i2rs_client *client)
{
	/* It has been refused, and could be mistaken for one of the daemon's own. */
	if (client->owner->kind == I2RS_OWNER_CLIENT &&
	    i2rs_owner_name_reserved(client->owner->name))
		return false;

	for (int i = 0; i < I2RS_COUNTER_COUNT; i++)
		if (client->counters[i])
			return true;
	return client->rights.configured || client->connections || client->owner->routes;
}

struct i2rs_client *i2rs_client_next(const struct i2rs_client *client)
{
	struct i2rs_owner *owner = client ? i2rs_owners_next(&i2rs->owners, client->owner)
					  : i2rs_owners_first(&i2rs->owners);

	while (owner && !is_of_note(i2rs_client_of(owner)))
		owner = i2rs_owners_next(&i2rs->owners, owner);
	return owner ? owner->client : NULL;
}

void i2rs_rights_clear(struct i2rs_rights *rights)
{
	darr_free(rights->ribs);
	darr_free(rights->vrfs);
	darr_free(rights->tables);
	*rights = (struct i2rs_rights){};
}

const char *i2rs_right_name(enum i2rs_right right)
{
	static const char *const names[] = {
		[I2RS_RIGHT_NONE] = "none",
		[I2RS_RIGHT_READ] = "read",
		[I2RS_RIGHT_WRITE] = "write",
	};

	return names[right];
}

void i2rs_client_presence(const struct nb_peer *peer, bool connected)
{
	struct i2rs_client *client;

	if (!i2rs)
		return;

	client = i2rs_client_of_peer(peer);
	client->connections += connected ? 1 : -1;
	i2rs_expiry_restart(client);
}

void i2rs_clients_fini(void)
{
	struct i2rs_owner *owner;

	frr_each (i2rs_owners, &i2rs->owners, owner) {
		if (!owner->client)
			continue;
		event_cancel(&owner->client->expiry.timer);
		i2rs_rights_clear(&owner->client->rights);
		XFREE(MTYPE_CLIENT, owner->client);
	}
}
