// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * BFD sessions to gateways, run by bfdd.
 */
#ifndef _I2RS_BFD_H_
#define _I2RS_BFD_H_

#include "i2rsd/rib/nexthop.h"

/* Watch the session that the nexthop asks for. True if it is up. */
extern bool i2rs_bfd_watch(struct i2rs_nexthop *nexthop);

/* Refuse a nexthop whose session is in use with another profile. */
extern bool i2rs_bfd_check(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);
extern bool i2rs_bfd_all_up(void);

#endif /* _I2RS_BFD_H_ */
