// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Links: interfaces as nexthops name them, present or not.
 */
#ifndef _I2RS_LINK_H_
#define _I2RS_LINK_H_

#include "lib/if.h"

#include "i2rsd/rib/resolve.h"

extern void i2rs_links_setup(void);
extern void i2rs_links_stop(void);

/* Called soon after any change of an interface, address or VRF, and after i2rs_links_review(). */
DECLARE_HOOK(i2rs_links_changed, (), ());
extern void i2rs_links_review(void);

/* darrs: the interfaces in a VRF, less its own device; the subnets that a table has of them. */
extern struct interface **i2rs_link_members(const struct i2rs_vrf *vrf);
extern struct prefix *i2rs_link_subnets(const struct i2rs_table *table);

/*
 * Watch the interface with this name, and return it if it exists. One in the
 * RIB's VRF is preferred, for namespaces may each have one of the name.
 */
extern struct interface *i2rs_link_watch(struct i2rs_nexthop *nexthop, const char *name);
/* The same without watching. */
extern struct interface *i2rs_link_find(const struct i2rs_nexthop *nexthop, const char *name);
/* RESOLVED if the result of i2rs_link_watch() can carry packets, else why not. */
extern enum i2rs_state i2rs_link_state(const struct interface *ifp);
/* Add a path out of the interface, through a gateway unless that is NULL. */
extern struct i2rs_path *i2rs_link_add_path(struct i2rs_resolution *result,
					    const struct interface *ifp,
					    const struct ipaddr *gateway);

/* Resolves I2RS_KIND_INTERFACE. */
extern void i2rs_link_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

/* Watch the interface that stands for a VRF that is present: its device, or lo. */
extern struct interface *i2rs_link_watch_loopback(struct i2rs_nexthop *nexthop,
						  const struct i2rs_vrf *vrf);
/* Resolves I2RS_KIND_RECEIVE and I2RS_KIND_COS_VALUE. */
extern void i2rs_link_resolve_receive(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

/*
 * zebra withdraws the addresses of an interface that goes down. They are kept,
 * marked ZEBRA_IFC_DOWN, so that its neighbours are known to be cut off and are
 * not looked for behind a default route. The second call takes the address.
 */
extern void i2rs_link_address_added(struct connected *address);
extern void i2rs_link_address_removed(struct connected *address);

#endif /* _I2RS_LINK_H_ */
