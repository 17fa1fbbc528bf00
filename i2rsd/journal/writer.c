// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Writing records and frames.
 */
#include <zebra.h>
#include <zlib.h>

#include "i2rsd/journal/writer.h"
#include "i2rsd/rib/dest.h"

static void put_word(uint8_t *at, uint32_t word)
{
	word = htonl(word);
	memcpy(at, &word, sizeof(word));
}

static void open_frame(struct i2rs_writer *writer)
{
	if (writer->frame_is_open)
		return;
	writer->frame = darr_len(writer->bytes);
	writer->frame_is_open = true;
	darr_append_nz(writer->bytes, I2RS_FRAME_HEADER_SIZE);
}

void i2rs_writer_seal(struct i2rs_writer *writer)
{
	uint8_t *header;
	size_t length;

	if (!writer->frame_is_open)
		return;

	header = writer->bytes + writer->frame;
	length = darr_len(writer->bytes) - writer->frame - I2RS_FRAME_HEADER_SIZE;
	put_word(header, length);
	put_word(header + 4, crc32(0, header, 4));
	put_word(header + 8, crc32(0, header + I2RS_FRAME_HEADER_SIZE, length));
	writer->frame_is_open = false;
}

static struct i2rs_wire begin(struct i2rs_writer *writer, enum i2rs_record_type type)
{
	open_frame(writer);
	*darr_append(writer->bytes) = type;
	writer->records++;
	return (struct i2rs_wire){ .out = &writer->bytes };
}

static struct i2rs_wire begin_draft(struct i2rs_writer *writer, enum i2rs_record_type type)
{
	darr_reset(writer->scratch);
	*darr_append(writer->scratch) = type;
	return (struct i2rs_wire){ .out = &writer->scratch };
}

/* Write the draft unless it is the same as the last. True if it was written. */
static bool end_draft(struct i2rs_writer *writer, uint8_t **last)
{
	uint8_t *draft = writer->scratch;
	size_t size = darr_len(draft);

	if (*last && darr_len(*last) == size && !memcmp(*last, draft, size))
		return false;

	open_frame(writer);
	memcpy(darr_append_n(writer->bytes, size), draft, size);
	writer->scratch = *last;
	*last = draft;
	return true;
}

void i2rs_write_run(struct i2rs_writer *writer, const struct i2rs_run *run)
{
	struct i2rs_wire wire = begin_draft(writer, I2RS_RECORD_RUN);
	struct i2rs_run record = *run;

	i2rs_record_run(&wire, &record);
	writer->records += end_draft(writer, &writer->run);
}

void i2rs_write_header(struct i2rs_writer *writer, const struct i2rs_run *run)
{
	static const uint8_t magic[] = I2RS_JOURNAL_MAGIC;
	uint8_t *header = darr_append_n(writer->bytes, I2RS_JOURNAL_HEADER_SIZE);

	/* The version takes the place of its final zero. */
	memcpy(header, magic, sizeof(magic));
	put_word(header + I2RS_JOURNAL_MAGIC_SIZE, I2RS_JOURNAL_VERSION);
	i2rs_write_run(writer, run);
}

static void select_rib(struct i2rs_writer *writer, const struct i2rs_rib *rib)
{
	struct i2rs_wire wire = begin_draft(writer, I2RS_RECORD_RIB);
	struct i2rs_rib_record record = {
		.spec.name = rib->name,
		.spec.family = rib->family,
		.spec.vrf = rib->table->vrf->name,
		.spec.table_id = rib->table->id,
		.spec.rpf_check = rib->rpf_check,
		.owner = { rib->owner->kind, rib->owner->name },
		.last_nexthop_id = rib->last_nexthop_id,
	};

	i2rs_record_rib(&wire, &record);
	writer->records += end_draft(writer, &writer->rib);
}

static void select_owner(struct i2rs_writer *writer, const struct i2rs_owner *owner)
{
	struct i2rs_wire wire = begin_draft(writer, I2RS_RECORD_OWNER);
	struct i2rs_owner_record record = { owner->kind, owner->name };

	i2rs_record_owner(&wire, &record);
	end_draft(writer, &writer->owner);
}

static void select_body(struct i2rs_writer *writer, const struct i2rs_route *route)
{
	struct i2rs_wire wire = begin_draft(writer, I2RS_RECORD_BODY);
	struct i2rs_body_record record;

	record.attrs = route->set->attrs;
	record.form = route->form;
	i2rs_nexthop_describe(route->nexthop, &record.nexthop);
	i2rs_record_body(&wire, &record);
	end_draft(writer, &writer->body);
}

void i2rs_write_rib(struct i2rs_writer *writer, const struct i2rs_rib *rib, bool gone)
{
	if (rib->hidden)
		return;

	select_rib(writer, rib);
	if (gone) {
		begin(writer, I2RS_RECORD_RIB_GONE);
		darr_free(writer->rib);
	}
}

