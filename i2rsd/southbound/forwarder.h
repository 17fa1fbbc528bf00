// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The southbound, as rib/ sees it.
 *
 * Two flows meet here. Resolution answers where a nexthop leads, from links,
 * gateways and BFD sessions (watch.h). Programming brings zebra to what the RIB
 * says (reconcile.h), and reports what came of it.
 */
#ifndef _I2RS_FORWARDER_H_
#define _I2RS_FORWARDER_H_

#include "i2rsd/rib/instance.h"

extern const struct i2rs_forwarder i2rs_forwarder;

extern void i2rs_forwarder_init(void);
/* Shutdown has two steps, with the instance freed between them. */
extern void i2rs_forwarder_stop(void);
extern void i2rs_forwarder_fini(void);

#endif /* _I2RS_FORWARDER_H_ */
