// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VRFs as the RIB sees them, and their forwarding tables. A VRF is known by
 * name and may be absent; its tables and their routes outlast that.
 */
#ifndef _I2RS_VRF_H_
#define _I2RS_VRF_H_

#include "i2rsd/rib/bounds.h"
#include "i2rsd/rib/match.h"
#include "i2rsd/rib/types.h"

struct i2rs_vrf {
	struct i2rs_vrfs_item item;
	struct i2rs_instance *instance;
	char name[I2RS_VRF_NAME_MAX + 1];
	struct i2rs_tables_head tables;

	bool present;
	/* The forwarding plane's numbers for it and its main table, while present. */
	uint32_t id;
	uint32_t table_id;
};

/* Where the routes of one or more RIBs compete. */
struct i2rs_table {
	struct i2rs_tables_item item;
	struct i2rs_vrf *vrf;
	enum i2rs_family family;
	/* 0 for the VRF's main table. */
	uint32_t id;

	struct i2rs_dests_head dests;
	unsigned int ribs;
	/* Deleted routes that may still be forwarding. */
	size_t withdrawals;
};

extern int i2rs_vrf_cmp(const struct i2rs_vrf *a, const struct i2rs_vrf *b);
DECLARE_RBTREE_UNIQ(i2rs_vrfs, struct i2rs_vrf, item, i2rs_vrf_cmp);
DECLARE_DLIST(i2rs_tables, struct i2rs_table, item);

extern struct i2rs_vrf *i2rs_vrf_find(struct i2rs_instance *instance, const char *name);
extern void i2rs_vrfs_free(struct i2rs_instance *instance);

/* Events from the forwarding plane. Going offline takes every VRF down. */
extern void i2rs_vrf_up(struct i2rs_instance *instance, const char *name, uint32_t id,
			uint32_t table_id);
extern void i2rs_vrf_down(struct i2rs_instance *instance, const char *name);
extern void i2rs_vrfs_set_online(struct i2rs_instance *instance, bool online);

extern struct i2rs_table *i2rs_table_find(const struct i2rs_vrf *vrf, enum i2rs_family family,
					  uint32_t id);
extern struct i2rs_table *i2rs_table_get(struct i2rs_instance *instance, const char *vrf_name,
					 enum i2rs_family family, uint32_t id);
/* Free the table if it has neither RIBs nor matches. */
extern void i2rs_table_release(struct i2rs_table *table);

#endif /* _I2RS_VRF_H_ */
