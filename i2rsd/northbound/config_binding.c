// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The operator's bindings of RIB names to VRFs.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/config_binding.h"
#include "vtysh/i2rs_config.h"

/* YANG counts characters, and not bytes. */
static bool check_vrf(const char *name, struct i2rs_error *error)
{
	return strlen(name) <= I2RS_VRF_NAME_MAX ||
	       i2rs_fail(error, I2RS_LIMIT,
			 "the VRF name \"%s\" is longer than the limit of %u bytes", name,
			 I2RS_VRF_NAME_MAX);
}

static bool validate(struct i2rs_change *change, struct i2rs_error *error)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_child(change->after), node) {
		if (i2rs_tree_is(node, "unbound-vrf")) {
			if (!check_vrf(lyd_get_value(node), error))
				return false;
		} else if (!i2rs_rib_check_name(i2rs_tree_text(node, "name"), error) ||
			   !check_vrf(i2rs_tree_text(node, "vrf"), error)) {
			return false;
		}
	}
	return true;
}

void i2rs_bindings_load(struct i2rs_instance *instance, const struct lyd_node *bindings)
{
	const char *unbound = i2rs_tree_text(bindings, "unbound-vrf");
	const struct lyd_node *node;

	strlcpy(instance->unbound_vrf, unbound ? unbound : "", sizeof(instance->unbound_vrf));
	darr_free(instance->bindings);

	LY_LIST_FOR (lyd_child(bindings), node) {
		struct i2rs_binding *binding;

		if (!i2rs_tree_is(node, "rib"))
			continue;
		binding = darr_appendz(instance->bindings);
		strlcpy(binding->rib, i2rs_tree_text(node, "name"), sizeof(binding->rib));
		strlcpy(binding->vrf, i2rs_tree_text(node, "vrf"), sizeof(binding->vrf));
	}
}

/* Whether only the RIB's name can tell its VRF. If so, named is the VRF that it suggests. */
static bool goes_by_name(const struct i2rs_instance *instance, const struct i2rs_rib_spec *spec,
			 char named[I2RS_VRF_NAME_MAX + 1])
{
	size_t length = strcspn(spec->name, ":");
	const struct i2rs_binding *binding;

	darr_foreach_p (instance->bindings, binding)
		if (!strcmp(binding->rib, spec->name))
			return false;
	if (spec->vrf || !length || length > I2RS_VRF_NAME_MAX)
		return false;

	strlcpy(named, spec->name, length + 1);
	return strcmp(named, "default") != 0;
}

void i2rs_bindings_settle(const struct i2rs_instance *instance, const struct i2rs_rib_spec *spec,
			  bool from_file, char vrf[I2RS_VRF_NAME_MAX + 1])
{
	const struct i2rs_rib *rib = i2rs_rib_find(i2rs, spec->name, NULL);
	const char *present = rib ? rib->table->vrf->name : NULL;
	char named[I2RS_VRF_NAME_MAX + 1];

	if (!goes_by_name(instance, spec, named))
		return;

	if (present && (!strcmp(present, named) || !strcmp(present, instance->unbound_vrf)))
		strlcpy(vrf, present, I2RS_VRF_NAME_MAX + 1);
	else if (from_file && !instance->unbound_vrf[0])
		strlcpy(vrf, named, I2RS_VRF_NAME_MAX + 1);
}

const char *i2rs_bindings_doubtful_vrf(const struct i2rs_rib_spec *spec)
{
	const struct i2rs_rib *rib = i2rs_rib_find(i2rs, spec->name, NULL);
	char named[I2RS_VRF_NAME_MAX + 1];
	const struct i2rs_vrf *vrf;

	if (!rib || rib->owner->kind != I2RS_OWNER_CONFIGURATION || !i2rs->unbound_vrf[0] ||
	    !goes_by_name(i2rs, spec, named))
		return NULL;

	vrf = i2rs_vrf_find(i2rs, named);
	return vrf && (vrf->present || vrf == rib->table->vrf) ? rib->table->vrf->name : NULL;
}

static void apply(struct i2rs_change *change)
{
	i2rs_bindings_load(i2rs, change->after);
}

const struct i2rs_config_section i2rs_binding_config = {
	.path = I2RS_BINDINGS,
	.validate = validate,
	.apply = apply,
	.print = i2rs_cli_print_bindings,
};
