// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Restoring. A nexthop is made when something first needs it, so the order of the
 * records does not matter.
 */
#include <zebra.h>

#include "i2rsd/journal/restore.h"

/* The highest lookup-limit there can be. The configured one is not known yet. */
#define DEPTH_MAX UINT8_MAX

struct restorer {
	struct i2rs_instance *instance;
	struct i2rs_digest *digest;
	struct i2rs_restored *restored;
	struct i2rs_digest_rib *from;
	struct i2rs_rib *rib;
	uint64_t last_serial;
};

static struct i2rs_wire wire_at(const struct restorer *restorer, const uint8_t *record)
{
	return (struct i2rs_wire){ .at = record + 1, .end = restorer->digest->end };
}

static struct i2rs_owner *owner_of(const struct restorer *restorer,
				   const struct i2rs_digest_entry *entry)
{
	struct i2rs_wire wire = wire_at(restorer, entry->owner);
	struct i2rs_owner_record owner = {};

	i2rs_record_owner(&wire, &owner);
	return i2rs_owner_get(restorer->instance, owner.kind, owner.name);
}

static bool is_configured(const struct restorer *restorer, const struct i2rs_digest_entry *entry)
{
	return owner_of(restorer, entry)->kind == I2RS_OWNER_CONFIGURATION;
}

static void restore_nexthop(struct restorer *restorer, uint32_t id, unsigned int depth);

/* Whatever cannot be made here is missed, and reported, by the object that needs it. */
static void restore_members(struct restorer *restorer, const struct i2rs_content *content,
			    unsigned int depth)
{
	const struct i2rs_member *member;

	darr_foreach_p (content->members, member)
		restore_nexthop(restorer, member->id, depth + 1);
}

static void restore_nexthop(struct restorer *restorer, uint32_t id, unsigned int depth)
{
	struct i2rs_digest_entry *entry = i2rs_digest_nexthop(restorer->from, id);
	struct i2rs_nexthop_record record = {};
	struct i2rs_nexthop *nexthop;
	struct i2rs_wire wire;

	if (!entry || !entry->record || depth > DEPTH_MAX)
		return;

	wire = wire_at(restorer, entry->record);
	entry->record = NULL;
	i2rs_record_nexthop(&wire, &record);
	restore_members(restorer, &record.spec.content, depth);

	nexthop = i2rs_nexthop_add(restorer->rib, owner_of(restorer, entry), &record.spec,
				   &restorer->restored->error);
	if (nexthop)
		nexthop->implicit = record.implicit || is_configured(restorer, entry);
	else
		restorer->restored->refused++;
	i2rs_content_clear(&record.spec.content);
}

/* Fill in what the route has in common with others, and return its form. */
static enum i2rs_form take_body(struct restorer *restorer, const uint8_t *record,
				struct i2rs_route_spec *spec)
{
	struct i2rs_wire wire = wire_at(restorer, record);
	struct i2rs_body_record body = {};

	i2rs_record_body(&wire, &body);
	i2rs_content_clear(&spec->nexthop.content);
	memcpy(&spec->nexthop, &body.nexthop, sizeof(spec->nexthop));
	spec->attrs = body.attrs;

	if (body.nexthop.has_id)
		restore_nexthop(restorer, body.nexthop.id, 1);
	restore_members(restorer, &body.nexthop.content, 1);
	return body.form;
}

static void restore_route(struct restorer *restorer, const uint8_t *at, struct i2rs_owner *owner,
			  struct i2rs_route_spec *spec, enum i2rs_form form)
{
	struct i2rs_wire wire = wire_at(restorer, at);
	struct i2rs_route_record record = {};

	i2rs_record_route(&wire, &record);
	spec->index = record.index;
	spec->match = record.match;

	/* The route takes the next serial, after an inline nexthop that is not shared. */
	restorer->instance->serial = record.serial - 1 - (spec->nexthop.sharing == I2RS_SHARING_NO);
	restorer->last_serial = MAX(restorer->last_serial, record.serial);
	if (!i2rs_route_add(restorer->rib, owner, spec, &restorer->restored->error)) {
		restorer->restored->refused++;
		return;
	}

	restorer->restored->routes++;
	if (form != i2rs_nexthop_spec_form(&spec->nexthop))
		i2rs_route_at(restorer->rib, record.index)->form = form;
}

static void restore_routes(struct restorer *restorer)
{
	const struct i2rs_digest_entry *entry, *previous = NULL;
	enum i2rs_form form = I2RS_FORM_CONTENT;
	struct i2rs_route_spec spec = {};
	struct i2rs_owner *owner = NULL;

	darr_foreach_p (restorer->from->routes, entry) {
		if (!previous || entry->owner != previous->owner)
			owner = owner_of(restorer, entry);
		if (!previous || entry->body != previous->body)
			form = take_body(restorer, entry->body, &spec);
		restore_route(restorer, entry->record, owner, &spec, form);
		previous = entry;
	}
	i2rs_content_clear(&spec.nexthop.content);
}

static bool clients_need(const struct restorer *restorer, const struct i2rs_digest_rib *rib)
{
	const struct i2rs_digest_entry *entry;

	darr_foreach_p (rib->nexthops, entry)
		if (!is_configured(restorer, entry))
			return true;
	return darr_len(rib->routes) || rib->record.owner.kind != I2RS_OWNER_CONFIGURATION;
}

static void restore_rib(struct restorer *restorer, const struct i2rs_digest_rib *from)
{
	const struct i2rs_rib_record *record = &from->record;
	struct i2rs_owner *owner = i2rs_owner_get(restorer->instance, record->owner.kind,
						  record->owner.name);
	struct i2rs_rib *rib = i2rs_rib_add(restorer->instance, owner, &record->spec,
					    &restorer->restored->error);

	if (!rib) {
		restorer->restored->refused += 1 + darr_len(from->nexthops) +
					       darr_len(from->routes);
		return;
	}
	rib->last_nexthop_id = record->last_nexthop_id;
	rib->unclaimed = owner->kind == I2RS_OWNER_CONFIGURATION;
}

static void restore_objects(struct restorer *restorer)
{
	const struct i2rs_digest_entry *entry;

	darr_foreach_p (restorer->from->nexthops, entry)
		if (!is_configured(restorer, entry))
			restore_nexthop(restorer, entry->key, 1);
	restore_routes(restorer);
}

void i2rs_restore(struct i2rs_instance *instance, struct i2rs_digest *digest,
		  struct i2rs_restored *restored)
{
	struct restorer restorer = { instance, digest, restored };
	unsigned int lookup_limit = instance->lookup_limit;
	struct i2rs_digest_rib *from;

	*restored = (struct i2rs_restored){};

	/* It all passed the checks once. Some would now fail only for want of zebra. */
	instance->rearranging = true;
	i2rs_instance_set_lookup_limit(instance, DEPTH_MAX);

	/* A nexthop may name any RIB. */
	frr_each (i2rs_digest_ribs, &digest->ribs, from)
		if (clients_need(&restorer, from))
			restore_rib(&restorer, from);
	frr_each (i2rs_digest_ribs, &digest->ribs, restorer.from) {
		restorer.rib = i2rs_rib_find(instance, restorer.from->record.spec.name, NULL);
		if (restorer.rib)
			restore_objects(&restorer);
	}

	instance->serial = restorer.last_serial;
	i2rs_instance_set_lookup_limit(instance, lookup_limit);
	instance->rearranging = false;
}
