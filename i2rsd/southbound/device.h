// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths over devices and neighbour entries that we make.
 *
 * Such a path has a made-up onlink gateway, so that it fits a zebra group, carries
 * labels and takes part in protection like any other.
 */
#ifndef _I2RS_DEVICE_H_
#define _I2RS_DEVICE_H_

#include "lib/vrf.h"

#include "i2rsd/rib/resolve.h"
#include "i2rsd/southbound/kernel/object.h"

/* Stays the same when a nexthop with an id gets other content, and over a restart. */
extern uint64_t i2rs_nexthop_digest(const struct i2rs_nexthop *nexthop);

/* What the result of asking for an object means for the nexthop that needs it. */
extern enum i2rs_state i2rs_object_state(const struct i2rs_object *object);
/* Watch the object that a request makes. */
extern enum i2rs_state i2rs_request_watch(struct i2rs_nexthop *nexthop,
					  const struct i2rs_request *request);

/* Start the request for a device that resolves no addresses. An mtu of 0 leaves it open. */
extern void i2rs_device_begin(struct i2rs_request *request, char letter, uint64_t digest,
			      uint32_t mtu);
/* Watch the device. Returns it once zebra knows it too, or else NULL and why not. */
extern struct interface *i2rs_device_watch(struct i2rs_nexthop *nexthop,
					   const struct i2rs_request *request,
					   enum i2rs_state *state);

/* Give the path a made-up gateway on its interface, unless it is for a MAC RIB. */
extern void i2rs_device_aim(const struct i2rs_nexthop *nexthop, struct i2rs_path *path);
/* The same, with a neighbour entry that sends its frames to this address. */
extern enum i2rs_state i2rs_device_aim_at_mac(struct i2rs_nexthop *nexthop, struct i2rs_path *path,
					      const struct ethaddr *mac);

/* Resolves I2RS_KIND_MAC. */
extern void i2rs_mac_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

#endif /* _I2RS_DEVICE_H_ */
