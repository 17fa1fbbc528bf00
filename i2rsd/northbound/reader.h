// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reading state in pages.
 *
 * State is made of sections, each a subtree outside all lists. A section builds its
 * pages straight from the daemon's structures, and need not be exact: it may use
 * the XPath to leave out what is not wanted, and each page is then cut down to
 * what the XPath selects. The data may change between pages, so a section
 * resumes by key.
 */
#ifndef _I2RS_READER_H_
#define _I2RS_READER_H_

#include "lib/northbound_service.h"
#include "lib/yang.h"

/* About how many small list entries go in a page: a few milliseconds' work. */
#define I2RS_PAGE_ENTRIES 512

struct i2rs_reader;

struct i2rs_section {
	/* The schema path of its subtree. */
	const char *path;
	/* It repeats the configuration, and takes the right to read that. */
	bool configuration;
	/* The size of its cursor, which starts as all zeros. */
	size_t cursor_size;
	/* Make the next page and call i2rs_reader_deliver(), now or later. */
	void (*page)(struct i2rs_reader *reader, void *cursor);
	/* Optional: the read has ended, perhaps while a page was due. */
	void (*end)(struct i2rs_reader *reader, void *cursor);
	/* Optional: put back into a page what it needs to be valid after the cut. */
	void (*mend)(struct lyd_node *page);
};

/* For struct nb_service. */
extern void i2rs_read_page(struct nb_read *read);
extern void i2rs_read_end(struct nb_read *read);

/* Who is reading. A section puts nothing in a page that this client may not see. */
extern const struct i2rs_client *i2rs_reader_client(const struct i2rs_reader *reader);
/* End the read, and return true, if the XPath asks by name for a RIB that is not for the client. */
extern bool i2rs_reader_refuse_rib(struct i2rs_reader *reader, const char *list);

/* Whether the XPath needs anything at or below this schema path. */
extern bool i2rs_reader_wants(const struct i2rs_reader *reader, const char *path);
/* The value to which the XPath confines this key of this list, or NULL. */
extern const char *i2rs_reader_key(const struct i2rs_reader *reader, const char *list,
				   const char *name);
/*
 * Whether the XPath selects the whole of this schema path, and has no predicates
 * but this many that i2rs_reader_key() has reported.
 */
extern bool i2rs_reader_selects(const struct i2rs_reader *reader, const char *path, size_t keys);

/* Hand over a page, which may be NULL. exact says that it needs no cut. */
extern void i2rs_reader_deliver(struct i2rs_reader *reader, struct lyd_node *page, bool more,
				bool exact);
extern void i2rs_reader_fail(struct i2rs_reader *reader, enum nb_status status,
			     const char *message);

/* The sections. */
extern const struct i2rs_section i2rs_agent_section;
extern const struct i2rs_section i2rs_instance_section;
extern const struct i2rs_section i2rs_settings_section;
extern const struct i2rs_section i2rs_kernel_section;
extern const struct i2rs_section i2rs_router_id_section;
extern const struct i2rs_section i2rs_interfaces_section;
extern const struct i2rs_section i2rs_protocols_section;
extern const struct i2rs_section i2rs_ribs_section;

#endif /* _I2RS_READER_H_ */
