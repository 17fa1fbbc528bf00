// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every record is decoded here, so that a bad one is found before any is applied.
 */
#include <zebra.h>
#include <zlib.h>

#include "i2rsd/journal/digest.h"
#include "i2rsd/rib/memory.h"

DEFINE_MTYPE_STATIC(I2RSD, DIGEST_RIB, "RIB in the journal");

struct reader {
	struct i2rs_digest *digest;
	struct i2rs_wire wire;
	/* The record that is being read, and those that hold for it. */
	const uint8_t *record;
	struct i2rs_digest_rib *rib;
	const uint8_t *owner;
	const uint8_t *body;
};

static void rib_free(struct i2rs_digest *digest, struct i2rs_digest_rib *rib)
{
	i2rs_digest_ribs_del(&digest->ribs, rib);
	darr_free(rib->nexthops);
	darr_free(rib->routes);
	XFREE(MTYPE_DIGEST_RIB, rib);
}

static void read_run(struct reader *reader)
{
	i2rs_record_run(&reader->wire, &reader->digest->run);
}

static void read_rib(struct reader *reader)
{
	struct i2rs_digest_rib key = {};

	i2rs_record_rib(&reader->wire, &key.record);
	reader->rib = i2rs_digest_ribs_find(&reader->digest->ribs, &key);
	if (reader->rib) {
		reader->rib->record = key.record;
		return;
	}

	reader->rib = XMALLOC(MTYPE_DIGEST_RIB, sizeof(key));
	*reader->rib = key;
	i2rs_digest_ribs_add(&reader->digest->ribs, reader->rib);
}

static void read_rib_gone(struct reader *reader)
{
	rib_free(reader->digest, reader->rib);
	reader->rib = NULL;
}

static void read_owner(struct reader *reader)
{
	struct i2rs_owner_record owner = {};

	i2rs_record_owner(&reader->wire, &owner);
	reader->owner = reader->record;
}

static void read_body(struct reader *reader)
{
	struct i2rs_body_record body = {};

	i2rs_record_body(&reader->wire, &body);
	i2rs_content_clear(&body.nexthop.content);
	reader->body = reader->record;
}

static void note(const struct reader *reader, struct i2rs_digest_entry **entries, uint64_t key)
{
	*darr_append(*entries) = (struct i2rs_digest_entry){ key, reader->record, reader->owner,
							     reader->body };
}

static void read_nexthop(struct reader *reader)
{
	struct i2rs_nexthop_record nexthop = {};

	i2rs_wire_require(&reader->wire, reader->owner);
	i2rs_record_nexthop(&reader->wire, &nexthop);
	note(reader, &reader->rib->nexthops, nexthop.spec.id);
	i2rs_content_clear(&nexthop.spec.content);
}

static void read_nexthop_gone(struct reader *reader)
{
	note(reader, &reader->rib->nexthops, i2rs_wire_number(&reader->wire, 0, UINT32_MAX));
}

static void read_route(struct reader *reader)
{
	struct i2rs_route_record route = {};

	i2rs_wire_require(&reader->wire, reader->owner && reader->body);
	i2rs_record_route(&reader->wire, &route);
	note(reader, &reader->rib->routes, route.index);
}

static void read_route_gone(struct reader *reader)
{
	note(reader, &reader->rib->routes, i2rs_wire_number(&reader->wire, 0, UINT64_MAX));
}

static const struct {
	void (*read)(struct reader *reader);
	bool needs_rib;
	bool counts;
} types[] = {
	[I2RS_RECORD_RUN] = { read_run, false, true },
	[I2RS_RECORD_RIB] = { read_rib, false, true },
	[I2RS_RECORD_RIB_GONE] = { read_rib_gone, true, true },
	[I2RS_RECORD_OWNER] = { read_owner, false, false },
	[I2RS_RECORD_NEXTHOP] = { read_nexthop, true, true },
	[I2RS_RECORD_NEXTHOP_GONE] = { read_nexthop_gone, true, true },
	[I2RS_RECORD_BODY] = { read_body, false, false },
	[I2RS_RECORD_ROUTE] = { read_route, true, true },
	[I2RS_RECORD_ROUTE_GONE] = { read_route_gone, true, true },
};

static bool read_records(struct reader *reader, const uint8_t *records, size_t length)
{
	reader->wire = (struct i2rs_wire){ .at = records, .end = records + length };

	while (reader->wire.at < reader->wire.end) {
		uint8_t type = *reader->wire.at;

		reader->record = reader->wire.at++;
		if (type >= array_size(types) || !types[type].read ||
		    (types[type].needs_rib && !reader->rib))
			return false;
		types[type].read(reader);
		reader->digest->records += types[type].counts;
	}
	return !reader->wire.failed;
}

