// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Validating routing-instance, by two trials. The first loads all of it into an
 * empty instance: it must stand alone, as it will have to after a reboot. The
 * second applies the difference to what is in force, clients' objects included.
 */
#include <zebra.h>

#include "lib/northbound.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/config_binding.h"
#include "i2rsd/northbound/config_instance.h"
#include "i2rsd/northbound/config_plan.h"
#include "i2rsd/rib/trial.h"
#include "vtysh/i2rs_config.h"

DEFINE_MTYPE_STATIC(I2RSD, PLAN, "Configuration plan");

static bool check_leaves(const struct lyd_node *instance, struct i2rs_error *error)
{
	const struct lyd_node *limit = i2rs_tree_child(instance, "lookup-limit");
	const char *name = i2rs_tree_text(instance, "name");

	if (name && strlen(name) > I2RS_NAME_MAX)
		return i2rs_fail(error, I2RS_LIMIT,
				 "the routing instance's name is longer than the limit of %u bytes",
				 I2RS_NAME_MAX);
	if (i2rs_tree_child(instance, "router-id"))
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"router-id cannot be configured here: it is zebra's, set by \"ip router-id\"");
	if (i2rs_tree_child(instance, "interface-list"))
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"interface-list cannot be configured: every interface belongs to the one routing instance");
	if (limit && !i2rs_tree_number(limit))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "a lookup-limit of 0 would allow no nexthop at all");
	return true;
}

static struct i2rs_plan empty_plan(const struct i2rs_change *change)
{
	const struct lyd_node *limit = i2rs_tree_child(change->after, "lookup-limit");

	return (struct i2rs_plan){
		.lookup_limit = limit ? i2rs_tree_number(limit) : I2RS_LOOKUP_LIMIT_DEFAULT,
		.access = i2rs_config_find(change->commit->candidate, I2RS_ACCESS),
	};
}

static struct i2rs_rib_plan *add_rib_plan(struct i2rs_plan *plan, const struct lyd_node *entry)
{
	struct i2rs_rib_plan *rib = darr_appendz(plan->ribs);

	i2rs_decode_rib(entry, &rib->spec);
	return rib;
}

static bool fail_in(const struct i2rs_rib_plan *rib, struct i2rs_error *error)
{
	i2rs_error_in_rib(error, rib->spec.name);
	return false;
}

static bool try_alone(const struct i2rs_change *change, struct i2rs_instance *alone,
		      struct i2rs_error *error)
{
	struct i2rs_plan plan = empty_plan(change);
	const struct lyd_node *entry;
	bool ok = true;

	i2rs_bindings_load(alone, i2rs_config_find(change->commit->candidate, I2RS_BINDINGS));
	LY_LIST_FOR (lyd_child(change->after), entry) {
		struct i2rs_rib_plan *rib;

		if (!ok || !i2rs_tree_is(entry, "rib-list"))
			continue;
		rib = add_rib_plan(&plan, entry);
		rib->write = true;
		i2rs_bindings_settle(alone, &rib->spec, change->commit->from_file, rib->vrf);
		ok = i2rs_rib_check_name(rib->spec.name, error) &&
		     (i2rs_edit_make(&rib->edit, NULL, entry, error) || fail_in(rib, error));
	}

	ok = ok && i2rs_plan_try(&plan, alone, error);
	i2rs_plan_clear(&plan);
	return ok;
}

static bool is_in_place(const struct i2rs_rib *rib, const struct i2rs_rib *wanted)
{
	return rib->family == wanted->family && rib->table->id == wanted->table->id &&
	       !strcmp(rib->table->vrf->name, wanted->table->vrf->name);
}

/* Another family, VRF or table makes it another RIB, to which clients' routes do not belong. */
static bool check_move(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	const struct i2rs_owner *other = NULL;
	const struct i2rs_holding *holding;

	darr_foreach_p (rib->holdings, holding)
		if (holding->objects && holding->owner->kind != I2RS_OWNER_CONFIGURATION)
			other = holding->owner;
	if (rib->owner->kind != I2RS_OWNER_CONFIGURATION)
		other = rib->owner;

	return !other ||
	       i2rs_fail(
		       error, I2RS_EXISTS,
		       "%s uses it as %s RIB in VRF \"%s\"; delete it before giving it another family, VRF or table",
		       other->name, i2rs_family_phrase(rib->family), rib->table->vrf->name);
}

