// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Registers configuration, RPCs, state and notifications with libfrr.
 */
#include <zebra.h>

#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/config.h"
#include "i2rsd/northbound/notify.h"
#include "i2rsd/northbound/notify_agent.h"
#include "i2rsd/northbound/reader.h"
#include "i2rsd/northbound/rpc.h"
#include "i2rsd/northbound/service.h"
#include "i2rsd/northbound/tree.h"

static const char *const modules[] = { I2RS_IETF, I2RS_FRR, I2RS_ROUTING, "ietf-yang-library",
				       NULL };

static const struct nb_service service = {
	.modules = modules,
	.execute = i2rs_rpc_execute,
	.read_page = i2rs_read_page,
	.read_end = i2rs_read_end,
	.authorize = i2rs_access_authorize,
	.may_see = i2rs_access_may_see,
	.presence = i2rs_client_presence,
	.subscribed = i2rs_agent_greet,
};

static int register_rpc(const struct lysc_node *schema, void *arg)
{
	struct nb_node *node = schema->priv;

	if (node && (schema->nodetype & (LYS_RPC | LYS_ACTION)))
		node->cbs.rpc = i2rs_rpc_callback;
	return YANG_ITER_CONTINUE;
}

void i2rs_service_init(void)
{
	yang_snodes_iterate(NULL, register_rpc, 0, NULL);
	nb_service_register(&service);
	i2rs_notify_init();
	i2rs_agent_init();
	i2rs_config_init();
}

void i2rs_service_fini(void)
{
	i2rs_rpc_fini();
	i2rs_config_fini();
	i2rs_agent_stop();
	i2rs_clients_fini();
}
