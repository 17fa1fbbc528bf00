// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trials: instances in which many writes can be tried without effect.
 *
 * A trial is rearranging, so the writes may pass through graphs that would be
 * refused. i2rs_trial_check() judges where they end. Writes that have passed
 * cannot fail when the real instance is rearranged in the same way, if the
 * trial was given all that they touch.
 *
 * Clients may have millions of routes, so a trial gets copies of only those that
 * matter. A copy is stale until it is written, which tells the bystanders from
 * what is being tried.
 *
 * It is freed with i2rs_instance_free().
 */
#ifndef _I2RS_TRIAL_H_
#define _I2RS_TRIAL_H_

#include "i2rsd/rib/rib.h"

/*
 * It has the VRFs of the real instance. Unless it is to stand alone it also has the
 * RIBs, which are empty, and can be given copies.
 */
extern struct i2rs_instance *i2rs_trial_new(struct i2rs_instance *real, bool alone);

/*
 * These copy objects of the real instance, and the nexthops that they need. No route
 * is copied twice, so what the trial has removed stays away.
 */
extern void i2rs_trial_copy_route(struct i2rs_instance *trial, const struct i2rs_route *route);
/*
 * With a nexthop come just enough of its routes to tell none, one and many apart,
 * whatever becomes of those that were copied before.
 */
extern void i2rs_trial_copy_nexthop(struct i2rs_instance *trial, struct i2rs_nexthop *nexthop);
/* Before a write: the routes with this match in the table, which need not be a trial's. */
extern void i2rs_trial_copy_rivals(const struct i2rs_table *table, const struct i2rs_match *match);
/* After the writes: the routes that their labels could clash with, or their lookups reach. */
extern void i2rs_trial_copy_labels(struct i2rs_instance *trial);
extern void i2rs_trial_copy_lookups(struct i2rs_instance *trial);

/* Make the checks that were put off. The message names the RIB and the object. */
extern bool i2rs_trial_check(struct i2rs_instance *trial, struct i2rs_error *error);

/* Whether the trial's writes would still pass with one more such route in this real table. */
extern bool i2rs_trial_leaves_room(const struct i2rs_instance *trial, struct i2rs_table *table,
				   const struct i2rs_match *match, struct i2rs_error *error);
/* Fill in the error for a write that has to wait for a prepared commit. Returns false. */
extern bool i2rs_trial_is_in_the_way(struct i2rs_error *error);

/* For use within rib/. */
extern void i2rs_trial_copy_ribs(struct i2rs_instance *trial);
extern bool i2rs_trial_lowers_limit(const struct i2rs_instance *trial);

#endif /* _I2RS_TRIAL_H_ */
