// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The part of i2rsd that is linked into mgmtd, which needs our schema to carry our data.
 */
#ifndef _I2RS_SCHEMA_H_
#define _I2RS_SCHEMA_H_

#include "lib/libfrr.h"

/* Have the daemon load i2rsd's modules too, with the same features. Call before frr_init(). */
extern void i2rs_schema_add(struct frr_daemon_info *daemon);

/* False, with the cause, if a candidate has anything in those modules. */
extern bool i2rs_schema_check(const struct nb_config *candidate, char *errmsg, size_t errmsg_len);

#endif /* _I2RS_SCHEMA_H_ */
