// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The life of a kernel object: sharing, retries, lingering and the first sweep.
 */
#include <zebra.h>

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/southbound/kernel/backend.h"
#include "i2rsd/southbound/kernel/nftables.h"
#include "i2rsd/southbound/reconcile.h"

DEFINE_MTYPE_STATIC(I2RSD, OBJECT, "Kernel object");
DEFINE_HOOK(i2rs_object_changed, (struct i2rs_object * object), (object));
DEFINE_HOOK(i2rs_objects_sweeping, (), ());

#define RETRY_MIN_MS 20
#define RETRY_MAX_MS (30 * 1000L)
#define TIDY_MS 20
/* Under endless churn the instance never settles. No route takes this long to move. */
#define LINGER_MAX_S 60
/* Deleting a device takes the kernel tens of milliseconds. */
#define SLICE_US (10 * 1000L)

static const struct {
	const char *name;
	const struct i2rs_backend *backend;
} kinds[I2RS_OBJECT_KIND_COUNT] = {
	[I2RS_OBJECT_DEVICE] = { "devices", &i2rs_device_backend },
	[I2RS_OBJECT_ADDRESS] = { "addresses", &i2rs_netlink_backend },
	[I2RS_OBJECT_RULE] = { "rules", &i2rs_netlink_backend },
	[I2RS_OBJECT_ROUTE] = { "routes", &i2rs_netlink_backend },
	[I2RS_OBJECT_NEIGHBOUR] = { "neighbours", &i2rs_netlink_backend },
	[I2RS_OBJECT_NFTABLES] = { "chains", &i2rs_nftables_backend },
	[I2RS_OBJECT_NUMBER] = { "numbers", &i2rs_number_backend },
};

static int bytes_cmp(const uint8_t *a, const uint8_t *b)
{
	if (darr_len(a) != darr_len(b) || !a || !b)
		return numcmp(darr_len(a), darr_len(b));
	return memcmp(a, b, darr_len(a));
}

static int object_cmp(const struct i2rs_object *a, const struct i2rs_object *b)
{
	return bytes_cmp(a->identity, b->identity);
}

DECLARE_RBTREE_UNIQ(i2rs_object_index, struct i2rs_object, item, object_cmp);
DECLARE_DLIST(i2rs_object_queue, struct i2rs_object, queue_item);

static struct i2rs_object_index_head objects[I2RS_OBJECT_KIND_COUNT];
static size_t present[I2RS_OBJECT_KIND_COUNT];
static struct i2rs_object_queue_head lingering, missing;
static struct event *t_retry, *t_tidy;
static long retry_ms = RETRY_MIN_MS;
/* Nexthops that were denied an object because others use it with other content. */
static struct i2rs_topic conflicts;
static bool swept, sweep_postponed, handed_over;
static const struct i2rs_object *changeable;

void i2rs_bytes_append(uint8_t **bytes, const void *more, size_t size)
{
	if (size)
		memcpy(darr_append_n(*bytes, size), more, size);
}

struct i2rs_object *i2rs_object_find(enum i2rs_object_kind kind, uint8_t *identity)
{
	struct i2rs_object key = { .identity = identity };

	return i2rs_object_index_find(&objects[kind], &key);
}

struct i2rs_object *i2rs_object_next(enum i2rs_object_kind kind, struct i2rs_object *object)
{
	return object ? i2rs_object_index_next(&objects[kind], object)
		      : i2rs_object_index_first(&objects[kind]);
}

static void dequeue(struct i2rs_object *object)
{
	if (i2rs_object_queue_anywhere(object))
		i2rs_object_queue_del(object->lingers ? &lingering : &missing, object);
	object->lingers = false;
}

static void retry(struct event *event);

static void set_present(struct i2rs_object *object, bool is_present)
{
	present[object->kind] += is_present - object->present;
	object->present = is_present;
	if (object->lingers)
		return;

	dequeue(object);
	if (!is_present) {
		i2rs_object_queue_add_tail(&missing, object);
		event_add_timer_msec(i2rs_master, retry, NULL, retry_ms, &t_retry);
	}
}

static void install(struct i2rs_object *object, uint8_t *old)
{
	struct i2rs_error error = {};
	int before = object->refusal;

	object->refusal = kinds[object->kind].backend->install(object, old, &error);

	/* This is how a second tunnel with the same key learns that it is the second. */
	if (object->refusal == EEXIST && before != EEXIST)
		zlog_info("The kernel has the like of one of our %s: %s", kinds[object->kind].name,
			  error.message);
	else if (object->refusal && object->refusal != before)
		flog_warn(EC_I2RS_KERNEL_REFUSED, "The kernel refused one of our %s: %s",
			  kinds[object->kind].name, error.message);
	set_present(object, !object->refusal);
}

static void announce(struct i2rs_object *object)
{
	i2rs_topic_tell(&object->topic, i2rs_nexthop_disturb);
	if (object->claims)
		hook_call(i2rs_object_changed, object);
}

static void retry(struct event *event)
{
	struct i2rs_object *object;

	retry_ms = MIN(2 * retry_ms, RETRY_MAX_MS);
	for (size_t left = i2rs_object_queue_count(&missing); left; left--) {
		object = i2rs_object_queue_first(&missing);
		if (!object)
			break;
		install(object, NULL);
		if (object->present)
			announce(object);
	}
	if (!i2rs_object_queue_count(&missing))
		retry_ms = RETRY_MIN_MS;
}

void i2rs_objects_retry_soon(void)
{
	if (retry_ms == RETRY_MIN_MS || !i2rs_object_queue_count(&missing))
		return;

	retry_ms = RETRY_MIN_MS;
	event_cancel(&t_retry);
	event_add_timer_msec(i2rs_master, retry, NULL, retry_ms, &t_retry);
}

