// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rules and routes as netlink requests.
 */
#include <zebra.h>

#include "i2rsd/southbound/steer.h"

#include <linux/fib_rules.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>

#include "lib/mpls.h"

/* After the main table and the default table. */
#define PRIORITY_LAST_RESORT 32800
#define WEIGHT_MAX 256

static uint8_t host_length(int af)
{
	return af == AF_INET ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;
}

enum i2rs_state i2rs_steer_rule(struct i2rs_nexthop *nexthop, const struct i2rs_selector *selector,
				uint32_t table)
{
	struct fib_rule_port_range ports = { selector->udp_port, selector->udp_port };
	struct i2rs_request request;
	struct fib_rule_hdr *header = i2rs_netlink_begin(&request, RTM_NEWRULE, sizeof(*header));
	struct nlmsghdr *message = &request.header;

	header->family = selector->af;
	header->action = table ? FR_ACT_TO_TBL : FR_ACT_UNREACHABLE;
	mnl_attr_put_u8(message, FRA_PROTOCOL, I2RS_PROTOCOL);
	mnl_attr_put_u32(message, FRA_PRIORITY, I2RS_PRIORITY_STEERING + selector->rank);
	mnl_attr_put_strz(message, FRA_IIFNAME, selector->iif);
	if (table)
		mnl_attr_put_u32(message, FRA_TABLE, table);
	if (selector->oif)
		mnl_attr_put_strz(message, FRA_OIFNAME, selector->oif);
	if (selector->mark)
		mnl_attr_put_u32(message, FRA_FWMARK, selector->mark);
	if (selector->source.ipa_type != IPADDR_NONE) {
		header->src_len = host_length(selector->af);
		i2rs_netlink_put_address(message, FRA_SRC, &selector->source);
	}
	if (selector->dest.ipa_type != IPADDR_NONE) {
		header->dst_len = selector->dest_length ? selector->dest_length
							: host_length(selector->af);
		i2rs_netlink_put_address(message, FRA_DST, &selector->dest);
	}
	if (selector->udp_port) {
		mnl_attr_put_u8(message, FRA_IP_PROTO, IPPROTO_UDP);
		mnl_attr_put(message, FRA_DPORT_RANGE, sizeof(ports), &ports);
	}
	return i2rs_request_watch(nexthop, &request);
}

static void put_labels(struct nlmsghdr *message, const struct i2rs_path *path)
{
	mpls_lse_t entries[I2RS_LABELS_MAX];
	struct nlattr *encap;

	for (uint32_t i = 0; i < path->label_count; i++)
		entries[i] = mpls_lse_encode(path->labels[i], 0, 0, i + 1 == path->label_count);

	mnl_attr_put_u16(message, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
	encap = mnl_attr_nest_start(message, RTA_ENCAP);
	mnl_attr_put(message, MPLS_IPTUNNEL_DST, path->label_count * sizeof(*entries), entries);
	mnl_attr_nest_end(message, encap);
}

/* Returns the path's RTNH_F_ flags. */
static uint8_t put_path(struct nlmsghdr *message, int af, const struct i2rs_path *path)
{
	const struct in6_addr *v6 = &path->gateway.ipaddr_v6;
	uint8_t via[sizeof(struct rtvia) + sizeof(*v6)];
	struct rtvia family = { AF_INET6 };

	if (path->label_count)
		put_labels(message, path);
	if (path->type != I2RS_PATH_GATEWAY)
		return 0;

	if (ipaddr_family(&path->gateway) == af) {
		i2rs_netlink_put_address(message, RTA_GATEWAY, &path->gateway);
	} else {
		memcpy(via, &family, sizeof(family));
		memcpy(via + sizeof(family), v6, sizeof(*v6));
		mnl_attr_put(message, RTA_VIA, sizeof(via), via);
	}
	/* The gateway is resolved. This keeps the kernel from resolving it differently. */
	return IS_IPADDR_V6(&path->gateway) && IN6_IS_ADDR_LINKLOCAL(v6) ? 0 : RTNH_F_ONLINK;
}

static void put_paths(struct nlmsghdr *message, int af, const struct i2rs_path *paths, size_t count)
{
	struct nlattr *multipath = mnl_attr_nest_start(message, RTA_MULTIPATH);
	double largest = 0;

	for (size_t i = 0; i < count; i++)
		largest = MAX(largest, paths[i].share);

	for (size_t i = 0; i < count; i++) {
		struct rtnexthop *hop = mnl_nlmsg_put_extra_header(message, sizeof(*hop));

		hop->rtnh_ifindex = paths[i].ifindex;
		hop->rtnh_hops = MAX((int)(paths[i].share / largest * WEIGHT_MAX + 0.5), 1) - 1;
		hop->rtnh_flags = put_path(message, af, &paths[i]);
		hop->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(message) - (char *)hop;
	}
	mnl_attr_nest_end(message, multipath);
}

enum i2rs_state i2rs_steer_route(struct i2rs_nexthop *nexthop, int af, uint32_t table,
				 const struct ipaddr *host, const struct i2rs_path *paths,
				 size_t count)
{
	struct i2rs_request request;
	struct rtmsg *header = i2rs_netlink_begin(&request, RTM_NEWROUTE, sizeof(*header));

	for (size_t i = 0; i < count; i++)
		if (af == AF_INET6 && IS_IPADDR_V4(&paths[i].gateway))
			return I2RS_STATE_NO_ROUTE;

	header->rtm_family = af;
	header->rtm_protocol = I2RS_PROTOCOL;
	header->rtm_type = count ? RTN_UNICAST : RTN_BLACKHOLE;
	mnl_attr_put_u32(&request.header, RTA_TABLE, table);
	if (host) {
		header->rtm_dst_len = host_length(af);
		i2rs_netlink_put_address(&request.header, RTA_DST, host);
	}

	if (count == 1) {
		mnl_attr_put_u32(&request.header, RTA_OIF, paths->ifindex);
		header->rtm_flags = put_path(&request.header, af, paths);
	} else if (count) {
		put_paths(&request.header, af, paths, count);
	}
	return i2rs_request_watch(nexthop, &request);
}

struct i2rs_object *i2rs_steer_number(struct i2rs_nexthop *nexthop, const struct i2rs_path *path)
{
	return i2rs_object_number(nexthop,
				  i2rs_digest(0, path, offsetof(struct i2rs_path, onlink)));
}

enum i2rs_state i2rs_steer_table(struct i2rs_nexthop *nexthop, int af, const struct i2rs_path *path,
				 uint32_t *table)
{
	const struct i2rs_object *number = i2rs_steer_number(nexthop, path);

	*table = I2RS_TABLE(number->value);
	return number->present ? i2rs_steer_route(nexthop, af, *table, NULL, path, 1)
			       : i2rs_object_state(number);
}

enum i2rs_state i2rs_steer_on_link(struct i2rs_nexthop *nexthop, int af,
				   const struct i2rs_path *path)
{
	struct i2rs_selector selector = {
		.af = af,
		.rank = PRIORITY_LAST_RESORT - I2RS_PRIORITY_STEERING,
		.iif = "lo",
		.oif = ifindex2ifname(path->ifindex, path->vrf_id),
	};
	enum i2rs_state state;
	uint32_t table;

	/* IPv4 does this by itself. */
	if (af == AF_INET)
		return I2RS_STATE_RESOLVED;

	state = i2rs_steer_table(nexthop, af, path, &table);
	return state == I2RS_STATE_RESOLVED ? i2rs_steer_rule(nexthop, &selector, table) : state;
}
