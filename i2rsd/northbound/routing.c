// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra's tables and routes in the terms of ietf-routing.
 */
#include <zebra.h>

#include "i2rsd/northbound/routing.h"
#include "i2rsd/rib/rib.h"

#define FAMILY(module, name)                                                                  \
	module ":" name "-unicast", module ":destination-prefix", module ":next-hop-address", \
		module ":address"

const struct i2rs_routing_family i2rs_routing_families[] = {
	[I2RS_FAMILY_IPV4] = { FAMILY(I2RS_ROUTING_V4, "ipv4") },
	[I2RS_FAMILY_IPV6] = { FAMILY(I2RS_ROUTING_V6, "ipv6") },
};

static const char *const identities[ZEBRA_ROUTE_MAX] = {
	[ZEBRA_ROUTE_SYSTEM] = I2RS_FRR ":other-protocol",
	[ZEBRA_ROUTE_KERNEL] = I2RS_FRR ":kernel",
	[ZEBRA_ROUTE_CONNECT] = I2RS_ROUTING ":direct",
	[ZEBRA_ROUTE_LOCAL] = I2RS_FRR ":local",
	[ZEBRA_ROUTE_STATIC] = I2RS_ROUTING ":static",
	[ZEBRA_ROUTE_RIP] = I2RS_FRR ":rip",
	[ZEBRA_ROUTE_RIPNG] = I2RS_FRR ":ripng",
	[ZEBRA_ROUTE_OSPF] = I2RS_FRR ":ospf",
	[ZEBRA_ROUTE_OSPF6] = I2RS_FRR ":ospf6",
	[ZEBRA_ROUTE_ISIS] = I2RS_FRR ":isis",
	[ZEBRA_ROUTE_BGP] = I2RS_FRR ":bgp",
	[ZEBRA_ROUTE_EIGRP] = I2RS_FRR ":eigrp",
	[ZEBRA_ROUTE_NHRP] = I2RS_FRR ":nhrp",
	[ZEBRA_ROUTE_TABLE] = I2RS_FRR ":table",
	[ZEBRA_ROUTE_BABEL] = I2RS_FRR ":babel",
	[ZEBRA_ROUTE_SHARP] = I2RS_FRR ":sharp",
	[ZEBRA_ROUTE_OPENFABRIC] = I2RS_FRR ":openfabric",
	[ZEBRA_ROUTE_I2RS] = I2RS_FRR ":i2rs",
};

const char *i2rs_routing_rib_name(const char *vrf, enum i2rs_family family,
				  char name[I2RS_ROUTING_RIB_STRLEN])
{
	if (!strcmp(vrf, "default"))
		snprintf(name, I2RS_ROUTING_RIB_STRLEN, "%s-primary", i2rs_family_name(family));
	else
		snprintf(name, I2RS_ROUTING_RIB_STRLEN, "%s:%s", vrf, i2rs_family_name(family));
	return name;
}

bool i2rs_routing_rib_parse(const char *name, char vrf[I2RS_VRF_NAME_MAX + 1],
			    enum i2rs_family *family)
{
	const char *colon = strrchr(name, ':');
	char own[I2RS_ROUTING_RIB_STRLEN];

	if (colon)
		snprintf(vrf, I2RS_VRF_NAME_MAX + 1, "%.*s", (int)(colon - name), name);
	else
		strlcpy(vrf, "default", I2RS_VRF_NAME_MAX + 1);

	for (*family = I2RS_FAMILY_IPV4; *family <= I2RS_FAMILY_IPV6; ++*family)
		if (!strcmp(name, i2rs_routing_rib_name(vrf, *family, own)))
			return true;
	return false;
}

int i2rs_routing_protocol(const struct i2rs_dump_route *route)
{
	if (route->ours && i2rs_route_rib(route->ours)->hidden)
		return ZEBRA_ROUTE_STATIC;
	return identities[route->zebra.type] ? route->zebra.type : ZEBRA_ROUTE_SYSTEM;
}

const char *i2rs_routing_protocol_identity(int protocol)
{
	return identities[protocol];
}

static const struct i2rs_routing_family *family_of(const struct ipaddr *address)
{
	return &i2rs_routing_families[IS_IPADDR_V4(address) ? I2RS_FAMILY_IPV4 : I2RS_FAMILY_IPV6];
}

static bool is_rib_entry(const struct lyd_node *route)
{
	return route->schema->nodetype == LYS_LIST;
}

static void encode_way(struct lyd_node *node, const char *leaf, const struct route_dump_way *way)
{
	const struct interface *ifp = way->ifindex ? if_lookup_by_index(way->ifindex, way->vrf_id)
						   : NULL;

	if (ifp)
		i2rs_tree_set(node, "outgoing-interface", ifp->name);
	if (!ipaddr_is_zero(&way->gateway))
		i2rs_tree_setf(node, leaf, "%pIA", &way->gateway);
}

