// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The shape of the nexthop graph: cycles, depth and width. These depend only
 * on what was written, never on what is resolved.
 */
#ifndef _I2RS_SHAPE_H_
#define _I2RS_SHAPE_H_

#include "i2rsd/rib/nexthop.h"

/* Work out the shape of a nexthop whose content has changed, and of all above it. */
extern void i2rs_shape_update(struct i2rs_nexthop *nexthop);

/* Check the nexthop and all above it, against the limits and with the forwarder. */
extern bool i2rs_shape_check(struct i2rs_nexthop *nexthop, struct i2rs_error *error);
/* The same for the nexthop alone. */
extern bool i2rs_shape_check_one(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);

/* Whether inner is a member of outer, at any depth. */
extern bool i2rs_shape_contains(struct i2rs_nexthop *outer, const struct i2rs_nexthop *inner);

/*
 * Walks stamp each nexthop, because there can be exponentially many ways to it.
 * Begin one with i2rs_visit_begin(); i2rs_visit() is true only the first time.
 */
extern void i2rs_visit_begin(struct i2rs_instance *instance);
extern bool i2rs_visit(struct i2rs_nexthop *nexthop);

#endif /* _I2RS_SHAPE_H_ */
