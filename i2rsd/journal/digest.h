// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading a journal: its frames are checked, and its records are reduced to the
 * last on each object. All points into the journal's bytes, which must stay.
 */
#ifndef _I2RS_DIGEST_H_
#define _I2RS_DIGEST_H_

#include "i2rsd/journal/record.h"

/* A route or a nexthop. Each pointer is to the type byte of a record. */
struct i2rs_digest_entry {
	uint64_t key;
	const uint8_t *record;
	const uint8_t *owner;
	const uint8_t *body;
};

PREDECL_RBTREE_UNIQ(i2rs_digest_ribs);

struct i2rs_digest_rib {
	struct i2rs_digest_ribs_item item;
	struct i2rs_rib_record record;
	/* darrs, in order of id and of index. */
	struct i2rs_digest_entry *nexthops;
	struct i2rs_digest_entry *routes;
};

static inline int i2rs_digest_rib_cmp(const struct i2rs_digest_rib *a,
				      const struct i2rs_digest_rib *b)
{
	return strcmp(a->record.spec.name, b->record.spec.name);
}

DECLARE_RBTREE_UNIQ(i2rs_digest_ribs, struct i2rs_digest_rib, item, i2rs_digest_rib_cmp);

struct i2rs_digest {
	struct i2rs_run run;
	struct i2rs_digest_ribs_head ribs;
	/* The end of the last whole frame, and the records up to it as a writer counts them. */
	const uint8_t *end;
	size_t records;
};

/* False, with the cause, if it is unreadable. A torn tail is not. Clear the digest either way. */
extern bool i2rs_digest_make(struct i2rs_digest *digest, const uint8_t *bytes, size_t size,
			     struct i2rs_error *error);
extern void i2rs_digest_clear(struct i2rs_digest *digest);

/* The nexthop with this id, or NULL. */
extern struct i2rs_digest_entry *i2rs_digest_nexthop(const struct i2rs_digest_rib *rib,
						     uint32_t id);

#endif /* _I2RS_DIGEST_H_ */
