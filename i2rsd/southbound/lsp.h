// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Label matches, as LSPs of zebra (zebra/zebra_lsp_owner.h).
 *
 * The kernel has no groups or weights for them. An LSP is sent again when its
 * nexthop changes, and a heavier path is listed more often.
 */
#ifndef _I2RS_LSP_H_
#define _I2RS_LSP_H_

#include "lib/if.h"
#include "lib/zclient.h"

#include "i2rsd/rib/resolve.h"
#include "i2rsd/southbound/driver.h"

extern const struct i2rs_driver i2rs_lsp_driver;

/*
 * There is one space of labels, so at most one VRF has routes for a label. Returns their
 * dest, or NULL. The table, which may be NULL, is left out of the search.
 */
extern struct i2rs_dest *i2rs_lsp_dest(struct i2rs_instance *instance, uint32_t label,
				       const struct i2rs_table *except);

/* Whether a packet that leaves by it must be addressed to a neighbour. */
static inline bool i2rs_lsp_needs_gateway(const struct interface *ifp)
{
	return ifp && !(ifp->flags & (IFF_NOARP | IFF_POINTOPOINT | IFF_LOOPBACK));
}

/* Finish a resolution, if it is in an MPLS RIB. */
extern void i2rs_lsp_adapt(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

extern int i2rs_lsp_notified(ZAPI_CALLBACK_ARGS);
extern void i2rs_lsps_fini(void);

#endif /* _I2RS_LSP_H_ */
