// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Barriers.
 *
 * Work only moves from one sub-queue of the meta queue to a later one, and then
 * to the dataplane. A barrier follows it: at each sub-queue it waits for as many
 * items as it found there, so it is not held up by what arrives later. LSPs have
 * a queue of their own, which it waits for last.
 */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/typesafe.h"
#include "lib/workqueue.h"

#include "zebra/rib.h"
#include "zebra/zebra_barrier.h"
#include "zebra/zebra_bundle.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_router.h"

DEFINE_MTYPE_STATIC(ZEBRA, BARRIER, "ZAPI barrier");

/* Above what i2rsd has in flight. */
#define DPLANE_LIMIT 5000

PREDECL_LIST(barriers);

struct barrier {
	struct barriers_item item;
	/* NULL once the client has gone. */
	struct zserv *client;
	/* For one that zebra has set for itself. */
	void (*function)(void);
	uint32_t cookie;
	unsigned int subqueue;
	unsigned int ahead;
};

DECLARE_LIST(barriers, struct barrier, item);

static struct barriers_head in_rib, in_dplane;

static bool lsps_are_queued(void)
{
	return zrouter.lsp_process_q && !work_queue_empty(zrouter.lsp_process_q);
}

/* Move past the sub-queues that hold nothing for it. True when it has left the last. */
static bool barrier_advance(struct barrier *barrier)
{
	struct list **subq = zrouter.mq->subq;

	if (barrier->subqueue == MQ_SIZE)
		return true;

	/* The removal of a VRF takes items out unprocessed. */
	barrier->ahead = MIN(barrier->ahead, listcount(subq[barrier->subqueue]));

	while (!barrier->ahead) {
		if (++barrier->subqueue == MQ_SIZE)
			return true;
		barrier->ahead = listcount(subq[barrier->subqueue]);
	}
	return false;
}

void zebra_barrier_progress(unsigned int subqueue)
{
	struct barrier *barrier;

	frr_each_safe (barriers, &in_rib, barrier) {
		if (barrier->subqueue == subqueue && barrier->ahead)
			barrier->ahead--;
		if (!barrier_advance(barrier) || lsps_are_queued())
			continue;

		barriers_del(&in_rib, barrier);
		barriers_add_tail(&in_dplane, barrier);
		dplane_barrier();
	}
}

void zebra_barrier_passed(void)
{
	struct barrier *barrier = barriers_pop(&in_dplane);

	if (barrier && barrier->function && !zebra_router_in_shutdown())
		barrier->function();
	if (barrier && barrier->client) {
		struct stream *s = stream_new(ZEBRA_SMALL_PACKET_SIZE);

		zclient_create_header(s, ZEBRA_BARRIER, VRF_DEFAULT);
		stream_putl(s, barrier->cookie);
		stream_putw_at(s, 0, stream_get_endp(s));
		zebra_bundle_flush();
		zserv_send_message(barrier->client, s);
	}
	XFREE(MTYPE_BARRIER, barrier);
}

/* The queue holds work back in the hope of more. A barrier says that the batch is whole. */
static void end_hold_time(struct work_queue *queue)
{
	if (!queue || !work_queue_is_scheduled(queue))
		return;

	event_cancel(&queue->thread);
	event_add_event(zrouter.master, work_queue_run, queue, 0, &queue->thread);
}

static void barrier_add(struct zserv *client, uint32_t cookie, void (*function)(void))
{
	struct barrier *barrier = XCALLOC(MTYPE_BARRIER, sizeof(*barrier));

	barrier->client = client;
	barrier->cookie = cookie;
	barrier->function = function;
	barrier->ahead = listcount(zrouter.mq->subq[0]);
	barriers_add_tail(&in_rib, barrier);

	zebra_barrier_progress(MQ_SIZE);
	end_hold_time(zrouter.ribq);

	/* The new half of a replaced LSP may still be in the meta queue. */
	if (!zrouter.mq->size)
		end_hold_time(zrouter.lsp_process_q);
}

void zebra_barrier_call(void (*function)(void))
{
	barrier_add(NULL, 0, function);
}

void zread_barrier(ZAPI_HANDLER_ARGS)
{
	uint32_t cookie;

	STREAM_GETL(msg, cookie);
	barrier_add(client, cookie, NULL);

stream_failure:
	return;
}

uint32_t zebra_barrier_dplane_limit(void)
{
	return barriers_count(&in_rib) ? DPLANE_LIMIT : 0;
}

static void forget_client(struct barriers_head *barriers, const struct zserv *client)
{
	struct barrier *barrier;

	frr_each (barriers, barriers, barrier)
		if (barrier->client == client)
			barrier->client = NULL;
}

static int barrier_client_close(struct zserv *client)
{
	forget_client(&in_rib, client);
	forget_client(&in_dplane, client);
	return 0;
}

static int barrier_fini(void)
{
	struct barrier *barrier;

	while ((barrier = barriers_pop(&in_rib)) || (barrier = barriers_pop(&in_dplane)))
		XFREE(MTYPE_BARRIER, barrier);
	return 0;
}

void zebra_barrier_init(void)
{
	barriers_init(&in_rib);
	barriers_init(&in_dplane);
	zebra_bundle_init();
	hook_register(zserv_client_close, barrier_client_close);
	hook_register(frr_fini, barrier_fini);
}
