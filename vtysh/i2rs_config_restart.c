// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The command that sets how long routes outlive the daemon.
 */
#include <zebra.h>

#include "vtysh/i2rs_config.h"

#include "vtysh/i2rs_config_restart_clippy.c"

#define RESTART_TIME_STR                                               \
	"How long zebra keeps the routes while i2rsd is not running\n" \
	"Seconds; 0 withdraws them at once\n"

static int set_time(struct vty *vty, const char *seconds)
{
	struct lyd_node *settings = i2rs_cli_edit(vty, I2RS_SETTINGS);

	if (!settings || !i2rs_cli_set(vty, settings, "restart-time", seconds))
		return CMD_WARNING_CONFIG_FAILED;
	return i2rs_cli_commit(vty);
}

DEFPY_YANG(restart_time, restart_time_cmd, "restart-time (0-86400)$seconds", RESTART_TIME_STR)
{
	return set_time(vty, seconds_str);
}

DEFPY_YANG(no_restart_time, no_restart_time_cmd, "no restart-time [(0-86400)]",
	   NO_STR RESTART_TIME_STR)
{
	return set_time(vty, NULL);
}

void i2rs_cli_print_restart(struct vty *vty, const struct lyd_node *seconds)
{
	vty_out(vty, " restart-time %s\n", lyd_get_value(seconds));
}

void i2rs_cli_restart_init(void)
{
	install_element(I2RS_NODE, &restart_time_cmd);
	install_element(I2RS_NODE, &no_restart_time_cmd);
}
