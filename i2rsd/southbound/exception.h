// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What makes the longest destination win over a source, in IPv4.
 *
 * The tables of sources are searched before the main one, the longest source first.
 * So each has a throw route for every longer destination, inside one of its own,
 * that a later table has: a route of ours for a shorter source or for any, or a
 * connected subnet. A rule with suppress_prefixlength would need none of these, but
 * lets a shorter discard route in the main table drop the packet.
 */
#ifndef _I2RS_EXCEPTION_H_
#define _I2RS_EXCEPTION_H_

#include "i2rsd/rib/dest.h"

/*
 * A dest with a source is to be in that table. True if its exceptions are there;
 * if not, it is handed to the reconciler again when they are.
 */
extern bool i2rs_exceptions_add(struct i2rs_dest *dest, uint32_t table_id);
extern void i2rs_exceptions_remove(struct i2rs_dest *dest);

/* A plain destination has come or gone. */
extern void i2rs_exceptions_plain_settled(const struct i2rs_dest *dest);

extern void i2rs_exceptions_init(void);
extern void i2rs_exceptions_fini(void);

#endif /* _I2RS_EXCEPTION_H_ */
