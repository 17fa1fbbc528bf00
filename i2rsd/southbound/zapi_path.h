// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths to and from zapi nexthops, with the arithmetic of weights.
 */
#ifndef _I2RS_ZAPI_PATH_H_
#define _I2RS_ZAPI_PATH_H_

#include "lib/zclient.h"

#include "i2rsd/rib/path.h"

/*
 * Buckets of a resilient group. More would give finer shares, but a standby of
 * weight 1 beside a path of weight 254 would then get one.
 */
#define I2RS_BUCKETS 120
/* In a resilient group only a standby has this weight. */
#define I2RS_STANDBY_WEIGHT 1

/* Whether zebra can put the forwarding paths of this set in a group. */
extern bool i2rs_zapi_paths_fit_group(const struct i2rs_path *paths);

/* Each fills in nexthops, which has room for I2RS_PATHS_MAX, and returns how many. */
extern uint16_t i2rs_zapi_paths_inline(const struct i2rs_path *paths, vrf_id_t vrf_id,
				       struct zapi_nexthop *nexthops);
/* A resilient group also gets standbys, with weights too small for a bucket. */
extern uint16_t i2rs_zapi_paths_group(const struct i2rs_path *paths, bool resilient,
				      struct zapi_nexthop *nexthops);

/* A darr of those nexthops that a path can express, or NULL. */
extern struct i2rs_path *i2rs_zapi_paths_decode(const struct zapi_nexthop *nexthops, size_t count);

#endif /* _I2RS_ZAPI_PATH_H_ */
