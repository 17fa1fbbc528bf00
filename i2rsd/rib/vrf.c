// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * VRFs and tables. Each exists while something needs it.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/sweep.h"
#include "i2rsd/rib/vrf.h"

DEFINE_MTYPE_STATIC(I2RSD, VRF, "VRF");
DEFINE_MTYPE_STATIC(I2RSD, TABLE, "Table");

int i2rs_vrf_cmp(const struct i2rs_vrf *a, const struct i2rs_vrf *b)
{
	return strcmp(a->name, b->name);
}

struct i2rs_vrf *i2rs_vrf_find(struct i2rs_instance *instance, const char *name)
{
	struct i2rs_vrf key;

	if (strlcpy(key.name, name, sizeof(key.name)) >= sizeof(key.name))
		return NULL;
	return i2rs_vrfs_find(&instance->vrfs, &key);
}

static struct i2rs_vrf *vrf_get(struct i2rs_instance *instance, const char *name)
{
	struct i2rs_vrf *vrf = i2rs_vrf_find(instance, name);

	if (vrf)
		return vrf;

	vrf = XCALLOC(MTYPE_VRF, sizeof(*vrf));
	vrf->instance = instance;
	strlcpy(vrf->name, name, sizeof(vrf->name));
	i2rs_tables_init(&vrf->tables);
	i2rs_vrfs_add(&instance->vrfs, vrf);
	return vrf;
}

static void vrf_release(struct i2rs_vrf *vrf)
{
	if (vrf->present || i2rs_tables_count(&vrf->tables))
		return;

	i2rs_vrfs_del(&vrf->instance->vrfs, vrf);
	XFREE(MTYPE_VRF, vrf);
}

static void table_free(struct i2rs_table *table)
{
	i2rs_tables_del(&table->vrf->tables, table);
	i2rs_dests_free(table);
	XFREE(MTYPE_TABLE, table);
}

void i2rs_vrfs_free(struct i2rs_instance *instance)
{
	struct i2rs_table *table;
	struct i2rs_vrf *vrf;

	frr_each_safe (i2rs_vrfs, &instance->vrfs, vrf) {
		frr_each_safe (i2rs_tables, &vrf->tables, table)
			table_free(table);
		vrf->present = false;
		vrf_release(vrf);
	}
}

/* Whatever the VRF's routes had in the forwarding plane went with the VRF. */
static void vrf_changed(struct i2rs_vrf *vrf)
{
	struct i2rs_nexthop *nexthop;
	struct i2rs_rib *rib;

	frr_each (i2rs_ribs, &vrf->instance->ribs, rib)
		if (rib->table->vrf == vrf)
			frr_each (i2rs_nexthops, &rib->nexthops, nexthop) {
				i2rs_nexthop_disturb(nexthop);
				/* It may be back before the nexthop has seen it gone. */
				i2rs_sweep(nexthop, I2RS_SWEEP_RESEND);
			}
}

void i2rs_vrf_up(struct i2rs_instance *instance, const char *name, uint32_t id, uint32_t table_id)
{
	struct i2rs_vrf *vrf;

	if (strlen(name) > I2RS_VRF_NAME_MAX)
		return;

	vrf = vrf_get(instance, name);
	if (vrf->present && vrf->id == id && vrf->table_id == table_id)
		return;

	vrf->present = true;
	vrf->id = id;
	vrf->table_id = table_id;
	vrf_changed(vrf);
}

static void vrf_down(struct i2rs_vrf *vrf)
{
	vrf->present = false;
	vrf_changed(vrf);
	vrf_release(vrf);
}

void i2rs_vrf_down(struct i2rs_instance *instance, const char *name)
{
	struct i2rs_vrf *vrf = i2rs_vrf_find(instance, name);

	if (vrf)
		vrf_down(vrf);
}

void i2rs_vrfs_set_online(struct i2rs_instance *instance, bool online)
{
	struct i2rs_vrf *vrf;

	instance->online = online;
	frr_each_safe (i2rs_vrfs, &instance->vrfs, vrf)
		if (!online || !vrf->present)
			vrf_down(vrf);
}

struct i2rs_table *i2rs_table_find(const struct i2rs_vrf *vrf, enum i2rs_family family, uint32_t id)
{
	const struct i2rs_table *table;

	frr_each (i2rs_tables_const, &vrf->tables, table)
		if (table->family == family && table->id == id)
			return (struct i2rs_table *)table;
	return NULL;
}

struct i2rs_table *i2rs_table_get(struct i2rs_instance *instance, const char *vrf_name,
				  enum i2rs_family family, uint32_t id)
{
	struct i2rs_vrf *vrf = vrf_get(instance, vrf_name);
	struct i2rs_table *table = i2rs_table_find(vrf, family, id);

	if (table)
		return table;

	table = XCALLOC(MTYPE_TABLE, sizeof(*table));
	table->vrf = vrf;
	table->family = family;
	table->id = id;
	i2rs_dests_init(&table->dests);
	i2rs_tables_add_tail(&vrf->tables, table);
	return table;
}

void i2rs_table_release(struct i2rs_table *table)
{
	struct i2rs_vrf *vrf = table->vrf;

	if (table->ribs || i2rs_dests_count(&table->dests))
		return;

	table_free(table);
	vrf_release(vrf);
}
