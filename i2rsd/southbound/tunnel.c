// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths through tunnels.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/steer.h"
#include "i2rsd/southbound/tunnel.h"
#include "i2rsd/southbound/tunnel_device.h"

static bool find_ipv6_source(struct interface *ifp, struct ipaddr *source)
{
	const struct connected *address;

	frr_each (if_connected_const, ifp->connected, address) {
		struct ipaddr candidate = { .ipa_type = IPADDR_V6 };

		candidate.ipaddr_v6 = address->address->u.prefix6;
		if (address->address->family == AF_INET6 && i2rs_address_is_unicast(&candidate) &&
		    !IN6_IS_ADDR_LINKLOCAL(&candidate.ipaddr_v6) &&
		    !i2rs_device_name_is_ours(ifp->name)) {
			*source = candidate;
			return true;
		}
	}
	return false;
}

/* A gre-header has no source. The IPv4 driver picks one for each packet, but not the IPv6 one. */
static bool settle_source(struct i2rs_nexthop *nexthop, struct i2rs_tunnel *tunnel,
			  const struct i2rs_path *under)
{
	struct interface *ifp = if_lookup_by_index(under->ifindex, under->vrf_id);
	struct vrf *vrf = vrf_lookup_by_id(nexthop->rib->table->vrf->id);

	if (tunnel->local.ipa_type == IPADDR_NONE) {
		if (IS_IPADDR_V4(&tunnel->remote))
			return true;
		if (ifp)
			i2rs_link_watch(nexthop, ifp->name);
		if (!ifp || !find_ipv6_source(ifp, &tunnel->local))
			FOR_ALL_INTERFACES (vrf, ifp)
				if (find_ipv6_source(ifp, &tunnel->local))
					break;
	}
	return tunnel->local.ipa_type != IPADDR_NONE &&
	       i2rs_gateway_is_own(nexthop, &tunnel->local);
}

/* The VXLAN driver cannot mark its packets, so its rule goes by their header. */
static enum i2rs_state steer_down(struct i2rs_nexthop *nexthop, struct i2rs_tunnel *tunnel,
				  const struct i2rs_path *under)
{
	struct i2rs_selector selector = { .af = ipaddr_family(&tunnel->remote), .iif = "lo" };
	enum i2rs_state state;
	uint32_t table;

	tunnel->link = under->ifindex;
	if (under->type == I2RS_PATH_INTERFACE)
		return i2rs_steer_on_link(nexthop, selector.af, under);

	state = i2rs_steer_table(nexthop, selector.af, under, &table);
	if (state != I2RS_STATE_RESOLVED)
		return state;

	if (tunnel->driver == I2RS_DRIVER_VXLAN) {
		selector.oif = ifindex2ifname(under->ifindex, under->vrf_id);
		selector.source = tunnel->local;
		selector.dest = tunnel->remote;
		selector.udp_port = I2RS_VXLAN_PORT;
	} else {
		selector.mark = tunnel->mark = table;
	}
	return i2rs_steer_rule(nexthop, &selector, table);
}

/* Turn a path to the far end into the path through the tunnel, with the same share and rank. */
static enum i2rs_state wrap_path(struct i2rs_nexthop *nexthop, const struct i2rs_content *header,
				 const struct i2rs_content *outer, bool steer,
				 struct i2rs_path *path)
{
	static const struct ethaddr broadcast = { { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff } };
	enum i2rs_state state = I2RS_STATE_RESOLVED;
	const struct interface *ifp;
	struct i2rs_tunnel tunnel;

	i2rs_tunnel_describe(&tunnel, header, outer);
	/* A VRF's id is the index of its device. */
	tunnel.link = nexthop->rib->table->vrf->id;
	if (!settle_source(nexthop, &tunnel, path))
		return I2RS_STATE_NO_SOURCE;
	if (steer)
		state = steer_down(nexthop, &tunnel, path);
	ifp = state == I2RS_STATE_RESOLVED ? i2rs_tunnel_device_watch(nexthop, &tunnel, &state)
					   : NULL;
	if (!ifp)
		return state;

	memset(path, 0, offsetof(struct i2rs_path, share));
	path->type = I2RS_PATH_INTERFACE;
	path->vrf_id = ifp->vrf->vrf_id;
	path->ifindex = ifp->ifindex;
	if (i2rs_tunnel_payload(header) == I2RS_PAYLOAD_ETHERNET)
		return i2rs_device_aim_at_mac(nexthop, path,
					      is_zero_mac(&header->mac) ? &broadcast
									: &header->mac);
	i2rs_device_aim(nexthop, path);
	return I2RS_STATE_RESOLVED;
}

/* Only GRE can be told apart by more than its addresses and its interface. */
static bool link_is_taken(const struct i2rs_content *header, const struct i2rs_path *paths,
			  const struct i2rs_path *path)
{
	if (header->kind == I2RS_KIND_ENCAP_GRE || header->kind == I2RS_KIND_ENCAP_NVGRE)
		return false;
	for (; paths < path; paths++)
		if (paths->ifindex == path->ifindex)
			return true;
	return false;
}

static void wrap_each(struct i2rs_nexthop *nexthop, const struct i2rs_content *header,
		      const struct i2rs_content *outer, struct i2rs_resolution *result)
{
	struct i2rs_path *under = result->paths, *path;
	bool pending = false;

	result->paths = NULL;
	darr_foreach_p (under, path) {
		struct i2rs_path wrapped = *path;
		enum i2rs_state state = I2RS_STATE_RESOLVED;

		if (!i2rs_path_drops(path))
			state = link_is_taken(header, under, path)
					? I2RS_STATE_CONFLICT
					: wrap_path(nexthop, header, outer, true, &wrapped);
		pending |= state == I2RS_STATE_PENDING;
		if (state == I2RS_STATE_RESOLVED)
			*darr_append(result->paths) = wrapped;
		else
			result->state = state;
	}
	darr_free(under);

	if (pending || result->paths)
		result->state = pending ? I2RS_STATE_PENDING : I2RS_STATE_RESOLVED;
}

void i2rs_tunnel_wrap(struct i2rs_nexthop *nexthop, const struct i2rs_content *header,
		      const struct i2rs_content *outer, bool steer, struct i2rs_resolution *result)
{
	i2rs_paths_finish(&result->paths);
	if (steer) {
		wrap_each(nexthop, header, outer, result);
		return;
	}

	darr_setlen(result->paths, 1);
	result->state = i2rs_path_drops(result->paths)
				? I2RS_STATE_NO_ROUTE
				: wrap_path(nexthop, header, outer, false, result->paths);
}

void i2rs_tunnel_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	i2rs_gateway_resolve(nexthop, result);
	/* That one keeps the paths to its far end, for a chain that puts a gre-header before it. */
	result->underlay = i2rs_tunnel_payload(&nexthop->content) != I2RS_PAYLOAD_GRE;
}

void i2rs_tunnel_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	i2rs_tunnel_wrap(nexthop, &nexthop->content, NULL, false, result);
}
