// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Policy rules, and their order.
 *
 * A rule's priority is the start of its table's band plus its place in the band.
 * Linux has no rule that selects one VRF, so those of a VRF name each interface.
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
	const char *ifname;
	const struct prefix *source;
	/* With 0, the destination is unreachable. */
	uint32_t table_id;
};

/* Claim or watch it, as object.h says. */
extern struct i2rs_object *i2rs_rule_hold(struct i2rs_nexthop *nexthop,
					  const struct i2rs_rule *rule);

#endif /* _I2RS_RULE_H_ */
