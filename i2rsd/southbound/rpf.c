// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One chain for each family, with one rule that lists the interfaces to filter.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/kernel/nftables.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/netfilter.h"
#include "i2rsd/southbound/rpf.h"

static struct i2rs_object *chains[I2RS_FAMILY_IPV6 + 1];

/* interfaces is a JSON array of their indexes, and is consumed. */
static void make_chain(struct i2rs_rules *rules, enum i2rs_family family,
		       struct json_object *interfaces)
{
	i2rs_rules_begin_prerouting(rules, i2rs_family_af(family), "rpf", I2RS_PREROUTING_RPF);
	if (json_object_array_length(interfaces))
		i2rs_rules_add(
			rules,
			"{'match':{'op':'==','left':{'meta':{'key':'iif'}},'right':{'set':%s}}},"
			"{'match':{'op':'==','left':{'fib':{'result':'oif','flags':['saddr','iif']}},"
			"'right':false}},{'drop':null}",
			json_object_to_json_string(interfaces));
	json_object_put(interfaces);
}

bool i2rs_rpf_check(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	struct i2rs_rules rules;

	if (!rib->rpf_check)
		return true;
	if (i2rs_family_af(rib->family) == AF_UNSPEC)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "%s RIB cannot have ip-rpf-check",
				 i2rs_family_phrase(rib->family));

	make_chain(&rules, rib->family, i2rs_nft_json("[1]"));
	return i2rs_rules_try(&rules) ||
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

/* While zebra is away no interface is known, and the filter stays as it was. */
static int update_all(void)
{
	struct i2rs_rules rules;

	for (size_t family = 0; i2rs->online && family < array_size(chains); family++) {
		make_chain(&rules, family, interfaces_to_filter(family));
		i2rs_rules_replace(&rules, &chains[family]);
	}
	return 0;
}

static void rib_changed(const struct i2rs_rib *rib)
{
	if (rib->rpf_check || chains[I2RS_FAMILY_IPV4] || chains[I2RS_FAMILY_IPV6])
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
