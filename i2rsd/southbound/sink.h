// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sinks: devices that swallow what is routed to them.
 *
 * To the kernel, discarding is a type of route and not of path. A discard that shares
 * load, or stands by behind a primary, is therefore a path to a sink.
 */
#ifndef _I2RS_SINK_H_
#define _I2RS_SINK_H_

#include "lib/if.h"

#include "i2rsd/rib/resolve.h"

extern bool i2rs_sink_check(struct i2rs_error *error);
/* As i2rs_device_watch(). The letter and the digest make its name. */
extern struct interface *i2rs_sink_watch(struct i2rs_nexthop *nexthop, char letter, uint64_t digest,
					 enum i2rs_state *state);

/* Where paths that drop are mixed with others, give them the sink's interface and gateway. */
extern void i2rs_sink_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);
/* Whether a path that is in the kernel leads to that sink. */
extern bool i2rs_sink_takes(const struct i2rs_path *path);

#endif /* _I2RS_SINK_H_ */
