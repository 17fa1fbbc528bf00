// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The zclient, and what zebra tells us about VRFs and addresses.
 */
#include <zebra.h>

#include "lib/bfd.h"
#include "lib/buffer.h"
#include "lib/zapi_bundle.h"

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/dump.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/lsp.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/restart.h"
#include "i2rsd/southbound/zapi_route.h"
#include "i2rsd/southbound/zebra.h"

#define MAIN_TABLE 254

/* Barriers come back in order, so the cookie need only say who is waiting. */
enum barrier_cookie {
	BARRIER_CONNECTED,
	BARRIER_BATCH,
	BARRIER_LAST,
};

/* libfrr's. zebra sends a message for each route, and must not wait a turn of the loop for each. */
extern int zclient_read_burst;
#define READ_BURST 1024

struct zclient *i2rs_zclient;

static struct event *t_lost;
/* The queued messages that are not yet in the zclient's buffer. */
static struct stream *bundle;

/* Clients say "default" even where zebra has been given another name for it. */
static const char *name_of(const struct vrf *vrf)
{
	return vrf->vrf_id == VRF_DEFAULT ? "default" : vrf->name;
}

struct i2rs_vrf *i2rs_zebra_vrf(vrf_id_t vrf_id)
{
	const struct vrf *vrf = vrf_lookup_by_id(vrf_id);
	struct i2rs_vrf *ours = vrf ? i2rs_vrf_find(i2rs, name_of(vrf)) : NULL;

	return ours && ours->present ? ours : NULL;
}

static int vrf_enabled(struct vrf *vrf)
{
	bool has_table = vrf->vrf_id != VRF_DEFAULT && vrf->data.l.table_id;

	if (i2rs->online)
		i2rs_vrf_up(i2rs, name_of(vrf), vrf->vrf_id,
			    has_table ? vrf->data.l.table_id : MAIN_TABLE);
	i2rs_links_review();
	return 0;
}

static int vrf_disabled(struct vrf *vrf)
{
	if (!i2rs)
		return 0;

	i2rs_gateways_reset(vrf->vrf_id);
	i2rs_vrf_down(i2rs, name_of(vrf));
	i2rs_links_review();
	return 0;
}

static void buffer_message(const struct stream *s)
{
	if (s && i2rs_zclient->sock >= 0)
		buffer_put(i2rs_zclient->wb, STREAM_DATA(s), stream_get_endp(s));
}

static void close_bundle(void)
{
	buffer_message(bundle);
	stream_free(bundle);
	bundle = NULL;
}

size_t i2rs_zebra_queue(void)
{
	struct stream *s = i2rs_zclient->obuf;

	if (i2rs_zclient->sock >= 0 && !zapi_bundle_add(&bundle, s)) {
		close_bundle();
		buffer_message(s);
	}
	return stream_get_endp(s);
}

static void send_barrier(enum barrier_cookie cookie)
{
	struct stream *s = i2rs_zclient->obuf;

	close_bundle();
	stream_reset(s);
	zclient_create_header(s, ZEBRA_BARRIER, VRF_DEFAULT);
	stream_putl(s, cookie);
	stream_putw_at(s, 0, stream_get_endp(s));
	zclient_send_message(i2rs_zclient);
}

void i2rs_zebra_barrier(void)
{
	send_barrier(BARRIER_BATCH);
}

void i2rs_zebra_last_barrier(void)
{
	send_barrier(BARRIER_LAST);
}

static void go_online(void)
{
	struct vrf *vrf;

	zlog_info("Connected to zebra");
	i2rs_restart_online();
	i2rs_vrfs_set_online(i2rs, true);
	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id)
		if (vrf_is_enabled(vrf))
			vrf_enabled(vrf);
}

static int barrier_passed(ZAPI_CALLBACK_ARGS)
{
	uint32_t cookie;

	STREAM_GETL(zclient->ibuf, cookie);
	if (cookie == BARRIER_CONNECTED)
		go_online();
	else if (cookie == BARRIER_LAST)
		i2rs_restart_disarmed();
	else
		i2rs_reconcile_barrier();
	return 0;

stream_failure:
	return -1;
}

static void connected(struct zclient *zclient)
{
	zebra_route_notify_send(ZEBRA_ROUTE_NOTIFY_REQUEST, zclient, true);
	zclient_send_reg_requests(zclient, VRF_DEFAULT);
	bfd_client_sendmsg(zclient, ZEBRA_BFD_CLIENT_REGISTER, VRF_DEFAULT);
	i2rs_restart_announce();
	send_barrier(BARRIER_CONNECTED);
}

