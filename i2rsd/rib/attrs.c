// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shared sets of route attributes.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "i2rsd/rib/attrs.h"
#include "i2rsd/rib/instance.h"
#include "i2rsd/rib/memory.h"

DEFINE_MTYPE_STATIC(I2RSD, ATTR_SET, "Route attributes");

int i2rs_attr_set_cmp(const struct i2rs_attr_set *a, const struct i2rs_attr_set *b)
{
	if (a->owner != b->owner)
		return numcmp((uintptr_t)a->owner, (uintptr_t)b->owner);
	return memcmp(&a->attrs, &b->attrs, sizeof(a->attrs));
}

uint32_t i2rs_attr_set_hash(const struct i2rs_attr_set *set)
{
	return jhash(&set->attrs, sizeof(set->attrs), (uintptr_t)set->owner);
}

struct i2rs_attr_set *i2rs_attr_set_ref(struct i2rs_instance *instance, struct i2rs_owner *owner,
					const struct i2rs_attrs *attrs)
{
	struct i2rs_attr_set key = { .owner = owner, .attrs = *attrs };
	struct i2rs_attr_set *set = i2rs_attr_sets_find(&instance->attr_sets, &key);

	if (!set) {
		set = XMALLOC(MTYPE_ATTR_SET, sizeof(*set));
		*set = key;
		i2rs_attr_sets_add(&instance->attr_sets, set);
	}
	set->refs++;
	return set;
}

void i2rs_attr_set_unref(struct i2rs_instance *instance, struct i2rs_attr_set *set)
{
	if (--set->refs)
		return;

	i2rs_attr_sets_del(&instance->attr_sets, set);
	XFREE(MTYPE_ATTR_SET, set);
}
