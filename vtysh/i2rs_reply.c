// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Holding a vty, and feeding it at its reader's pace.
 */
#include <zebra.h>

#include "lib/buffer.h"
#include "lib/libfrr.h"
#include "lib/printfrr.h"

#include "i2rsd/i2rsd.h"
#include "vtysh/i2rs_reply.h"
#include "vtysh/i2rs_words.h"

DEFINE_MTYPE_STATIC(I2RSD, REPLY, "Reply to a command");

/* About a millisecond's work. */
#define STEP_BYTES (32U * 1024)
/* What a vty that cannot wait gets at most. */
#define UNPACED_BYTES_MAX (4UL * 1024 * 1024)

PREDECL_DLIST(streams);

struct i2rs_reply {
	struct streams_item item;
	struct vty *vty;
	/* darr string: not yet given to the vty. */
	char *text;
	bool failed;
	bool ended;
	bool held;
	/* Taken over from the vty, which forgets it when the command's function returns. */
	bool filtered;
	regex_t filter;

	const struct i2rs_producer *producer;
	void *arg;
	struct event *t_write;
};

DECLARE_DLIST(streams, struct i2rs_reply, item);

/* The held replies that have a producer. */
static struct streams_head streams = INIT_DLIST(streams);

struct i2rs_reply *i2rs_reply_new(struct vty *vty)
{
	struct i2rs_reply *reply = XCALLOC(MTYPE_REPLY, sizeof(*reply));

	reply->vty = vty;
	darr_in_strdup(reply->text, "");
	return reply;
}

void i2rs_reply_printf(struct i2rs_reply *reply, const char *format, ...)
{
	char buffer[512], *text;
	va_list args;

	va_start(args, format);
	text = vasnprintfrr(MTYPE_TMP, buffer, sizeof(buffer), format, args);
	va_end(args);

	darr_in_strcat(reply->text, text);
	if (text != buffer)
		XFREE(MTYPE_TMP, text);
}

void i2rs_reply_name(struct i2rs_reply *reply, const char *name, int width)
{
	char *word = NULL;

	i2rs_print_name(&word, name);
	i2rs_reply_printf(reply, "%-*s", width, word);
	darr_free(word);
}

void i2rs_reply_error(struct i2rs_reply *reply, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	text = vasprintfrr(MTYPE_TMP, format, args);
	va_end(args);

	reply->failed = true;
	i2rs_reply_printf(reply, "%% ");
	for (const unsigned char *at = (unsigned char *)text; *at; at++)
		i2rs_reply_printf(reply, *at >= ' ' && *at <= '~' ? "%c" : "%%%02X", *at);
	i2rs_reply_printf(reply, "\n");
	XFREE(MTYPE_TMP, text);
}

void i2rs_reply_json(struct i2rs_reply *reply, struct json_object *json)
{
	const char *text = json_object_to_json_string_ext(json, JSON_C_TO_STRING_NOSLASHESCAPE);

	darr_in_strcat(reply->text, text);
	json_object_put(json);
}

bool i2rs_reply_full(const struct i2rs_reply *reply)
{
	return darr_len(reply->text) >= STEP_BYTES;
}

static void pass_lines(struct i2rs_reply *reply)
{
	char *rest = reply->text;

	while (rest && *rest) {
		const char *line = strsep(&rest, "\n");

		if (reply->filtered && regexec(&reply->filter, line, 0, NULL, 0) != 0)
			continue;
		if (!i2rs_reply_can_wait(reply->vty)) {
			vty_out(reply->vty, "%s\n", line);
			continue;
		}
		buffer_putstr(reply->vty->obuf, line);
		buffer_putc(reply->vty->obuf, '\n');
	}
}

static void pass_text(struct i2rs_reply *reply)
{
	if (reply->vty->filter) {
		reply->filter = reply->vty->include;
		reply->filtered = true;
		reply->vty->filter = false;
	}
	pass_lines(reply);
	darr_in_strdup(reply->text, "");
}

/* Returns the command's result. */
static int finish(struct i2rs_reply *reply)
{
	/* After a plain CMD_WARNING, "vtysh -c" would go on and exit with 0. */
	int result = reply->failed ? CMD_WARNING_CONFIG_FAILED : CMD_SUCCESS;

	pass_text(reply);
	if (reply->held)
		vty_mgmt_resume_response(reply->vty, result);

	if (streams_anywhere(reply))
		streams_del(&streams, reply);
	event_cancel(&reply->t_write);
	if (reply->producer)
		reply->producer->free(reply->arg);
	if (reply->filtered)
		regfree(&reply->filter);
	darr_free(reply->text);
	XFREE(MTYPE_REPLY, reply);
	return result;
}

int i2rs_reply_wait(struct i2rs_reply *reply)
{
	if (reply->ended)
		return finish(reply);

	pass_text(reply);
	event_cancel(&reply->vty->t_write);
	reply->vty->mgmt_req_pending_cmd = "i2rs";
	reply->held = true;
	return CMD_SUCCESS;
}

void i2rs_reply_end(struct i2rs_reply *reply)
{
	reply->ended = true;
	if (reply->held)
		finish(reply);
}

/* If the reader has gone, finish() fails to write the result, and libfrr closes the vty. */
static void writable(struct event *event)
{
	struct i2rs_reply *reply = EVENT_ARG(event);
	struct vty *vty = reply->vty;
	buffer_status_t status = buffer_flush_available(vty->obuf, vty->wfd);

	if (status == BUFFER_ERROR ||
	    (status == BUFFER_EMPTY && reply->producer->step(reply, reply->arg))) {
		finish(reply);
		return;
	}
	pass_text(reply);
	event_add_write(i2rs_master, writable, reply, vty->wfd, &reply->t_write);
}

static int stream_unpaced(struct i2rs_reply *reply)
{
	size_t total = 0;

	while (!reply->producer->step(reply, reply->arg)) {
		total += darr_len(reply->text);
		pass_text(reply);
		if (total > UNPACED_BYTES_MAX) {
			i2rs_reply_error(reply, "The rest is too long for this vty; use vtysh");
			break;
		}
	}
	return finish(reply);
}

int i2rs_reply_stream(struct i2rs_reply *reply, const struct i2rs_producer *producer, void *arg)
{
	reply->producer = producer;
	reply->arg = arg;
	if (!i2rs_reply_can_wait(reply->vty))
		return stream_unpaced(reply);

	streams_add_tail(&streams, reply);
	event_add_write(i2rs_master, writable, reply, reply->vty->wfd, &reply->t_write);
	return i2rs_reply_wait(reply);
}

static int stop_streams(void)
{
	struct i2rs_reply *reply;

	frr_each_safe (streams, &streams, reply) {
		i2rs_reply_error(reply, "i2rsd is shutting down; the output is incomplete");
		finish(reply);
	}
	return 0;
}

void i2rs_reply_init(void)
{
	hook_register(frr_early_fini, stop_streams);
}
