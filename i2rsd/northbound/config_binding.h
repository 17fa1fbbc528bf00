// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The operator's bindings of RIB names to VRFs.
 */
#ifndef _I2RS_CONFIG_BINDING_H_
#define _I2RS_CONFIG_BINDING_H_

#include "i2rsd/northbound/config.h"
#include "i2rsd/rib/instance.h"

#define I2RS_BINDINGS I2RS_SETTINGS "/bindings"

/* Replace the instance's bindings by those of a validated container, which may be NULL. */
extern void i2rs_bindings_load(struct i2rs_instance *instance, const struct lyd_node *bindings);

#endif /* _I2RS_CONFIG_BINDING_H_ */
