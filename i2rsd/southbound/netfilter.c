// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Chains as JSON commands.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "i2rsd/southbound/netfilter.h"

#define IN_TABLE "'family':'%s','table':'" I2RS_NFT_TABLE "'"
#define DEVICE_MAP "devices"

/* After the operator's NAT. */
#define PRIORITY_POSTROUTING 200

void i2rs_rules_need(struct i2rs_rules *rules, const char *chain)
{
	i2rs_nft_append(rules->add, "{'add':{'chain':{" IN_TABLE ",'name':'%s'}}}", rules->family,
			chain);
}

static void begin(struct i2rs_rules *rules, int af, const char *name, const char *hook,
		  int priority)
{
	*rules = (struct i2rs_rules){
		.family = af == AF_INET ? "ip" : "ip6",
		.add = json_object_new_array(),
		.remove = json_object_new_array(),
	};
	strlcpy(rules->name, name, sizeof(rules->name));

	if (hook)
		i2rs_nft_append(rules->add,
				"{'add':{'chain':{" IN_TABLE
				",'name':'%s','type':'filter','hook':'%s','prio':%d}}}",
				rules->family, name, hook, priority);
	else
		i2rs_rules_need(rules, name);
	i2rs_nft_append(rules->add, "{'flush':{'chain':{" IN_TABLE ",'name':'%s'}}}", rules->family,
			name);
}

void i2rs_rules_begin(struct i2rs_rules *rules, int af, const char *name)
{
	begin(rules, af, name, NULL, 0);
}

void i2rs_rules_begin_prerouting(struct i2rs_rules *rules, int af, const char *name,
				 enum i2rs_prerouting priority)
{
	begin(rules, af, name, "prerouting", priority);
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
	rules->count++;
}

struct i2rs_object *i2rs_rules_finish(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop)
{
	char name[sizeof("ip6 ") + IFNAMSIZ];

	i2rs_nft_append(rules->remove, "{'flush':{'chain':{" IN_TABLE ",'name':'%s'}}}",
			rules->family, rules->name);
	i2rs_nft_append(rules->remove, "{'delete':{'chain':{" IN_TABLE ",'name':'%s'}}}",
			rules->family, rules->name);
	snprintf(name, sizeof(name), "%s %s", rules->family, rules->name);
	return i2rs_object_nftables(nexthop, name, rules->add, rules->remove);
}

static void discard(struct i2rs_rules *rules)
{
	json_object_put(rules->add);
	json_object_put(rules->remove);
}

bool i2rs_rules_try(struct i2rs_rules *rules)
{
	struct json_object *commands = i2rs_nft_json(
		"[{'add':{'table':{'family':'%s','name':'%s'}}}]", rules->family, I2RS_NFT_TABLE);
	bool possible;

	for (size_t i = 0; i < json_object_array_length(rules->add); i++)
		json_object_array_add(commands,
				      json_object_get(json_object_array_get_idx(rules->add, i)));
	possible = i2rs_nft_try(commands);
	json_object_put(commands);
	discard(rules);
	return possible;
}

void i2rs_rules_replace(struct i2rs_rules *rules, struct i2rs_object **claim)
{
	struct i2rs_object *old = *claim;

	*claim = NULL;
	if (rules->count) {
		i2rs_object_allow_change(old);
		*claim = i2rs_rules_finish(rules, NULL);
	} else {
		discard(rules);
	}
	i2rs_object_release(old);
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

	begin(&hook, strcmp(rules->family, "ip") ? AF_INET6 : AF_INET, "postrouting", "postrouting",
	      PRIORITY_POSTROUTING);
	need_map(&hook);
	i2rs_rules_add(&hook,
		       "{'vmap':{'key':{'meta':{'key':'oifname'}},'data':'@" DEVICE_MAP "'}}");
	return i2rs_object_state(i2rs_rules_finish(&hook, nexthop));
}
