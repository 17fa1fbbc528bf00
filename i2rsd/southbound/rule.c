// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Policy rules as requests to the kernel.
 */
#include <zebra.h>

#include <linux/fib_rules.h>

#include "lib/vrf.h"

#include "i2rsd/southbound/kernel/nftables.h"
#include "i2rsd/southbound/rule.h"

#define MARK_BASE 0x7f000000U
/* After the operator's chains, which may use marks of their own. */
#define MARK_PRIORITY 300
#define CHAIN "'family':'ip6','table':'" I2RS_NFT_TABLE "','name':'%s'"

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
	struct json_object *add, *remove;
	uint32_t mark = mark_of(af, ifp);
	struct i2rs_error error;
	char name[32];

	if (!mark)
		return true;

	snprintf(name, sizeof(name), "mark_%d", ifp->ifindex);
	add = i2rs_nft_json("[{'add':{'chain':{" CHAIN
			    ",'type':'filter','hook':'prerouting','prio':%d}}},"
			    "{'flush':{'chain':{" CHAIN "}}},"
			    "{'add':{'rule':{'family':'ip6','table':'%s','chain':'%s','expr':["
			    "{'match':{'op':'==','left':{'meta':{'key':'iif'}},'right':%d}},"
			    "{'mangle':{'key':{'meta':{'key':'mark'}},'value':%u}}]}}}]",
			    name, MARK_PRIORITY, name, I2RS_NFT_TABLE, name, ifp->ifindex, mark);
	remove = i2rs_nft_json("[{'flush':{'chain':{" CHAIN "}}},{'delete':{'chain':{" CHAIN "}}}]",
			       name, name);
	return keep(i2rs_object_nftables(nexthop, name, add, remove, &error), claims);
}

bool i2rs_rule_hold(struct i2rs_nexthop *nexthop, const struct i2rs_rule *rule,
		    struct i2rs_object ***claims)
{
	uint32_t mark = mark_of(rule->af, rule->ifp);
	struct i2rs_request request;
	struct fib_rule_hdr *header = i2rs_netlink_begin(&request, RTM_NEWRULE, sizeof(*header));
	struct i2rs_error error;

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
	return keep(i2rs_object_netlink(nexthop, &request.header, &error), claims) &&
	       i2rs_rule_hold_mark(nexthop, rule->af, rule->ifp, claims);
}
