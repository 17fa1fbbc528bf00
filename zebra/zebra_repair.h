// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What has to follow when a nexthop group changes under the routes that use it.
 */
#ifndef _ZEBRA_REPAIR_H_
#define _ZEBRA_REPAIR_H_

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_nhg.h"

/* Install the group's routes again, soon. */
extern void zebra_repair_routes(struct nhg_hash_entry *nhe);

/*
 * The kernel has refused a protocol's group. If that is because it had dropped
 * the group, tell the owner with ZAPI_NHG_REMOVED, create the group again and
 * return true. The owner has to send the routes again.
 */
extern bool zebra_repair_proto_nhg(struct nhg_hash_entry *nhe, const struct zebra_dplane_ctx *ctx);

/* A protocol has given its group new members. */
extern void zebra_repair_nhg_replaced(struct nhg_hash_entry *nhe);

#endif /* _ZEBRA_REPAIR_H_ */
