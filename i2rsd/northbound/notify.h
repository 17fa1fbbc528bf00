// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Notifications. An event is a small copy of the facts, made only while someone
 * listens, and turned into YANG later and on another pthread.
 */
#ifndef _I2RS_NOTIFY_H_
#define _I2RS_NOTIFY_H_

#include "lib/northbound_service.h"

#include "i2rsd/rib/types.h"

/* The start of each of our events. */
struct i2rs_event {
	struct nb_service_event base;
	/* The RIB that it is about, or "". */
	const char *rib;
};

/* The start of an event that is not for all who may read its RIB. */
struct i2rs_personal_event {
	struct i2rs_event event;
	/* Whom it concerns. Not for rendering, which may come after the owner has gone. */
	const struct i2rs_owner *owner;
};

/* A zeroed event of this size with its own copy of the RIB's name, and its release. */
extern void *i2rs_event_new(const struct nb_event_type *type, size_t size, const char *rib);
extern void i2rs_event_free(struct nb_service_event *event);

#define I2RS_TIME_STRLEN sizeof("2026-12-31T23:59:59.999999Z")

/* A time of day as a YANG date-and-time. */
extern const char *i2rs_time_str(const struct timeval *time, char text[I2RS_TIME_STRLEN]);

extern void i2rs_notify_init(void);

#endif /* _I2RS_NOTIFY_H_ */
