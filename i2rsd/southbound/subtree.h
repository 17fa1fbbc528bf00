// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * IPv6 routes with a destination and a source, which Linux keeps in a subtree of
 * the destination.
 *
 * Such routes cannot use a group, so they are sent again when their nexthop
 * changes. Linux also skips the plain route of a destination that has a subtree.
 * Ours is therefore copied into it, once for each half of all sources.
 */
#ifndef _I2RS_SUBTREE_H_
#define _I2RS_SUBTREE_H_

#include "i2rsd/southbound/driver.h"

/* The length of the sources that the copies take. */
#define I2RS_SUBTREE_COPY_LENGTH 1

extern const struct i2rs_driver i2rs_subtree_driver;

/* A plain destination has been sent, or with NULL withdrawn. Returns the bytes queued. */
extern size_t i2rs_subtree_plain_sent(struct i2rs_dest *dest, const struct i2rs_route *route);
extern void i2rs_subtree_plain_settled(struct i2rs_dest *dest, enum i2rs_outcome outcome);

extern void i2rs_subtrees_nexthop_changed(const struct i2rs_nexthop *nexthop);
extern void i2rs_subtrees_free(void);

#endif /* _I2RS_SUBTREE_H_ */
