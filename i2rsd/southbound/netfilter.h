// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our nftables chains for IP packets. Each family's table has one hook after routing,
 * which hands a packet that is routed to one of our devices to the chain that says
 * what to do with it. So zebra's routes decide, and the rules know no prefixes.
 */
#ifndef _I2RS_NETFILTER_H_
#define _I2RS_NETFILTER_H_

#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/kernel/nftables.h"

/* The commands that fill one chain. */
struct i2rs_rules {
	/* "ip" or "ip6", which names both the table's family and the header. */
	const char *family;
	char name[IFNAMSIZ];
	struct json_object *add;
	struct json_object *remove;
};

/* hook is NULL for a chain that others jump to. */
extern void i2rs_rules_begin(struct i2rs_rules *rules, int af, const char *name, const char *hook);
/* Append a rule. The format is that of i2rs_nft_json(), for statements with commas between. */
extern void i2rs_rules_add(struct i2rs_rules *rules, const char *format, ...) PRINTFRR(2, 3);
/* Declare a chain that the rules jump to, so that the order of making them does not matter. */
extern void i2rs_rules_need(struct i2rs_rules *rules, const char *chain);
/* As i2rs_object_nftables(). */
extern struct i2rs_object *i2rs_rules_finish(struct i2rs_rules *rules,
					     struct i2rs_nexthop *nexthop);
/* Watch the chain, and send it what is routed to this device of ours. */
extern enum i2rs_state i2rs_rules_finish_for(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
					     const char *device);

#endif /* _I2RS_NETFILTER_H_ */
