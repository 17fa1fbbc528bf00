// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The netlink attributes of each tunnel driver.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/tunnel_device.h"

/* linux/if_tunnel.h and linux/ip6_tunnel.h clash with the C library's headers. */
enum {
	IPTUN_LINK = 1,
	IPTUN_LOCAL,
	IPTUN_REMOTE,
	IPTUN_TTL,
	IPTUN_TOS,
	IPTUN_FLOWINFO = 7,
	IPTUN_FLAGS,
	IPTUN_PROTO,
	IPTUN_FWMARK = 20,
};

enum {
	GRE_LINK = 1,
	GRE_IFLAGS,
	GRE_OFLAGS,
	GRE_IKEY,
	GRE_OKEY,
	GRE_LOCAL,
	GRE_REMOTE,
	GRE_TTL,
	GRE_TOS,
	GRE_FLOWINFO = 12,
	GRE_FLAGS,
	GRE_FWMARK = 20,
};

#define GRE_KEY_PRESENT 0x2000
/* Without this an IPv6 tunnel adds a destination option that nobody asked for. */
#define IP6_NO_ENCAPSULATION_LIMIT 0x1
#define FLOW_LABEL_BITS 20
#define VNI_MASK 0xffffff

/* The drivers have the same settings under different numbers. */
struct attrs {
	uint16_t link, local, remote, ttl, tos, flow_info, ipv6_flags, mark;
};

static const struct attrs ip_attrs = { IPTUN_LINK, IPTUN_LOCAL,	   IPTUN_REMOTE, IPTUN_TTL,
				       IPTUN_TOS,  IPTUN_FLOWINFO, IPTUN_FLAGS,	 IPTUN_FWMARK };
static const struct attrs gre_attrs = { GRE_LINK, GRE_LOCAL,	GRE_REMOTE, GRE_TTL,
					GRE_TOS,  GRE_FLOWINFO, GRE_FLAGS,  GRE_FWMARK };

static void put_outer(struct nlmsghdr *message, const struct i2rs_tunnel *tunnel,
		      const struct attrs *attrs)
{
	mnl_attr_put_u32(message, attrs->link, tunnel->link);
	mnl_attr_put_u8(message, attrs->ttl, tunnel->ttl);
	mnl_attr_put_u32(message, attrs->mark, tunnel->mark);
	if (tunnel->local.ipa_type != IPADDR_NONE)
		i2rs_netlink_put_address(message, attrs->local, &tunnel->local);
	if (tunnel->remote.ipa_type != IPADDR_NONE)
		i2rs_netlink_put_address(message, attrs->remote, &tunnel->remote);

	if (!IS_IPADDR_V6(&tunnel->local)) {
		mnl_attr_put_u8(message, attrs->tos, tunnel->tos);
		return;
	}
	mnl_attr_put_u32(message, attrs->flow_info,
			 htonl(tunnel->tos << FLOW_LABEL_BITS | tunnel->flow_label));
	mnl_attr_put_u32(message, attrs->ipv6_flags, IP6_NO_ENCAPSULATION_LIMIT);
}

static void put_ip(struct nlmsghdr *message, const struct i2rs_tunnel *tunnel, uint64_t digest)
{
	put_outer(message, tunnel, &ip_attrs);
	/* Any, so that one device serves every payload. */
	mnl_attr_put_u8(message, IPTUN_PROTO, 0);
}

static void put_gre(struct nlmsghdr *message, const struct i2rs_tunnel *tunnel, uint64_t digest)
{
	put_outer(message, tunnel, &gre_attrs);
	mnl_attr_put_u16(message, GRE_OFLAGS, tunnel->has_key ? htons(GRE_KEY_PRESENT) : 0);
	mnl_attr_put_u32(message, GRE_OKEY, htonl(tunnel->key));
	mnl_attr_put_u16(message, GRE_IFLAGS,
			 tunnel->has_key || tunnel->send_only ? htons(GRE_KEY_PRESENT) : 0);
	mnl_attr_put_u32(message, GRE_IKEY, htonl(tunnel->send_only ? digest : tunnel->key));
}

