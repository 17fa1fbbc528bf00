// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Chains as JSON commands.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "i2rsd/southbound/netfilter.h"

#define IN_TABLE "'family':'%s','table':'" I2RS_NFT_TABLE "'"
#define DEVICE_MAP "devices"

/* Before connection tracking sees a readdressed packet, and after the operator's NAT. */
#define PRIORITY_PREROUTING (-250)
#define PRIORITY_POSTROUTING 200

void i2rs_rules_need(struct i2rs_rules *rules, const char *chain)
{
	i2rs_nft_append(rules->add, "{'add':{'chain':{" IN_TABLE ",'name':'%s'}}}", rules->family,
			chain);
}

void i2rs_rules_begin(struct i2rs_rules *rules, int af, const char *name, const char *hook)
{
	rules->family = af == AF_INET ? "ip" : "ip6";
	strlcpy(rules->name, name, sizeof(rules->name));
	rules->add = json_object_new_array();
	rules->remove = json_object_new_array();

	if (hook)
		i2rs_nft_append(rules->add,
				"{'add':{'chain':{" IN_TABLE
				",'name':'%s','type':'filter','hook':'%s','prio':%d}}}",
				rules->family, name, hook,
				strcmp(hook, "prerouting") ? PRIORITY_POSTROUTING
							   : PRIORITY_PREROUTING);
	else
		i2rs_rules_need(rules, name);
	i2rs_nft_append(rules->add, "{'flush':{'chain':{" IN_TABLE ",'name':'%s'}}}", rules->family,
			name);
}

void i2rs_rules_add(struct i2rs_rules *rules, const char *format, ...)
{
	va_list arguments;
	char *statements;

	va_start(arguments, format);
	statements = vasprintfrr(MTYPE_TMP, format, arguments);
	va_end(arguments);

	i2rs_nft_append(rules->add, "{'add':{'rule':{" IN_TABLE ",'chain':'%s','expr':[%s]}}}",
			rules->family, rules->name, statements);
	XFREE(MTYPE_TMP, statements);
}

struct i2rs_object *i2rs_rules_finish(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop)
{
	char name[sizeof("ip6 ") + IFNAMSIZ];
	struct i2rs_error error;

	i2rs_nft_append(rules->remove, "{'flush':{'chain':{" IN_TABLE ",'name':'%s'}}}",
			rules->family, rules->name);
	i2rs_nft_append(rules->remove, "{'delete':{'chain':{" IN_TABLE ",'name':'%s'}}}",
			rules->family, rules->name);
	snprintf(name, sizeof(name), "%s %s", rules->family, rules->name);
	return i2rs_object_nftables(nexthop, name, rules->add, rules->remove, &error);
}

static void need_map(struct i2rs_rules *rules)
{
	i2rs_nft_append(rules->add,
			"{'add':{'map':{" IN_TABLE ",'name':'" DEVICE_MAP
			"','type':'ifname','map':'verdict'}}}",
			rules->family);
}

enum i2rs_state i2rs_rules_finish_for(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
				      const char *device)
{
	struct i2rs_rules hook;
	enum i2rs_state state;

	need_map(rules);
	i2rs_nft_append(rules->add,
			"{'add':{'element':{" IN_TABLE ",'name':'" DEVICE_MAP
			"','elem':[['%s',{'goto':{'target':'%s'}}]]}}}",
			rules->family, device, rules->name);
	i2rs_nft_append(rules->remove,
			"{'delete':{'element':{" IN_TABLE ",'name':'" DEVICE_MAP
			"','elem':['%s']}}}",
			rules->family, device);
	state = i2rs_object_state(i2rs_rules_finish(rules, nexthop));
	if (state != I2RS_STATE_RESOLVED)
		return state;

	i2rs_rules_begin(&hook, strcmp(rules->family, "ip") ? AF_INET6 : AF_INET, "postrouting",
			 "postrouting");
	need_map(&hook);
	i2rs_rules_add(&hook,
		       "{'vmap':{'key':{'meta':{'key':'oifname'}},'data':'@" DEVICE_MAP "'}}");
	return i2rs_object_state(i2rs_rules_finish(&hook, nexthop));
}
