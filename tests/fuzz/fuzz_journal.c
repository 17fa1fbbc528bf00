// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fuzzes the reading of a journal. An input is tried as a file, and as the records
 * of a frame, which no mutation could otherwise get past the checksums.
 */
#include <zebra.h>

#include "i2rsd/journal/restore.h"
#include "i2rsd/journal/writer.h"
#include "harness.h"

static void try_file(const uint8_t *bytes, size_t size)
{
	struct i2rs_restored restored;
	struct i2rs_digest digest;
	struct i2rs_error error;

	if (i2rs_digest_make(&digest, bytes, size, &error)) {
		struct i2rs_instance *instance = harness_instance();

		i2rs_restore(instance, &digest, &restored);
		/* Such records can leave a nexthop that nothing needs, which a copy lacks. */
		harness_finish(instance, false);
	}
	i2rs_digest_clear(&digest);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct i2rs_writer writer = {};
	uint8_t *exact;

	try_file(data, size);

	i2rs_write_header(&writer, &(struct i2rs_run){ .boot_count = 1 });
	i2rs_wire_bytes(&(struct i2rs_wire){ .out = &writer.bytes }, (uint8_t *)data, size);
	i2rs_writer_seal(&writer);

	/* A darr has room to spare, in which reading too far would go unnoticed. */
	size = darr_len(writer.bytes);
	exact = XMALLOC(MTYPE_TMP, size);
	try_file(memcpy(exact, writer.bytes, size), size);
	XFREE(MTYPE_TMP, exact);
	i2rs_writer_clear(&writer);
	return 0;
}
