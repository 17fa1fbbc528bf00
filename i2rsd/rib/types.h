// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The RIB's objects and containers refer to each other in circles, so they are
 * declared here and defined in the header of each.
 */
#ifndef _I2RS_TYPES_H_
#define _I2RS_TYPES_H_

#include "lib/typesafe.h"

struct i2rs_attrs;
struct i2rs_dest;
struct i2rs_instance;
struct i2rs_nexthop;
struct i2rs_owner;
struct i2rs_resolution;
struct i2rs_rib;
struct i2rs_route;
struct i2rs_table;
struct i2rs_vrf;

PREDECL_RBTREE_UNIQ(i2rs_owners);
PREDECL_RBTREE_UNIQ(i2rs_vrfs);
PREDECL_DLIST(i2rs_tables);
PREDECL_RBTREE_UNIQ(i2rs_ribs);
PREDECL_HASH(i2rs_dests);
PREDECL_HASH(i2rs_attr_sets);

/* Routes: those of a RIB, and those of a nexthop. */
PREDECL_RBTREE_UNIQ(i2rs_routes);
PREDECL_DLIST(i2rs_users);

/* Nexthops: the indexes of a RIB, and the queues of work. */
PREDECL_RBTREE_UNIQ(i2rs_nexthop_ids);
PREDECL_RBTREE_UNIQ(i2rs_nexthops);
PREDECL_DLIST(i2rs_edges);
PREDECL_DLIST(i2rs_busy);
PREDECL_DLIST(i2rs_dirty);
PREDECL_DLIST(i2rs_sweeps);
PREDECL_DLIST(i2rs_recursers);

#endif /* _I2RS_TYPES_H_ */
