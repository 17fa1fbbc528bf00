// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Owners. Every RIB, nexthop and route has one, and only that owner or one of
 * strictly higher priority may change it (RFC 7921).
 */
#ifndef _I2RS_OWNER_H_
#define _I2RS_OWNER_H_

#include "i2rsd/rib/error.h"
#include "i2rsd/rib/types.h"

/* Separate name spaces, so that no client can pass for the operator. */
enum i2rs_owner_kind {
	/* A client that has proved its name. */
	I2RS_OWNER_CLIENT,
	/* Everyone who has not. */
	I2RS_OWNER_ANONYMOUS,
	/* RPCs from vtysh and mgmtd. */
	I2RS_OWNER_OPERATOR,
	I2RS_OWNER_CONFIGURATION,
};

struct i2rs_owner {
	struct i2rs_owners_item item;
	enum i2rs_owner_kind kind;
	char *name;

	uint32_t priority;
	/* How many routes it may have, and has. */
	size_t quota;
	size_t routes;

	/* The northbound's own. */
	struct i2rs_client *client;
};

#define I2RS_ANONYMOUS_NAME "(anonymous)"

/* Whether a name is like those of the owners that are not clients. */
static inline bool i2rs_owner_name_reserved(const char *name)
{
	return name[0] == '(';
}

extern int i2rs_owner_cmp(const struct i2rs_owner *a, const struct i2rs_owner *b);
DECLARE_RBTREE_UNIQ(i2rs_owners, struct i2rs_owner, item, i2rs_owner_cmp);

/*
 * Find or make an owner; the name counts only for a client. It lives as long
 * as the instance. It starts without a quota and with priority 0, but the
 * configuration with the highest and the operator just below.
 */
extern struct i2rs_owner *i2rs_owner_get(struct i2rs_instance *instance, enum i2rs_owner_kind kind,
					 const char *name);
extern void i2rs_owners_free(struct i2rs_instance *instance);

/* Whether writer may change what holder owns. what names the object in the message. */
extern bool i2rs_owner_may_write(const struct i2rs_owner *writer, const struct i2rs_owner *holder,
				 const char *what, struct i2rs_error *error);
/* Whether it may have one more route. */
extern bool i2rs_owner_has_room(const struct i2rs_owner *owner, struct i2rs_error *error);

#endif /* _I2RS_OWNER_H_ */
