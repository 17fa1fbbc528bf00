// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The life of a nexthop group.
 */
#include <zebra.h>

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/sweep.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/zapi_path.h"
#include "i2rsd/southbound/zebra.h"

DEFINE_MTYPE_STATIC(I2RSD, GROUP, "Nexthop group");

/* An update fails when it races with a link. One that keeps failing is given up. */
#define ATTEMPTS_MAX 4
#define RETRY_MS 100

PREDECL_RBTREE_UNIQ(groups);
PREDECL_DLIST(updates);

struct i2rs_group {
	struct groups_item item;
	struct updates_item update_item;
	uint32_t id;
	/* NULL once retired. */
	struct i2rs_nexthop *nexthop;
	size_t refs;
	/* The kernel cannot change this in place. */
	bool resilient;

	unsigned int in_flight;
	bool acknowledged;
	unsigned int failures;
	struct event *t_retry;
};

static int group_cmp(const struct i2rs_group *a, const struct i2rs_group *b)
{
	return numcmp(a->id, b->id);
}

DECLARE_RBTREE_UNIQ(groups, struct i2rs_group, item, group_cmp);
DECLARE_DLIST(updates, struct i2rs_group, update_item);

static struct groups_head groups;
static struct updates_head updates;
/* darr of the groups sent since the last flush. */
static struct i2rs_group **sent;
static uint32_t id_offset;
/* Too large for the stack, and for clearing each time. */
static struct zapi_nhg api;

static struct i2rs_group *group_find(uint32_t id)
{
	struct i2rs_group key = { .id = id };

	return groups_find(&groups, &key);
}

/* Ids go round, so that zebra's late word on a deleted group is not taken for a new one's. */
static uint32_t unused_id(void)
{
	uint32_t id;

	do {
		id_offset = (id_offset + 1) % ZEBRA_NHG_PROTO_SPACING;
		id = zclient_get_nhg_start(ZEBRA_ROUTE_I2RS) + id_offset;
	} while (group_find(id));
	return id;
}

static void update_busy(struct i2rs_group *group)
{
	if (group->nexthop)
		i2rs_nexthop_set_busy(group->nexthop, I2RS_BUSY_FORWARDER,
				      group->in_flight || group->t_retry ||
					      updates_anywhere(group));
}

static void cancel_update(struct i2rs_group *group)
{
	if (updates_anywhere(group))
		updates_del(&updates, group);
	event_cancel(&group->t_retry);
}

static void group_send(struct i2rs_group *group)
{
	cancel_update(group);

	api.id = group->id;
	api.resilience.buckets = group->resilient ? I2RS_BUCKETS : 0;
	api.nexthop_num = i2rs_zapi_paths_group(group->nexthop->paths, group->resilient,
						api.nexthops);
	DEBUGD(&i2rs_debug_zebra, "ZEBRA_NHG_ADD %u with %u members", api.id, api.nexthop_num);
	zclient_nhg_send(i2rs_zclient, ZEBRA_NHG_ADD, &api);

	group->acknowledged = false;
	group->in_flight++;
	group->refs++;
	*darr_append(sent) = group;
	update_busy(group);
}

static void schedule_update(struct i2rs_group *group)
{
	cancel_update(group);
	updates_add_tail(&updates, group);
	update_busy(group);
	i2rs_reconcile_wake();
}

struct i2rs_group *i2rs_group_ref(struct i2rs_nexthop *nexthop)
{
	struct i2rs_group *group = nexthop->fib;

	if (!group) {
		if (!i2rs_zapi_paths_fit_group(nexthop->paths))
			return NULL;

		group = XCALLOC(MTYPE_GROUP, sizeof(*group));
		group->id = unused_id();
		group->nexthop = nexthop;
		group->resilient = nexthop->protected;
		groups_add(&groups, group);
		nexthop->fib = group;
		group_send(group);
	}
	group->refs++;
	return group;
}

void i2rs_group_retire(struct i2rs_nexthop *nexthop)
{
	struct i2rs_group *group = nexthop->fib;

	if (!group)
		return;

	cancel_update(group);
	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_FORWARDER, false);
	group->nexthop = NULL;
	nexthop->fib = NULL;
}

void i2rs_groups_retire_all(void)
{
	struct i2rs_group *group;

	frr_each (groups, &groups, group)
		if (group->nexthop)
			i2rs_group_retire(group->nexthop);
}

