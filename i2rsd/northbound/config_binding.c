// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The operator's bindings of RIB names to VRFs.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/config_binding.h"
#include "i2rsd/rib/rib.h"
#include "vtysh/i2rs_config.h"

/* YANG counts characters, and not bytes. */
static bool check_vrf(const char *name, struct i2rs_error *error)
{
	return strlen(name) <= I2RS_VRF_NAME_MAX ||
	       i2rs_fail(error, I2RS_LIMIT, "the VRF name \"%s\" is longer than the limit of %u bytes",
			 name, I2RS_VRF_NAME_MAX);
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
