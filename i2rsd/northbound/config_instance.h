// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * routing-instance as configuration.
 */
#ifndef _I2RS_CONFIG_INSTANCE_H_
#define _I2RS_CONFIG_INSTANCE_H_

#include "i2rsd/northbound/config.h"

#define I2RS_INSTANCE "/" I2RS_IETF ":routing-instance"

/* The configured name of the routing instance, or "default". */
extern const char *i2rs_config_instance_name(void);

/*
 * Whether an RPC may write to the RIB with this name, or with NULL add a RIB. It
 * may not while that could keep a prepared commit from being applied.
 */
extern bool i2rs_config_admits(const char *name, struct i2rs_error *error);

#endif /* _I2RS_CONFIG_INSTANCE_H_ */
