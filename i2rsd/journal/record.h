// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The journal's records, as doc/restart.md describes them.
 *
 * A record gives the whole of one object or says that it has gone, so only the
 * last on each counts. RIB, OWNER and BODY also hold for the records after them.
 */
#ifndef _I2RS_RECORD_H_
#define _I2RS_RECORD_H_

#include "i2rsd/journal/wire.h"
#include "i2rsd/rib/rib.h"

/* The file begins with the magic and four bytes of version. Frames of records follow. */
#define I2RS_JOURNAL_MAGIC "I2RSJRNL"
#define I2RS_JOURNAL_MAGIC_SIZE 8
#define I2RS_JOURNAL_HEADER_SIZE 12
#define I2RS_JOURNAL_VERSION 1
/* The length of the records, a checksum of that length, and one of the records. */
#define I2RS_FRAME_HEADER_SIZE 12

#define I2RS_BOOT_ID_MAX 36

/* These numbers are in the file. */
enum i2rs_record_type {
	I2RS_RECORD_RUN = 1,
	I2RS_RECORD_RIB = 2,
	I2RS_RECORD_RIB_GONE = 3,
	I2RS_RECORD_OWNER = 4,
	I2RS_RECORD_NEXTHOP = 5,
	I2RS_RECORD_NEXTHOP_GONE = 6,
	I2RS_RECORD_BODY = 7,
	I2RS_RECORD_ROUTE = 8,
	I2RS_RECORD_ROUTE_GONE = 9,
};

/* What one run of the daemon tells the next. */
struct i2rs_run {
	char boot_id[I2RS_BOOT_ID_MAX + 1];
	uint32_t boot_count;
	/* The configuration had RIBs. */
	bool configured;
};

struct i2rs_owner_record {
	enum i2rs_owner_kind kind;
	const char *name;
};

struct i2rs_rib_record {
	struct i2rs_rib_spec spec;
	struct i2rs_owner_record owner;
	uint32_t last_nexthop_id;
};

struct i2rs_nexthop_record {
	struct i2rs_nexthop_spec spec;
	bool implicit;
};

/* What routes have in common. The nexthop has content or an id, as the form says. */
struct i2rs_body_record {
	struct i2rs_attrs attrs;
	enum i2rs_form form;
	struct i2rs_nexthop_spec nexthop;
};

struct i2rs_route_record {
	uint64_t index;
	uint64_t serial;
	struct i2rs_match match;
};

/*
 * Write or read what follows a record's type. To read, start from all zeros, and
 * afterwards clear any content. Strings that are read point into the wire.
 */
extern void i2rs_record_run(struct i2rs_wire *wire, struct i2rs_run *run);
extern void i2rs_record_owner(struct i2rs_wire *wire, struct i2rs_owner_record *owner);
extern void i2rs_record_rib(struct i2rs_wire *wire, struct i2rs_rib_record *rib);
extern void i2rs_record_nexthop(struct i2rs_wire *wire, struct i2rs_nexthop_record *nexthop);
extern void i2rs_record_body(struct i2rs_wire *wire, struct i2rs_body_record *body);
extern void i2rs_record_route(struct i2rs_wire *wire, struct i2rs_route_record *route);

#endif /* _I2RS_RECORD_H_ */
