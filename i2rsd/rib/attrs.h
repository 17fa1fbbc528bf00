// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Route attributes. Most routes have the same ones as many others, so a route
 * points to a shared set, which also names its owner.
 */
#ifndef _I2RS_ATTRS_H_
#define _I2RS_ATTRS_H_

#include "i2rsd/rib/types.h"

enum i2rs_vendor_attr {
	I2RS_ATTR_METRIC,
	I2RS_ATTR_TAG,
	I2RS_ATTR_APPLICATION_TAG,
	I2RS_ATTR_COUNT,
};

struct i2rs_vendor_attrs {
	/* A bit for each value that was given. The others are 0. */
	uint32_t given;
	uint32_t value[I2RS_ATTR_COUNT];
};

/* Has no padding, and is compared as bytes. */
struct i2rs_attrs {
	uint32_t preference;
	uint32_t local_only;
	struct i2rs_vendor_attrs vendor;
};

struct i2rs_attr_set {
	struct i2rs_attr_sets_item item;
	struct i2rs_owner *owner;
	struct i2rs_attrs attrs;
	size_t refs;
};

extern int i2rs_attr_set_cmp(const struct i2rs_attr_set *a, const struct i2rs_attr_set *b);
extern uint32_t i2rs_attr_set_hash(const struct i2rs_attr_set *set);
DECLARE_HASH(i2rs_attr_sets, struct i2rs_attr_set, item, i2rs_attr_set_cmp, i2rs_attr_set_hash);

extern struct i2rs_attr_set *i2rs_attr_set_ref(struct i2rs_instance *instance,
					       struct i2rs_owner *owner,
					       const struct i2rs_attrs *attrs);
extern void i2rs_attr_set_unref(struct i2rs_instance *instance, struct i2rs_attr_set *set);

#endif /* _I2RS_ATTRS_H_ */
