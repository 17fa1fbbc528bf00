// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Policy rules, and their order.
 *
 * A rule's priority is the start of its table's band plus its place in the band.
 *
 * In a VRF, the incoming interface that a rule sees is the real one in IPv4, but the
 * VRF's device in IPv6. There, nftables marks the packets of the real one.
 */
#ifndef _I2RS_RULE_H_
#define _I2RS_RULE_H_

#include "i2rsd/southbound/kernel/object.h"

enum i2rs_band {
	/* Only for packets from a hairpin, none of which gets past the band. */
	I2RS_BAND_TABLE = 500,
	/* Before the rule that leads to the VRFs' tables, at 1000. */
	I2RS_BAND_VRF = 700,
	/* After that one, and before the main table. */
	I2RS_BAND_DEFAULT = 32000,
};

enum i2rs_place {
	I2RS_PLACE_INTERFACE = 0,
	/* Each of these two is that of a host. Shorter sources follow it. */
	I2RS_PLACE_SOURCE = 1,
	I2RS_PLACE_DEST_SOURCE = 130,
	I2RS_PLACE_DEST = 170,
	I2RS_PLACE_NO_ROUTE = 171,
};

struct i2rs_rule {
	int af;
	uint32_t priority;
	/* Either may be NULL. */
	const struct interface *ifp;
	const struct prefix *source;
	/* With 0, the destination is unreachable. */
	uint32_t table_id;
};

/*
 * These say whether the kernel has all that it takes. They watch that for a nexthop,
 * or without one append claims to a darr.
 */
extern bool i2rs_rule_hold(struct i2rs_nexthop *nexthop, const struct i2rs_rule *rule,
			   struct i2rs_object ***claims);
/* Only the mark, if the interface needs one. It replaces that of any earlier interface. */
extern bool i2rs_rule_hold_mark(struct i2rs_nexthop *nexthop, int af, const struct interface *ifp,
				struct i2rs_object ***claims);

#endif /* _I2RS_RULE_H_ */
