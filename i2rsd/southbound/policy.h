// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Matches that need a policy rule: an incoming interface, a source, and an IPv4
 * destination with a source.
 *
 * Each interface or source has a table, and rules that lead to it. Its routes are
 * ordinary routes of zebra there, so they share their nexthop's group. A match
 * without a destination is the table's default route.
 */
#ifndef _I2RS_POLICY_H_
#define _I2RS_POLICY_H_

#include "i2rsd/southbound/driver.h"
#include "i2rsd/southbound/kernel/names.h"

/* The tables follow those of names.h, which must have no route of zebra's. */
#define I2RS_POLICY_TABLE(number) (I2RS_TABLE(I2RS_NUMBER_LAST) + 1 + (number))

static inline bool i2rs_table_is_policy(uint32_t id)
{
	return id >= I2RS_POLICY_TABLE(0) && id <= I2RS_POLICY_TABLE(I2RS_NUMBER_LAST);
}

extern const struct i2rs_driver i2rs_policy_driver;

/* The dest that has this prefix in one of those tables, or NULL. */
extern struct i2rs_dest *i2rs_policy_dest(uint32_t table_id, const struct prefix *prefix);
/* Whether any of the table's routes needs a rule. */
extern bool i2rs_policy_applies(const struct i2rs_table *table);

extern void i2rs_policy_init(void);
extern void i2rs_policy_fini(void);

#endif /* _I2RS_POLICY_H_ */
