// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Graceful restart for a client that keeps all it has: routes in every table,
 * nexthop groups and LSPs. zebra_gr.c covers the main table of each announced VRF.
 *
 * The client uses ZEBRA_CLIENT_CAPABILITIES, whose VRF and family are ignored:
 *
 *   GR_CAPABILITIES        All that the protocol has is stale until it is sent again.
 *                          If the client goes, keep it all for the time given.
 *   RIB_STALE_TIME         Change that time. With 0 nothing is kept.
 *   ROUTE_UPDATE_COMPLETE  Remove what is still stale.
 *
 * zebra answers the first with the same command: 4 bytes that count the stale routes
 * and LSPs, and 4 with the group id after which most are free, or 0 if all are.
 * The client must not send routes or groups before that answer.
 */
#ifndef _ZEBRA_RETAIN_H_
#define _ZEBRA_RETAIN_H_

#include "zebra/zserv.h"

/* Bits of route_entry.status and of zebra_nhlfe.flags. */
#define ROUTE_ENTRY_STALE (1U << 30)
#define NHLFE_FLAG_STALE (1U << 30)

extern void zebra_retain_init(void);
/* False if the message is for zebra_gr.c. */
extern bool zebra_retain_capability(struct zserv *client, const struct zapi_cap *api);
/* For a client that is being closed: whether to leave what it has. */
extern bool zebra_retain_keeps(const struct zserv *client);

#endif /* _ZEBRA_RETAIN_H_ */
