// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Resolution: flattening the nexthop graph to paths.
 *
 * A touch marks a nexthop and all that depend on it as dirty. Resolving one
 * resolves what it depends on first, so nothing ever sees half of an event.
 */
#ifndef _I2RS_RESOLVE_H_
#define _I2RS_RESOLVE_H_

#include "i2rsd/rib/nexthop.h"

struct i2rs_resolution {
	/* PENDING keeps what the nexthop had until the next touch. */
	enum i2rs_state state;
	/* A darr, in any order, with any positive shares. */
	struct i2rs_path *paths;
	/* If that says "ours", rib/ finds the paths itself. */
	struct i2rs_recursion recursion;
	/* The forwarder's own: the paths lead to a tunnel's far end, not yet through it. */
	bool underlay;
};

/* Something that its resolution depends on may have changed. */
extern void i2rs_nexthop_touch(struct i2rs_nexthop *nexthop);
/* Also, the forwarding plane may have dropped its paths, even if they look the same now. */
extern void i2rs_nexthop_disturb(struct i2rs_nexthop *nexthop);
extern void i2rs_nexthop_untouch(struct i2rs_nexthop *nexthop);

/* Bring it up to date, if it is dirty. */
extern void i2rs_nexthop_resolve(struct i2rs_nexthop *nexthop);

/* The part of the nexthop's traffic that its member at this position gets. */
extern double i2rs_nexthop_member_share(const struct i2rs_nexthop *nexthop, size_t position);

/* The state as YANG spells it, such as "interface-down". */
extern const char *i2rs_state_name(enum i2rs_state state);

#endif /* _I2RS_RESOLVE_H_ */
