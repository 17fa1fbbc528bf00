// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ZEBRA_BARRIER: a message with a 32-bit cookie, which zebra sends back once it
 * has finished with every route, group and LSP that the client sent before it,
 * and has sent their owner notifications.
 */
#ifndef _ZEBRA_BARRIER_H_
#define _ZEBRA_BARRIER_H_

#include "zebra/zserv.h"

extern void zebra_barrier_init(void);
extern void zread_barrier(ZAPI_HANDLER_ARGS);
/* A barrier for zebra itself. All pass in the order in which they were set. */
extern void zebra_barrier_call(void (*function)(void));

/* An item of this sub-queue has been processed. MQ_SIZE: none has, but look again. */
extern void zebra_barrier_progress(unsigned int subqueue);

/* How long the dataplane's queue may be at least, for the sake of barriers that wait. */
extern uint32_t zebra_barrier_dplane_limit(void);

/* The oldest context from dplane_barrier() has come back. */
extern void zebra_barrier_passed(void);

#endif /* _ZEBRA_BARRIER_H_ */
