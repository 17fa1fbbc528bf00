// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Installing the commands, completion, and the debug switches.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_reply.h"
#include "vtysh/i2rs_words.h"

#include "vtysh/i2rs_cli_clippy.c"

/* clang-format off */
DEFPY(debug_i2rs, debug_i2rs_cmd,
      "[no] debug i2rs [{rpc$rpc|route$route|nexthop$nexthop|zebra$zebra}]",
      NO_STR
      DEBUG_STR
      I2RS_CLI_STR
      "Each RPC and its result\n"
      "Writes to routes, and changes of their state\n"
      "Changes in the resolution of nexthops\n"
      "Messages to and from zebra\n")
/* clang-format on */
{
	uint32_t mode = DEBUG_NODE2MODE(vty->node);
	bool all = !rpc && !route && !nexthop && !zebra;

	if (all || rpc)
		DEBUG_MODE_SET(&i2rs_debug_rpc, mode, !no);
	if (all || route)
		DEBUG_MODE_SET(&i2rs_debug_route, mode, !no);
	if (all || nexthop)
		DEBUG_MODE_SET(&i2rs_debug_nexthop, mode, !no);
	if (all || zebra)
		DEBUG_MODE_SET(&i2rs_debug_zebra, mode, !no);
	return CMD_SUCCESS;
}

/* clang-format off */
DEFUN_NOSH(show_debugging_i2rs, show_debugging_i2rs_cmd,
	   "show debugging [i2rs]",
	   SHOW_STR
	   DEBUG_STR
	   I2RS_CLI_STR)
/* clang-format on */
{
	vty_out(vty, "I2RS debugging status:\n");
	cmd_show_lib_debugs(vty);
	return CMD_SUCCESS;
}

static void offer(vector completions, const char *name)
{
	char *word = NULL;

	i2rs_print_name(&word, name);
	vector_set(completions, XSTRDUP(MTYPE_COMPLETION, word));
	darr_free(word);
}

static void complete_rib(vector completions, struct cmd_token *token)
{
	for (const struct i2rs_rib *rib = i2rs_rib_after(i2rs, NULL); rib;
	     rib = i2rs_rib_after(i2rs, rib->name))
		offer(completions, rib->name);
}

static void complete_interface(vector completions, struct cmd_token *token)
{
	struct interface *ifp;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_name_head, &vrfs_by_name)
		FOR_ALL_INTERFACES (vrf, ifp)
			offer(completions, ifp->name);
}

/* vtysh asks every daemon, and libfrr and bfdd answer for VRFs and BFD profiles. */
static const struct cmd_variable_handler variables[] = {
	{ .tokenname = "RIBNAME", .completions = complete_rib },
	{ .tokenname = "IFNAME", .completions = complete_interface },
	{},
};

void i2rs_cli_init(void)
{
	cmd_variable_handler_register(variables);
	install_element(ENABLE_NODE, &debug_i2rs_cmd);
	install_element(CONFIG_NODE, &debug_i2rs_cmd);
	install_element(ENABLE_NODE, &show_debugging_i2rs_cmd);

	i2rs_reply_init();
	i2rs_cli_capabilities_init();
	i2rs_cli_clients_init();
	i2rs_cli_rpc_init();
	i2rs_cli_show_init();
	i2rs_cli_summary_init();
}
