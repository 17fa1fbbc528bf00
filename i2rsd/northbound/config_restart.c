// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The setting of how long routes outlive the daemon.
 */
#include <zebra.h>

#include "i2rsd/northbound/config.h"
#include "i2rsd/southbound/restart.h"
#include "vtysh/i2rs_config.h"

static void apply(struct i2rs_change *change)
{
	i2rs_restart_set_time(change->after ? i2rs_tree_number(change->after)
					    : I2RS_RESTART_TIME_DEFAULT);
}

const struct i2rs_config_section i2rs_restart_config = {
	.path = I2RS_SETTINGS "/restart-time",
	.apply = apply,
	.print = i2rs_cli_print_restart,
};
