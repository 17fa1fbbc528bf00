// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our nftables chains for IP packets.
 *
 * Each family's table has one hook after routing, which hands a packet that is routed
 * to one of our devices to the chain that says what to do with it. So zebra's routes
 * decide, and the rules know no prefixes.
 */
#ifndef _I2RS_NETFILTER_H_
#define _I2RS_NETFILTER_H_

#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/kernel/nftables.h"

/* The priorities of our chains before routing. Connection tracking has -200. */
enum i2rs_prerouting {
	/* What is dropped leaves no state. */
	I2RS_PREROUTING_RPF = -300,
	/* Connection tracking sees a packet only once it has been readdressed. */
	I2RS_PREROUTING_INTERCEPT = -250,
	/* After the operator's chains, which may use marks of their own. */
	I2RS_PREROUTING_MARK = 300,
};

/* The commands that fill one chain. */
struct i2rs_rules {
	/* "ip" or "ip6", which names both the table's family and the header. */
	const char *family;
	char name[IFNAMSIZ];
	struct json_object *add;
	struct json_object *remove;
	size_t count;
};

/* Begin a chain that others jump to, or one at the prerouting hook. */
extern void i2rs_rules_begin(struct i2rs_rules *rules, int af, const char *name);
extern void i2rs_rules_begin_prerouting(struct i2rs_rules *rules, int af, const char *name,
					enum i2rs_prerouting priority);
/* Append a rule. The format is that of i2rs_nft_json(), for statements with commas between. */
extern void i2rs_rules_add(struct i2rs_rules *rules, const char *format, ...) PRINTFRR(2, 3);
/* Declare a chain that the rules jump to, so that the order of making them does not matter. */
extern void i2rs_rules_need(struct i2rs_rules *rules, const char *chain);
/* Each of the rest ends the chain that was begun. */

/* Whether the kernel would take it. Nothing changes. */
extern bool i2rs_rules_try(struct i2rs_rules *rules);
/* Put it in the place of a claimed chain, or NULL. If it has no rules, only release that. */
extern void i2rs_rules_replace(struct i2rs_rules *rules, struct i2rs_object **claim);
/* As i2rs_object_nftables(). */
extern struct i2rs_object *i2rs_rules_finish(struct i2rs_rules *rules,
					     struct i2rs_nexthop *nexthop);
/* Watch the chain, and send it what is routed to this device of ours. */
extern enum i2rs_state i2rs_rules_finish_for(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
					     const char *device);

#endif /* _I2RS_NETFILTER_H_ */
