// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Forwarding through a restart of the daemon (zebra/zebra_retain.h).
 *
 * zebra keeps the last run's routes. This run sends nothing until it knows its
 * winners, for one that is merely the first to resolve would displace a route that
 * forwards. Then it sends all, and last has the rest swept from zebra and the kernel.
 */
#ifndef _I2RS_RESTART_H_
#define _I2RS_RESTART_H_

#include "lib/zclient.h"

/* The default of restart-time in frr-i2rs. */
#define I2RS_RESTART_TIME_DEFAULT 120

extern void i2rs_restart_init(void);
extern void i2rs_restart_stop(void);

/* For how many seconds zebra keeps our routes after we have gone. */
extern uint32_t i2rs_restart_time(void);
extern void i2rs_restart_set_time(uint32_t seconds);
/* "resolving", "installing" or "complete". */
extern const char *i2rs_restart_phase(void);

/* Whether zebra would keep our routes if we left now. */
extern bool i2rs_restart_is_armed(void);
/* Tell zebra to keep nothing, and call done when it knows, or does not answer. */
extern void i2rs_restart_disarm(void (*done)(void));

/* From the connection to zebra. */
extern void i2rs_restart_announce(void);
extern int i2rs_restart_answered(ZAPI_CALLBACK_ARGS);
extern void i2rs_restart_online(void);
extern void i2rs_restart_offline(void);
extern void i2rs_restart_disarmed(void);

#endif /* _I2RS_RESTART_H_ */
