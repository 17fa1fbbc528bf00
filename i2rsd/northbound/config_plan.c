// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Trying and applying plans, by one and the same run.
 */
#include <zebra.h>

#include "lib/lib_errors.h"

#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/config_plan.h"
#include "i2rsd/rib/trial.h"

typedef bool (*step_fn)(struct i2rs_rib_plan *plan, struct i2rs_instance *instance,
			struct i2rs_owner *writer, struct i2rs_error *error);

static bool remove_rib(struct i2rs_rib_plan *plan, struct i2rs_instance *instance,
		       struct i2rs_owner *writer, struct i2rs_error *error)
{
	struct i2rs_rib *rib = i2rs_rib_find(instance, plan->spec.name, NULL);

	if (!plan->remove || !rib)
		return true;
	return i2rs_rib_delete(rib, writer, error) && i2rs_rib_drain(rib, SIZE_MAX);
}

static bool write_rib(struct i2rs_rib_plan *plan, struct i2rs_instance *instance,
		      struct i2rs_owner *writer, struct i2rs_error *error)
{
	struct i2rs_rib *rib = i2rs_rib_find(instance, plan->spec.name, NULL);
	struct i2rs_rib_spec spec = plan->spec;

	if (!plan->write)
		return true;
	if (rib)
		return i2rs_rib_rewrite(rib, writer, spec.rpf_check, error) ||
		       (plan->edit.yields && error->code == I2RS_DENIED);

	if (plan->vrf[0])
		spec.vrf = plan->vrf;
	return i2rs_rib_add(instance, writer, &spec, error);
}

static bool edit_rib(struct i2rs_rib_plan *plan, struct i2rs_instance *instance,
		     struct i2rs_owner *writer, struct i2rs_error *error)
{
	struct i2rs_rib *rib;

	if (i2rs_edit_is_empty(&plan->edit))
		return true;
	rib = i2rs_rib_find(instance, plan->spec.name, error);
	return rib && i2rs_edit_apply(&plan->edit, rib, writer, error);
}

/* A RIB may take the table of one that goes, and a nexthop may name any RIB. */
static bool run(struct i2rs_plan *plan, struct i2rs_instance *instance, struct i2rs_error *error)
{
	static const step_fn steps[] = { remove_rib, write_rib, edit_rib };
	struct i2rs_owner *writer = i2rs_owner_get(instance, I2RS_OWNER_CONFIGURATION, NULL);
	struct i2rs_rib_plan *rib;

	i2rs_instance_set_lookup_limit(instance, plan->lookup_limit);
	for (size_t i = 0; i < array_size(steps); i++) {
		darr_foreach_p (plan->ribs, rib) {
			if (steps[i](rib, instance, writer, error))
				continue;
			i2rs_error_in_rib(error, rib->spec.name);
			return false;
		}
	}
	return true;
}

/* A BFD session is shared between RIBs, so those nexthops always matter. */
static void copy_nexthops(struct i2rs_instance *trial, struct i2rs_rib *rib, bool all)
{
	struct i2rs_nexthop *nexthop;

	frr_each (i2rs_nexthops, &rib->nexthops, nexthop)
		if (all || nexthop->content.fields.value[I2RS_FIELD_BFD])
			i2rs_trial_copy_nexthop(trial, nexthop);
}

/* What the edits could replace or invalidate. Each write brings its own rivals. */
static void copy_surroundings(const struct i2rs_plan *plan, struct i2rs_instance *trial)
{
	struct i2rs_instance *real = trial->original;
	const struct i2rs_rib_plan *each;
	struct i2rs_rib *rib;

	darr_foreach_p (plan->ribs, each) {
		rib = i2rs_rib_find(real, each->spec.name, NULL);
		if (rib && !each->remove) {
			i2rs_edit_copy_routes(&each->edit, rib, trial);
			copy_nexthops(trial, rib, true);
		}
	}

	frr_each (i2rs_ribs, &real->ribs, rib)
		if (!rib->deleting)
			copy_nexthops(trial, rib, plan->lookup_limit < real->lookup_limit);
}

bool i2rs_plan_try(struct i2rs_plan *plan, struct i2rs_instance *trial, struct i2rs_error *error)
{
	if (trial->original)
		copy_surroundings(plan, trial);
	i2rs_access_load_priorities(trial, plan->access);
	if (!run(plan, trial, error))
		return false;

	if (trial->original)
		i2rs_trial_copy_labels(trial);
	/* A loop that a client's deletion once opened must not cost the whole configuration. */
	if (trial->original && !plan->starting)
		i2rs_trial_copy_lookups(trial);
	return i2rs_trial_check(trial, error);
}

void i2rs_plan_apply(struct i2rs_plan *plan, struct i2rs_instance *instance)
{
	struct i2rs_error error;

	instance->rearranging = true;
	if (!run(plan, instance, &error))
		flog_err(EC_LIB_NB_CB_CONFIG_APPLY, "The configuration was applied in part: %pSE",
			 error.message);
	instance->rearranging = false;
}

void i2rs_plan_clear(struct i2rs_plan *plan)
{
	struct i2rs_rib_plan *rib;

	darr_foreach_p (plan->ribs, rib)
		i2rs_edit_clear(&rib->edit);
	darr_free(plan->ribs);
}
