// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Notifications. An event is a small copy of the facts, made only while someone
 * listens, and turned into YANG later and on another pthread.
 */
#ifndef _I2RS_NOTIFY_H_
#define _I2RS_NOTIFY_H_

#include "lib/northbound_service.h"

/* The start of each of our events. */
struct i2rs_event {
	struct nb_service_event base;
	/* The RIB that it is about, or "". */
	const char *rib;
};

/* A zeroed event of this size with its own copy of the RIB's name, and its release. */
extern void *i2rs_event_new(const struct nb_event_type *type, size_t size, const char *rib);
extern void i2rs_event_free(struct nb_service_event *event);

extern void i2rs_notify_init(void);

#endif /* _I2RS_NOTIFY_H_ */
