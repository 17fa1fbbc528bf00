// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trials: instances in which many writes can be tried without effect.
 *
 * A trial is rearranging, so the writes may pass through graphs that would be
 * refused. i2rs_trial_check() judges where they end. Writes that have passed
 * cannot fail when the real instance is rearranged in the same way, if the
 * trial was given all that they touch.
 *
 * It is freed with i2rs_instance_free().
 */
#ifndef _I2RS_TRIAL_H_
#define _I2RS_TRIAL_H_

#include "i2rsd/rib/rib.h"

/* It has the VRFs of the real instance and, if asked, its RIBs, which are empty. */
extern struct i2rs_instance *i2rs_trial_new(const struct i2rs_instance *real, bool with_ribs);

/* These copy an object of the real instance, and the nexthops that it needs. */
extern void i2rs_trial_copy_route(struct i2rs_instance *trial, const struct i2rs_route *route);
/*
 * With a nexthop come just enough of its routes to tell none, one and many apart,
 * whatever becomes of those that were copied before.
 */
extern void i2rs_trial_copy_nexthop(struct i2rs_instance *trial, struct i2rs_nexthop *nexthop);

/* Make the checks that were put off. The message names the RIB and the object. */
extern bool i2rs_trial_check(struct i2rs_instance *trial, struct i2rs_error *error);

#endif /* _I2RS_TRIAL_H_ */
