// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The notifications that RFC 7921 asks of an agent: its start, its orderly stop,
 * and the loss of an object to a writer of higher priority.
 */
#ifndef _I2RS_NOTIFY_AGENT_H_
#define _I2RS_NOTIFY_AGENT_H_

#include "i2rsd/northbound/notify.h"
#include "i2rsd/northbound/tree.h"

/* Its events are struct i2rs_personal_event, whose owner is the loser. */
extern const struct nb_event_type i2rs_preempted_type;

extern void i2rs_agent_init(void);
/* Nobody can be subscribed at the start, so each subscriber is told as it comes. */
extern void i2rs_agent_greet(const struct nb_peer *peer);
extern void i2rs_agent_stop(void);

/* Add boot-count and start-time. */
extern void i2rs_agent_describe(struct lyd_node *node);

#endif /* _I2RS_NOTIFY_AGENT_H_ */
