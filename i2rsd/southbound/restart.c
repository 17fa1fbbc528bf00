// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The phases of a restart, and the time that zebra is told.
 */
#include <zebra.h>

#include "lib/command.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/journal/journal.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/bfd.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/kernel/object.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/restart.h"
#include "i2rsd/southbound/zebra.h"

#define POLL_MS 10
/* For what may never come: a BFD peer, the configuration, or a pause in clients' writes. */
#define PATIENCE_S 10
#define DISARM_S 5

static enum phase {
	RESOLVING,
	INSTALLING,
	COMPLETE,
} phase;

static uint32_t restart_time = I2RS_RESTART_TIME_DEFAULT;
/* Routes and LSPs that zebra has from before. */
static uint32_t retained;
/* When we came online, and when the queue for zebra was first empty, or 0. */
static time_t online_since, sent_since;
static bool configuration_read;
static void (*disarm_done)(void);
static struct event *t_poll, *t_disarm;

static void tell_zebra(enum zserv_client_capabilities what)
{
	struct zapi_cap api = {
		.cap = what,
		.stale_removal_time = disarm_done ? 0 : restart_time,
		.afi = AFI_IP,
		.safi = SAFI_UNICAST,
	};

	zclient_capabilities_send(ZEBRA_CLIENT_CAPABILITIES, i2rs_zclient, &api);
}

static bool configuration_is_due(void)
{
	return !configuration_read && i2rs_journal_awaits_configuration();
}

static bool rib_is_working(void)
{
	return i2rs_dirty_count(&i2rs->dirty) || i2rs_sweeps_count(&i2rs->sweeps);
}

static bool winners_are_known(time_t now)
{
	if (!retained || now - online_since >= PATIENCE_S)
		return true;
	return !rib_is_working() && !configuration_is_due() && i2rs_gateways_are_answered() &&
	       i2rs_bfd_all_up();
}

static bool all_is_installed(time_t now)
{
	if (configuration_is_due() && now - online_since < MAX(restart_time, PATIENCE_S))
		return false;
	if (i2rs_reconcile_counters().queued || rib_is_working())
		return false;

	if (!sent_since)
		sent_since = now;
	return !i2rs_instance_pending(i2rs) || now - sent_since >= PATIENCE_S;
}

static void advance(struct event *event)
{
	time_t now = monotime(NULL);

	if (phase == RESOLVING && winners_are_known(now)) {
		phase = INSTALLING;
		i2rs_reconcile_hold(false);
	}
	if (phase == RESOLVING || !all_is_installed(now)) {
		event_add_timer_msec(i2rs_master, advance, NULL, POLL_MS, &t_poll);
		return;
	}

	phase = COMPLETE;
	if (retained)
		zlog_info("The restart is complete; sweeping what is left of the last run");
	tell_zebra(ZEBRA_CLIENT_ROUTE_UPDATE_COMPLETE);
	/* So that zebra's queue is not left to wait for more. */
	i2rs_reconcile_wake();
	i2rs_objects_postpone_sweep(false);
	i2rs_journal_configuration_done();
}

void i2rs_restart_announce(void)
{
	tell_zebra(ZEBRA_CLIENT_GR_CAPABILITIES);
}

int i2rs_restart_answered(ZAPI_CALLBACK_ARGS)
{
	uint32_t last_group;

	STREAM_GETL(zclient->ibuf, retained);
	STREAM_GETL(zclient->ibuf, last_group);
	if (last_group)
		i2rs_groups_continue_after(last_group);
	return 0;

stream_failure:
	return -1;
}

void i2rs_restart_online(void)
{
	phase = RESOLVING;
	online_since = monotime(NULL);
	sent_since = 0;
	i2rs_reconcile_hold(retained);
	event_add_timer_msec(i2rs_master, advance, NULL, POLL_MS, &t_poll);
}

void i2rs_restart_offline(void)
{
	phase = RESOLVING;
	event_cancel(&t_poll);
	i2rs_reconcile_hold(false);
	i2rs_restart_disarmed();
}

uint32_t i2rs_restart_time(void)
{
	return restart_time;
}

void i2rs_restart_set_time(uint32_t seconds)
{
	restart_time = seconds;
	tell_zebra(ZEBRA_CLIENT_RIB_STALE_TIME);
}

const char *i2rs_restart_phase(void)
{
	static const char *const names[] = {
		[RESOLVING] = "resolving",
		[INSTALLING] = "installing",
		[COMPLETE] = "complete",
	};

	return names[phase];
}

bool i2rs_restart_is_armed(void)
{
	return i2rs_zclient->sock >= 0 && restart_time && !disarm_done;
}

static void finish_disarming(struct event *event)
{
	disarm_done();
}

void i2rs_restart_disarmed(void)
{
	if (!disarm_done)
		return;
	event_cancel(&t_disarm);
	event_add_event(i2rs_master, finish_disarming, NULL, 0, &t_disarm);
}

/* zebra drops what it has not yet processed when a client goes, hence the wait. */
void i2rs_restart_disarm(void (*done)(void))
{
	disarm_done = done;
	tell_zebra(ZEBRA_CLIENT_RIB_STALE_TIME);
	i2rs_zebra_last_barrier();
	event_add_timer(i2rs_master, finish_disarming, NULL, i2rs_zclient->sock >= 0 ? DISARM_S : 0,
			&t_disarm);
}

static void configuration_ended(void)
{
	configuration_read = true;
}

void i2rs_restart_init(void)
{
	i2rs_objects_postpone_sweep(true);
	cmd_init_config_callbacks(NULL, configuration_ended);
}

void i2rs_restart_stop(void)
{
	event_cancel(&t_poll);
	event_cancel(&t_disarm);
}
