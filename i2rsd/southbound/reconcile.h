// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The reconciler brings zebra to what the RIB says.
 *
 * Dests that have changed wait in a queue, and are sent in batches that each end
 * with a barrier. zebra's notifications coalesce and have gaps, so none of them
 * is an answer by itself: the outcome of a dest is the last word on it before the
 * barrier returns. The barriers also bound what is in flight, which is all the
 * back-pressure that zebra's unbounded queues need.
 */
#ifndef _I2RS_RECONCILE_H_
#define _I2RS_RECONCILE_H_

#include "i2rsd/rib/dest.h"

struct i2rs_reconcile_counters {
	uint64_t adds;
	uint64_t deletes;
	uint64_t failures;
	/* Dests that wait now, for us and for zebra. */
	size_t queued;
	size_t in_flight;
};

extern void i2rs_reconcile_init(void);
extern void i2rs_reconcile_stop(void);
extern struct i2rs_reconcile_counters i2rs_reconcile_counters(void);

/* The dest's winner has changed. */
extern void i2rs_reconcile_dest(struct i2rs_dest *dest);
/* Whether its driver was last told to add it. */
extern bool i2rs_reconcile_holds(const struct i2rs_dest *dest);
/* Something has been sent, or is due, that needs a barrier. */
extern void i2rs_reconcile_wake(void);
/* While it is held, dests only queue up. */
extern void i2rs_reconcile_hold(bool hold);
/* Something has happened that may let refused routes in. */
extern void i2rs_reconcile_retry_soon(void);

/* From zebra: a word on a dest, the end of the oldest batch, and the end of the connection. */
extern void i2rs_reconcile_note(struct i2rs_dest *dest, enum i2rs_outcome outcome);
extern void i2rs_reconcile_barrier(void);
extern void i2rs_reconcile_abandon(void);

#endif /* _I2RS_RECONCILE_H_ */