/* The next zebra will not tell us what has gone in the meantime. */
static void forget_interfaces(void)
{
	struct vrf *vrf, *next;

	RB_FOREACH_SAFE(vrf, vrf_name_head, &vrfs_by_name, next)
	{
		i2rs_gateways_reset(vrf->vrf_id);
		if_terminate(vrf);
		if (vrf->vrf_id != VRF_DEFAULT)
			vrf_delete(vrf);
	}
}

static void go_offline(struct event *event)
{
	flog_warn(EC_I2RS_ZEBRA_LOST, "Lost the connection to zebra");
	i2rs_vrfs_set_online(i2rs, false);
	close_bundle();
	forget_interfaces();
	i2rs_groups_retire_all();
	i2rs_reconcile_abandon();
	i2rs_dumps_abandon();
	i2rs_restart_offline();
}

/* This can be called from within any send. */
static void disconnected(struct zclient *zclient)
{
	event_add_event(i2rs_master, go_offline, NULL, 0, &t_lost);
}

static int router_id_changed(ZAPI_CALLBACK_ARGS)
{
	struct prefix id;

	if (!zebra_router_id_update_read(zclient->ibuf, &id) && vrf_id == VRF_DEFAULT &&
	    id.family == AF_INET)
		i2rs->router_id = id.u.prefix4;
	return 0;
}

static int address_changed(ZAPI_CALLBACK_ARGS)
{
	struct connected *address = zebra_interface_address_read(cmd, zclient->ibuf, vrf_id);

	if (!address)
		return 0;

	if (cmd == ZEBRA_INTERFACE_ADDRESS_ADD)
		i2rs_link_address_added(address);
	else
		i2rs_link_address_removed(address);
	return 0;
}

/* zebra bundles only its notifications about routes. */
static int bundle_received(ZAPI_CALLBACK_ARGS)
{
	struct stream *s = zclient->ibuf;
	struct zmsghdr header;

	while (zapi_bundle_peek(s)) {
		size_t end = stream_get_getp(s) + zapi_bundle_peek(s);

		if (zapi_parse_header(s, &header) && header.command == ZEBRA_ROUTE_NOTIFY_OWNER)
			i2rs_zapi_route_notified(header.command, zclient,
						 header.length - ZEBRA_HEADER_SIZE, header.vrf_id);
		stream_set_getp(s, end);
	}
	return 0;
}

static zclient_handler *const handlers[] = {
	[ZEBRA_ROUTER_ID_UPDATE] = router_id_changed,
	[ZEBRA_INTERFACE_ADDRESS_ADD] = address_changed,
	[ZEBRA_INTERFACE_ADDRESS_DELETE] = address_changed,
	[ZEBRA_ROUTE_NOTIFY_OWNER] = i2rs_zapi_route_notified,
	[ZEBRA_NHG_NOTIFY_OWNER] = i2rs_group_notified,
	[ZEBRA_MPLS_LABELS_REPLACE] = i2rs_lsp_notified,
	[ZEBRA_CLIENT_CAPABILITIES] = i2rs_restart_answered,
	[ZEBRA_BARRIER] = barrier_passed,
	[ZEBRA_BUNDLE] = bundle_received,
	[ZEBRA_ROUTE_DUMP] = i2rs_dump_received,
};

void i2rs_zebra_init(void)
{
	vrf_init(NULL, vrf_enabled, vrf_disabled, NULL);

	zclient_read_burst = READ_BURST;
	i2rs_zclient = zclient_new(i2rs_master, &zclient_options_default, handlers,
				   array_size(handlers));
	zclient_init(i2rs_zclient, ZEBRA_ROUTE_I2RS, 0, &i2rs_privs);
	i2rs_zclient->zebra_connected = connected;
	i2rs_zclient->zebra_disconnected = disconnected;
	i2rs_zclient->nexthop_update = i2rs_gateway_update;

	bfd_protocol_integration_init(i2rs_zclient, i2rs_master);
}

void i2rs_zebra_stop(void)
{
	bfd_protocol_integration_set_shutdown(true);
	zclient_stop(i2rs_zclient);
	close_bundle();
	event_cancel(&t_lost);
}

void i2rs_zebra_fini(void)
{
	vrf_terminate();
	zclient_free(i2rs_zclient);
}
