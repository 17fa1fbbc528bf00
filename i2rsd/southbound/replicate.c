// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rules that make copies.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/netfilter.h"
#include "i2rsd/southbound/replicate.h"
#include "i2rsd/southbound/sink.h"
#include "i2rsd/southbound/steer.h"

/* In the names of a replicator's sink and chain, which are the same, and of a single copier's. */
#define REPLICATOR 'r'
#define COPIER 'm'
#define HASH_RANGE 65536
#define NUMBER_BITS 16

static int af_of(const struct i2rs_nexthop *nexthop)
{
	return i2rs_family_af(nexthop->rib->family);
}

/* Make the address whose route is this path. */
static enum i2rs_state watch_leg(struct i2rs_nexthop *nexthop, const struct i2rs_path *path,
				 struct ipaddr *address)
{
	const struct i2rs_object *number = i2rs_steer_number(nexthop, path);
	int af = af_of(nexthop);
	struct i2rs_selector selector = {
		.af = af,
		.iif = "lo",
		.dest = i2rs_number_address(af, 0),
		.dest_length = (af == AF_INET ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN) - NUMBER_BITS,
	};
	enum i2rs_state state = i2rs_object_state(number);

	*address = i2rs_number_address(af, number->value);
	if (state == I2RS_STATE_RESOLVED)
		state = i2rs_steer_rule(nexthop, &selector, I2RS_TABLE(I2RS_NUMBER_COPIES));
	if (state == I2RS_STATE_RESOLVED)
		state = i2rs_steer_route(nexthop, af, I2RS_TABLE(I2RS_NUMBER_COPIES), address, path,
					 1);
	return state;
}

/* when is "" or a match followed by a comma. */
static enum i2rs_state add_copy(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
				const struct i2rs_path *path, const char *when)
{
	const char *device = ifindex2ifname(path->ifindex, path->vrf_id);
	enum i2rs_state state = I2RS_STATE_RESOLVED;
	struct ipaddr address;

	if (i2rs_path_drops(path))
		return state;

	if (i2rs_device_name_is_ours(device) && i2rs_device_letter(device) == REPLICATOR) {
		/* The kernel does not copy a copy, so an inner replicator works on the original. */
		i2rs_rules_need(rules, device);
		i2rs_rules_add(rules, "%s{'jump':{'target':'%s'}}", when, device);
	} else if (path->type == I2RS_PATH_INTERFACE) {
		state = i2rs_steer_on_link(nexthop, af_of(nexthop), path);
		i2rs_rules_add(
			rules,
			"%s{'dup':{'addr':{'payload':{'protocol':'%s','field':'daddr'}},'dev':'%d'}}",
			when, rules->family, path->ifindex);
	} else if (path->type == I2RS_PATH_GATEWAY) {
		state = watch_leg(nexthop, path, &address);
		i2rs_rules_add(rules, "%s{'dup':{'addr':'%pIA'}}", when, &address);
	}
	return state;
}

/* One copy, down one of the paths that forward. Returns the first failure. */
static enum i2rs_state add_member(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
				  const struct i2rs_path *paths)
{
	size_t count = i2rs_paths_forwarding(paths);
	enum i2rs_state state = I2RS_STATE_RESOLVED;
	unsigned int first = 0, end;
	double sum = 0;
	char when[128] = "";

	for (size_t i = 0; i < count && state == I2RS_STATE_RESOLVED; i++, first = end) {
		sum += paths[i].share;
		end = (unsigned int)(sum * HASH_RANGE + 0.5);
		if (end == first)
			continue;
		if (count > 1)
			snprintf(
				when, sizeof(when),
				"{'match':{'op':'==','left':{'symhash':{'mod':%u}},'right':{'range':[%u,%u]}}},",
				HASH_RANGE, first, end - 1);
		state = add_copy(rules, nexthop, &paths[i], when);
	}
	return state;
}

void i2rs_replicate_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	size_t count = darr_len(nexthop->content.members), resolved = 0;
	const struct interface *ifp;
	struct i2rs_rules rules;
	enum i2rs_state state;

	for (size_t i = 0; i < count; i++)
		resolved += i2rs_nexthop_resolved(nexthop->members[i].child);
	result->state = I2RS_STATE_NO_MEMBER;
	ifp = resolved ? i2rs_sink_watch(nexthop, REPLICATOR, i2rs_nexthop_digest(nexthop),
					 &result->state)
		       : NULL;
	if (!ifp)
		return;

	i2rs_rules_begin(&rules, af_of(nexthop), ifp->name);
	for (size_t i = 0; i < count; i++) {
		state = add_member(&rules, nexthop, nexthop->members[i].child->paths);
		if (state != I2RS_STATE_RESOLVED)
			result->state = state;
	}
	state = i2rs_rules_finish_for(&rules, nexthop, ifp->name);
	if (state != I2RS_STATE_RESOLVED)
		result->state = state;
	i2rs_device_aim(nexthop, i2rs_link_add_path(result, ifp, NULL));
}

void i2rs_replicate_once_name(const struct i2rs_nexthop *nexthop, char name[IFNAMSIZ])
{
	i2rs_device_name(name, COPIER, i2rs_nexthop_digest(nexthop));
}

enum i2rs_state i2rs_replicate_once(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	enum i2rs_state legs, chain;
	struct i2rs_rules rules;
	char name[IFNAMSIZ];

	i2rs_replicate_once_name(nexthop, name);
	i2rs_paths_finish(&result->paths);
	i2rs_rules_begin(&rules, af_of(nexthop), name);
	legs = add_member(&rules, nexthop, result->paths);
	chain = i2rs_object_state(i2rs_rules_finish(&rules, nexthop));
	return legs == I2RS_STATE_RESOLVED ? chain : legs;
}
