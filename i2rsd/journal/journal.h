// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The journal keeps what clients have written across a restart of the daemon.
 *
 * It observes the instance and appends a record for each write. When most of the
 * records are out of date, a successor is filled from the instance in slices, is
 * given each new record too, and then takes the journal's place.
 */
#ifndef _I2RS_JOURNAL_H_
#define _I2RS_JOURNAL_H_

#include "i2rsd/rib/error.h"

struct i2rs_journal_status {
	/* "restored", "absent", "void" or "set-aside": what start-up found. */
	const char *at_start;
	size_t restored_routes;
	size_t lost_objects;

	/* Why it cannot be written just now, as an errno, or 0. */
	int failure;
	size_t bytes;
	size_t records;
	size_t compactions;
};

/* Restore the instance, and record from now on. Call it once the pid file is locked. */
extern void i2rs_journal_start(void);
extern void i2rs_journal_stop(void);
extern struct i2rs_journal_status i2rs_journal_status(void);

/* Before a step of an RPC: make sure that it can be recorded. Deleting a RIB needs less. */
extern bool i2rs_journal_reserve(struct i2rs_error *error);
extern bool i2rs_journal_reserve_deletion(struct i2rs_error *error);
/* After it, and before any reply: hand its records to the kernel. */
extern bool i2rs_journal_commit(struct i2rs_error *error);

/* Whether the last run had configured RIBs, and this one has had no configuration yet. */
extern bool i2rs_journal_awaits_configuration(void);
/* Stop waiting for it. RIBs that it has not claimed pass to the operator. */
extern void i2rs_journal_configuration_done(void);

#endif /* _I2RS_JOURNAL_H_ */
