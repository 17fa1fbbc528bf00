// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the running kernel can do.
 *
 * A facility is probed when it is first needed or read, because a probe can load a
 * module. One that is missing is probed again each time, at most once a second, so
 * loading its module is enough. To add one, add a row in capability.c.
 */
#ifndef _I2RS_CAPABILITY_H_
#define _I2RS_CAPABILITY_H_

#include "i2rsd/rib/error.h"

enum i2rs_capability {
	I2RS_CAN_MPLS,
	I2RS_CAN_MPLS_PUSH,
	I2RS_CAN_IPIP,
	I2RS_CAN_SIT,
	I2RS_CAN_IP6TNL,
	I2RS_CAN_GRE,
	I2RS_CAN_IP6GRE,
	I2RS_CAN_VXLAN,
	I2RS_CAN_VRF,
	I2RS_CAN_BRIDGE,
	I2RS_CAN_VETH,
	I2RS_CAN_DUMMY,
	I2RS_CAN_RULES_IPV4,
	I2RS_CAN_RULES_IPV6,
	I2RS_CAN_NFT_FIB,
	I2RS_CAN_NFT_DUP,
	I2RS_CAPABILITY_COUNT,
};

struct i2rs_capability_info {
	const char *name;
	/* The kernel module or build option that provides it. */
	const char *module;
	const char *needed_for;
};

extern const struct i2rs_capability_info *i2rs_capability_info(enum i2rs_capability capability);
extern bool i2rs_capable(enum i2rs_capability capability);
/* The same, with an error that names the missing module. */
extern bool i2rs_capability_require(enum i2rs_capability capability, struct i2rs_error *error);

#endif /* _I2RS_CAPABILITY_H_ */
