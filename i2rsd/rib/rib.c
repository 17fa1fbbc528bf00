// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Adding and deleting RIBs, and binding them to VRFs.
 */
#include <zebra.h>

#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/rib.h"

DEFINE_MTYPE_STATIC(I2RSD, RIB, "RIB");

/* The kernel's default, main and local tables. */
#define RESERVED_TABLE_MIN 253
#define RESERVED_TABLE_MAX 255

int i2rs_rib_cmp(const struct i2rs_rib *a, const struct i2rs_rib *b)
{
	return a->hidden != b->hidden ? numcmp(a->hidden, b->hidden) : strcmp(a->name, b->name);
}

static struct i2rs_rib *find_any(struct i2rs_instance *instance, const char *name, bool hidden)
{
	struct i2rs_rib key;

	key.hidden = hidden;
	if (strlcpy(key.name, name, sizeof(key.name)) >= sizeof(key.name))
		return NULL;
	return i2rs_ribs_find(&instance->ribs, &key);
}

struct i2rs_rib *i2rs_rib_find(struct i2rs_instance *instance, const char *name,
			       struct i2rs_error *error)
{
	struct i2rs_rib *rib = find_any(instance, name, false);

	if (rib && !rib->deleting)
		return rib;
	if (error)
		i2rs_error_set(error, I2RS_NO_RIB, "there is no RIB \"%s\"", name);
	return NULL;
}

struct i2rs_rib *i2rs_rib_find_hidden(struct i2rs_instance *instance, const char *name)
{
	return find_any(instance, name, true);
}

struct i2rs_rib *i2rs_rib_after(struct i2rs_instance *instance, const char *name)
{
	struct i2rs_rib key = {}, *rib;

	strlcpy(key.name, name ? name : "", sizeof(key.name));
	rib = i2rs_ribs_find_gteq(&instance->ribs, &key);
	while (rib && (rib->deleting || !strcmp(rib->name, key.name)))
		rib = i2rs_ribs_next(&instance->ribs, rib);
	return rib && !rib->hidden ? rib : NULL;
}

/* The VRF that a name such as "red" or "red:ipv4" stands for. */
static const char *vrf_in_name(struct i2rs_instance *instance, const char *name)
{
	char prefix[I2RS_NAME_MAX + 1];
	struct i2rs_vrf *vrf;

	strlcpy(prefix, name, sizeof(prefix));
	prefix[strcspn(prefix, ":")] = '\0';

	/* The default VRF exists even while zebra does not. */
	if (!strcmp(prefix, "default"))
		return "default";
	vrf = i2rs_vrf_find(instance, prefix);
	return vrf && vrf->present ? vrf->name : NULL;
}

static const char *choose_vrf(struct i2rs_instance *instance, const struct i2rs_rib_spec *spec)
{
	const struct i2rs_binding *binding;
	const char *name;

	/* 1. What the writer says. */
	if (spec->vrf)
		return spec->vrf;
	/* 2. The operator's binding for the name. */
	darr_foreach_p (instance->bindings, binding)
		if (!strcmp(binding->rib, spec->name))
			return binding->vrf;
	/* 3. The name itself. */
	name = vrf_in_name(instance, spec->name);
	if (name)
		return name;
	/* 4. The operator's VRF for all other names. Never the default VRF unasked. */
	return instance->unbound_vrf[0] ? instance->unbound_vrf : NULL;
}

const char *i2rs_rib_usual_vrf(struct i2rs_instance *instance, const char *name)
{
	return choose_vrf(instance, &(struct i2rs_rib_spec){ .name = name });
}

bool i2rs_rib_check_name(const char *name, struct i2rs_error *error)
{
	if (!name[0])
		return i2rs_fail(error, I2RS_MALFORMED, "the RIB's name is empty");
	if (strlen(name) > I2RS_NAME_MAX)
		return i2rs_fail(error, I2RS_LIMIT,
				 "the RIB's name is longer than the limit of %u bytes",
				 I2RS_NAME_MAX);
	/* An XPath literal has no escapes, so no path could name such a RIB. */
	if (strchr(name, '\'') && strchr(name, '"'))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "a RIB's name cannot hold both kinds of quotation mark");
	return true;
}

