// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gateways: resolving an address to paths.
 *
 * An address on a subnet of a working interface is a neighbour, whatever other
 * routes cover it. That is decided here, so it needs no round trip and follows a
 * link at once. Any other address goes where zebra's nexthop tracking says.
 */
#ifndef _I2RS_GATEWAY_H_
#define _I2RS_GATEWAY_H_

#include "lib/vrf.h"
#include "lib/zclient.h"

#include "i2rsd/rib/resolve.h"

/* Watch an address, and say whether an interface of the RIB's VRF has it. */
extern bool i2rs_gateway_is_own(struct i2rs_nexthop *nexthop, const struct ipaddr *address);

/* Resolves I2RS_KIND_ADDRESS, and the far end of a tunnel. */
extern void i2rs_gateway_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

/* Touch the nexthops whose gateway is this address or on its subnet. */
extern void i2rs_gateways_touch(const struct connected *address);

/* Ask zebra again to track the address, if we do. */
extern void i2rs_gateway_renew(vrf_id_t vrf_id, const struct ipaddr *address);
/* zebra has forgotten what it tracked in this VRF. */
extern void i2rs_gateways_reset(vrf_id_t vrf_id);

/* zclient's nexthop_update callback. */
extern void i2rs_gateway_update(struct vrf *vrf, struct prefix *tracked, struct zapi_route *route);

/* Whether zebra has had its first word on every tracked gateway. */
extern bool i2rs_gateways_are_answered(void);

#endif /* _I2RS_GATEWAY_H_ */