static void put_vxlan(struct nlmsghdr *message, const struct i2rs_tunnel *tunnel, uint64_t digest)
{
	bool v6 = IS_IPADDR_V6(&tunnel->remote);

	mnl_attr_put_u32(message, IFLA_VXLAN_ID,
			 tunnel->send_only ? digest & VNI_MASK : tunnel->key);
	mnl_attr_put_u16(message, IFLA_VXLAN_PORT, htons(I2RS_VXLAN_PORT));
	mnl_attr_put_u8(message, IFLA_VXLAN_LEARNING, false);
	mnl_attr_put_u8(message, IFLA_VXLAN_TTL, tunnel->ttl);
	mnl_attr_put_u8(message, IFLA_VXLAN_TOS, tunnel->tos);
	i2rs_netlink_put_address(message, v6 ? IFLA_VXLAN_LOCAL6 : IFLA_VXLAN_LOCAL,
				 &tunnel->local);
	if (!tunnel->send_only)
		i2rs_netlink_put_address(message, v6 ? IFLA_VXLAN_GROUP6 : IFLA_VXLAN_GROUP,
					 &tunnel->remote);
	if (tunnel->link)
		mnl_attr_put_u32(message, IFLA_VXLAN_LINK, tunnel->link);
	if (tunnel->flow_label)
		mnl_attr_put_u32(message, IFLA_VXLAN_LABEL, htonl(tunnel->flow_label));
}

static const struct {
	const char *kind;
	/* In the device's name. */
	char letter;
	void (*put)(struct nlmsghdr *message, const struct i2rs_tunnel *tunnel, uint64_t digest);
} drivers[I2RS_DRIVER_COUNT] = {
	[I2RS_DRIVER_IPIP] = { "ipip", 't', put_ip },
	[I2RS_DRIVER_SIT] = { "sit", 't', put_ip },
	[I2RS_DRIVER_IP6TNL] = { "ip6tnl", 't', put_ip },
	[I2RS_DRIVER_GRE] = { "gre", 'g', put_gre },
	[I2RS_DRIVER_IP6GRE] = { "ip6gre", 'g', put_gre },
	[I2RS_DRIVER_GRETAP] = { "gretap", 'n', put_gre },
	[I2RS_DRIVER_IP6GRETAP] = { "ip6gretap", 'n', put_gre },
	[I2RS_DRIVER_VXLAN] = { "vxlan", 'v', put_vxlan },
};

static void build(struct i2rs_request *request, const struct i2rs_nexthop *nexthop,
		  const struct i2rs_tunnel *tunnel)
{
	/* The rest of an IP tunnel changes in place. A bridge port cannot be shared with routes. */
	uint64_t digest = i2rs_digest(nexthop->rib->family == I2RS_FAMILY_MAC, tunnel,
				      drivers[tunnel->driver].put == put_ip
					      ? offsetof(struct i2rs_tunnel, mark)
					      : sizeof(*tunnel));
	struct nlattr *info, *data;

	i2rs_device_begin(request, drivers[tunnel->driver].letter, digest, 0);
	info = mnl_attr_nest_start(&request->header, IFLA_LINKINFO);
	mnl_attr_put_strz(&request->header, IFLA_INFO_KIND, drivers[tunnel->driver].kind);
	data = mnl_attr_nest_start(&request->header, IFLA_INFO_DATA);
	drivers[tunnel->driver].put(&request->header, tunnel, digest);
	mnl_attr_nest_end(&request->header, data);
	mnl_attr_nest_end(&request->header, info);
}

/* The entry for all frames, which can name another VNI than the device's. */
static enum i2rs_state watch_far_end(struct i2rs_nexthop *nexthop, const struct i2rs_tunnel *tunnel,
				     int ifindex)
{
	static const struct ethaddr any;
	struct i2rs_request request;
	struct ndmsg *header = i2rs_netlink_begin(&request, RTM_NEWNEIGH, sizeof(*header));

	header->ndm_family = AF_BRIDGE;
	header->ndm_ifindex = ifindex;
	header->ndm_state = NUD_PERMANENT;
	header->ndm_flags = NTF_SELF;
	mnl_attr_put(&request.header, NDA_LLADDR, sizeof(any), &any);
	i2rs_netlink_put_address(&request.header, NDA_DST, &tunnel->remote);
	mnl_attr_put_u32(&request.header, NDA_VNI, tunnel->key);
	if (tunnel->link)
		mnl_attr_put_u32(&request.header, NDA_IFINDEX, tunnel->link);
	return i2rs_request_watch(nexthop, &request);
}

struct interface *i2rs_tunnel_device_watch(struct i2rs_nexthop *nexthop,
					   const struct i2rs_tunnel *tunnel, enum i2rs_state *state)
{
	struct i2rs_tunnel second = *tunnel;
	struct i2rs_request request;
	struct interface *ifp;

	build(&request, nexthop, tunnel);
	ifp = i2rs_device_watch(nexthop, &request, state);
	if (*state == I2RS_STATE_KERNEL_REFUSED && drivers[tunnel->driver].put != put_ip) {
		second.send_only = true;
		build(&request, nexthop, &second);
		ifp = i2rs_device_watch(nexthop, &request, state);
	}

	if (ifp && second.send_only && tunnel->driver == I2RS_DRIVER_VXLAN)
		*state = watch_far_end(nexthop, tunnel, ifp->ifindex);
	return *state == I2RS_STATE_RESOLVED ? ifp : NULL;
}
