// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The small parts of /routing: the router's id and its interfaces.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/reader.h"
#include "i2rsd/northbound/tree.h"

#define ROUTING I2RS_ROUTING ":routing"

static void router_id_page(struct i2rs_reader *reader, void *cursor)
{
	struct lyd_node *root = i2rs->router_id.s_addr ? i2rs_tree_new(ROUTING) : NULL;

	i2rs_tree_setf(root, "router-id", "%pI4", &i2rs->router_id);
	i2rs_reader_deliver(reader, root, false, false);
}

/* Interfaces that have an address, in all VRFs. */
static void interfaces_page(struct i2rs_reader *reader, void *cursor)
{
	struct lyd_node *root = NULL, *interfaces = NULL;
	struct interface *ifp;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id) {
		FOR_ALL_INTERFACES (vrf, ifp) {
			if (ifp->ifindex == IFINDEX_INTERNAL || !if_connected_count(ifp->connected))
				continue;
			if (!root) {
				root = i2rs_tree_new(ROUTING);
				interfaces = i2rs_tree_add(root, "interfaces");
			}
			i2rs_tree_set(interfaces, "interface", ifp->name);
		}
	}
	i2rs_reader_deliver(reader, root, false, false);
}

const struct i2rs_section i2rs_router_id_section = {
	.path = "/" ROUTING "/router-id",
	.page = router_id_page,
};

const struct i2rs_section i2rs_interfaces_section = {
	.path = "/" ROUTING "/interfaces",
	.page = interfaces_page,
};
