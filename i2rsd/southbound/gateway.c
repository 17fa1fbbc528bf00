// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Neighbours and nexthop tracking.
 */
#include <zebra.h>

#include "lib/bfd.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/bfd.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/watch.h"
#include "i2rsd/southbound/zapi_path.h"
#include "i2rsd/southbound/zebra.h"

DEFINE_MTYPE_STATIC(I2RSD, GATEWAY, "Tracked gateway");

PREDECL_RBTREE_UNIQ(gateways);

struct gateway {
	struct gateways_item item;
	struct i2rs_topic topic;
	vrf_id_t vrf_id;
	struct prefix host;
	bool registered;

	/* zebra's last answer: the route that covers it, and that route's paths. */
	bool answered;
	uint8_t route_type;
	uint8_t route_length;
	struct i2rs_path *paths;
};

/* In address order, so that the gateways of a subnet are adjacent. */
static int gateway_cmp(const struct gateway *a, const struct gateway *b)
{
	if (a->vrf_id != b->vrf_id)
		return numcmp(a->vrf_id, b->vrf_id);
	if (a->host.family != b->host.family)
		return numcmp(a->host.family, b->host.family);
	return memcmp(a->host.u.val, b->host.u.val, prefix_blen(&a->host));
}

DECLARE_RBTREE_UNIQ(gateways, struct gateway, item, gateway_cmp);

static struct gateways_head gateways = INIT_RBTREE_UNIQ(gateways);

static struct prefix host_prefix(const struct ipaddr *address)
{
	struct prefix host = { .family = ipaddr_family(address) };

	host.prefixlen = prefix_blen(&host) * 8;
	memcpy(host.u.val, &address->ip, prefix_blen(&host));
	return host;
}

static struct gateway *gateway_find(vrf_id_t vrf_id, const struct prefix *host)
{
	struct gateway key = { .vrf_id = vrf_id, .host = *host };

	return gateways_find(&gateways, &key);
}

/* zebra shares the two flags between all clients that track an address, so we set neither. */
static void gateway_send(const struct gateway *gateway, int command)
{
	zclient_send_rnh(i2rs_zclient, command, &gateway->host, SAFI_UNICAST, false, false,
			 gateway->vrf_id);
}

static void gateway_free(struct i2rs_topic *topic)
{
	struct gateway *gateway = container_of(topic, struct gateway, topic);

	if (gateway->registered)
		gateway_send(gateway, ZEBRA_NEXTHOP_UNREGISTER);
	gateways_del(&gateways, gateway);
	darr_free(gateway->paths);
	XFREE(MTYPE_GATEWAY, gateway);
}

static struct gateway *gateway_watch(struct i2rs_nexthop *nexthop, const struct prefix *host)
{
	vrf_id_t vrf_id = nexthop->rib->table->vrf->id;
	struct gateway *gateway = gateway_find(vrf_id, host);

	if (!gateway) {
		gateway = XCALLOC(MTYPE_GATEWAY, sizeof(*gateway));
		gateway->vrf_id = vrf_id;
		gateway->host = *host;
		i2rs_topic_init(&gateway->topic, gateway_free);
		gateways_add(&gateways, gateway);
	}
	if (!gateway->registered)
		gateway_send(gateway, ZEBRA_NEXTHOP_REGISTER);
	gateway->registered = true;

	i2rs_watch(nexthop, &gateway->topic);
	return gateway;
}

void i2rs_gateway_renew(vrf_id_t vrf_id, const struct ipaddr *address)
{
	struct prefix host = host_prefix(address);
	const struct gateway *gateway = gateway_find(vrf_id, &host);

	if (gateway && gateway->registered)
		gateway_send(gateway, ZEBRA_NEXTHOP_REGISTER);
}

void i2rs_gateways_reset(vrf_id_t vrf_id)
{
	struct gateway *gateway;

	frr_each (gateways, &gateways, gateway)
		if (gateway->vrf_id == vrf_id)
			gateway->registered = gateway->answered = false;
}

