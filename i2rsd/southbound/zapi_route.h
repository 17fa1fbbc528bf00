// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to zebra, and zebra's word on them.
 */
#ifndef _I2RS_ZAPI_ROUTE_H_
#define _I2RS_ZAPI_ROUTE_H_

#include "lib/zclient.h"

#include "i2rsd/rib/dest.h"

/* To zebra, a distance of 0 means the default and 255 means never. */
static inline uint8_t i2rs_zapi_distance(const struct i2rs_route *route)
{
	return MIN(MAX(route->set->attrs.preference, 1U), 254U);
}

/*
 * Each queues one message and returns its size. The route goes under match, into
 * the kernel's table table_id, or with 0 into the main one of the table's VRF.
 * Without a group id the paths go inline.
 */
extern size_t i2rs_zapi_route_add(const struct i2rs_table *table, uint32_t table_id,
				  const struct i2rs_match *match, const struct i2rs_route *route,
				  uint32_t group_id);
extern size_t i2rs_zapi_route_delete(const struct i2rs_table *table, uint32_t table_id,
				     const struct i2rs_match *match);

/* What an enum zapi_route_notify_owner says of a dest that zebra should have. */
extern enum i2rs_outcome i2rs_zapi_outcome(unsigned int note, bool displaced);
extern int i2rs_zapi_route_notified(ZAPI_CALLBACK_ARGS);

#endif /* _I2RS_ZAPI_ROUTE_H_ */
