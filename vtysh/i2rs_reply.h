// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Replies that outlast the command's function, because they are long or wait for an RPC.
 *
 * Meanwhile the vtysh session is held, in the way in which libfrr holds it for mgmtd. No event
 * of libfrr's is armed for a held vty, so nothing closes it behind our back. That lasts only
 * while nothing calls vty_out(), which closes the vty when a write fails. So text is collected
 * here, filtered here for "| include", and written by our own event.
 */
#ifndef _I2RS_REPLY_H_
#define _I2RS_REPLY_H_

#include "lib/json.h"
#include "lib/vty.h"

struct i2rs_reply;

extern void i2rs_reply_init(void);

/* Only vtysh can be kept waiting; a telnet session or a file cannot. */
static inline bool i2rs_reply_can_wait(const struct vty *vty)
{
	return vty->type == VTY_SHELL_SERV;
}

/* The command must then return the result of i2rs_reply_stream() or i2rs_reply_wait(). */
extern struct i2rs_reply *i2rs_reply_new(struct vty *vty);

extern void i2rs_reply_printf(struct i2rs_reply *reply, const char *format, ...) PRINTFRR(2, 3);
/* A user's text as one word, with the escapes of i2rs_words.h, padded to a width. */
extern void i2rs_reply_name(struct i2rs_reply *reply, const char *name, int width);
/* A line that says why the command failed. Control characters in it are escaped. */
extern void i2rs_reply_error(struct i2rs_reply *reply, const char *format, ...) PRINTFRR(2, 3);
/* Print an object, with no line break, and free it. */
extern void i2rs_reply_json(struct i2rs_reply *reply, struct json_object *json);

struct i2rs_producer {
	/* Print whole lines until i2rs_reply_full(), or for a short while. True at the end. */
	bool (*step)(struct i2rs_reply *reply, void *arg);
	void (*free)(void *arg);
};

extern bool i2rs_reply_full(const struct i2rs_reply *reply);
/* Take a step whenever the reader has taken the last, until the end or the reader's exit. */
extern int i2rs_reply_stream(struct i2rs_reply *reply, const struct i2rs_producer *producer,
			     void *arg);

/* Finish the command at i2rs_reply_end(), which may have been called already. */
extern int i2rs_reply_wait(struct i2rs_reply *reply);
/* The command fails if i2rs_reply_error() was called. */
extern void i2rs_reply_end(struct i2rs_reply *reply);

#endif /* _I2RS_REPLY_H_ */
