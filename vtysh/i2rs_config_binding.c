// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The commands that bind RIB names to VRFs.
 */
#include <zebra.h>

#include "i2rsd/northbound/config_binding.h"
#include "vtysh/i2rs_config.h"

#include "vtysh/i2rs_config_binding_clippy.c"

#define BIND_STR "Choose the VRF of RIBs that are added without one\n"
#define BIND_RIB_STR BIND_STR "The RIB with this name\nName of the RIB; write %20 for a space\n"
#define BIND_UNBOUND_STR BIND_STR "RIBs that have no binding and are not named after a VRF\n"
#define BIND_VRF_STR "The VRF to use\nName of the VRF, which may appear later\n"

DEFPY_YANG(bind_rib, bind_rib_cmd, "bind rib RIBNAME$name vrf VRFNAME$vrf",
	   BIND_RIB_STR BIND_VRF_STR)
{
	struct lyd_node *bindings = i2rs_cli_edit(vty, I2RS_BINDINGS);
	struct lyd_node *entry = bindings ? i2rs_cli_entry(vty, bindings, "rib", name) : NULL;

	if (entry && i2rs_cli_set(vty, entry, "vrf", vrf))
		return i2rs_cli_commit(vty);

	if (!i2rs_tree_child(entry, "vrf"))
		lyd_free_tree(entry);
	return CMD_WARNING_CONFIG_FAILED;
}

DEFPY_YANG(no_bind_rib, no_bind_rib_cmd, "no bind rib RIBNAME$name [vrf VRFNAME]",
	   NO_STR BIND_RIB_STR BIND_VRF_STR)
{
	struct lyd_node *bindings = i2rs_cli_edit(vty, I2RS_BINDINGS);

	if (!bindings)
		return CMD_WARNING_CONFIG_FAILED;
	lyd_free_tree(i2rs_cli_find(bindings, "rib", name));
	return i2rs_cli_commit(vty);
}

static int set_unbound(struct vty *vty, const char *vrf)
{
	struct lyd_node *bindings = i2rs_cli_edit(vty, I2RS_BINDINGS);

	if (!bindings || !i2rs_cli_set(vty, bindings, "unbound-vrf", vrf))
		return CMD_WARNING_CONFIG_FAILED;
	return i2rs_cli_commit(vty);
}

DEFPY_YANG(bind_unbound, bind_unbound_cmd, "bind unbound vrf VRFNAME$vrf",
	   BIND_UNBOUND_STR BIND_VRF_STR)
{
	return set_unbound(vty, vrf);
}

DEFPY_YANG(no_bind_unbound, no_bind_unbound_cmd, "no bind unbound [vrf VRFNAME]",
	   NO_STR BIND_UNBOUND_STR BIND_VRF_STR)
{
	return set_unbound(vty, NULL);
}

void i2rs_cli_print_bindings(struct vty *vty, const struct lyd_node *bindings)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_child(bindings), node) {
		bool named = i2rs_tree_is(node, "rib");
		char *text = NULL;

		i2rs_print_word(&text, "bind %s", named ? "rib" : "unbound");
		if (named)
			i2rs_print_name(&text, i2rs_tree_text(node, "name"));
		i2rs_print_word(&text, "vrf");
		i2rs_print_name(&text, named ? i2rs_tree_text(node, "vrf") : lyd_get_value(node));
		i2rs_cli_print_line(vty, 1, &text);
	}
}

void i2rs_cli_binding_init(void)
{
	install_element(I2RS_NODE, &bind_rib_cmd);
	install_element(I2RS_NODE, &no_bind_rib_cmd);
	install_element(I2RS_NODE, &bind_unbound_cmd);
	install_element(I2RS_NODE, &no_bind_unbound_cmd);
}
