// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Plans: all the writes that take an instance from one configuration of
 * routing-instance to another. A plan points into the new configuration.
 */
#ifndef _I2RS_CONFIG_PLAN_H_
#define _I2RS_CONFIG_PLAN_H_

#include "i2rsd/northbound/config_rib.h"

struct i2rs_rib_plan {
	/* Its name is all that counts in a RIB that is only removed. */
	struct i2rs_rib_spec spec;
	/* The VRF for spec, which may have been chosen by rules that can change. */
	char vrf[I2RS_VRF_NAME_MAX + 1];

	/* Delete the RIB that has the name. */
	bool remove;
	/* Then add the RIB, or take over the one that is there. */
	bool write;
	struct i2rs_edit edit;
};

struct i2rs_plan {
	unsigned int lookup_limit;
	/* It is read at start-up. Clients' objects that outlived a restart keep what they had won.
	 */
	bool starting;
	/* The candidate's access container, with the priorities to try it by. May be NULL. */
	const struct lyd_node *access;
	/* darr */
	struct i2rs_rib_plan *ribs;
};

/* Run it on a trial, and judge the result. */
extern bool i2rs_plan_try(struct i2rs_plan *plan, struct i2rs_instance *trial,
			  struct i2rs_error *error);
/* Run a plan that has been tried. */
extern void i2rs_plan_apply(struct i2rs_plan *plan, struct i2rs_instance *instance);
extern void i2rs_plan_clear(struct i2rs_plan *plan);

#endif /* _I2RS_CONFIG_PLAN_H_ */
