// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * nftables commands, in the JSON of libnftables-json(5). Anything that is to stay
 * in the kernel should be made through object.h.
 */
#ifndef _I2RS_NFTABLES_H_
#define _I2RS_NFTABLES_H_

#include "lib/json.h"

#include "i2rsd/rib/error.h"

/*
 * Make JSON from a template in which ' stands for ". Only numbers, addresses and
 * our own words may be formatted in: add a user's text with json_object_string_add().
 */
extern struct json_object *i2rs_nft_json(const char *format, ...) PRINTFRR(1, 2);
#define i2rs_nft_append(array, ...) json_object_array_add(array, i2rs_nft_json(__VA_ARGS__))

/* Run an array of commands as one transaction. error may be NULL. */
extern bool i2rs_nft_run(struct json_object *commands, struct i2rs_error *error);
/* Whether the kernel would take them. Nothing changes. */
extern bool i2rs_nft_try(struct json_object *commands);

extern void i2rs_nft_fini(void);

#endif /* _I2RS_NFTABLES_H_ */
