// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each logged error means, and what to do about it.
 */
#include <zebra.h>

#include "i2rsd/i2rs_errors.h"

static struct log_ref references[] = {
	{
		.code = EC_I2RS_ZEBRA_LOST,
		.title = "The connection to zebra was lost",
		.description = "Until zebra is back, every route is reported as inactive.",
		.suggestion = "Start zebra. i2rsd then installs its routes again.",
	},
	{
		.code = EC_I2RS_INSTALL_FAILED,
		.title = "Routes could not be installed",
		.description =
			"zebra or the kernel refused routes. i2rsd keeps trying, less and less often.",
		.suggestion =
			"\"show i2rs route\" marks them as install-failed, and zebra's log has the kernel's reason.",
	},
	{
		.code = EC_I2RS_GROUP_LOST,
		.title = "The kernel lost a nexthop group",
		.description = "The group's routes went with it, and are being installed again.",
		.suggestion = "Look for a flapping link, or another program that deletes nexthops.",
	},
	{
		.code = EC_I2RS_KERNEL_REFUSED,
		.title = "The kernel refused a device, rule or other object",
		.description = "What needs it is not installed. i2rsd keeps trying.",
		.suggestion = "Look for a tunnel or rule of another program that is in the way.",
	},
	{
		.code = EC_I2RS_MGMTD_BEHIND,
		.title = "Notifications for mgmtd were dropped",
		.description =
			"mgmtd has not taken them as fast as they came, and the queue is full.",
		.suggestion = "Have its clients read the state again, or subscribe by gRPC.",
	},
	{
		.code = EC_I2RS_STATIC_APPLY,
		.title = "Static routes that were committed are not in force",
		.description = "A commit that had passed validation could not be applied.",
		.suggestion =
			"Remove the cause that the log names, then remove the routes and configure them again.",
	},
	{
		.code = EC_I2RS_JOURNAL_FULL,
		.title = "The journal cannot be written",
		.description = "RPCs that write are refused, for they would not survive a restart.",
		.suggestion = "Make room in FRR's run directory. i2rsd then goes on by itself.",
	},
	{
		.code = EC_I2RS_JOURNAL_UNREADABLE,
		.title = "The journal could not be restored",
		.description =
			"What clients wrote before the restart is lost, in whole or in part.",
		.suggestion = "Have the clients write their routes again.",
	},
	{
		.code = END_FERR,
	},
};

void i2rs_errors_init(void)
{
	log_ref_add(references);
}