/* One record has said that all in a deleted RIB has gone. */
static bool is_recorded(const struct i2rs_rib *rib)
{
	return !rib->hidden && !rib->deleting;
}

static void write_gone(struct i2rs_writer *writer, enum i2rs_record_type type, uint64_t key)
{
	struct i2rs_wire wire = begin(writer, type);

	i2rs_wire_number(&wire, key, UINT64_MAX);
}

void i2rs_write_nexthop(struct i2rs_writer *writer, const struct i2rs_nexthop *nexthop, bool gone)
{
	struct i2rs_nexthop_record record = { .implicit = nexthop->implicit };
	struct i2rs_wire wire;

	if (!is_recorded(nexthop->rib))
		return;

	select_rib(writer, nexthop->rib);
	if (gone) {
		write_gone(writer, I2RS_RECORD_NEXTHOP_GONE, nexthop->id);
		return;
	}

	select_owner(writer, nexthop->owner);
	i2rs_nexthop_describe(nexthop, &record.spec);
	wire = begin(writer, I2RS_RECORD_NEXTHOP);
	i2rs_record_nexthop(&wire, &record);
}

void i2rs_write_route(struct i2rs_writer *writer, const struct i2rs_route *route, bool gone)
{
	struct i2rs_route_record record = { .index = route->index, .serial = route->serial };
	const struct i2rs_rib *rib = i2rs_route_rib(route);
	struct i2rs_wire wire;

	if (!is_recorded(rib) || route->set->owner->kind == I2RS_OWNER_CONFIGURATION)
		return;

	select_rib(writer, rib);
	if (gone) {
		write_gone(writer, I2RS_RECORD_ROUTE_GONE, route->index);
		return;
	}

	select_owner(writer, route->set->owner);
	select_body(writer, route);
	i2rs_dest_match(route->dest, &record.match);
	wire = begin(writer, I2RS_RECORD_ROUTE);
	i2rs_record_route(&wire, &record);
}

/* Both return the budget that is left. */
static size_t snapshot_nexthops(struct i2rs_writer *writer, struct i2rs_rib *rib,
				struct i2rs_snapshot *snapshot, size_t budget)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_from(rib, snapshot->next);

	for (; nexthop && budget; budget--) {
		i2rs_write_nexthop(writer, nexthop, false);
		nexthop = i2rs_nexthop_ids_next(&rib->nexthop_ids, nexthop);
	}
	snapshot->stage = nexthop ? I2RS_SNAPSHOT_NEXTHOPS : I2RS_SNAPSHOT_ROUTES;
	snapshot->next = nexthop ? nexthop->id : 0;
	return budget;
}

static size_t snapshot_routes(struct i2rs_writer *writer, struct i2rs_rib *rib,
			      struct i2rs_snapshot *snapshot, size_t budget)
{
	struct i2rs_route *route = i2rs_route_from(rib, snapshot->next);

	for (; route && budget; budget--) {
		i2rs_write_route(writer, route, false);
		route = i2rs_routes_next(&rib->routes, route);
	}
	snapshot->stage = route ? I2RS_SNAPSHOT_ROUTES : I2RS_SNAPSHOT_NEXT_RIB;
	snapshot->next = route ? route->index : 0;
	return budget;
}

bool i2rs_write_snapshot(struct i2rs_writer *writer, struct i2rs_instance *instance,
			 struct i2rs_snapshot *snapshot, size_t budget)
{
	while (budget) {
		struct i2rs_rib *rib = i2rs_rib_find(instance, snapshot->rib, NULL);

		if (rib && snapshot->stage == I2RS_SNAPSHOT_NEXTHOPS) {
			budget = snapshot_nexthops(writer, rib, snapshot, budget);
		} else if (rib && snapshot->stage == I2RS_SNAPSHOT_ROUTES) {
			budget = snapshot_routes(writer, rib, snapshot, budget);
		} else {
			rib = i2rs_rib_after(instance, snapshot->rib);
			if (!rib)
				return true;
			*snapshot = (struct i2rs_snapshot){ .stage = I2RS_SNAPSHOT_NEXTHOPS };
			strlcpy(snapshot->rib, rib->name, sizeof(snapshot->rib));
			i2rs_write_rib(writer, rib, false);
			budget--;
		}
	}
	return false;
}

void i2rs_writer_clear(struct i2rs_writer *writer)
{
	darr_free(writer->bytes);
	darr_free(writer->run);
	darr_free(writer->rib);
	darr_free(writer->owner);
	darr_free(writer->body);
	darr_free(writer->scratch);
	*writer = (struct i2rs_writer){};
}