static uint32_t word_at(const uint8_t *at)
{
	uint32_t word;

	memcpy(&word, at, sizeof(word));
	return ntohl(word);
}

/* A write that was cut short leaves a true beginning of its frame. All else is damage. */
static bool read_frames(struct i2rs_digest *digest, const uint8_t *bytes, size_t size,
			struct i2rs_error *error)
{
	struct reader reader = { .digest = digest };
	size_t at = I2RS_JOURNAL_HEADER_SIZE;

	while (size - at >= I2RS_FRAME_HEADER_SIZE) {
		const uint8_t *header = bytes + at, *records = header + I2RS_FRAME_HEADER_SIZE;
		size_t length = word_at(header);
		bool length_is_sound = word_at(header + 4) == crc32(0, header, 4);

		if (length_is_sound && length > size - at - I2RS_FRAME_HEADER_SIZE)
			break;
		if (!length_is_sound || word_at(header + 8) != crc32(0, records, length))
			return i2rs_fail(error, I2RS_MALFORMED,
					 "the frame at byte %zu has a wrong checksum", at);
		if (!read_records(&reader, records, length))
			return i2rs_fail(error, I2RS_MALFORMED,
					 "the record at byte %td is not valid",
					 reader.record - bytes);
		at += I2RS_FRAME_HEADER_SIZE + length;
	}

	digest->end = bytes + at;
	return digest->run.boot_count ||
	       i2rs_fail(error, I2RS_MALFORMED, "it does not say which boot it is from");
}

static int by_key(const void *a, const void *b)
{
	return numcmp(((const struct i2rs_digest_entry *)a)->key,
		      ((const struct i2rs_digest_entry *)b)->key);
}

static int by_key_and_age(const void *a, const void *b)
{
	int order = by_key(a, b);

	return order ? order
		     : numcmp(((const struct i2rs_digest_entry *)a)->record,
			      ((const struct i2rs_digest_entry *)b)->record);
}

/* Keep the last entry for each key, unless it says that the object has gone. */
static void reduce(struct i2rs_digest_entry *entries, enum i2rs_record_type present)
{
	size_t count = darr_len(entries), sorted = 1, kept = 0;

	if (!entries)
		return;

	while (sorted < count && entries[sorted - 1].key <= entries[sorted].key)
		sorted++;
	if (sorted < count)
		qsort(entries, count, sizeof(*entries), by_key_and_age);

	for (size_t i = 0; i < count; i++)
		if ((i + 1 == count || entries[i + 1].key != entries[i].key) &&
		    *entries[i].record == present)
			entries[kept++] = entries[i];
	darr_setlen(entries, kept);
}

bool i2rs_digest_make(struct i2rs_digest *digest, const uint8_t *bytes, size_t size,
		      struct i2rs_error *error)
{
	struct i2rs_digest_rib *rib;
	uint32_t version;

	*digest = (struct i2rs_digest){};
	i2rs_digest_ribs_init(&digest->ribs);

	if (size < I2RS_JOURNAL_HEADER_SIZE ||
	    memcmp(bytes, I2RS_JOURNAL_MAGIC, I2RS_JOURNAL_MAGIC_SIZE) != 0)
		return i2rs_fail(error, I2RS_MALFORMED, "it is not a journal of i2rsd");
	version = word_at(bytes + I2RS_JOURNAL_MAGIC_SIZE);
	if (version != I2RS_JOURNAL_VERSION)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "it has version %u, and this i2rsd reads version %u", version,
				 I2RS_JOURNAL_VERSION);
	if (!read_frames(digest, bytes, size, error))
		return false;

	frr_each (i2rs_digest_ribs, &digest->ribs, rib) {
		reduce(rib->nexthops, I2RS_RECORD_NEXTHOP);
		reduce(rib->routes, I2RS_RECORD_ROUTE);
	}
	return true;
}

void i2rs_digest_clear(struct i2rs_digest *digest)
{
	struct i2rs_digest_rib *rib;

	while ((rib = i2rs_digest_ribs_first(&digest->ribs)))
		rib_free(digest, rib);
}

struct i2rs_digest_entry *i2rs_digest_nexthop(const struct i2rs_digest_rib *rib, uint32_t id)
{
	struct i2rs_digest_entry key = { .key = id };

	return rib->nexthops
		       ? bsearch(&key, rib->nexthops, darr_len(rib->nexthops), sizeof(key), by_key)
		       : NULL;
}
