// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes to zebra, and zebra's word on them.
 */
#ifndef _I2RS_ZAPI_ROUTE_H_
#define _I2RS_ZAPI_ROUTE_H_

#include "lib/zclient.h"

#include "i2rsd/rib/dest.h"

/* Each queues one message and returns its size. Without a group id the paths go inline. */
extern size_t i2rs_zapi_route_add(const struct i2rs_route *route, uint32_t group_id);
extern size_t i2rs_zapi_route_delete(const struct i2rs_dest *dest);

extern int i2rs_zapi_route_notified(ZAPI_CALLBACK_ARGS);

#endif /* _I2RS_ZAPI_ROUTE_H_ */
