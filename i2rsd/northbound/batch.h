// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Requests with many routes, of which each succeeds or fails alone.
 */
#ifndef _I2RS_BATCH_H_
#define _I2RS_BATCH_H_

#include "i2rsd/northbound/rpc.h"

#define I2RS_BATCH_MAX 1048576

/* Apply one route-list entry, which has passed i2rs_tree_check(). */
typedef bool (*i2rs_batch_fn)(struct i2rs_request *request, struct i2rs_rib *rib,
			      const struct lyd_node *entry, struct i2rs_error *error);

/* One step over the entries of the input's container with this name. */
extern bool i2rs_batch_step(struct i2rs_request *request, const char *container,
			    i2rs_batch_fn apply);

/* Start at first, and count the entries like it. False if there are too many. */
extern bool i2rs_batch_begin(struct i2rs_request *request, const struct lyd_node *first,
			     size_t *count);
/* Count one route. error is NULL on success. */
extern void i2rs_batch_record(struct i2rs_request *request, uint64_t index,
			      const struct i2rs_error *error);
/* Fill in the counts. Returns true. */
extern bool i2rs_batch_finish(struct i2rs_request *request);

/* The route that an entry names by its index and, if given, its match. */
extern struct i2rs_route *i2rs_batch_find_route(struct i2rs_rib *rib, const struct lyd_node *entry,
						struct i2rs_error *error);

#endif /* _I2RS_BATCH_H_ */
