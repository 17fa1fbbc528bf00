// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RIBs: named sets of routes and nexthops, of one family, bound to one table.
 */
#ifndef _I2RS_RIB_H_
#define _I2RS_RIB_H_

#include "i2rsd/rib/instance.h"
#include "i2rsd/rib/nexthop.h"
#include "i2rsd/rib/owner.h"
#include "i2rsd/rib/route.h"
#include "i2rsd/rib/vrf.h"

struct i2rs_rib_spec {
	const char *name;
	enum i2rs_family family;
	/* NULL to bind by the operator's configuration or by the name. */
	const char *vrf;
	/* 0 for the VRF's main table. */
	uint32_t table_id;
	bool rpf_check;
	/* Made for another model, and not part of routing-instance. */
	bool hidden;
};

/* How many routes and nexthops one owner has in a RIB. */
struct i2rs_holding {
	struct i2rs_owner *owner;
	size_t objects;
	/* The id of its resynchronisation in progress, or 0. */
	uint64_t mark;
};

struct i2rs_rib {
	struct i2rs_ribs_item item;
	struct i2rs_instance *instance;
	char name[I2RS_NAME_MAX + 1];
	/* Hidden RIBs have a name space of their own. */
	bool hidden;

	enum i2rs_family family;
	struct i2rs_table *table;
	bool rpf_check;
	struct i2rs_owner *owner;
	/* darr */
	struct i2rs_holding *holdings;
	/* Deleted, and waiting for i2rs_rib_drain(). */
	bool deleting;
	/* Restored for the configuration, which has not written it again yet. */
	bool unclaimed;
	/* In a trial: it stands for the real RIB of its name. */
	bool copied;

	struct i2rs_routes_head routes;
	size_t active_routes;
	size_t installed_routes;
	size_t pending_routes;

	/* All nexthops by content, those with an id by id, and those with work in hand. */
	struct i2rs_nexthops_head nexthops;
	struct i2rs_nexthop_ids_head nexthop_ids;
	struct i2rs_busy_head busy;
	uint32_t last_nexthop_id;
};

extern int i2rs_rib_cmp(const struct i2rs_rib *a, const struct i2rs_rib *b);
DECLARE_RBTREE_UNIQ(i2rs_ribs, struct i2rs_rib, item, i2rs_rib_cmp);

/* These see neither hidden nor deleted RIBs. The first fills in error, if given. */
extern struct i2rs_rib *i2rs_rib_find(struct i2rs_instance *instance, const char *name,
				      struct i2rs_error *error);
/* The first RIB whose name is after this one, or with NULL the first of all. */
extern struct i2rs_rib *i2rs_rib_after(struct i2rs_instance *instance, const char *name);

/* Whether a RIB could have this name. */
extern bool i2rs_rib_check_name(const char *name, struct i2rs_error *error);

/* The VRF that a RIB with this name would get if it were given none, or NULL. */
extern const char *i2rs_rib_usual_vrf(struct i2rs_instance *instance, const char *name);
extern struct i2rs_rib *i2rs_rib_find_hidden(struct i2rs_instance *instance, const char *name);

extern struct i2rs_rib *i2rs_rib_add(struct i2rs_instance *instance, struct i2rs_owner *writer,
				     const struct i2rs_rib_spec *spec, struct i2rs_error *error);

/* Make the writer its owner, and set all that can change while it holds routes. */
extern bool i2rs_rib_rewrite(struct i2rs_rib *rib, struct i2rs_owner *writer, bool rpf_check,
			     struct i2rs_error *error);

/* Close the RIB to writers. The caller then drains it. */
extern bool i2rs_rib_delete(struct i2rs_rib *rib, struct i2rs_owner *writer,
			    struct i2rs_error *error);
/* Remove up to budget of its objects. True when none are left and the RIB is freed. */
extern bool i2rs_rib_drain(struct i2rs_rib *rib, size_t budget);

/* Routes whose forwarding result is still to come; 0 only if there are none. */
extern size_t i2rs_rib_pending(const struct i2rs_rib *rib);

/* NULL if the owner has never had anything in the RIB. */
extern struct i2rs_holding *i2rs_rib_holding(const struct i2rs_rib *rib,
					     const struct i2rs_owner *owner);
extern void i2rs_rib_set_mark(struct i2rs_rib *rib, struct i2rs_owner *owner, uint64_t mark);

/* For use within rib/: an object changes hands. Either owner may be NULL. */
extern void i2rs_rib_transfer(struct i2rs_rib *rib, struct i2rs_owner *from, struct i2rs_owner *to);

#endif /* _I2RS_RIB_H_ */
