// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Policy rules as requests to the kernel.
 */
#include <zebra.h>

#include <linux/fib_rules.h>

#include "i2rsd/southbound/rule.h"

struct i2rs_object *i2rs_rule_hold(struct i2rs_nexthop *nexthop, const struct i2rs_rule *rule)
{
	struct i2rs_request request;
	struct fib_rule_hdr *header = i2rs_netlink_begin(&request, RTM_NEWRULE, sizeof(*header));
	struct i2rs_error error;

	header->family = rule->af;
	header->action = rule->table_id ? FR_ACT_TO_TBL : FR_ACT_UNREACHABLE;
	mnl_attr_put_u8(&request.header, FRA_PROTOCOL, I2RS_PROTOCOL);
	mnl_attr_put_u32(&request.header, FRA_PRIORITY, rule->priority);
	if (rule->table_id)
		mnl_attr_put_u32(&request.header, FRA_TABLE, rule->table_id);
	if (rule->ifname)
		mnl_attr_put_strz(&request.header, FRA_IIFNAME, rule->ifname);
	if (rule->source && rule->source->prefixlen) {
		header->src_len = rule->source->prefixlen;
		mnl_attr_put(&request.header, FRA_SRC, prefix_blen(rule->source),
			     rule->source->u.val);
	}
	return i2rs_object_netlink(nexthop, &request.header, &error);
}