bool i2rs_gateways_are_answered(void)
{
	const struct gateway *gateway;

	frr_each (gateways_const, &gateways, gateway)
		if (gateway->registered && !gateway->answered)
			return false;
	return true;
}

static void touch_within(vrf_id_t vrf_id, const struct prefix *subnet)
{
	struct gateway key = { .vrf_id = vrf_id }, *gateway;

	prefix_copy(&key.host, subnet);
	apply_mask(&key.host);

	gateway = gateways_find_gteq(&gateways, &key);
	for (; gateway; gateway = gateways_next(&gateways, gateway)) {
		if (gateway->vrf_id != vrf_id || gateway->host.family != subnet->family ||
		    !prefix_match(subnet, &gateway->host))
			break;
		i2rs_topic_tell(&gateway->topic, i2rs_nexthop_touch);
	}
}

void i2rs_gateways_touch(const struct connected *address)
{
	touch_within(address->ifp->vrf->vrf_id, address->address);
	if (CONNECTED_PEER(address) && address->destination)
		touch_within(address->ifp->vrf->vrf_id, address->destination);
}

void i2rs_gateway_update(struct vrf *vrf, struct prefix *tracked, struct zapi_route *route)
{
	struct gateway *gateway = gateway_find(vrf->vrf_id, tracked);

	if (!gateway || !gateway->registered)
		return;

	DEBUGD(&i2rs_debug_zebra, "gateway %pFX is covered by %s route %pFX with %u paths", tracked,
	       zebra_route_string(route->type), &route->prefix, route->nexthop_num);
	bfd_nht_update(tracked, route);

	gateway->answered = true;
	gateway->route_type = route->type;
	gateway->route_length = route->prefix.prefixlen;
	darr_free(gateway->paths);
	gateway->paths = i2rs_zapi_paths_decode(route->nexthops, route->nexthop_num);
	i2rs_topic_tell(&gateway->topic, i2rs_nexthop_touch);
}

/* Where a host stands among the interfaces' addresses. */
struct neighbourhood {
	bool is_own;
	/* The interface with the best subnet for it: a working one, then the longest. */
	struct interface *ifp;
	bool works;
	int length;
};

static void survey(struct interface *ifp, const struct prefix *host, struct neighbourhood *found)
{
	const struct connected *address;

	frr_each (if_connected_const, ifp->connected, address) {
		const struct prefix *subnet = CONNECTED_PREFIX(address);
		bool works = if_is_operative(ifp) && !CHECK_FLAG(address->conf, ZEBRA_IFC_DOWN);

		if (!subnet || subnet->family != host->family)
			continue;
		if (works && !memcmp(address->address->u.val, host->u.val, prefix_blen(host)))
			found->is_own = true;
		if (CHECK_FLAG(address->flags, ZEBRA_IFA_NOPREFIXROUTE) ||
		    !prefix_match(subnet, host))
			continue;

		if (!found->ifp || works > found->works ||
		    (works == found->works && subnet->prefixlen > found->length)) {
			found->ifp = ifp;
			found->works = works;
			found->length = subnet->prefixlen;
		}
	}
}

static void resolve_on_interface(struct i2rs_nexthop *nexthop, const struct prefix *host,
				 struct i2rs_resolution *result)
{
	const struct i2rs_content *content = &nexthop->content;
	struct interface *ifp = i2rs_link_watch(nexthop, content->ifname);
	bool link_local = host->family == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&host->u.prefix6);
	struct neighbourhood found = {};

	result->state = i2rs_link_state(ifp);
	if (result->state != I2RS_STATE_RESOLVED)
		return;

	survey(ifp, host, &found);
	if (found.is_own)
		result->state = I2RS_STATE_OWN_ADDRESS;
	else if (content->fields.value[I2RS_FIELD_ONLINK])
		i2rs_link_add_path(result, ifp, &content->address)->onlink = !link_local;
	else if (found.works || link_local)
		i2rs_link_add_path(result, ifp, &content->address);
	else
		result->state = I2RS_STATE_NOT_ON_LINK;
}