void i2rs_group_unref(struct i2rs_group *group)
{
	if (!group || --group->refs)
		return;

	DEBUGD(&i2rs_debug_zebra, "ZEBRA_NHG_DEL %u", group->id);
	api.id = group->id;
	zclient_nhg_send(i2rs_zclient, ZEBRA_NHG_DEL, &api);
	i2rs_reconcile_wake();

	if (group->nexthop)
		i2rs_group_retire(group->nexthop);
	groups_del(&groups, group);
	XFREE(MTYPE_GROUP, group);
}

uint32_t i2rs_group_id(const struct i2rs_group *group)
{
	return group ? group->id : 0;
}

struct i2rs_path *i2rs_group_standbys(const struct i2rs_group *group)
{
	size_t count, forwarding;

	if (!group || !group->acknowledged || updates_anywhere(group))
		return NULL;

	count = i2rs_zapi_paths_group(group->nexthop->paths, group->resilient, api.nexthops);
	forwarding = i2rs_paths_forwarding(group->nexthop->paths);
	return i2rs_zapi_paths_decode(api.nexthops + forwarding, count - forwarding);
}

/* With one path, a resilient group does all that a plain one does. */
static bool still_fits(const struct i2rs_group *group, const struct i2rs_nexthop *nexthop)
{
	if (!i2rs_zapi_paths_fit_group(nexthop->paths))
		return false;
	return group->resilient == nexthop->protected ||
	       (group->resilient && darr_len(nexthop->paths) == 1);
}

void i2rs_group_nexthop_changed(struct i2rs_nexthop *nexthop)
{
	struct i2rs_group *group = nexthop->fib;

	if (group && still_fits(group, nexthop)) {
		group->failures = 0;
		schedule_update(group);
		return;
	}

	i2rs_group_retire(nexthop);
	i2rs_sweep(nexthop, I2RS_SWEEP_RESEND);
}

struct i2rs_group **i2rs_groups_flush(void)
{
	struct i2rs_group **flushed, *group;

	while ((group = updates_first(&updates)))
		group_send(group);

	flushed = sent;
	sent = NULL;
	return flushed;
}

/* Under a fresh id nothing depends on what zebra or the kernel has made of the old one. */
static void group_lost(struct i2rs_group *group)
{
	struct i2rs_nexthop *nexthop = group->nexthop;

	flog_warn(EC_I2RS_GROUP_LOST,
		  "Nexthop group %u of RIB %pSQq is lost; installing its routes again", group->id,
		  nexthop->rib->name);
	i2rs_group_retire(nexthop);
	i2rs_sweep(nexthop, I2RS_SWEEP_LOST | I2RS_SWEEP_RESEND);
}

static void retry(struct event *event)
{
	schedule_update(EVENT_ARG(event));
}

static void group_failed(struct i2rs_group *group)
{
	if (group->t_retry || updates_anywhere(group))
		return;

	if (++group->failures >= ATTEMPTS_MAX)
		group_lost(group);
	else
		event_add_timer_msec(i2rs_master, retry, group, (long)RETRY_MS * group->failures,
				     &group->t_retry);
	update_busy(group);
}

void i2rs_group_settle(struct i2rs_group *group)
{
	if (!--group->in_flight && group->nexthop) {
		if (group->acknowledged)
			group->failures = 0;
		else
			group_failed(group);
	}
	update_busy(group);
	i2rs_group_unref(group);
}

int i2rs_group_notified(ZAPI_CALLBACK_ARGS)
{
	enum zapi_nhg_notify_owner note;
	struct i2rs_group *group;
	uint32_t id;

	if (!zapi_nhg_notify_decode(zclient->ibuf, &id, &note))
		return -1;

	DEBUGD(&i2rs_debug_zebra, "group %u: %s", id, zapi_nhg_notify_owner2str(note));
	group = group_find(id);
	if (!group || !group->nexthop)
		return 0;

	group->acknowledged = note == ZAPI_NHG_INSTALLED;
	if (note == ZAPI_NHG_REMOVED)
		group_lost(group);
	else if (!group->acknowledged && !group->in_flight)
		group_failed(group);
	return 0;
}

size_t i2rs_groups_total(void)
{
	return groups_count(&groups);
}

void i2rs_groups_setup(void)
{
	groups_init(&groups);
	updates_init(&updates);
}

void i2rs_groups_continue_after(uint32_t id)
{
	id_offset = id - zclient_get_nhg_start(ZEBRA_ROUTE_I2RS);
}

void i2rs_groups_free(void)
{
	struct i2rs_group *group;

	while ((group = groups_pop(&groups)))
		XFREE(MTYPE_GROUP, group);
	darr_free(sent);
}
