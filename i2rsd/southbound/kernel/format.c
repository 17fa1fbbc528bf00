// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of formats, and the signs by which an object is ours.
 */
#include <zebra.h>

#include <linux/fib_rules.h>

#include "i2rsd/southbound/kernel/backend.h"
#include "i2rsd/southbound/kernel/format.h"

#define BYTES(type, member) (((1U << sizeof(((type *)0)->member)) - 1) << offsetof(type, member))
#define ATTRS(...) ((const uint16_t[]){ __VA_ARGS__, 0 })

/* The kernel's metric for an IPv6 route that gives none. */
#define IPV6_DEFAULT_METRIC 1024
#define ZEBRA_METRIC 20

static bool device_is_ours(const struct nlmsghdr *message)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *name = i2rs_netlink_attr(message, sizeof(*header), IFLA_IFNAME);

	return header->ifi_family == AF_UNSPEC && name &&
	       i2rs_device_name_is_ours(mnl_attr_get_str(name)) &&
	       i2rs_netlink_number(i2rs_netlink_attr(message, sizeof(*header), IFLA_GROUP)) ==
		       I2RS_DEVICE_GROUP;
}

static bool rule_is_ours(const struct nlmsghdr *message)
{
	return i2rs_netlink_number(i2rs_netlink_attr(message, sizeof(struct fib_rule_hdr),
						     FRA_PROTOCOL)) == I2RS_PROTOCOL;
}

/* zebra installs routes with our protocol too, but none of these. */
static bool route_is_ours(const struct nlmsghdr *message)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *metric = i2rs_netlink_attr(message, sizeof(*header), RTA_PRIORITY);

	return header->rtm_protocol == I2RS_PROTOCOL &&
	       i2rs_netlink_number(metric) != ZEBRA_METRIC &&
	       (header->rtm_type == RTN_LOCAL || header->rtm_type == RTN_THROW ||
		i2rs_table_is_ours(i2rs_netlink_number(
			i2rs_netlink_attr(message, sizeof(*header), RTA_TABLE))));
}

static bool neighbour_is_ours(const struct nlmsghdr *message)
{
	return i2rs_netlink_number(i2rs_netlink_attr(message, sizeof(struct ndmsg),
						     NDA_PROTOCOL)) == I2RS_PROTOCOL;
}

const struct i2rs_format i2rs_formats[] = {
	[I2RS_OBJECT_DEVICE] = { RTM_NEWLINK, sizeof(struct ifinfomsg),
				 BYTES(struct ifinfomsg, ifi_family), ATTRS(IFLA_IFNAME),
				 device_is_ours },
	[I2RS_OBJECT_ADDRESS] = { RTM_NEWADDR, sizeof(struct ifaddrmsg),
				  BYTES(struct ifaddrmsg, ifa_index), ATTRS(IFA_ADDRESS) },
	[I2RS_OBJECT_RULE] = { RTM_NEWRULE, sizeof(struct fib_rule_hdr),
			       BYTES(struct fib_rule_hdr, family) |
				       BYTES(struct fib_rule_hdr, dst_len) |
				       BYTES(struct fib_rule_hdr, src_len),
			       ATTRS(FRA_PRIORITY, FRA_DST, FRA_SRC, FRA_IIFNAME, FRA_OIFNAME,
				     FRA_FWMARK),
			       rule_is_ours },
	[I2RS_OBJECT_ROUTE] = { RTM_NEWROUTE, sizeof(struct rtmsg),
				BYTES(struct rtmsg, rtm_family) | BYTES(struct rtmsg, rtm_dst_len) |
					BYTES(struct rtmsg, rtm_src_len),
				ATTRS(RTA_TABLE, RTA_DST, RTA_SRC, RTA_PRIORITY), route_is_ours },
	[I2RS_OBJECT_NEIGHBOUR] = { RTM_NEWNEIGH, sizeof(struct ndmsg),
				    BYTES(struct ndmsg, ndm_family) |
					    BYTES(struct ndmsg, ndm_ifindex),
				    ATTRS(NDA_DST), neighbour_is_ours },
};

enum i2rs_object_kind i2rs_format_kind(const struct nlmsghdr *message)
{
	for (size_t kind = 0; kind < array_size(i2rs_formats); kind++)
		if (message->nlmsg_type == i2rs_formats[kind].type ||
		    message->nlmsg_type == I2RS_TYPE_DELETE(i2rs_formats[kind].type))
			return kind;
	return I2RS_OBJECT_KIND_COUNT;
}

/* Whether the kernel treats the attribute as it does its absence. */
static bool is_default(const struct nlmsghdr *message, const struct nlattr *attr)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	const uint8_t *value = mnl_attr_get_payload(attr);

	if (i2rs_format_kind(message) == I2RS_OBJECT_ROUTE &&
	    mnl_attr_get_type(attr) == RTA_PRIORITY && header->rtm_family == AF_INET6)
		return mnl_attr_get_u32(attr) == IPV6_DEFAULT_METRIC || !mnl_attr_get_u32(attr);
	for (size_t i = 0; i < mnl_attr_get_payload_len(attr); i++)
		if (value[i])
			return false;
	return true;
}

uint8_t *i2rs_format_identity(const struct nlmsghdr *message)
{
	const struct i2rs_format *format = &i2rs_formats[i2rs_format_kind(message)];
	const uint8_t *header = mnl_nlmsg_get_payload(message);
	const uint16_t *type = format->attrs;
	static const uint16_t bridge_attrs[] = { NDA_LLADDR, 0 };
	uint8_t *identity = NULL;

	for (size_t i = 0; i < format->header_size; i++)
		if (format->bytes & 1U << i)
			i2rs_bytes_append(&identity, &header[i], 1);
	if (format->type == RTM_NEWNEIGH && header[0] == AF_BRIDGE)
		type = bridge_attrs;

	for (; *type; type++) {
		const struct nlattr *attr = i2rs_netlink_attr(message, format->header_size, *type);

		if (attr && !is_default(message, attr))
			i2rs_bytes_append(&identity, attr, mnl_attr_get_len(attr));
	}
	return identity;
}

/* Sending changes a message's header, and content must stay comparable. */
int i2rs_format_send(const uint8_t *content, uint16_t type, uint16_t flags,
		     struct i2rs_error *error)
{
	struct i2rs_request request;

	memcpy(&request, content, darr_len(content));
	request.header.nlmsg_type = type;
	return i2rs_netlink_ask(&request.header, flags, NULL, NULL, error);
}
