// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The device, its address, and the rules before and after it.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/decapsulate.h"
#include "i2rsd/southbound/hairpin.h"
#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/netfilter.h"
#include "i2rsd/southbound/steer.h"
#include "i2rsd/southbound/tunnel_device.h"

#define COMPATIBLE_PREFIX_LENGTH 96

static int af_of(const struct i2rs_nexthop *nexthop)
{
	return i2rs_family_af(nexthop->rib->family);
}

bool i2rs_decapsulate_check(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	bool v4 = nexthop->content.kind == I2RS_KIND_DECAP_IPV4;

	if (af_of(nexthop) != (v4 ? AF_INET : AF_INET6))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "wrong address family: %s RIB cannot use %s",
				 i2rs_family_phrase(nexthop->rib->family),
				 i2rs_kind_name(nexthop->content.kind));
	if (nexthop->content.fields.value[I2RS_FIELD_TTL_ACTION] != I2RS_TTL_NO_ACTION)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "%s must be no action; Linux leaves the inner header as it is",
				 v4 ? "ttl-action" : "hop-limit-action");
	/* Either header can have IPv4 inside. */
	return i2rs_second_lookup_check(I2RS_FAMILY_IPV4, error) &&
	       i2rs_capability_require(v4 ? I2RS_CAN_SIT : I2RS_CAN_IP6TNL, error) &&
	       i2rs_capability_require(I2RS_CAN_NFT_DUP, error);
}

static struct i2rs_object *number_of(struct i2rs_nexthop *nexthop)
{
	return i2rs_object_number(nexthop, i2rs_nexthop_digest(nexthop));
}

static void begin_address(struct i2rs_request *request, uint16_t type, int ifindex,
			  const struct ipaddr *address, uint8_t length)
{
	struct ifaddrmsg *header = i2rs_netlink_begin(request, type, sizeof(*header));

	header->ifa_family = AF_INET6;
	header->ifa_prefixlen = length;
	header->ifa_index = ifindex;
	i2rs_netlink_put_address(&request->header, IFA_ADDRESS, address);
}

/* The driver insists on a real address. Being deprecated, it is not chosen as a source. */
static enum i2rs_state make_local_ipv6(struct i2rs_nexthop *nexthop, int ifindex,
				       const struct ipaddr *address)
{
	const struct ifa_cacheinfo lifetimes = { .ifa_valid = UINT32_MAX };
	struct i2rs_request request;

	begin_address(&request, RTM_NEWADDR, ifindex, address, IPV6_MAX_BITLEN);
	mnl_attr_put_u32(&request.header, IFA_FLAGS, IFA_F_NODAD | IFA_F_NOPREFIXROUTE);
	mnl_attr_put(&request.header, IFA_CACHEINFO, sizeof(lifetimes), &lifetimes);
	return i2rs_request_watch(nexthop, &request);
}

/* A route is enough, and unlike an address cannot become the router's id. */
static enum i2rs_state make_local_ipv4(struct i2rs_nexthop *nexthop, int ifindex,
				       const struct ipaddr *address)
{
	struct ipaddr compatible = { .ipa_type = IPADDR_V6 };
	struct i2rs_request request;

	/* The driver gives itself ::A.B.C.D/96, which would become a connected route. */
	compatible.ipaddr_v6.s6_addr32[3] = address->ipaddr_v4.s_addr;
	begin_address(&request, RTM_DELADDR, ifindex, &compatible, COMPATIBLE_PREFIX_LENGTH);
	i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL);

	i2rs_netlink_begin_local(&request, address->ipaddr_v4, ifindex);
	return i2rs_request_watch(nexthop, &request);
}

/* No route leads back through the device, so a filter that it has inherited would drop all. */
static enum i2rs_state accept_any_source(int ifindex)
{
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, RTM_SETLINK, sizeof(*header));
	struct nlattr *spec = mnl_attr_nest_start(&request.header, IFLA_AF_SPEC);
	struct nlattr *family = mnl_attr_nest_start(&request.header, AF_INET);
	struct nlattr *settings = mnl_attr_nest_start(&request.header, IFLA_INET_CONF);

	header->ifi_index = ifindex;
	mnl_attr_put_u32(&request.header, IPV4_DEVCONF_RP_FILTER, 0);
	mnl_attr_nest_end(&request.header, settings);
	mnl_attr_nest_end(&request.header, family);
	mnl_attr_nest_end(&request.header, spec);
	return i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL) ? I2RS_STATE_KERNEL_REFUSED
								      : I2RS_STATE_RESOLVED;
}

/* A default route over those of the forwarding paths that this family can take. */
static enum i2rs_state route_inner(struct i2rs_nexthop *nexthop, int af, uint32_t table,
				   const struct i2rs_path *paths)
{
	size_t count = i2rs_paths_forwarding(paths);
	struct i2rs_path *usable = NULL;
	enum i2rs_state state;

	for (size_t i = 0; i < count; i++) {
		bool has_gateway = i2rs_path_has_gateway(&paths[i]);

		if (!paths[i].ifindex || (af == AF_INET6 && (IS_IPADDR_V4(&paths[i].gateway) ||
							     (count > 1 && !has_gateway))))
			continue;
		*darr_append(usable) = paths[i];
		if (has_gateway)
			darr_last(usable)->type = I2RS_PATH_GATEWAY;
	}
	state = i2rs_steer_route(nexthop, af, table, NULL, usable, darr_len(usable));
	darr_free(usable);
	return state;
}

