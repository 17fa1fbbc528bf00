// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Which headers, chains and replications Linux can realise, and for which packets.
 */
#ifndef _I2RS_COMPOSE_CHECKS_H_
#define _I2RS_COMPOSE_CHECKS_H_

#include "i2rsd/rib/nexthop.h"

/* What can be said of a nexthop that may yet become part of a chain. */
extern bool i2rs_compose_check_nexthop(const struct i2rs_nexthop *nexthop,
				       struct i2rs_error *error);
/* Whether it is complete, and its headers fit the packets of its RIB. */
extern bool i2rs_compose_check_route(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);

#endif /* _I2RS_COMPOSE_CHECKS_H_ */
