// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One chain for each family, with one rule that lists the interfaces to filter.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/kernel/nftables.h"
#include "i2rsd/southbound/kernel/object.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/rpf.h"

/* Before connection tracking, so that what is dropped leaves no state. */
#define PRIORITY (-300)
#define CHAIN "'family':'%s','table':'" I2RS_NFT_TABLE "','name':'rpf'"

static struct filter {
	const char *nft_family;
	const char *object_name;
	struct i2rs_object *object;
} filters[] = {
	[I2RS_FAMILY_IPV4] = { "ip", "rpf ipv4" },
	[I2RS_FAMILY_IPV6] = { "ip6", "rpf ipv6" },
};

/* interfaces is a JSON array of their indexes. */
static void add_commands(struct json_object *commands, const struct filter *filter,
			 struct json_object *interfaces)
{
	const char *family = filter->nft_family;

	i2rs_nft_append(commands,
			"{'add':{'chain':{" CHAIN
			",'type':'filter','hook':'prerouting','prio':%d}}}",
			family, PRIORITY);
	i2rs_nft_append(commands, "{'flush':{'chain':{" CHAIN "}}}", family);
	i2rs_nft_append(
		commands,
		"{'add':{'rule':{'family':'%s','table':'%s','chain':'rpf','expr':[{'match':{'op':'==','left':{'meta':{'key':'iif'}},'right':{'set':%s}}},{'match':{'op':'==','left':{'fib':{'result':'oif','flags':['saddr','iif']}},'right':false}},{'drop':null}]}}}",
		family, I2RS_NFT_TABLE, json_object_to_json_string(interfaces));
}

bool i2rs_rpf_check(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	struct json_object *commands, *interfaces;
	bool possible;

	if (!rib->rpf_check)
		return true;
	if (i2rs_family_af(rib->family) == AF_UNSPEC)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "an %s RIB cannot have ip-rpf-check",
				 i2rs_family_name(rib->family));

	commands = i2rs_nft_json("[{'add':{'table':{'family':'%s','name':'%s'}}}]",
				 filters[rib->family].nft_family, I2RS_NFT_TABLE);
	interfaces = i2rs_nft_json("[1]");
	add_commands(commands, &filters[rib->family], interfaces);
	possible = i2rs_nft_try(commands, NULL);
	json_object_put(interfaces);
	json_object_put(commands);

	return possible ||
	       i2rs_fail(error, I2RS_UNSUPPORTED,
			 "the kernel lacks the module nft_fib_%s, which is needed for ip-rpf-check",
			 i2rs_family_name(rib->family));
}

static bool is_wanted(const struct i2rs_vrf *vrf, enum i2rs_family family)
{
	const struct i2rs_rib *rib;

	frr_each (i2rs_ribs_const, &i2rs->ribs, rib)
		if (rib->rpf_check && !rib->deleting && rib->table->vrf == vrf &&
		    rib->family == family)
			return true;
	return false;
}

/* What comes out of our own devices has been checked where it came in. */
static struct json_object *interfaces_to_filter(enum i2rs_family family)
{
	struct json_object *indexes = json_object_new_array();
	struct interface **members, **ifp;
	struct i2rs_vrf *vrf;

	frr_each (i2rs_vrfs, &i2rs->vrfs, vrf) {
		members = is_wanted(vrf, family) ? i2rs_link_members(vrf) : NULL;
		darr_foreach_p (members, ifp)
			if (!if_is_loopback(*ifp) && !i2rs_device_name_is_ours((*ifp)->name))
				json_object_array_add(indexes,
						      json_object_new_int((*ifp)->ifindex));
		darr_free(members);
	}
	return indexes;
}

static void update(enum i2rs_family family)
{
	struct filter *filter = &filters[family];
	struct json_object *interfaces = interfaces_to_filter(family), *add, *remove;
	struct i2rs_object *old = filter->object;
	struct i2rs_error error;

	filter->object = NULL;
	if (json_object_array_length(interfaces)) {
		add = json_object_new_array();
		add_commands(add, filter, interfaces);
		remove = i2rs_nft_json("[{'flush':{'chain':{" CHAIN "}}},{'delete':{'chain':{" CHAIN
				       "}}}]",
				       filter->nft_family, filter->nft_family);
		i2rs_object_allow_change(old);
		filter->object = i2rs_object_nftables(NULL, filter->object_name, add, remove,
						      &error);
	}
	i2rs_object_release(old);
	json_object_put(interfaces);
}

/* While zebra is away no interface is known, and the filter stays as it was. */
static int update_all(void)
{
	for (size_t family = 0; i2rs->online && family < array_size(filters); family++)
		update(family);
	return 0;
}

static void rib_changed(const struct i2rs_rib *rib)
{
	if (rib->rpf_check || filters[I2RS_FAMILY_IPV4].object || filters[I2RS_FAMILY_IPV6].object)
		update_all();
}

void i2rs_rpf_init(void)
{
	static const struct i2rs_observer observer = {
		.rib_written = rib_changed,
		.rib_deleted = rib_changed,
	};

	i2rs_instance_observe(i2rs, &observer);
	hook_register(i2rs_links_changed, update_all);
}
