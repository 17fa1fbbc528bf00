// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the whole daemon shares. rib/ does not use it.
 */
#ifndef _I2RSD_H_
#define _I2RSD_H_

#include "lib/debug.h"
#include "lib/frrevent.h"
#include "lib/privs.h"

#include "i2rsd/rib/instance.h"
#include "i2rsd/rib/memory.h"

extern struct event_loop *i2rs_master;
extern struct zebra_privs_t i2rs_privs;
extern struct i2rs_instance *i2rs;

extern struct debug i2rs_debug_rpc;
extern struct debug i2rs_debug_route;
extern struct debug i2rs_debug_nexthop;
extern struct debug i2rs_debug_zebra;

extern void i2rs_debug_init(void);

#endif /* _I2RSD_H_ */
