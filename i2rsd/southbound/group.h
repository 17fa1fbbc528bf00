// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra nexthop groups: one for each nexthop whose routes are in zebra, so that
 * a change of paths is one message however many routes there are.
 *
 * A group is counted by the routes sent with it. When it can no longer stand for
 * its nexthop it is retired: it keeps forwarding while a sweep moves the routes
 * to a new group or to inline paths, and is deleted after the last has moved.
 */
#ifndef _I2RS_GROUP_H_
#define _I2RS_GROUP_H_

#include "lib/zclient.h"

#include "i2rsd/rib/nexthop.h"

struct i2rs_group;

extern void i2rs_groups_setup(void);
/* zebra says where the ids begin that no group of an earlier run has. */
extern void i2rs_groups_continue_after(uint32_t id);
extern void i2rs_groups_free(void);
extern size_t i2rs_groups_total(void);

/* The nexthop's group, sent to zebra if it is new. NULL if its paths must go inline. */
extern struct i2rs_group *i2rs_group_ref(struct i2rs_nexthop *nexthop);
extern void i2rs_group_unref(struct i2rs_group *group);
/* 0 for NULL. nexthop->fib is a nexthop's current group. */
extern uint32_t i2rs_group_id(const struct i2rs_group *group);
/* A new darr of the standbys that the kernel has in a current group. NULL for NULL. */
extern struct i2rs_path *i2rs_group_standbys(const struct i2rs_group *group);

extern void i2rs_group_nexthop_changed(struct i2rs_nexthop *nexthop);
extern void i2rs_group_retire(struct i2rs_nexthop *nexthop);
extern void i2rs_groups_retire_all(void);

/*
 * For the reconciler. Send the updates that are due, and hand over a darr of all
 * groups sent since the last call. Pass each to i2rs_group_settle() at the barrier.
 */
extern struct i2rs_group **i2rs_groups_flush(void);
extern void i2rs_group_settle(struct i2rs_group *group);

extern int i2rs_group_notified(ZAPI_CALLBACK_ARGS);

#endif /* _I2RS_GROUP_H_ */