/* Fill in what has to be done for a RIB, which is like wanted when it stands alone. */
static bool plan_rib(struct i2rs_rib_plan *plan, const struct i2rs_rib *wanted,
		     const struct lyd_node *before, const struct lyd_node *after,
		     struct i2rs_error *error)
{
	const struct i2rs_rib *rib = i2rs_rib_find(i2rs, wanted->name, NULL);
	bool unchanged = before && !lyd_compare_single(before, after, LYD_COMPARE_FULL_RECURSION);

	/* A client of higher priority has deleted it, which stands until it is edited. */
	if (unchanged && (!rib || rib->owner->kind != I2RS_OWNER_CONFIGURATION))
		return true;

	strlcpy(plan->vrf, wanted->table->vrf->name, sizeof(plan->vrf));
	plan->remove = rib && !is_in_place(rib, wanted);
	if (plan->remove && !check_move(rib, error))
		return false;
	if (!rib || plan->remove)
		before = NULL;
	plan->write = !before || rib->rpf_check != wanted->rpf_check;
	return (before && unchanged) || i2rs_edit_make(&plan->edit, before, after, error);
}

static bool plan_difference(const struct i2rs_change *change, struct i2rs_instance *alone,
			    struct i2rs_error *error)
{
	struct i2rs_plan *plan = change->plan;
	const struct lyd_node *entry;
	struct i2rs_rib_plan *rib;

	LY_LIST_FOR (lyd_child(change->before), entry) {
		const struct i2rs_rib *old;

		if (!i2rs_tree_is(entry, "rib-list") || i2rs_tree_counterpart(change->after, entry))
			continue;
		old = i2rs_rib_find(i2rs, i2rs_tree_text(entry, "name"), NULL);
		if (old && old->owner->kind == I2RS_OWNER_CONFIGURATION)
			add_rib_plan(plan, entry)->remove = true;
	}

	LY_LIST_FOR (lyd_child(change->after), entry) {
		if (!i2rs_tree_is(entry, "rib-list"))
			continue;
		rib = add_rib_plan(plan, entry);
		rib->edit.yields = plan->starting;
		if (!plan_rib(rib, i2rs_rib_find(alone, rib->spec.name, NULL),
			      i2rs_tree_counterpart(change->before, entry), entry, error))
			return fail_in(rib, error);
		if (!rib->write && i2rs_edit_is_empty(&rib->edit))
			darr_pop(plan->ribs);
	}
	return true;
}

static bool validate(struct i2rs_change *change, struct i2rs_error *error)
{
	struct i2rs_plan *plan = XMALLOC(MTYPE_PLAN, sizeof(*plan));
	struct i2rs_instance *alone = i2rs_trial_new(i2rs, true);
	bool ok;

	*plan = empty_plan(change);
	plan->starting = change->commit->from_file && !i2rs_tree_child(change->before, "rib-list");
	change->plan = plan;

	ok = check_leaves(change->after, error) && try_alone(change, alone, error) &&
	     plan_difference(change, alone, error);
	i2rs_instance_free(alone);
	return ok && i2rs_plan_try(plan, i2rs_commit_trial(change->commit), error);
}

static void apply(struct i2rs_change *change)
{
	i2rs_plan_apply(change->plan, i2rs);
}

static void discard(void *plan)
{
	i2rs_plan_clear(plan);
	XFREE(MTYPE_PLAN, plan);
}

const struct i2rs_config_section i2rs_instance_config = {
	.path = I2RS_INSTANCE,
	.follows = I2RS_BINDINGS,
	.validate = validate,
	.apply = apply,
	.discard = discard,
	.print = i2rs_cli_print_instance,
};

const char *i2rs_config_instance_name(void)
{
	const struct lyd_node *name = i2rs_config_find(running_config->dnode,
						       I2RS_INSTANCE "/name");

	return name ? lyd_get_value(name) : "default";
}

static bool plan_is_in_the_way(const struct i2rs_plan *plan, const char *name)
{
	const struct i2rs_rib_plan *rib;

	darr_foreach_p (plan->ribs, rib)
		if (name ? !strcmp(rib->spec.name, name) : rib->write)
			return true;
	return plan->lookup_limit < i2rs->lookup_limit;
}

bool i2rs_config_admits(const char *name, struct i2rs_error *error)
{
	const struct i2rs_plan *plan = i2rs_config_prepared(&i2rs_instance_config);

	if (!i2rs->prepared)
		return true;

	/* A new RIB could take a name, a table or the last place, which static routes need too. */
	if ((plan && plan_is_in_the_way(plan, name)) ||
	    (!name && i2rs_ribs_count(&i2rs->prepared->ribs) > i2rs_ribs_count(&i2rs->ribs)))
		return i2rs_trial_is_in_the_way(error);
	return true;
}
