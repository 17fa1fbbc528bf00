// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ip-rpf-check: strict reverse-path filtering on the interfaces of a RIB's VRF.
 *
 * It is done in nftables, because IPv6 has no rp_filter and the one of IPv4 is the
 * operator's to set.
 */
#ifndef _I2RS_RPF_H_
#define _I2RS_RPF_H_

#include "i2rsd/rib/rib.h"

extern bool i2rs_rpf_check(const struct i2rs_rib *rib, struct i2rs_error *error);
extern void i2rs_rpf_init(void);

#endif /* _I2RS_RPF_H_ */