static void encode_hop(struct lyd_node *node, const struct i2rs_dump_route *route,
		       const struct route_dump_nexthop *hop, bool in_rib)
{
	const struct ipaddr *dest = &route->zebra.key.dest.address;
	const char *leaf = family_of(dest)->gateway;

	if (hop->way.gateway.ipa_type != dest->ipa_type)
		leaf = I2RS_FRR ":gateway";
	else if (in_rib && node->schema->nodetype == LYS_LIST)
		leaf = family_of(dest)->listed_gateway;
	encode_way(node, leaf, &hop->way);

	if (in_rib && (hop->backup.ifindex || !ipaddr_is_zero(&hop->backup.gateway)))
		encode_way(i2rs_tree_add(node, I2RS_RIB_EXT ":repair-path"), "next-hop-address",
			   &hop->backup);
}

/* To the kernel these are types of route, so one such nexthop decides for all. */
static const char *special_of(const struct i2rs_dump_route *route)
{
	const struct route_dump_nexthop *hop;

	darr_foreach_p (route->nexthops, hop) {
		if (hop->blackhole && hop->blackhole_type == BLACKHOLE_REJECT)
			return "unreachable";
		if (hop->blackhole)
			return hop->blackhole_type == BLACKHOLE_ADMINPROHIB ? "prohibit"
									    : "blackhole";
	}
	return route->zebra.receive ? "receive" : NULL;
}

static void encode_next_hop(struct lyd_node *parent, const struct i2rs_dump_route *route)
{
	struct lyd_node *node = i2rs_tree_add(parent, "next-hop"), *list;
	const char *special = special_of(route);
	size_t count = darr_len(route->nexthops);

	if (special)
		i2rs_tree_set(node, "special-next-hop", special);
	else if (count == 1)
		encode_hop(node, route, route->nexthops, is_rib_entry(parent));
	if (lyd_child(node))
		return;

	/* The choice is mandatory, and only a list entry can be there with nothing to say. */
	list = i2rs_tree_add(node, "next-hop-list");
	for (size_t i = 0; i < MAX(count, 1UL); i++) {
		struct lyd_node *entry = i2rs_tree_add_entry(list, "next-hop", NULL);

		if (count)
			encode_hop(entry, route, &route->nexthops[i], is_rib_entry(parent));
	}
}

void i2rs_routing_complete(struct lyd_node *node, const struct i2rs_dump_route *route)
{
	if (!i2rs_tree_child(node, "next-hop"))
		encode_next_hop(node, route);
	if (!i2rs_tree_child(node, "source-protocol"))
		i2rs_tree_set(node, "source-protocol", identities[i2rs_routing_protocol(route)]);
}

static void encode_prefix(struct lyd_node *node, const char *leaf,
			  const struct route_dump_prefix *prefix)
{
	i2rs_tree_setf(node, leaf, "%pIA/%u", &prefix->address, prefix->length);
}

static void encode_attributes(struct lyd_node *node, const struct i2rs_dump_route *route)
{
	const struct i2rs_vendor_attrs *own = route->ours ? &route->ours->set->attrs.vendor : NULL;

	i2rs_tree_set_number(node, "route-preference", route->zebra.distance);
	i2rs_tree_set_number(node, I2RS_RIB_EXT ":metric", route->zebra.metric);
	if (route->zebra.tag)
		i2rs_tree_set_number(node, I2RS_RIB_EXT ":tag", route->zebra.tag);
	if (own && (own->given & (1U << I2RS_ATTR_APPLICATION_TAG)))
		i2rs_tree_set_number(node, I2RS_RIB_EXT ":application-tag",
				     own->value[I2RS_ATTR_APPLICATION_TAG]);
	if (route->zebra.key.source.length)
		encode_prefix(node, I2RS_FRR ":source-prefix", &route->zebra.key.source);
}

void i2rs_routing_encode(struct lyd_node *node, const struct i2rs_dump_route *route)
{
	const struct route_dump_prefix *dest = &route->zebra.key.dest;
	char text[sizeof("YYYY-MM-DDThh:mm:ssZ")];
	time_t updated = route->zebra.updated;
	struct tm tm;

	i2rs_routing_complete(node, route);
	encode_prefix(node, family_of(&dest->address)->destination, dest);
	if (route->zebra.selected)
		i2rs_tree_set(node, "active", "");
	if (gmtime_r(&updated, &tm) && strftime(text, sizeof(text), "%FT%TZ", &tm))
		i2rs_tree_set(node, "last-updated", text);
	if (is_rib_entry(node))
		encode_attributes(node, route);
}
