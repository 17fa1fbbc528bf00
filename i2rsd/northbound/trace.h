// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The trace of RFC 7922: one record for each write, made when it has ended. It
 * goes to the log, to subscribers, or both, as the operator has configured.
 */
#ifndef _I2RS_TRACE_H_
#define _I2RS_TRACE_H_

#include "i2rsd/northbound/config.h"
#include "i2rsd/northbound/notify.h"
#include "i2rsd/rib/owner.h"

#define I2RS_TRACE I2RS_SETTINGS "/trace"

struct i2rs_trace {
	struct timeval started;
	const struct i2rs_owner *owner;
	const char *operation;
	/* These three may be NULL. */
	const struct nb_peer *peer;
	const char *rib;
	/* The first failure. */
	const struct i2rs_error *error;
	size_t successes;
	size_t failures;
};

/* Its events are struct i2rs_personal_event, whose owner is the writer. */
extern const struct nb_event_type i2rs_trace_type;

/* Note the time, or while the trace is off, zero. */
extern void i2rs_trace_begin(struct timeval *started);
/* Record a write, unless the trace was off when it began. */
extern void i2rs_trace_end(const struct i2rs_trace *trace);

#endif /* _I2RS_TRACE_H_ */
