// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the forwarding plane cannot do, refused when it is written.
 */
#ifndef _I2RS_CHECKS_H_
#define _I2RS_CHECKS_H_

#include "i2rsd/rib/rib.h"

extern bool i2rs_check_rib(const struct i2rs_rib *rib, struct i2rs_error *error);
extern bool i2rs_check_nexthop(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);
extern bool i2rs_check_route(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
			     struct i2rs_error *error);

#endif /* _I2RS_CHECKS_H_ */