/* The table in which the inner packet is looked up, or 0 if it has paths of its own. */
static uint32_t lookup_table(const struct i2rs_nexthop *nexthop, const struct i2rs_nexthop *tail)
{
	const struct i2rs_rib *rib = nexthop->rib;

	if (tail->content.kind == I2RS_KIND_LOOKUP)
		rib = i2rs_rib_find(rib->instance, tail->content.name, NULL);
	else if (!(I2RS_KIND_BIT(tail->content.kind) & I2RS_DECAPSULATIONS))
		return 0;
	if (!rib)
		return 0;
	return rib->table->id ? rib->table->id : rib->table->vrf->table_id;
}

static enum i2rs_state steer_inner(struct i2rs_nexthop *nexthop, const char *device,
				   uint32_t lookup, const struct i2rs_path *paths)
{
	static const int families[] = { AF_INET, AF_INET6 };
	uint32_t table = lookup ? lookup : I2RS_TABLE(number_of(nexthop)->value);
	enum i2rs_state state = I2RS_STATE_RESOLVED;

	for (size_t i = 0; i < array_size(families) && state == I2RS_STATE_RESOLVED; i++) {
		struct i2rs_selector selector = { .af = families[i], .iif = device };

		if (!lookup)
			state = route_inner(nexthop, selector.af, table, paths);
		if (state == I2RS_STATE_RESOLVED)
			state = i2rs_steer_rule(nexthop, &selector, table);

		/* What the table has no route for must not go on to the main one. */
		selector.rank++;
		if (state == I2RS_STATE_RESOLVED)
			state = i2rs_steer_rule(nexthop, &selector, 0);
	}
	return state;
}

void i2rs_decapsulate_readdress(struct i2rs_rules *rules, struct i2rs_nexthop *nexthop,
				const char *matches, const char *then)
{
	struct ipaddr local = i2rs_number_address(af_of(nexthop), number_of(nexthop)->value);

	i2rs_rules_add(
		rules,
		"%s{'match':{'op':'==','left':{'meta':{'key':'l4proto'}},'right':{'set':[%u,%u]}}},"
		"{'mangle':{'key':{'payload':{'protocol':'%s','field':'daddr'}},'value':'%pIA'}},%s",
		matches, IPPROTO_IPIP, IPPROTO_IPV6, rules->family, &local, then);
}

/* The packet has been routed already, so it is a copy that gets delivered. */
static enum i2rs_state readdress_outer(struct i2rs_nexthop *nexthop, const char *device,
				       const struct ipaddr *local)
{
	struct i2rs_rules rules;
	char deliver[128];

	snprintfrr(deliver, sizeof(deliver), "{'dup':{'addr':'%pIA'}}", local);
	i2rs_rules_begin(&rules, af_of(nexthop), device);
	i2rs_decapsulate_readdress(&rules, nexthop, "", deliver);
	i2rs_rules_add(&rules, "{'drop':null}");
	return i2rs_rules_finish_for(&rules, nexthop, device);
}

void i2rs_decapsulate(struct i2rs_nexthop *nexthop, const struct i2rs_nexthop *tail,
		      struct i2rs_resolution *result)
{
	const struct i2rs_object *number = number_of(nexthop);
	bool v4 = af_of(nexthop) == AF_INET;
	struct i2rs_tunnel tunnel = {
		.driver = v4 ? I2RS_DRIVER_SIT : I2RS_DRIVER_IP6TNL,
		.local = i2rs_number_address(af_of(nexthop), number->value),
	};
	enum i2rs_state *state = &result->state;
	bool was_known;
	const struct interface *ifp;

	*state = i2rs_object_state(number);
	ifp = number->present ? i2rs_tunnel_device_watch(nexthop, &tunnel, state) : NULL;
	if (!ifp)
		return;

	/* Changing a device is announced, which would have it resolved again without end. */
	was_known = nexthop->paths && nexthop->paths->ifindex == ifp->ifindex;
	i2rs_paths_finish(&result->paths);
	*state = (v4 ? make_local_ipv4 : make_local_ipv6)(nexthop, ifp->ifindex, &tunnel.local);
	if (*state == I2RS_STATE_RESOLVED && !was_known)
		*state = accept_any_source(ifp->ifindex);
	if (*state == I2RS_STATE_RESOLVED)
		*state = steer_inner(nexthop, ifp->name, lookup_table(nexthop, tail),
				     result->paths);
	if (*state == I2RS_STATE_RESOLVED)
		*state = readdress_outer(nexthop, ifp->name, &tunnel.local);

	darr_free(result->paths);
	i2rs_device_aim(nexthop, i2rs_link_add_path(result, ifp, NULL));
}
