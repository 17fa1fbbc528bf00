// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Policy rules as requests to the kernel.
 */
#include <zebra.h>

#include <linux/fib_rules.h>

#include "lib/vrf.h"

#include "i2rsd/southbound/netfilter.h"
#include "i2rsd/southbound/rule.h"

#define MARK_BASE 0x7f000000U

/* 0 if rules can see the interface itself. */
static uint32_t mark_of(int af, const struct interface *ifp)
{
	if (af != AF_INET6 || !ifp || ifp->vrf->vrf_id == VRF_DEFAULT || if_is_vrf(ifp))
		return 0;
	return MARK_BASE + ifp->ifindex;
}

static bool keep(struct i2rs_object *object, struct i2rs_object ***claims)
{
	if (object && claims)
		*darr_append(*claims) = object;
	return object && object->present;
}

bool i2rs_rule_hold_mark(struct i2rs_nexthop *nexthop, int af, const struct interface *ifp,
			 struct i2rs_object ***claims)
{
	uint32_t mark = mark_of(af, ifp);
	struct i2rs_rules rules;
	char name[sizeof("mark_-2147483648")];

	if (!mark)
		return true;

	snprintf(name, sizeof(name), "mark_%d", ifp->ifindex);
	i2rs_rules_begin_prerouting(&rules, af, name, I2RS_PREROUTING_MARK);
	i2rs_rules_add(&rules,
		       "{'match':{'op':'==','left':{'meta':{'key':'iif'}},'right':%d}},"
		       "{'mangle':{'key':{'meta':{'key':'mark'}},'value':%u}}",
		       ifp->ifindex, mark);
	return keep(i2rs_rules_finish(&rules, nexthop), claims);
}

bool i2rs_rule_hold(struct i2rs_nexthop *nexthop, const struct i2rs_rule *rule,
		    struct i2rs_object ***claims)
{
	uint32_t mark = mark_of(rule->af, rule->ifp);
	struct i2rs_request request;
	struct fib_rule_hdr *header = i2rs_netlink_begin(&request, RTM_NEWRULE, sizeof(*header));

	header->family = rule->af;
	header->action = rule->table_id ? FR_ACT_TO_TBL : FR_ACT_UNREACHABLE;
	mnl_attr_put_u8(&request.header, FRA_PROTOCOL, I2RS_PROTOCOL);
	mnl_attr_put_u32(&request.header, FRA_PRIORITY, rule->priority);
	if (rule->table_id)
		mnl_attr_put_u32(&request.header, FRA_TABLE, rule->table_id);
	if (rule->ifp)
		mnl_attr_put_strz(&request.header, FRA_IIFNAME,
				  mark ? rule->ifp->vrf->name : rule->ifp->name);
	if (mark)
		mnl_attr_put_u32(&request.header, FRA_FWMARK, mark);
	if (rule->source && rule->source->prefixlen) {
		header->src_len = rule->source->prefixlen;
		mnl_attr_put(&request.header, FRA_SRC, prefix_blen(rule->source),
			     rule->source->u.val);
	}
	return keep(i2rs_object_netlink(nexthop, &request.header), claims) &&
	       i2rs_rule_hold_mark(nexthop, rule->af, rule->ifp, claims);
}
