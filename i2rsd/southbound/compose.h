// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Composition: the paths of a chain, and of a header on its own.
 *
 * Whatever a nexthop is made of, the code that programs routes sees only its paths
 * (rib/path.h), and need not look at the graph:
 *
 * - Label operations are folded into each path. "top" says what becomes of the label
 *   that a packet arrived with, and "labels" are then pushed, the swapped-in one last.
 *   So chain(pop, interface) is an INTERFACE path with top POPPED, and
 *   chain(swap, gateway) a GATEWAY path with top SWAPPED, in_label and one label.
 * - The last step gives the rest of the path. Whatever type it resolves to, a lookup's
 *   too, is passed up as it is, so chain(pop, rib-name) is that path with top POPPED.
 * - A label operation with no step after it is a path of type OPEN.
 * - A tunnel is a path out of a device of ours, which exists while the path does. In a
 *   MAC RIB it is an INTERFACE path, and the device takes Ethernet frames and sends all
 *   of them to the far end. In other RIBs it has a made-up onlink gateway.
 * - An interface with a MAC address is a made-up gateway with a permanent neighbour
 *   entry, or in a MAC RIB just the interface.
 */
#ifndef _I2RS_COMPOSE_H_
#define _I2RS_COMPOSE_H_

#include "i2rsd/rib/resolve.h"

/* Resolves chains, label operations and decapsulations. */
extern void i2rs_compose_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);

#endif /* _I2RS_COMPOSE_H_ */
