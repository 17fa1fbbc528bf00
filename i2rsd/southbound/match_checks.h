// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a kind of match cannot be combined with, refused when it is written.
 */
#ifndef _I2RS_MATCH_CHECKS_H_
#define _I2RS_MATCH_CHECKS_H_

#include "i2rsd/rib/rib.h"

/* The part of i2rs_check_route() that depends on the kind of match. */
extern bool i2rs_check_match_kind(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
				  struct i2rs_error *error);
extern bool i2rs_check_entry(const struct i2rs_match *match, const struct i2rs_attrs *attrs,
			     const struct i2rs_nexthop *nexthop, struct i2rs_error *error);
/* The same for all routes of a nexthop that has new content. */
extern bool i2rs_check_entries(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);

#endif /* _I2RS_MATCH_CHECKS_H_ */
