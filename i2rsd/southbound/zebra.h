// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The connection to zebra.
 *
 * The instance is online once zebra has described every VRF, interface and
 * address. Losing zebra forgets them all, so a restart is the same as a first
 * start, and nothing has a replay path of its own.
 */
#ifndef _I2RS_ZEBRA_H_
#define _I2RS_ZEBRA_H_

#include "lib/vrf.h"
#include "lib/zclient.h"

#include "i2rsd/rib/vrf.h"

extern struct zclient *i2rs_zclient;

extern void i2rs_zebra_init(void);
extern void i2rs_zebra_stop(void);
extern void i2rs_zebra_fini(void);

/* The RIB's record of a VRF that is present, or NULL. */
extern struct i2rs_vrf *i2rs_zebra_vrf(vrf_id_t vrf_id);

/*
 * Hold back the message in the zclient's output stream, so that one write()
 * carries many. They leave with the next barrier. Returns the message's size.
 */
extern size_t i2rs_zebra_queue(void);
/* Send a barrier, whose answer goes to i2rs_reconcile_barrier(). */
extern void i2rs_zebra_barrier(void);
/* The same for i2rs_restart_disarmed(). */
extern void i2rs_zebra_last_barrier(void);

#endif /* _I2RS_ZEBRA_H_ */
