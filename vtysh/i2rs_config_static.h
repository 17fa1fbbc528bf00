// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How the static routes of ietf-routing read as lines. i2rs_config_static_print.c
 * defines it, and the commands in i2rs_config_static.c edit by it.
 */
#ifndef _I2RS_CONFIG_STATIC_H_
#define _I2RS_CONFIG_STATIC_H_

#include "vtysh/i2rs_phrase.h"

extern const struct i2rs_term i2rs_static_hop_options[];

extern const char *i2rs_static_vrf(const struct lyd_node *protocol);
/* Whether the instance has neither a route nor a description. */
extern bool i2rs_static_is_bare(const struct lyd_node *protocol);
/* The first entry of the route's next-hop-list, or NULL. */
extern const struct lyd_node *i2rs_static_first_hop(const struct lyd_node *route);

/* The end of a line: a description, a route's next-hop container, or an entry of its list. */
extern void i2rs_static_print_detail(char **text, const struct lyd_node *detail);

#endif /* _I2RS_CONFIG_STATIC_H_ */
