// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Between object.c, which decides when an object is to be in the kernel, and the
 * files that know how to put it there.
 */
#ifndef _I2RS_BACKEND_H_
#define _I2RS_BACKEND_H_

#include "i2rsd/southbound/kernel/object.h"

struct i2rs_backend {
	/* Returns 0 or an errno. old is the content that the kernel has from us, or NULL. */
	int (*install)(struct i2rs_object *object, uint8_t *old, struct i2rs_error *error);
	void (*remove)(struct i2rs_object *object);
};

extern const struct i2rs_backend i2rs_device_backend, i2rs_netlink_backend, i2rs_nftables_backend,
	i2rs_number_backend;

/* Whether the kernel has the device as it was installed, and up. */
extern bool i2rs_device_is_intact(const struct i2rs_object *object);
extern void i2rs_device_delete(int ifindex);

/* Listen, from now on, for the loss of any object that rtnetlink has made. */
extern void i2rs_netlink_objects_monitor(void);
extern void i2rs_netlink_objects_sweep(void);
extern void i2rs_netlink_objects_fini(void);
extern void i2rs_nftables_objects_sweep(void);
extern void i2rs_nftables_objects_fini(void);

/* Takes over both darrs. */
extern struct i2rs_object *i2rs_object_hold(struct i2rs_nexthop *nexthop,
					    enum i2rs_object_kind kind, uint8_t *identity,
					    uint8_t *content);
extern struct i2rs_object *i2rs_object_find(enum i2rs_object_kind kind, uint8_t *identity);
/* The object of this kind after that one, or with NULL the first. */
extern struct i2rs_object *i2rs_object_next(enum i2rs_object_kind kind, struct i2rs_object *object);

/* The kernel no longer has it as we made it. */
extern void i2rs_object_lost(struct i2rs_object *object);
/* Something has happened that may let refused objects in. */
extern void i2rs_objects_retry_soon(void);

extern void i2rs_bytes_append(uint8_t **bytes, const void *more, size_t size);

#endif /* _I2RS_BACKEND_H_ */
