// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * i2rsd start-up and shutdown.
 */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/privs.h"
#include "lib/sigevent.h"
#include "lib/version.h"

static zebra_capabilities_t capabilities[] = {};

static struct zebra_privs_t i2rs_privs = {
#if defined(FRR_USER) && defined(FRR_GROUP)
	.user = FRR_USER,
	.group = FRR_GROUP,
#endif
#ifdef VTY_GROUP
	.vty_group = VTY_GROUP,
#endif
	.caps_p = capabilities,
	.cap_num_p = array_size(capabilities),
};

static void terminate(void)
{
	frr_fini();
	exit(0);
}

static struct frr_signal_t signals[] = {
	{ .signal = SIGINT, .handler = terminate },
	{ .signal = SIGTERM, .handler = terminate },
};

/* clang-format off */
FRR_DAEMON_INFO(i2rsd, I2RS,
	.vty_port = I2RS_VTY_PORT,
	.proghelp = "Programs the RIB through the IETF I2RS and routing models.",
	.signals = signals,
	.n_signals = array_size(signals),
	.privs = &i2rs_privs,
);
/* clang-format on */

int main(int argc, char **argv)
{
	struct event_loop *master;

	frr_preinit(&i2rsd_di, argc, argv);
	if (frr_getopt(argc, argv, NULL) != EOF)
		frr_help_exit(1);

	master = frr_init();
	frr_config_fork();
	frr_run(master);
	return 0;
}
