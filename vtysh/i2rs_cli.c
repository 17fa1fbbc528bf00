// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Installing the commands, completion, and the debug switches.
 */
#include <zebra.h>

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

static void complete_rib(vector completions, struct cmd_token *token)
{
	for (const struct i2rs_rib *rib = i2rs_rib_after(i2rs, NULL); rib;
	     rib = i2rs_rib_after(i2rs, rib->name)) {
		char *word = NULL;

		i2rs_print_name(&word, rib->name);
		vector_set(completions, XSTRDUP(MTYPE_COMPLETION, word));
		darr_free(word);
	}
}

/* Interfaces, VRFs and BFD profiles are completed by zebra and bfdd. */
static const struct cmd_variable_handler variables[] = {
	{ .tokenname = "RIBNAME", .completions = complete_rib },
	{},
};

void i2rs_cli_init(void)
{
	cmd_variable_handler_register(variables);
	install_element(ENABLE_NODE, &debug_i2rs_cmd);
	install_element(CONFIG_NODE, &debug_i2rs_cmd);
	install_element(ENABLE_NODE, &show_debugging_i2rs_cmd);

	i2rs_reply_init();
	i2rs_cli_rpc_init();
	i2rs_cli_show_init();
	i2rs_cli_summary_init();
}
