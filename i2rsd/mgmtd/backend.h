// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * i2rsd as a backend of mgmtd, for state, RPCs and notifications.
 *
 * libfrr's backend client would hand our configuration to mgmtd, read state leaf
 * by leaf, and send every notification whether or not it is wanted. This one
 * speaks the same protocol, and carries the daemon's struct nb_service instead.
 */
#ifndef _I2RS_BACKEND_H_
#define _I2RS_BACKEND_H_

#include "lib/mgmt_msg_native.h"
#include "lib/northbound_plugin.h"

/* Call after the service has been registered. It stops with frr_early_fini(). */
extern void i2rs_backend_init(void);

/* The rest is for use within mgmtd/. */

extern const struct nb_peer i2rs_backend_peer;

/* What a reply needs of its request. Replies to an earlier connection are dropped. */
struct i2rs_ticket {
	uint64_t connection;
	uint64_t transaction;
	uint64_t request;
};

/* Print the tree, which may be NULL, at the end of a message; send that and free it. */
extern void i2rs_backend_send(const struct i2rs_ticket *ticket, void *message,
			      const struct lyd_node *tree, LYD_FORMAT format, uint32_t options);
extern void i2rs_backend_refuse(const struct i2rs_ticket *ticket, int16_t error, const char *format,
				...) PRINTFRR(3, 4);
/* Whether mgmtd has yet to take a good part of what was sent. */
extern bool i2rs_backend_congested(void);

/* call.c */
extern void i2rs_backend_call(const struct i2rs_ticket *ticket, const char *xpath,
			      LYD_FORMAT format, const char *data);

/* read.c */
extern void i2rs_backend_read(const struct i2rs_ticket *ticket, const char *xpath);
extern void i2rs_backend_reads_end(void);

/* feed.c. Takes more selectors, a darr of darr strings. Replacing all by NULL stops it. */
extern void i2rs_backend_select(const char **more, bool replace);

#endif /* _I2RS_BACKEND_H_ */
