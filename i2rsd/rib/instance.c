// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The routing instance and its queue of work.
 */
#include <zebra.h>

#include "lib/hash.h"

#include "i2rsd/rib/instance.h"
#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/sweep.h"

DEFINE_MGROUP(I2RSD, "i2rsd");
DEFINE_MTYPE_STATIC(I2RSD, INSTANCE, "Routing instance");

/* One slice of either takes about a millisecond. */
#define NEXTHOPS_PER_SLICE 256
#define ROUTES_PER_SLICE 2048

struct i2rs_instance *i2rs_instance_new(const struct i2rs_forwarder *forwarder)
{
	struct i2rs_instance *instance = XCALLOC(MTYPE_INSTANCE, sizeof(*instance));

	instance->forwarder = forwarder;
	instance->boot_count = 1;
	instance->lookup_limit = I2RS_LOOKUP_LIMIT_DEFAULT;
	i2rs_owners_init(&instance->owners);
	i2rs_vrfs_init(&instance->vrfs);
	i2rs_ribs_init(&instance->ribs);
	i2rs_attr_sets_init(&instance->attr_sets);
	i2rs_dirty_init(&instance->dirty);
	i2rs_sweeps_init(&instance->sweeps);
	i2rs_recursers_init(&instance->recursers);
	return instance;
}

void i2rs_instance_free(struct i2rs_instance *instance)
{
	struct i2rs_forwarder silent = {
		.unwatch = instance->forwarder->unwatch,
		.nexthop_freed = instance->forwarder->nexthop_freed,
	};
	struct i2rs_rib *rib;

	instance->forwarder = &silent;
	darr_free(instance->observers);

	while ((rib = i2rs_ribs_first(&instance->ribs)))
		i2rs_rib_drain(rib, SIZE_MAX);
	i2rs_vrfs_free(instance);
	i2rs_owners_free(instance);
	i2rs_attr_sets_fini(&instance->attr_sets);
	hash_clean_and_free(&instance->copied_routes, NULL);
	darr_free(instance->bindings);
	XFREE(MTYPE_INSTANCE, instance);
}

void i2rs_instance_observe(struct i2rs_instance *instance, const struct i2rs_observer *observer)
{
	*darr_append(instance->observers) = observer;
}

void i2rs_instance_set_lookup_limit(struct i2rs_instance *instance, unsigned int limit)
{
	struct i2rs_nexthop *nexthop;

	if (limit == instance->lookup_limit)
		return;

	instance->lookup_limit = limit;
	frr_each (i2rs_recursers, &instance->recursers, nexthop)
		i2rs_nexthop_touch(nexthop);
}

bool i2rs_instance_work(struct i2rs_instance *instance)
{
	struct i2rs_nexthop *nexthop;

	/* Nexthops first: one of them repairs all its routes, and may make a sweep needless. */
	for (int i = 0; i < NEXTHOPS_PER_SLICE; i++) {
		nexthop = i2rs_dirty_first(&instance->dirty);
		if (!nexthop)
			break;
		i2rs_nexthop_resolve(nexthop);
	}
	i2rs_sweep_slice(instance, ROUTES_PER_SLICE);

	return i2rs_dirty_count(&instance->dirty) || i2rs_sweeps_count(&instance->sweeps);
}

size_t i2rs_instance_pending(const struct i2rs_instance *instance)
{
	const struct i2rs_rib *rib;
	size_t pending = 0;

	frr_each (i2rs_ribs_const, &instance->ribs, rib)
		pending += i2rs_rib_pending(rib);
	return MAX(pending, instance->unsettled);
}
