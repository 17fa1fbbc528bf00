// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bundles. Only the client that last sent one is answered in them, which is the
 * one that is loading routes.
 */
#include <zebra.h>

#include "zebra/zapi_msg.h"
#include "zebra/zebra_bundle.h"
#include "zebra/zebra_router.h"

static struct zserv *bundler;
static struct stream *outgoing;
static struct event *t_flush;

void zebra_bundle_flush(void)
{
	if (outgoing)
		zserv_send_message(bundler, outgoing);
	outgoing = NULL;
}

static void flush_event(struct event *event)
{
	zebra_bundle_flush();
}

int zebra_bundle_send(struct zserv *client, struct stream *message)
{
	if (client != bundler)
		return zserv_send_message(client, message);

	if (!zapi_bundle_add(&outgoing, message)) {
		zebra_bundle_flush();
		return zserv_send_message(client, message);
	}

	stream_free(message);
	if (!t_flush)
		event_add_event(zrouter.master, flush_event, NULL, 0, &t_flush);
	return 0;
}

void zread_bundle(ZAPI_HANDLER_ARGS)
{
	struct stream_fifo messages;
	size_t length;

	if (client != bundler)
		zebra_bundle_flush();
	bundler = client;

	stream_fifo_init(&messages);
	while ((length = zapi_bundle_peek(msg))) {
		struct stream *message = stream_new(length);

		stream_put(message, stream_pnt(msg), length);
		stream_forward_getp(msg, length);
		stream_fifo_push(&messages, message);
	}
	zserv_handle_commands(client, &messages);
	stream_fifo_deinit(&messages);
}

static int bundle_client_close(struct zserv *client)
{
	if (client != bundler)
		return 0;

	stream_free(outgoing);
	outgoing = NULL;
	bundler = NULL;
	event_cancel(&t_flush);
	return 0;
}

void zebra_bundle_init(void)
{
	hook_register(zserv_client_close, bundle_client_close);
}
