// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Turns the RIB's objects into the bytes of a journal. It does no input or output.
 */
#ifndef _I2RS_WRITER_H_
#define _I2RS_WRITER_H_

#include "i2rsd/journal/record.h"

/* Start from all zeros. */
struct i2rs_writer {
	/* darr of what has not been taken yet, and where its unfinished frame begins. */
	uint8_t *bytes;
	size_t frame;
	bool frame_is_open;
	/* Records so far, but for OWNER and BODY, which only prepare for another. */
	size_t records;
	/* darrs: the last record of each type that is not repeated while it stays the same. */
	uint8_t *run, *rib, *owner, *body;
	uint8_t *scratch;
};

/* Where a walk of the whole instance has got to. Start from all zeros. */
struct i2rs_snapshot {
	char rib[I2RS_NAME_MAX + 1];
	enum {
		I2RS_SNAPSHOT_NEXT_RIB,
		I2RS_SNAPSHOT_NEXTHOPS,
		I2RS_SNAPSHOT_ROUTES,
	} stage;
	uint64_t next;
};

/* What a new file begins with. */
extern void i2rs_write_header(struct i2rs_writer *writer, const struct i2rs_run *run);
extern void i2rs_write_run(struct i2rs_writer *writer, const struct i2rs_run *run);

/*
 * These leave out hidden RIBs and the configuration's routes. Its RIBs and nexthops
 * are written, for clients' routes may need them before the configuration is back.
 */
extern void i2rs_write_rib(struct i2rs_writer *writer, const struct i2rs_rib *rib, bool gone);
extern void i2rs_write_nexthop(struct i2rs_writer *writer, const struct i2rs_nexthop *nexthop,
			       bool gone);
extern void i2rs_write_route(struct i2rs_writer *writer, const struct i2rs_route *route, bool gone);

/*
 * Write up to budget more of the instance's objects. True when none are left. The
 * instance may change between calls, if the same writer is given each change.
 */
extern bool i2rs_write_snapshot(struct i2rs_writer *writer, struct i2rs_instance *instance,
				struct i2rs_snapshot *snapshot, size_t budget);

/* End the frame. Its records are restored together or not at all. */
extern void i2rs_writer_seal(struct i2rs_writer *writer);
extern void i2rs_writer_clear(struct i2rs_writer *writer);

#endif /* _I2RS_WRITER_H_ */
