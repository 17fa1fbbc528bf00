// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tunnel devices. Equal tunnels have one name, and so share one.
 *
 * A device also receives what its far end sends back, and Linux lets only one device
 * receive a given key or VNI. When that is taken, by the operator or by another of our
 * tunnels, the device is made with a private one for receiving and the real one for
 * sending. Plain IP tunnels have no key, so there the second cannot be made.
 */
#ifndef _I2RS_TUNNEL_DEVICE_H_
#define _I2RS_TUNNEL_DEVICE_H_

#include "lib/if.h"

#include "i2rsd/southbound/tunnel_header.h"

#define I2RS_VXLAN_PORT 4789

/* As i2rs_device_watch(). With no remote address it receives from anywhere. */
extern struct interface *i2rs_tunnel_device_watch(struct i2rs_nexthop *nexthop,
						  const struct i2rs_tunnel *tunnel,
						  enum i2rs_state *state);

#endif /* _I2RS_TUNNEL_DEVICE_H_ */
