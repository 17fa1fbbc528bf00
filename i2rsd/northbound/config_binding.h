// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The operator's bindings of RIB names to VRFs.
 */
#ifndef _I2RS_CONFIG_BINDING_H_
#define _I2RS_CONFIG_BINDING_H_

#include "i2rsd/northbound/config.h"
#include "i2rsd/rib/rib.h"

#define I2RS_BINDINGS I2RS_SETTINGS "/bindings"

/* Replace the instance's bindings by those of a validated container, which may be NULL. */
extern void i2rs_bindings_load(struct i2rs_instance *instance, const struct lyd_node *bindings);

/*
 * A VRF that is chosen by a RIB's name depends on which VRFs exist, and these two
 * keep a configured RIB from depending on when it is looked at.
 */

/*
 * Fill in vrf if the rules are not to be applied afresh with the instance's
 * bindings: the RIB stays where it is, or a file names a VRF that is yet to come.
 */
extern void i2rs_bindings_settle(const struct i2rs_instance *instance,
				 const struct i2rs_rib_spec *spec, bool from_file,
				 char vrf[I2RS_VRF_NAME_MAX + 1]);
/* The VRF of a configured RIB, if after a restart it might be given another. Or NULL. */
extern const char *i2rs_bindings_doubtful_vrf(const struct i2rs_rib_spec *spec);

#endif /* _I2RS_CONFIG_BINDING_H_ */
