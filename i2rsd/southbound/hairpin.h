// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Hairpins: how a packet that has been routed once is routed again.
 *
 * A Linux route cannot say "go on in that table". So it sends the packet into a
 * veth pair, whose other end, the inlet, is in the target's VRF and has rules that
 * lead to the target's table. To everything else a hairpin is a gateway like any
 * other, so it can share load and be a standby. It costs the packet one hop.
 */
#ifndef _I2RS_HAIRPIN_H_
#define _I2RS_HAIRPIN_H_

#include "lib/if.h"

#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/vrf.h"

/* The interface on which packets for the table come back, or NULL while there is none. */
extern struct interface *i2rs_hairpin_inlet(const struct i2rs_table *table);

/*
 * For use while the nexthop is resolved. Each fills in where the path goes, and
 * returns RESOLVED or why not. The packets are looked up in the table, whose VRF is
 * present; or are sent to their destination as a neighbour on the interface, which
 * the path must name.
 */
extern enum i2rs_state i2rs_hairpin_to_table(struct i2rs_nexthop *nexthop,
					     const struct i2rs_table *table,
					     struct i2rs_path *path);
extern enum i2rs_state i2rs_hairpin_to_link(struct i2rs_nexthop *nexthop,
					    const struct interface *ifp, struct i2rs_path *path);

/* Refuse if the kernel would drop packets that come back in on any device of ours. */
extern bool i2rs_second_lookup_check(enum i2rs_family family, struct i2rs_error *error);
/* Refuse it if the kernel would drop what comes out of one. */
extern bool i2rs_hairpin_check(enum i2rs_family family, struct i2rs_error *error);

#endif /* _I2RS_HAIRPIN_H_ */
