// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Watches: which nexthops depend on which things outside the RIB.
 *
 * A link, a gateway or a BFD session embeds a topic. While a nexthop is being
 * resolved, whatever is consulted adds it to its topic, and what was not
 * consulted this time is dropped at the end. So the dependencies are always
 * those of the last answer, and a topic lives exactly as long as it is needed.
 */
#ifndef _I2RS_WATCH_H_
#define _I2RS_WATCH_H_

#include "i2rsd/rib/nexthop.h"

PREDECL_DLIST(i2rs_interests);

struct i2rs_topic {
	struct i2rs_interests_head interests;
	/* The last nexthop has lost interest. NULL for a topic that stays. */
	void (*unused)(struct i2rs_topic *topic);
};

extern void i2rs_topic_init(struct i2rs_topic *topic, void (*unused)(struct i2rs_topic *topic));
/* Call i2rs_nexthop_touch() or i2rs_nexthop_disturb() for each nexthop that watches it. */
extern void i2rs_topic_tell(struct i2rs_topic *topic, void (*tell)(struct i2rs_nexthop *nexthop));
/* Whether any nexthop but this one watches it. */
extern bool i2rs_topic_has_others(const struct i2rs_topic *topic,
				  const struct i2rs_nexthop *nexthop);

extern void i2rs_watch_begin(struct i2rs_nexthop *nexthop);
extern void i2rs_watch(struct i2rs_nexthop *nexthop, struct i2rs_topic *topic);
extern void i2rs_watch_end(struct i2rs_nexthop *nexthop);
extern void i2rs_watch_clear(struct i2rs_nexthop *nexthop);

#endif /* _I2RS_WATCH_H_ */
