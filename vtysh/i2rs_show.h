// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The show commands that list RIBs, routes or nexthops.
 *
 * A listing is a walk over RIBs by name and over their objects by key. It stops
 * whenever it has printed a step's worth and goes on when that has been read, so
 * between steps it keeps names and keys and never a pointer. JSON is streamed in
 * the same way, as an array with one object on each line.
 */
#ifndef _I2RS_SHOW_H_
#define _I2RS_SHOW_H_

#include "i2rsd/rib/rib.h"
#include "vtysh/i2rs_reply.h"

/* All that is given must hold. Strings are darrs, or NULL. */
struct i2rs_filter {
	char *rib;
	char *vrf;
	/* The range of route indexes or nexthop ids. */
	uint64_t first, last;
	char *state;

	/* The parts of a match. A prefix is given if it has a family. */
	struct prefix dest, source;
	enum {
		I2RS_PREFIX_EXACT,
		I2RS_PREFIX_LONGER,
		I2RS_PREFIX_COVERING,
	} relation;
	/* The kind is NONE, LABEL, MAC or INTERFACE. */
	struct i2rs_match other;

	/* These may hold of a member, at any depth, or of a path. */
	bool has_nexthop;
	uint32_t nexthop;
	struct ipaddr via;
	char *interface;
};

struct i2rs_show {
	const struct i2rs_listing *listing;
	struct i2rs_reply *reply;
	struct i2rs_filter filter;
	bool json;
	bool detail;

	/* The RIB in hand, as a darr string, and where to go on in it. */
	char *rib;
	bool rib_done;
	uint64_t next;
	/* Objects printed: in all, and from that RIB. */
	size_t count, rib_count;
	/* Objects looked at in this step. */
	size_t scanned;
	/* The last element, which waits to learn whether a comma follows it. */
	struct json_object *held;
};

struct i2rs_listing {
	/* The name of the JSON array, and what the text says if it has nothing else. */
	const char *name;
	const char *nothing;
	/* Print from show->next on. False, with that moved, if it stopped for i2rs_show_rest(). */
	bool (*list)(struct i2rs_show *show, struct i2rs_rib *rib);
};

/* i2rs_show.c */

extern struct i2rs_show *i2rs_show_new(struct vty *vty, const struct i2rs_listing *listing);
/* Run the listing, or with an error refuse to. Returns the command's result. */
extern int i2rs_show_run(struct i2rs_show *show, const struct i2rs_error *error);

/* Call before looking at each object. True if the step has done enough. */
extern bool i2rs_show_rest(struct i2rs_show *show);
/* Call before printing an object as text. True for the RIB's first, which then has a title. */
extern bool i2rs_show_begin_text(struct i2rs_show *show, const struct i2rs_rib *rib);
/* Print an element of the array, and free it. */
extern void i2rs_show_json(struct i2rs_show *show, struct json_object *json);

/* i2rs_show_filter.c */

extern bool i2rs_filter_nexthop(const struct i2rs_filter *filter,
				const struct i2rs_nexthop *nexthop);
/* Everything but the nexthop. */
extern bool i2rs_filter_route(const struct i2rs_filter *filter, const struct i2rs_route *route);

/* i2rs_show_content.c: a nexthop as it was written. */

/* Append its content, in the words of the commands, to a darr string. */
extern void i2rs_content_words(char **text, const struct i2rs_nexthop *nexthop);
/* An object with its id, kind, content and state. */
extern struct json_object *i2rs_content_json(const struct i2rs_nexthop *nexthop);

/* i2rs_show_graph.c: a nexthop with its members, paths and group. */

extern void i2rs_graph_print(struct i2rs_reply *reply, const struct i2rs_nexthop *nexthop,
			     const char *indent);
extern struct json_object *i2rs_graph_json(const struct i2rs_nexthop *nexthop);

/* i2rs_show_rib.c, i2rs_show_route.c and i2rs_show_nexthop.c */
extern const struct i2rs_listing i2rs_rib_listing;
extern const struct i2rs_listing i2rs_route_listing;
extern const struct i2rs_listing i2rs_nexthop_listing;

#endif /* _I2RS_SHOW_H_ */