static bool fail_by_name(struct i2rs_error *error, enum i2rs_code code, const char *name,
			 const char *what)
{
	i2rs_error_set(error, code, "RIB \"%s\" %s", name, what);
	error->names_rib = true;
	return false;
}

static bool check_name(struct i2rs_instance *instance, const struct i2rs_rib_spec *spec,
		       struct i2rs_error *error)
{
	const struct i2rs_rib *other = find_any(instance, spec->name, spec->hidden);

	if (!i2rs_rib_check_name(spec->name, error))
		return false;
	if (other)
		return fail_by_name(error, I2RS_EXISTS, spec->name,
				    other->deleting ? "is still being deleted" : "exists already");
	if (i2rs_ribs_count(&instance->ribs) >= I2RS_RIBS_MAX)
		return i2rs_fail(error, I2RS_LIMIT, "the limit of %u RIBs is reached",
				 I2RS_RIBS_MAX);
	return true;
}

static bool check_vrf(const char *rib_name, const char *vrf, struct i2rs_error *error)
{
	if (!vrf)
		return fail_by_name(
			error, I2RS_MALFORMED, rib_name,
			"is bound to no VRF: give it one (\"vrf\" in vtysh, frr-i2rs:vrf in YANG), name it after an existing VRF (\"default\", \"default:ipv6\"), or configure \"bind rib NAME vrf VRF\" under \"i2rs\"");
	if (!vrf[0] || strlen(vrf) > I2RS_VRF_NAME_MAX)
		return i2rs_fail(error, I2RS_MALFORMED, "a VRF's name has 1 to %u bytes",
				 I2RS_VRF_NAME_MAX);
	return true;
}

/* A kernel table belongs to one VRF. */
static bool check_table(struct i2rs_instance *instance, const struct i2rs_rib_spec *spec,
			const char *vrf_name, struct i2rs_error *error)
{
	uint32_t id = spec->table_id;
	struct i2rs_table *table;
	struct i2rs_vrf *vrf;

	if (!id)
		return true;
	if (i2rs_family_af(spec->family) == AF_UNSPEC)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "%s RIB cannot have a table-id",
				 i2rs_family_phrase(spec->family));
	if (id >= RESERVED_TABLE_MIN && id <= RESERVED_TABLE_MAX)
		return i2rs_fail(error, I2RS_MALFORMED, "table %u is the kernel's own", id);

	frr_each (i2rs_vrfs, &instance->vrfs, vrf) {
		if (vrf->present && vrf->table_id == id)
			return i2rs_fail(
				error, I2RS_MALFORMED,
				"table %u is the main table of VRF \"%s\"; bind the RIB to that VRF instead",
				id, vrf->name);
		frr_each (i2rs_tables, &vrf->tables, table)
			if (table->id == id && table->ribs && strcmp(vrf->name, vrf_name) != 0)
				return i2rs_fail(error, I2RS_MALFORMED,
						 "table %u is in use in VRF \"%s\"", id, vrf->name);
	}
	return true;
}

static struct i2rs_rib *rib_new(struct i2rs_instance *instance, const struct i2rs_rib_spec *spec,
				const char *vrf)
{
	struct i2rs_rib *rib = XCALLOC(MTYPE_RIB, sizeof(*rib));

	rib->instance = instance;
	strlcpy(rib->name, spec->name, sizeof(rib->name));
	rib->hidden = spec->hidden;
	rib->family = spec->family;
	rib->rpf_check = spec->rpf_check;
	rib->table = i2rs_table_get(instance, vrf, spec->family, spec->table_id);
	rib->table->ribs++;
	i2rs_routes_init(&rib->routes);
	i2rs_nexthops_init(&rib->nexthops);
	i2rs_nexthop_ids_init(&rib->nexthop_ids);
	i2rs_busy_init(&rib->busy);
	return rib;
}

static void rib_free(struct i2rs_rib *rib)
{
	rib->table->ribs--;
	i2rs_table_release(rib->table);
	darr_free(rib->holdings);
	XFREE(MTYPE_RIB, rib);
}

