// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Drafts, for use within rib/.
 *
 * A new nexthop is first a draft: it points to its members, but nothing points
 * to it. It is published only when every check has passed, so a refusal leaves
 * no trace.
 */
#ifndef _I2RS_DRAFT_H_
#define _I2RS_DRAFT_H_

#include "i2rsd/rib/rib.h"

/* An unsharable member may pass from the predecessor, which is about to let it go. */
extern struct i2rs_nexthop *i2rs_draft_new(struct i2rs_rib *rib,
					   const struct i2rs_nexthop_spec *spec,
					   const struct i2rs_nexthop *predecessor,
					   struct i2rs_error *error);
extern bool i2rs_draft_check(struct i2rs_nexthop *draft, struct i2rs_error *error);
/* A draft ends in one of these two. */
extern void i2rs_draft_publish(struct i2rs_nexthop *nexthop, struct i2rs_owner *writer);
extern void i2rs_draft_free(struct i2rs_nexthop *draft);

/* Give a published nexthop the spec's content, by way of a draft. */
extern bool i2rs_draft_replace(struct i2rs_nexthop *nexthop, struct i2rs_owner *writer,
			       const struct i2rs_nexthop_spec *spec, struct i2rs_error *error);

#endif /* _I2RS_DRAFT_H_ */
