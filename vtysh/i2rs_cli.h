// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands of view and enable mode. They run in i2rsd; vtysh learns them from its binary.
 */
#ifndef _I2RS_CLI_H_
#define _I2RS_CLI_H_

#include "lib/json.h"

/* Installs all of them, by those below. */
extern void i2rs_cli_init(void);

extern void i2rs_cli_capabilities_init(void);
extern void i2rs_cli_clients_init(void);
extern void i2rs_cli_rpc_init(void);
extern void i2rs_cli_show_init(void);
extern void i2rs_cli_summary_init(void);

/* libfrr has no such function for unsigned numbers. */
static inline void i2rs_json_count(struct json_object *json, const char *key, uint64_t count)
{
	json_object_object_add(json, key, json_object_new_uint64(count));
}

/* A section of "show i2rs summary". */
extern void i2rs_cli_summarize_clients(struct json_object *json);

#endif /* _I2RS_CLI_H_ */
