// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading zebra's RIB. A page lives only as long as the call that hands it over.
 */
#ifndef _I2RS_DUMP_H_
#define _I2RS_DUMP_H_

#include "lib/route_dump.h"
#include "lib/zclient.h"

#include "i2rsd/rib/route.h"
#include "i2rsd/rib/vrf.h"

struct i2rs_dump_route {
	struct route_dump_route zebra;
	/* A darr. Our standbys are not among them, but are their backups. */
	struct route_dump_nexthop *nexthops;
	/* The route of our own RIBs that it stands for, if any. */
	const struct i2rs_route *ours;
};

struct i2rs_dump_page {
	struct route_dump_reply reply;
	/* darr */
	struct i2rs_dump_route *routes;
};

PREDECL_DLIST(i2rs_dumps);

/* One question at a time. The asker owns it, and starts it as all zeros. */
struct i2rs_dump {
	struct i2rs_dumps_item item;
	struct route_dump_request request;
	/* Never called from within i2rs_dump_ask(). page is NULL if zebra has gone. */
	void (*answer)(void *arg, const struct i2rs_dump_page *page);
	void *arg;
};

/* The VRF must be present. */
extern void i2rs_dump_ask(struct i2rs_dump *dump, const struct i2rs_vrf *vrf,
			  enum route_dump_mode mode, const struct route_dump_key *from);
/* There will be no answer. Harmless if none is due. */
extern void i2rs_dump_cancel(struct i2rs_dump *dump);

/* How often zebra has gone. Pages read under different counts do not belong together. */
extern unsigned int i2rs_dump_losses(void);

/* For the zclient. */
extern int i2rs_dump_received(ZAPI_CALLBACK_ARGS);
extern void i2rs_dumps_abandon(void);

#endif /* _I2RS_DUMP_H_ */