/* We hear of a link before zebra has revised its routes over it, so check each path. */
static void take_working_paths(struct i2rs_nexthop *nexthop, const struct gateway *gateway,
			       struct i2rs_resolution *result)
{
	const struct i2rs_path *path;

	darr_foreach_p (gateway->paths, path) {
		if (!i2rs_path_drops(path)) {
			const struct interface *ifp = if_lookup_by_index(path->ifindex,
									 path->vrf_id);

			if (!ifp)
				continue;
			i2rs_link_watch(nexthop, ifp->name);
			if (!if_is_operative(ifp))
				continue;
		}
		*darr_append(result->paths) = *path;
		i2rs_path_aim(darr_last(result->paths), &nexthop->content.address);
	}
}

/* The kernel routes a tunnel's packets, so its far end is no neighbour whatever covers it. */
static bool is_far_end(const struct i2rs_nexthop *nexthop)
{
	return nexthop->content.kind != I2RS_KIND_ADDRESS;
}

static void resolve_by_route(struct i2rs_nexthop *nexthop, const struct gateway *gateway,
			     struct i2rs_resolution *result)
{
	if (!gateway->answered) {
		result->state = I2RS_STATE_PENDING;
		return;
	}

	/* For a gateway a connected route is out of date here, or it would be a neighbour. */
	result->state = I2RS_STATE_NO_ROUTE;
	if (!gateway->paths || gateway->route_type == ZEBRA_ROUTE_LOCAL ||
	    (gateway->route_type == ZEBRA_ROUTE_CONNECT && !is_far_end(nexthop)))
		return;

	result->recursion = (struct i2rs_recursion){
		.active = true,
		.gateway = nexthop->content.address,
		.length = gateway->route_length,
		.ours = gateway->route_type == ZEBRA_ROUTE_I2RS,
	};
	if (!result->recursion.ours)
		take_working_paths(nexthop, gateway, result);
	if (result->recursion.ours || result->paths)
		result->state = I2RS_STATE_RESOLVED;
}

static void resolve_in_vrf(struct i2rs_nexthop *nexthop, const struct prefix *host,
			   struct i2rs_resolution *result)
{
	const struct gateway *gateway = gateway_watch(nexthop, host);
	struct vrf *vrf = vrf_lookup_by_id(gateway->vrf_id);
	struct neighbourhood found = {};
	struct interface *ifp;

	FOR_ALL_INTERFACES (vrf, ifp)
		survey(ifp, host, &found);
	if (found.ifp)
		i2rs_link_watch(nexthop, found.ifp->name);

	if (found.is_own) {
		result->state = I2RS_STATE_OWN_ADDRESS;
	} else if (found.works && !is_far_end(nexthop)) {
		result->state = I2RS_STATE_RESOLVED;
		i2rs_link_add_path(result, found.ifp, &nexthop->content.address);
	} else if (found.ifp && !found.works) {
		/* Else a default route would keep a dead neighbour looking alive. */
		result->state = I2RS_STATE_INTERFACE_DOWN;
	} else {
		resolve_by_route(nexthop, gateway, result);
	}
}

bool i2rs_gateway_is_own(struct i2rs_nexthop *nexthop, const struct ipaddr *address)
{
	struct prefix host = host_prefix(address);
	struct vrf *vrf = vrf_lookup_by_id(gateway_watch(nexthop, &host)->vrf_id);
	struct neighbourhood found = {};
	struct interface *ifp;

	FOR_ALL_INTERFACES (vrf, ifp)
		survey(ifp, &host, &found);
	return found.is_own;
}

void i2rs_gateway_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	struct prefix host = host_prefix(&nexthop->content.address);

	if (nexthop->content.ifname[0])
		resolve_on_interface(nexthop, &host, result);
	else
		resolve_in_vrf(nexthop, &host, result);

	if (nexthop->content.fields.value[I2RS_FIELD_BFD] && !i2rs_bfd_watch(nexthop) &&
	    result->state == I2RS_STATE_RESOLVED)
		result->state = I2RS_STATE_BFD_DOWN;
}
