// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Resolving lookups. They are few, so all of them watch one topic.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/hairpin.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/lookup.h"
#include "i2rsd/southbound/policy.h"
#include "i2rsd/southbound/watch.h"

static struct i2rs_topic targets;

/*
 * An IP packet that is sent to lo keeps its route, so only one that has just lost
 * its label can go that way. Rules do not see what goes through a VRF's device.
 */
static bool needs_hairpin(const struct i2rs_rib *from, const struct i2rs_table *table)
{
	if (table->id || table->family == I2RS_FAMILY_MPLS)
		return true;
	if (!strcmp(table->vrf->name, "default"))
		return from->family != I2RS_FAMILY_MPLS;
	return i2rs_policy_applies(table);
}

static bool families_fit(const struct i2rs_rib *from, const struct i2rs_rib *target)
{
	if (from->family == I2RS_FAMILY_MAC || target->family == I2RS_FAMILY_MAC)
		return false;
	return from->family == target->family || from->family == I2RS_FAMILY_MPLS;
}

static void resolve_table(struct i2rs_nexthop *nexthop, const struct i2rs_table *table,
			  struct i2rs_resolution *result)
{
	struct i2rs_path path = { .share = 1 };
	const struct interface *ifp;

	if (needs_hairpin(nexthop->rib, table)) {
		result->state = i2rs_hairpin_to_table(nexthop, table, &path);
		*darr_append(result->paths) = path;
		return;
	}

	ifp = i2rs_link_watch_loopback(nexthop, table->vrf);
	result->state = i2rs_link_state(ifp);
	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_link_add_path(result, ifp, NULL);
}

void i2rs_lookup_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct i2rs_rib *target = i2rs_rib_find(i2rs, nexthop->content.name, NULL);

	i2rs_watch(nexthop, &targets);
	if (!target || !families_fit(nexthop->rib, target))
		result->state = I2RS_STATE_NO_RIB;
	else if (!target->table->vrf->present)
		result->state = I2RS_STATE_NO_VRF;
	else
		resolve_table(nexthop, target->table, result);
}

bool i2rs_lookup_check(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_rib *rib = nexthop->rib, *target;

	if (nexthop->content.kind != I2RS_KIND_LOOKUP)
		return true;
	if (vrf_is_backend_netns())
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "rib-name cannot be used while VRFs are network namespaces");
	if (!nexthop->content.name[0])
		return i2rs_fail(error, I2RS_MALFORMED, "rib-name is empty");

	target = i2rs_rib_find(rib->instance, nexthop->content.name, NULL);
	if (target && !families_fit(rib, target))
		return i2rs_fail(
			error, I2RS_MALFORMED,
			"wrong address family: %s RIB cannot look packets up in %s RIB \"%s\"",
			i2rs_family_phrase(rib->family), i2rs_family_name(target->family),
			target->name);
	return (target && !needs_hairpin(rib, target->table)) ||
	       i2rs_hairpin_check(rib->family, error);
}

static int touch_all(void)
{
	i2rs_topic_tell(&targets, i2rs_nexthop_touch);
	return 0;
}

static void rib_changed(const struct i2rs_rib *rib)
{
	touch_all();
}

void i2rs_lookups_init(void)
{
	static const struct i2rs_observer observer = {
		.rib_written = rib_changed,
		.rib_deleted = rib_changed,
	};

	i2rs_topic_init(&targets, NULL);
	i2rs_instance_observe(i2rs, &observer);
	hook_register(i2rs_links_changed, touch_all);
}
