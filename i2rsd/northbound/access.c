// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The checks of rights, but for those of commits.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/notify_agent.h"
#include "i2rsd/northbound/trace.h"

static bool clients_required, clients_configured;

void i2rs_access_require_clients(void)
{
	clients_required = true;
}

void i2rs_access_set_configured(bool any_client)
{
	clients_configured = any_client;
}

bool i2rs_access_restricted(void)
{
	return clients_required || clients_configured;
}

bool i2rs_access_exempt(const struct i2rs_client *client)
{
	return !i2rs_access_restricted() || client->owner->kind == I2RS_OWNER_OPERATOR;
}

static bool matches(const char *pattern, const char *name)
{
	size_t length = strcspn(pattern, "*");

	return pattern[length] ? !strncmp(pattern, name, length) : !strcmp(pattern, name);
}

static bool is_granted(const struct i2rs_grant *grants, const char *name, enum i2rs_right right)
{
	for (size_t i = 0; i < darr_len(grants); i++)
		if (grants[i].right >= right && matches(grants[i].pattern, name))
			return true;
	return false;
}

/* Only the pattern "*" matches "". */
bool i2rs_may_use_every_rib(const struct i2rs_client *client, enum i2rs_right right)
{
	return i2rs_may_use_rib(client, "", right, NULL);
}

bool i2rs_may_use_rib(const struct i2rs_client *client, const char *name, enum i2rs_right right,
		      struct i2rs_error *error)
{
	if (i2rs_access_exempt(client) || is_granted(client->rights.ribs, name, right))
		return true;
	return error && i2rs_fail(error, I2RS_DENIED, "%s may not %s RIB \"%s\"",
				  client->owner->name, i2rs_right_name(right), name);
}

bool i2rs_may_use_configuration(const struct i2rs_client *client, enum i2rs_right right,
				struct i2rs_error *error)
{
	if (i2rs_access_exempt(client) || client->rights.configuration >= right)
		return true;
	return error && i2rs_fail(error, I2RS_DENIED, "%s may not %s the configuration",
				  client->owner->name, i2rs_right_name(right));
}

bool i2rs_may_choose_vrf(const struct i2rs_client *client, const char *vrf,
			 struct i2rs_error *error)
{
	/* Whoever may write every RIB can reach any VRF by a RIB's name. */
	if (i2rs_may_use_every_rib(client, I2RS_RIGHT_WRITE) ||
	    is_granted(client->rights.vrfs, vrf, I2RS_RIGHT_WRITE))
		return true;
	return error && i2rs_fail(error, I2RS_DENIED, "%s may not choose VRF \"%s\"",
				  client->owner->name, vrf);
}

static bool may_choose_table(const struct i2rs_client *client, uint32_t id,
			     struct i2rs_error *error)
{
	for (size_t i = 0; i < darr_len(client->rights.tables); i++)
		if (client->rights.tables[i] == id)
			return true;
	if (i2rs_may_use_every_rib(client, I2RS_RIGHT_WRITE))
		return true;
	return error &&
	       i2rs_fail(error, I2RS_DENIED, "%s may not choose table %u", client->owner->name, id);
}

bool i2rs_may_add_rib(const struct i2rs_client *client, const struct i2rs_rib_spec *spec,
		      struct i2rs_error *error)
{
	const char *usual = i2rs_rib_usual_vrf(i2rs, spec->name);
	bool chooses_vrf = spec->vrf && (!usual || strcmp(usual, spec->vrf) != 0);

	return i2rs_may_use_rib(client, spec->name, I2RS_RIGHT_WRITE, error) &&
	       (!chooses_vrf || i2rs_may_choose_vrf(client, spec->vrf, error)) &&
	       (!spec->table_id || may_choose_table(client, spec->table_id, error));
}

bool i2rs_may_write_nexthop(const struct i2rs_client *client, const struct i2rs_nexthop_spec *spec,
			    struct i2rs_error *error)
{
	return spec->content.kind != I2RS_KIND_LOOKUP ||
	       i2rs_may_use_rib(client, spec->content.name, I2RS_RIGHT_READ, error);
}

static bool admit(struct i2rs_client *client, struct i2rs_error *error)
{
	const struct i2rs_owner *owner = client->owner;

	if (owner->kind == I2RS_OWNER_CLIENT && i2rs_owner_name_reserved(owner->name))
		return i2rs_fail(error, I2RS_DENIED, "a client's name cannot begin with \"(\"");
	if (i2rs_access_exempt(client) || client->rights.configured)
		return true;

	client->counters[I2RS_COUNTER_REFUSED_CALLS]++;
	return i2rs_fail(error, I2RS_DENIED, "%s is not a configured client", owner->name);
}

static bool authorize(const struct nb_peer *peer, enum nb_access access, struct i2rs_error *error)
{
	enum i2rs_right right = access == NB_ACCESS_READ_CONFIG ? I2RS_RIGHT_READ
								: I2RS_RIGHT_WRITE;

	/* Calls outlast the instance, and with it the rights. */
	if (!i2rs)
		return access == NB_ACCESS_USE || !i2rs_access_restricted() ||
		       i2rs_fail(error, I2RS_DENIED, "i2rsd is shutting down");
	if (access == NB_ACCESS_USE)
		return admit(i2rs_client_of_peer(peer), error);
	return i2rs_may_use_configuration(i2rs_client_of_peer(peer), right, error);
}

bool i2rs_access_authorize(const struct nb_peer *peer, enum nb_access access, char *errmsg,
			   size_t errmsg_len)
{
	struct i2rs_error error;

	if (authorize(peer, access, &error))
		return true;
	strlcpy(errmsg, error.message, errmsg_len);
	return false;
}

static const struct i2rs_owner *addressee(const struct nb_service_event *event)
{
	return ((const struct i2rs_personal_event *)event)->owner;
}

bool i2rs_access_may_see(const struct nb_peer *peer, const struct nb_service_event *event)
{
	const char *rib = ((const struct i2rs_event *)event)->rib;
	const struct i2rs_client *client;

	if (peer->transport == NB_TRANSPORT_OPERATOR)
		return true;
	if (!i2rs)
		return !i2rs_access_restricted();

	client = i2rs_client_of_peer(peer);
	if (!i2rs_access_exempt(client) && !client->rights.configured)
		return false;
	if (event->type == &i2rs_preempted_type && addressee(event) != client->owner)
		return false;
	if (event->type == &i2rs_trace_type) {
		if (addressee(event) == client->owner)
			return true;
		if (!i2rs_may_use_configuration(client, I2RS_RIGHT_READ, NULL))
			return false;
	}
	return !rib[0] || i2rs_may_use_rib(client, rib, I2RS_RIGHT_READ, NULL);
}
