// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Watches. nexthop->watch is the head of a chain of interests, newest first.
 */
#include <zebra.h>

#include "i2rsd/rib/memory.h"
#include "i2rsd/southbound/watch.h"

DEFINE_MTYPE_STATIC(I2RSD, INTEREST, "Nexthop dependency");

struct i2rs_interest {
	struct i2rs_interests_item item;
	struct i2rs_interest *next;
	struct i2rs_topic *topic;
	struct i2rs_nexthop *nexthop;
	bool renewed;
};

DECLARE_DLIST(i2rs_interests, struct i2rs_interest, item);

void i2rs_topic_init(struct i2rs_topic *topic, void (*unused)(struct i2rs_topic *topic))
{
	i2rs_interests_init(&topic->interests);
	topic->unused = unused;
}

void i2rs_topic_tell(struct i2rs_topic *topic, void (*tell)(struct i2rs_nexthop *nexthop))
{
	struct i2rs_interest *interest;

	frr_each (i2rs_interests, &topic->interests, interest)
		tell(interest->nexthop);
}

bool i2rs_topic_has_others(const struct i2rs_topic *topic, const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_interest *interest;

	frr_each (i2rs_interests_const, &topic->interests, interest)
		if (interest->nexthop != nexthop)
			return true;
	return false;
}

void i2rs_watch_begin(struct i2rs_nexthop *nexthop)
{
	for (struct i2rs_interest *interest = nexthop->watch; interest; interest = interest->next)
		interest->renewed = false;
}

void i2rs_watch(struct i2rs_nexthop *nexthop, struct i2rs_topic *topic)
{
	struct i2rs_interest *interest = nexthop->watch;

	while (interest && interest->topic != topic)
		interest = interest->next;

	if (!interest) {
		interest = XCALLOC(MTYPE_INTEREST, sizeof(*interest));
		interest->topic = topic;
		interest->nexthop = nexthop;
		interest->next = nexthop->watch;
		nexthop->watch = interest;
		i2rs_interests_add_tail(&topic->interests, interest);
	}
	interest->renewed = true;
}

void i2rs_watch_end(struct i2rs_nexthop *nexthop)
{
	struct i2rs_interest *first = nexthop->watch, **slot = &first;

	while (*slot) {
		struct i2rs_interest *interest = *slot;
		struct i2rs_topic *topic = interest->topic;

		if (interest->renewed) {
			slot = &interest->next;
			continue;
		}

		*slot = interest->next;
		i2rs_interests_del(&topic->interests, interest);
		XFREE(MTYPE_INTEREST, interest);
		if (topic->unused && !i2rs_interests_count(&topic->interests))
			topic->unused(topic);
	}
	nexthop->watch = first;
}

void i2rs_watch_clear(struct i2rs_nexthop *nexthop)
{
	i2rs_watch_begin(nexthop);
	i2rs_watch_end(nexthop);
}
