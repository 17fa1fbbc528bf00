// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The queue of changed dests, the batches in flight, and retries.
 */
#include <zebra.h>

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/driver.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/zebra.h"

DEFINE_MTYPE_STATIC(I2RSD, BATCH, "Batch for zebra");

#define BATCH_DESTS 1024
#define BATCH_BYTES (256 * 1024UL)
/* Enough to keep each of zebra's threads busy. */
#define WINDOW_DESTS (4 * 1024UL)
#define WINDOW_BYTES (4 * BATCH_BYTES)

#define RETRY_MIN_MS 100
#define RETRY_MAX_MS (60 * 1000L)

/* dest->fib_flags. With a grouped driver, dest->fib is the group that it was last sent with. */
enum {
	QUEUED = 1 << 0,
	IN_FLIGHT = 1 << 1,
	/* It changed while in flight, so the outcome is of no use. */
	AGAIN = 1 << 2,
	/* The last message was an add. */
	IN_ZEBRA = 1 << 3,
	/* The winner was refused, and stays withdrawn until the next retry. */
	REFUSED = 1 << 4,
	AWAITS_RETRY = 1 << 5,
	/* The last word on it while in flight, an enum i2rs_outcome. */
	NOTE_SHIFT = 8,
	NOTE_MASK = 0xff << NOTE_SHIFT,
};

/* A first-in, first-out queue of dests. */
struct fifo {
	struct i2rs_dest **slots;
	size_t head;
};

struct entry {
	struct i2rs_dest *dest;
	/* Held until the barrier, because a group's deletion can overtake routes in zebra. */
	struct i2rs_group *old_group;
};

PREDECL_LIST(batches);

struct batch {
	struct batches_item item;
	/* darrs */
	struct entry *entries;
	struct i2rs_group **groups;
	size_t bytes;
};

DECLARE_LIST(batches, struct batch, item);

static struct fifo queue, refused;
static struct batches_head batches;
static size_t bytes_in_flight;
static bool barrier_due, held;
static struct i2rs_reconcile_counters counters;
static struct event *t_run, *t_retry;
static long retry_ms = RETRY_MIN_MS;

static size_t fifo_count(const struct fifo *fifo)
{
	return darr_len(fifo->slots) - fifo->head;
}

static void fifo_push(struct fifo *fifo, struct i2rs_dest *dest)
{
	if (fifo->head > fifo_count(fifo) + BATCH_DESTS) {
		darr_remove_n(fifo->slots, 0, fifo->head);
		fifo->head = 0;
	}
	*darr_append(fifo->slots) = dest;
}

static struct i2rs_dest *fifo_pop(struct fifo *fifo)
{
	struct i2rs_dest *dest = fifo->slots[fifo->head++];

	if (!fifo_count(fifo)) {
		darr_free(fifo->slots);
		fifo->head = 0;
	}
	return dest;
}

static void run(struct event *event);

static void schedule(void)
{
	if (!t_run)
		event_add_event(i2rs_master, run, NULL, 0, &t_run);
}

void i2rs_reconcile_wake(void)
{
	barrier_due = true;
	schedule();
}

void i2rs_reconcile_hold(bool hold)
{
	held = hold;
	schedule();
}

static void enqueue(struct i2rs_dest *dest)
{
	if (dest->fib_flags & IN_FLIGHT) {
		dest->fib_flags |= AGAIN;
	} else if (!(dest->fib_flags & QUEUED)) {
		dest->fib_flags |= QUEUED;
		fifo_push(&queue, dest);
		schedule();
	}
}

void i2rs_reconcile_dest(struct i2rs_dest *dest)
{
	dest->fib_flags &= ~REFUSED;
	enqueue(dest);
}

static void retry(struct event *event)
{
	size_t count = 0;

	while (fifo_count(&refused)) {
		struct i2rs_dest *dest = fifo_pop(&refused);

		dest->fib_flags &= ~AWAITS_RETRY;
		if (dest->fib_flags & REFUSED) {
			i2rs_reconcile_dest(dest);
			count++;
		}
		i2rs_dest_release(dest);
	}

	/* The first retry follows most races with a link, and is not worth a warning. */
	if (count && retry_ms > RETRY_MIN_MS)
		flog_warn(EC_I2RS_INSTALL_FAILED, "%zu routes could not be installed; trying again",
			  count);
	retry_ms = count ? MIN(2 * retry_ms, RETRY_MAX_MS) : RETRY_MIN_MS;

	/* If these get in, this comes round with nothing to do and ends the back-off. */
	if (count)
		event_add_timer_msec(i2rs_master, retry, NULL, retry_ms, &t_retry);
}

void i2rs_reconcile_retry_soon(void)
{
	if (retry_ms == RETRY_MIN_MS)
		return;

	retry_ms = RETRY_MIN_MS;
	event_cancel(&t_retry);
	event_add_timer_msec(i2rs_master, retry, NULL, retry_ms, &t_retry);
}

/* Withdrawing it lets another protocol in, and removes a version that the kernel kept. */
static void refuse(struct i2rs_dest *dest)
{
	counters.failures++;
	if (!(dest->fib_flags & AWAITS_RETRY))
		fifo_push(&refused, dest);
	dest->fib_flags |= REFUSED | AWAITS_RETRY;
	enqueue(dest);

	/* A new failure does not wait out the back-off of older ones. */
	if (dest->outcome != I2RS_OUTCOME_REFUSED)
		i2rs_reconcile_retry_soon();
	event_add_timer_msec(i2rs_master, retry, NULL, retry_ms, &t_retry);
}

