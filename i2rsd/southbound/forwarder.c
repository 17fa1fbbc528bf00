// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Dispatches rib/'s requests to the parts of the southbound.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/southbound/bridge.h"
#include "i2rsd/southbound/checks.h"
#include "i2rsd/southbound/compose.h"
#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/exception.h"
#include "i2rsd/southbound/forwarder.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/intercept.h"
#include "i2rsd/southbound/kernel/object.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/logical_tunnel.h"
#include "i2rsd/southbound/lookup.h"
#include "i2rsd/southbound/lsp.h"
#include "i2rsd/southbound/match_checks.h"
#include "i2rsd/southbound/policy.h"
#include "i2rsd/southbound/receive.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/replicate.h"
#include "i2rsd/southbound/restart.h"
#include "i2rsd/southbound/rpf.h"
#include "i2rsd/southbound/sink.h"
#include "i2rsd/southbound/subtree.h"
#include "i2rsd/southbound/tunnel.h"
#include "i2rsd/southbound/watch.h"
#include "i2rsd/southbound/zebra.h"

typedef void (*resolver)(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

static const resolver resolvers[I2RS_KIND_COUNT] = {
	[I2RS_KIND_RECEIVE] = i2rs_link_resolve_receive,
	[I2RS_KIND_COS_VALUE] = i2rs_link_resolve_receive,
	[I2RS_KIND_INTERFACE] = i2rs_link_resolve,
	[I2RS_KIND_ADDRESS] = i2rs_gateway_resolve,
	[I2RS_KIND_LOOKUP] = i2rs_lookup_resolve,
	[I2RS_KIND_MAC] = i2rs_mac_resolve,
	[I2RS_KIND_ENCAP_IP] = i2rs_tunnel_resolve,
	[I2RS_KIND_ENCAP_GRE] = i2rs_tunnel_resolve,
	[I2RS_KIND_ENCAP_NVGRE] = i2rs_tunnel_resolve,
	[I2RS_KIND_ENCAP_VXLAN] = i2rs_tunnel_resolve,
	[I2RS_KIND_MPLS] = i2rs_compose_resolve,
	[I2RS_KIND_DECAP_IPV4] = i2rs_compose_resolve,
	[I2RS_KIND_DECAP_IPV6] = i2rs_compose_resolve,
	[I2RS_KIND_MPLS_POP] = i2rs_compose_resolve,
	[I2RS_KIND_LOGICAL_TUNNEL] = i2rs_logical_tunnel_resolve,
	[I2RS_KIND_CHAIN] = i2rs_compose_resolve,
	[I2RS_KIND_REPLICATE] = i2rs_replicate_resolve,
};

static struct event *t_work;
/* What we have in the kernel stays for the next run, as our routes do in zebra. */
static bool handing_over;

static void resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	i2rs_watch_begin(nexthop);
	if (!i2rs_bridge_resolve(nexthop, result))
		resolvers[nexthop->content.kind](nexthop, result);
	i2rs_lsp_adapt(nexthop, result);
	i2rs_watch_end(nexthop);
}

static void complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	if (result->underlay)
		i2rs_tunnel_complete(nexthop, result);
	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_sink_complete(nexthop, result);
	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_intercept_complete(nexthop, result);
}

static void nexthop_changed(struct i2rs_nexthop *nexthop)
{
	i2rs_group_nexthop_changed(nexthop);
	i2rs_subtrees_nexthop_changed(nexthop);
}

static void work(struct event *event)
{
	if (i2rs_instance_work(i2rs))
		event_add_event(i2rs_master, work, NULL, 0, &t_work);
}

static void wake(struct i2rs_instance *instance)
{
	event_add_event(i2rs_master, work, NULL, 0, &t_work);
}

const struct i2rs_forwarder i2rs_forwarder = {
	.check_rib = i2rs_check_rib,
	.check_nexthop = i2rs_check_nexthop,
	.check_route = i2rs_check_route,
	.check_entry = i2rs_check_entry,
	.resolve = resolve,
	.complete = complete,
	.unwatch = i2rs_watch_clear,
	.nexthop_changed = nexthop_changed,
	.nexthop_freed = i2rs_group_retire,
	.dest_changed = i2rs_reconcile_dest,
	.wake = wake,
};

void i2rs_forwarder_init(void)
{
	i2rs_groups_setup();
	i2rs_reconcile_init();
	i2rs_links_setup();
	i2rs_objects_init();
	i2rs_policy_init();
	i2rs_exceptions_init();
	i2rs_lookups_init();
	i2rs_bridge_init();
	i2rs_rpf_init();
	i2rs_intercept_init();
	i2rs_restart_init();
	i2rs_zebra_init();
}

void i2rs_forwarder_stop(void)
{
	handing_over = i2rs_restart_is_armed();
	if (handing_over)
		i2rs_objects_hand_over();
	i2rs_restart_stop();
	i2rs_zebra_stop();
	i2rs_reconcile_stop();
	event_cancel(&t_work);
}

void i2rs_forwarder_fini(void)
{
	i2rs_links_stop();
	i2rs_subtrees_free();
	i2rs_policy_fini();
	i2rs_exceptions_fini();
	i2rs_receive_fini();
	i2rs_lsps_fini();
	i2rs_bridge_fini(handing_over);
	i2rs_intercept_fini();
	i2rs_objects_fini();
	i2rs_groups_free();
	i2rs_zebra_fini();
}
