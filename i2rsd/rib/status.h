// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of a route, as clients read it and are told of it.
 */
#ifndef _I2RS_STATUS_H_
#define _I2RS_STATUS_H_

#include "i2rsd/rib/route.h"

/* Why a route is or is not forwarding. */
enum i2rs_detail {
	I2RS_DETAIL_INSTALLED,
	I2RS_DETAIL_PENDING,
	/* The nexthop's state says more. */
	I2RS_DETAIL_UNRESOLVED,
	I2RS_DETAIL_LOOP,
	/* By another route of ours, and by another protocol. */
	I2RS_DETAIL_OUTRANKED,
	I2RS_DETAIL_OTHER_PROTOCOL,
	I2RS_DETAIL_REFUSED,
	I2RS_DETAIL_UNATTACHED,
	I2RS_DETAIL_COUNT,
};

struct i2rs_status {
	bool active;
	bool installed;
	/* The main reason for the last change, or 0. */
	enum i2rs_reason reason;
	enum i2rs_detail detail;
};

/* Right even while a sweep has yet to reach the route. */
extern struct i2rs_status i2rs_route_status(const struct i2rs_route *route);

/* The detail as YANG spells it, such as "nexthop-unresolved". */
extern const char *i2rs_detail_name(enum i2rs_detail detail);

/* The rest is for use within rib/. The setters keep the RIB's counters. */
extern void i2rs_status_set_active(struct i2rs_route *route, bool active);
extern void i2rs_status_set_installed(struct i2rs_route *route, bool installed);
extern void i2rs_status_set_pending(struct i2rs_route *route, bool pending);

/* Tell observers, if there is news. displaced: it has just taken another route's place. */
extern void i2rs_status_announce(struct i2rs_route *route, bool displaced);

#endif /* _I2RS_STATUS_H_ */