/* Pass on zebra's last word on a dest that has nothing queued or in flight. */
static void report(struct i2rs_dest *dest, enum i2rs_outcome outcome)
{
	const struct i2rs_driver *driver = i2rs_driver_of(dest);

	if (!(dest->fib_flags & IN_ZEBRA))
		outcome = I2RS_OUTCOME_ABSENT;
	if (driver->confirm && !driver->confirm(dest, &outcome))
		return;

	if (!(dest->fib_flags & IN_ZEBRA)) {
		outcome = dest->fib_flags & REFUSED ? I2RS_OUTCOME_REFUSED : I2RS_OUTCOME_ABSENT;
	} else if (outcome == I2RS_OUTCOME_ABSENT || outcome == I2RS_OUTCOME_REFUSED) {
		/* zebra drops some routes without a word. */
		outcome = I2RS_OUTCOME_REFUSED;
		refuse(dest);
	}
	i2rs_dest_settled(dest, outcome);
}

void i2rs_reconcile_note(struct i2rs_dest *dest, enum i2rs_outcome outcome)
{
	if (dest->fib_flags & IN_FLIGHT)
		dest->fib_flags = (dest->fib_flags & ~NOTE_MASK) | outcome << NOTE_SHIFT;
	else if ((dest->fib_flags & (IN_ZEBRA | QUEUED)) == IN_ZEBRA && !dest->unsettled)
		report(dest, outcome);
}

bool i2rs_reconcile_holds(const struct i2rs_dest *dest)
{
	return dest->fib_flags & IN_ZEBRA;
}

static void send_dest(struct batch *batch, struct i2rs_dest *dest, struct i2rs_route *route)
{
	const struct i2rs_driver *driver = i2rs_driver_of(dest);
	struct i2rs_group *group = NULL;

	*darr_append(batch->entries) = (struct entry){ dest, driver->grouped ? dest->fib : NULL };
	dest->fib_flags |= IN_FLIGHT;
	if (driver->grouped)
		dest->fib = group = route ? i2rs_group_ref(route->nexthop) : NULL;

	if (route) {
		dest->fib_flags |= IN_ZEBRA;
		batch->bytes += driver->add(route, i2rs_group_id(group));
		counters.adds++;
	} else {
		dest->fib_flags &= ~IN_ZEBRA;
		batch->bytes += driver->remove(dest);
		counters.deletes++;
	}
}

static void program(struct batch *batch, struct i2rs_dest *dest)
{
	struct i2rs_route *route = dest->fib_flags & REFUSED ? NULL : i2rs_dest_winner(dest);
	const struct i2rs_driver *driver = i2rs_driver_of(dest);

	dest->fib_flags &= ~QUEUED;
	if (route && dest->table->vrf->present) {
		if (i2rs_nexthop_resolved(route->nexthop) &&
		    (!driver->prepare || driver->prepare(dest)))
			send_dest(batch, dest, route);
	} else if (dest->fib_flags & IN_ZEBRA) {
		send_dest(batch, dest, NULL);
	} else if (!route) {
		report(dest, I2RS_OUTCOME_ABSENT);
	}
}

static bool window_is_open(void)
{
	return !held && counters.in_flight < WINDOW_DESTS && bytes_in_flight < WINDOW_BYTES;
}

static void batch_free(struct batch *batch)
{
	darr_free(batch->entries);
	darr_free(batch->groups);
	XFREE(MTYPE_BATCH, batch);
}

static void batch_finish(struct batch *batch, bool answered)
{
	struct i2rs_group **group;
	struct entry *entry;

	darr_foreach_p (batch->groups, group)
		i2rs_group_settle(*group);

	darr_foreach_p (batch->entries, entry) {
		struct i2rs_dest *dest = entry->dest;
		unsigned int flags = dest->fib_flags;

		dest->fib_flags &= ~(IN_FLIGHT | AGAIN | NOTE_MASK);
		if (answered && !(flags & AGAIN))
			report(dest, flags >> NOTE_SHIFT);
		else
			enqueue(dest);
		i2rs_group_unref(entry->old_group);
	}

	counters.in_flight -= darr_len(batch->entries);
	bytes_in_flight -= batch->bytes;
	batch_free(batch);
}

static void run(struct event *event)
{
	struct batch *batch = XCALLOC(MTYPE_BATCH, sizeof(*batch));

	for (int i = 0; i < BATCH_DESTS && batch->bytes < BATCH_BYTES; i++) {
		if (!fifo_count(&queue) || !window_is_open())
			break;
		program(batch, fifo_pop(&queue));
	}
	/* Group updates do not wait for the window: they are what repairs traffic. */
	batch->groups = i2rs_groups_flush();
	counters.in_flight += darr_len(batch->entries);
	bytes_in_flight += batch->bytes;

	if (i2rs->online && (batch->entries || batch->groups || barrier_due)) {
		batches_add_tail(&batches, batch);
		i2rs_zebra_barrier();
	} else {
		batch_finish(batch, false);
	}
	barrier_due = false;

	if (fifo_count(&queue) && window_is_open())
		schedule();
}

void i2rs_reconcile_barrier(void)
{
	struct batch *batch = batches_pop(&batches);

	if (batch)
		batch_finish(batch, true);
	if (fifo_count(&queue))
		schedule();
}

void i2rs_reconcile_abandon(void)
{
	struct batch *batch;

	while ((batch = batches_pop(&batches)))
		batch_finish(batch, false);
	schedule();
}

struct i2rs_reconcile_counters i2rs_reconcile_counters(void)
{
	counters.queued = fifo_count(&queue);
	return counters;
}

void i2rs_reconcile_init(void)
{
	batches_init(&batches);
}

void i2rs_reconcile_stop(void)
{
	struct batch *batch;

	while ((batch = batches_pop(&batches)))
		batch_free(batch);
	darr_free(queue.slots);
	darr_free(refused.slots);
	event_cancel(&t_run);
	event_cancel(&t_retry);
}