void i2rs_object_lost(struct i2rs_object *object)
{
	if (!object->present)
		return;

	DEBUGD(&i2rs_debug_zebra, "the kernel has lost one of our %s", kinds[object->kind].name);
	set_present(object, false);
	i2rs_objects_retry_soon();
	announce(object);
}

static void object_free(struct i2rs_object *object, bool remove)
{
	dequeue(object);
	i2rs_object_index_del(&objects[object->kind], object);
	present[object->kind] -= object->present;
	if (remove && !handed_over) {
		kinds[object->kind].backend->remove(object);
		i2rs_topic_tell(&conflicts, i2rs_nexthop_touch);
	}

	darr_free(object->identity);
	darr_free(object->content);
	XFREE(MTYPE_OBJECT, object);
}

static bool instance_is_settled(void)
{
	struct i2rs_reconcile_counters counters = i2rs_reconcile_counters();

	return i2rs->online && !counters.queued && !counters.in_flight &&
	       !i2rs_dirty_count(&i2rs->dirty) && !i2rs_instance_pending(i2rs);
}

static void sweep(void)
{
	swept = true;
	hook_call(i2rs_objects_sweeping);
	i2rs_nftables_objects_sweep();
	i2rs_netlink_objects_sweep();
}

static void tidy(struct event *event)
{
	bool settled = instance_is_settled();
	struct i2rs_object *object;
	struct timeval start;

	if (settled && !swept && !sweep_postponed)
		sweep();

	monotime(&start);
	while ((object = i2rs_object_queue_first(&lingering)) &&
	       (settled || start.tv_sec - object->linger_start > LINGER_MAX_S) &&
	       monotime_since(&start, NULL) < SLICE_US)
		object_free(object, true);

	if (object || !swept)
		event_add_timer_msec(i2rs_master, tidy, NULL, object && settled ? 0 : TIDY_MS,
				     &t_tidy);
}

static void unwatched(struct i2rs_topic *topic)
{
	struct i2rs_object *object = container_of(topic, struct i2rs_object, topic);

	if (object->claims)
		return;

	dequeue(object);
	object->lingers = true;
	object->linger_start = monotime(NULL);
	i2rs_object_queue_add_tail(&lingering, object);
	event_add_timer_msec(i2rs_master, tidy, NULL, 0, &t_tidy);
}

void i2rs_object_release(struct i2rs_object *object)
{
	if (object && !--object->claims && !i2rs_topic_has_others(&object->topic, NULL))
		object_free(object, true);
}

void i2rs_objects_release(struct i2rs_object **claims)
{
	struct i2rs_object **claim;

	darr_foreach_p (claims, claim)
		i2rs_object_release(*claim);
	darr_free(claims);
}

void i2rs_object_allow_change(struct i2rs_object *object)
{
	changeable = object;
}

static struct i2rs_object *object_get(enum i2rs_object_kind kind, uint8_t *identity)
{
	struct i2rs_object *object = i2rs_object_find(kind, identity);

	if (object) {
		darr_free(identity);
		return object;
	}

	object = XCALLOC(MTYPE_OBJECT, sizeof(*object));
	object->kind = kind;
	object->identity = identity;
	i2rs_topic_init(&object->topic, unwatched);
	i2rs_object_index_add(&objects[kind], object);
	return object;
}

struct i2rs_object *i2rs_object_hold(struct i2rs_nexthop *nexthop, enum i2rs_object_kind kind,
				     uint8_t *identity, uint8_t *content)
{
	struct i2rs_object *object = object_get(kind, identity);
	bool differs = bytes_cmp(object->content, content);
	bool shared = (object->claims && object != changeable) ||
		      i2rs_topic_has_others(&object->topic, nexthop);
	bool lingered = object->lingers;
	uint8_t *old = object->content;

	changeable = NULL;
	if (differs && shared) {
		darr_free(content);
		if (nexthop)
			i2rs_watch(nexthop, &conflicts);
		return NULL;
	}

	if (nexthop)
		i2rs_watch(nexthop, &object->topic);
	else
		object->claims++;
	if (lingered)
		dequeue(object);

	/* One that has been refused waits for its retry. */
	object->content = content;
	if (differs || (!object->present && (lingered || !object->refusal)))
		install(object, object->present ? old : NULL);
	if (differs && old)
		i2rs_topic_tell(&conflicts, i2rs_nexthop_touch);
	darr_free(old);
	return object;
}

size_t i2rs_objects_present(enum i2rs_object_kind kind)
{
	return present[kind];
}

const char *i2rs_object_kind_name(enum i2rs_object_kind kind)
{
	return kinds[kind].name;
}

void i2rs_objects_postpone_sweep(bool postpone)
{
	sweep_postponed = postpone;
}

void i2rs_objects_init(void)
{
	i2rs_topic_init(&conflicts, NULL);
	i2rs_object_queue_init(&lingering);
	i2rs_object_queue_init(&missing);
	event_add_timer_msec(i2rs_master, tidy, NULL, TIDY_MS, &t_tidy);
}

void i2rs_objects_hand_over(void)
{
	handed_over = true;
}

void i2rs_objects_fini(void)
{
	struct i2rs_object *object;
	bool any = false;

	for (int kind = 0; kind < I2RS_OBJECT_KIND_COUNT; kind++)
		for (; (object = i2rs_object_index_first(&objects[kind])); any = true)
			object_free(object, false);
	/* Before the first sweep, the kernel may still have those of the last run. */
	if (!handed_over && (any || !swept))
		sweep();

	event_cancel(&t_retry);
	event_cancel(&t_tidy);
	i2rs_nftables_objects_fini();
	i2rs_netlink_objects_fini();
	i2rs_nft_fini();
	i2rs_netlink_fini();
}
