// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The objects that we keep in the kernel without zebra: shared, counted, repaired
 * and swept.
 *
 * An object is described by the request that makes it. Part of the request is its
 * identity, such as a device's name, and all who ask for one identity share one
 * object. Asking with other content changes it, unless somebody else uses it too.
 * What the kernel has already under that identity is adopted, if it is ours.
 *
 * There are two ways to hold one. A claim lasts until it is released. A watch is
 * taken while a nexthop is resolved and lasts while each resolution renews it; the
 * object then lingers until zebra has moved the routes that used it. Either way the
 * object is held even if the kernel refuses it, and is tried again: see "present".
 */
#ifndef _I2RS_OBJECT_H_
#define _I2RS_OBJECT_H_

#include "lib/hook.h"
#include "lib/json.h"

#include "i2rsd/southbound/kernel/names.h"
#include "i2rsd/southbound/kernel/netlink.h"
#include "i2rsd/southbound/watch.h"

enum i2rs_object_kind {
	/* RTM_NEWLINK, with a name from names.h and I2RS_DEVICE_GROUP. */
	I2RS_OBJECT_DEVICE,
	/* RTM_NEWADDR, on one of our devices. */
	I2RS_OBJECT_ADDRESS,
	/* RTM_NEWRULE, with FRA_PROTOCOL and FRA_PRIORITY. Its selectors are its identity. */
	I2RS_OBJECT_RULE,
	/* RTM_NEWROUTE, with rtm_protocol and RTA_TABLE: in our tables, or local or throw. */
	I2RS_OBJECT_ROUTE,
	/* RTM_NEWNEIGH, with NDA_PROTOCOL; or AF_BRIDGE, on one of our devices. */
	I2RS_OBJECT_NEIGHBOUR,
	/* Commands that fill a part of I2RS_NFT_TABLE. */
	I2RS_OBJECT_NFTABLES,
	/* Not in the kernel: one of the numbers of names.h. */
	I2RS_OBJECT_NUMBER,
	I2RS_OBJECT_KIND_COUNT,
};

PREDECL_RBTREE_UNIQ(i2rs_object_index);
PREDECL_DLIST(i2rs_object_queue);

struct i2rs_object {
	/* Whether the kernel has it. If not, the errno of the refusal. */
	bool present;
	int refusal;
	/* A device's ifindex, or a number's value. */
	uint32_t value;

	/* The rest is private to kernel/. */
	enum i2rs_object_kind kind;
	struct i2rs_object_index_item item;
	/* darrs */
	uint8_t *identity;
	uint8_t *content;
	size_t claims;
	struct i2rs_topic topic;
	/* In the queue of those that linger, or of those to be tried again. */
	struct i2rs_object_queue_item queue_item;
	bool lingers;
	time_t linger_start;
};

/*
 * These return NULL only if somebody else holds that identity with other content.
 * With a NULL nexthop they claim; otherwise they watch, and the nexthop is resolved
 * again whenever the object comes or goes.
 */
extern struct i2rs_object *i2rs_object_netlink(struct i2rs_nexthop *nexthop,
					       const struct nlmsghdr *request);
/*
 * add and remove are arrays of commands, and are consumed. add is run again when it
 * changes, so it must flush the chains that it fills; it need not add the table.
 */
extern struct i2rs_object *i2rs_object_nftables(struct i2rs_nexthop *nexthop, const char *name,
						struct json_object *add,
						struct json_object *remove);
/* A number that no other digest has. It is not present if they have run out. */
extern struct i2rs_object *i2rs_object_number(struct i2rs_nexthop *nexthop, uint64_t digest);

/* Give up a claim. The last one removes the object at once. NULL is fine. */
extern void i2rs_object_release(struct i2rs_object *object);
/* The same for a darr of claims, which is freed. */
extern void i2rs_objects_release(struct i2rs_object **claims);
/* Let the next claim change the content: call this, claim, and release the old claim. */
extern void i2rs_object_allow_change(struct i2rs_object *object);

/* A claimed object has been lost, or is back. The callee must not release it from here. */
DECLARE_HOOK(i2rs_object_changed, (struct i2rs_object * object), (object));

/* How many are present, and the plural that YANG and the CLI use for the kind. */
extern size_t i2rs_objects_present(enum i2rs_object_kind kind);
extern const char *i2rs_object_kind_name(enum i2rs_object_kind kind);

/*
 * All that is ours and that nobody holds is swept from the kernel once, when the
 * instance has first settled and this allows it.
 */
extern void i2rs_objects_postpone_sweep(bool postpone);
/* Part of that sweep, for those who keep something in the kernel by other means. */
DECLARE_HOOK(i2rs_objects_sweeping, (), ());

extern void i2rs_objects_init(void);
/* From now on remove nothing from the kernel: the next run adopts it. */
extern void i2rs_objects_hand_over(void);
extern void i2rs_objects_fini(void);

#endif /* _I2RS_OBJECT_H_ */
