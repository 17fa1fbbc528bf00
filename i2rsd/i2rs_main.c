// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * i2rsd start-up and shutdown.
 */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/sigevent.h"
#include "lib/version.h"

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/journal/journal.h"
#include "i2rsd/mgmtd/backend.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/modules.h"
#include "i2rsd/northbound/service.h"
#include "i2rsd/southbound/forwarder.h"
#include "i2rsd/southbound/restart.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_config.h"

struct event_loop *i2rs_master;
struct i2rs_instance *i2rs;

static zebra_capabilities_t capabilities[] = { ZCAP_NET_ADMIN };

struct zebra_privs_t i2rs_privs = {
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

static void ignore_hangup(void)
{
	zlog_info("SIGHUP received and ignored");
}

static void terminate(void)
{
	zlog_notice("Terminating on signal");

	frr_early_fini();
	i2rs_service_fini();
	i2rs_journal_stop();
	i2rs_forwarder_stop();
	i2rs_instance_free(i2rs);
	i2rs = NULL;
	i2rs_forwarder_fini();

	frr_fini();
	exit(0);
}

/* FRR's scripts stop daemons with SIGINT, after which nothing of ours is to stay behind. */
static void withdraw_and_terminate(void)
{
	i2rs_restart_disarm(terminate);
}

static struct frr_signal_t signals[] = {
	{ .signal = SIGHUP, .handler = ignore_hangup },
	{ .signal = SIGUSR1, .handler = zlog_rotate },
	{ .signal = SIGINT, .handler = withdraw_and_terminate },
	{ .signal = SIGTERM, .handler = terminate },
};

/* clang-format off */
FRR_DAEMON_INFO(i2rsd, I2RS,
	.vty_port = I2RS_VTY_PORT,
	.proghelp = "Programs the RIB through the IETF I2RS and routing models.",
	.signals = signals,
	.n_signals = array_size(signals),
	.privs = &i2rs_privs,
	.yang_modules = i2rs_yang_modules,
	.flags = FRR_LOAD_YANG_LIBRARY,
);
/* clang-format on */

#define OPTION_REQUIRE_CLIENTS 2000

static const struct option options[] = {
	{ "require-clients", no_argument, NULL, OPTION_REQUIRE_CLIENTS },
	{},
};

static const char options_help[] =
	"  -M grpc:LISTENERS      Serve controllers; see i2rsd(8)\n"
	"      --require-clients  Refuse gRPC clients until they are configured\n";

int main(int argc, char **argv)
{
	int option;

	i2rsd_di.n_yang_modules = i2rs_yang_module_count;
	frr_preinit(&i2rsd_di, argc, argv);
	frr_opt_add("", options, options_help);
	while ((option = frr_getopt(argc, argv, NULL)) != EOF) {
		if (option == OPTION_REQUIRE_CLIENTS)
			i2rs_access_require_clients();
		else if (option)
			frr_help_exit(1);
	}

	i2rs_master = frr_init();
	i2rs = i2rs_instance_new(&i2rs_forwarder);

	i2rs_errors_init();
	i2rs_debug_init();
	i2rs_forwarder_init();
	i2rs_service_init();
	i2rs_cli_init();
	i2rs_cli_config_init();
	i2rs_backend_init();

	frr_config_fork();
	i2rs_journal_start();
	frr_run(i2rs_master);
	return 0;
}