struct i2rs_rib *i2rs_rib_add(struct i2rs_instance *instance, struct i2rs_owner *writer,
			      const struct i2rs_rib_spec *spec, struct i2rs_error *error)
{
	const char *vrf = choose_vrf(instance, spec);
	struct i2rs_rib *rib;

	if (!check_name(instance, spec, error) || !check_vrf(spec->name, vrf, error) ||
	    !check_table(instance, spec, vrf, error))
		return NULL;

	rib = rib_new(instance, spec, vrf);
	rib->owner = writer;
	if (!instance->forwarder->check_rib(rib, error)) {
		rib_free(rib);
		return NULL;
	}

	i2rs_ribs_add(&instance->ribs, rib);
	i2rs_tell(instance, rib_written, rib);
	return rib;
}

bool i2rs_rib_rewrite(struct i2rs_rib *rib, struct i2rs_owner *writer, bool rpf_check,
		      struct i2rs_error *error)
{
	bool old_rpf_check = rib->rpf_check;

	if (!i2rs_owner_may_write(writer, rib->owner, "the RIB", error))
		return false;

	rib->rpf_check = rpf_check;
	if (!rib->instance->forwarder->check_rib(rib, error)) {
		rib->rpf_check = old_rpf_check;
		return false;
	}

	rib->owner = writer;
	rib->unclaimed = false;
	i2rs_tell(rib->instance, rib_written, rib);
	return true;
}

bool i2rs_rib_delete(struct i2rs_rib *rib, struct i2rs_owner *writer, struct i2rs_error *error)
{
	const struct i2rs_holding *holding;

	if (!i2rs_owner_may_write(writer, rib->owner, "the RIB", error))
		return false;
	darr_foreach_p (rib->holdings, holding)
		if (holding->objects &&
		    !i2rs_owner_may_write(writer, holding->owner, "part of the RIB", error))
			return false;

	if (rib->owner != writer)
		i2rs_tell(rib->instance, preempted, rib->owner, writer, rib, NULL, NULL);
	darr_foreach_p (rib->holdings, holding)
		if (holding->objects && holding->owner != writer && holding->owner != rib->owner)
			i2rs_tell(rib->instance, preempted, holding->owner, writer, rib, NULL,
				  NULL);

	rib->deleting = true;
	i2rs_tell(rib->instance, rib_deleted, rib);
	return true;
}

bool i2rs_rib_drain(struct i2rs_rib *rib, size_t budget)
{
	for (; budget; budget--) {
		struct i2rs_route *route = i2rs_routes_first(&rib->routes);
		struct i2rs_nexthop *nexthop = i2rs_nexthop_ids_first(&rib->nexthop_ids);

		if (route) {
			i2rs_route_remove(route);
		} else if (nexthop) {
			i2rs_nexthop_remove(i2rs_nexthop_top(nexthop));
		} else {
			i2rs_ribs_del(&rib->instance->ribs, rib);
			rib_free(rib);
			return true;
		}
	}
	return false;
}

size_t i2rs_rib_pending(const struct i2rs_rib *rib)
{
	const struct i2rs_nexthop *nexthop;
	size_t pending = rib->pending_routes;

	if (rib->deleting)
		return i2rs_routes_count(&rib->routes);

	/* A route may be counted twice here, hence the bound below. */
	frr_each (i2rs_busy_const, &rib->busy, nexthop)
		pending += i2rs_users_count(&nexthop->routes);
	return MIN(pending, i2rs_routes_count(&rib->routes)) + rib->table->withdrawals;
}

struct i2rs_holding *i2rs_rib_holding(const struct i2rs_rib *rib, const struct i2rs_owner *owner)
{
	struct i2rs_holding *holding;

	darr_foreach_p (rib->holdings, holding)
		if (holding->owner == owner)
			return holding;
	return NULL;
}

static struct i2rs_holding *holding_get(struct i2rs_rib *rib, struct i2rs_owner *owner)
{
	struct i2rs_holding *holding = i2rs_rib_holding(rib, owner);

	if (holding)
		return holding;

	holding = darr_appendz(rib->holdings);
	holding->owner = owner;
	return holding;
}

void i2rs_rib_set_mark(struct i2rs_rib *rib, struct i2rs_owner *owner, uint64_t mark)
{
	holding_get(rib, owner)->mark = mark;
}

void i2rs_rib_transfer(struct i2rs_rib *rib, struct i2rs_owner *from, struct i2rs_owner *to)
{
	if (from)
		holding_get(rib, from)->objects--;
	if (to)
		holding_get(rib, to)->objects++;
}
