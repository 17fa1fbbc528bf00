// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Objects whose content is an rtnetlink request.
 *
 * A request, an announcement and an entry of a dump have one format, so a single
 * table says for all three what an object's identity is and whether it is ours.
 */
#include <zebra.h>

#include <linux/fib_rules.h>
#include <linux/filter.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/kernel/backend.h"

#define BYTES(type, member) (((1U << sizeof(((type *)0)->member)) - 1) << offsetof(type, member))
#define ATTRS(...) ((const uint16_t[]){ __VA_ARGS__, 0 })
#define GROUP(name) (1U << (RTNLGRP_##name - 1))

/* The kernel's metric for an IPv6 route that gives none. */
#define IPV6_DEFAULT_METRIC 1024
#define ZEBRA_METRIC 20
#define AUDIT_MS 50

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

/* The types that delete and that get an object follow the type that makes it. */
#define TYPE_DELETE(type) ((type) + 1)
#define TYPE_GET(type) ((type) + 2)

static const struct format {
	uint16_t type;
	size_t header_size;
	/* Its identity: a mask of the bytes of the header, and a list of attributes. */
	unsigned int bytes;
	const uint16_t *attrs;
	/* Without this there is no sweep: the object goes with its device. */
	bool (*is_ours)(const struct nlmsghdr *message);
} formats[] = {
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

static void announced(const struct nlmsghdr *message, void *arg);
static struct i2rs_monitor monitor = { .reader = announced };
static struct event *t_audit, *t_routes;

static enum i2rs_object_kind kind_of(const struct nlmsghdr *message)
{
	for (size_t kind = 0; kind < array_size(formats); kind++)
		if (message->nlmsg_type == formats[kind].type ||
		    message->nlmsg_type == TYPE_DELETE(formats[kind].type))
			return kind;
	return I2RS_OBJECT_KIND_COUNT;
}

/* Whether the kernel treats the attribute as it does its absence. */
static bool is_default(const struct nlmsghdr *message, const struct nlattr *attr)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	const uint8_t *value = mnl_attr_get_payload(attr);

	if (kind_of(message) == I2RS_OBJECT_ROUTE && mnl_attr_get_type(attr) == RTA_PRIORITY &&
	    header->rtm_family == AF_INET6)
		return mnl_attr_get_u32(attr) == IPV6_DEFAULT_METRIC || !mnl_attr_get_u32(attr);
	for (size_t i = 0; i < mnl_attr_get_payload_len(attr); i++)
		if (value[i])
			return false;
	return true;
}

static uint8_t *identity_of(const struct nlmsghdr *message)
{
	const struct format *format = &formats[kind_of(message)];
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

static struct i2rs_object *object_of(const struct nlmsghdr *message)
{
	uint8_t *identity = identity_of(message);
	struct i2rs_object *object = i2rs_object_find(kind_of(message), identity);

	darr_free(identity);
	return object;
}

/* Sending changes a message's header, and content must stay comparable. */
static int send_as(const uint8_t *content, uint16_t type, uint16_t flags, struct i2rs_error *error)
{
	struct i2rs_request request;

	memcpy(&request, content, darr_len(content));
	request.header.nlmsg_type = type;
	return i2rs_netlink_ask(&request.header, flags, NULL, NULL, error);
}

struct device {
	int ifindex;
	bool ours;
	bool up;
};

static void read_device(const struct nlmsghdr *message, void *arg)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);

	*(struct device *)arg = (struct device){ header->ifi_index, device_is_ours(message),
						 header->ifi_flags & IFF_UP };
}

static struct device device_get(const struct i2rs_object *object)
{
	const struct nlattr *name = i2rs_netlink_attr((const void *)object->content,
						      sizeof(struct ifinfomsg), IFLA_IFNAME);
	struct device device = {};
	struct i2rs_request request;

	i2rs_netlink_begin(&request, RTM_GETLINK, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&request.header, IFLA_IFNAME, mnl_attr_get_str(name));
	i2rs_netlink_ask(&request.header, 0, read_device, &device, NULL);
	return device;
}

static int device_command(uint16_t type, int ifindex, struct i2rs_error *error)
{
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, type, sizeof(*header));

	header->ifi_index = ifindex;
	header->ifi_flags = header->ifi_change = IFF_UP;
	return i2rs_netlink_ask(&request.header, 0, NULL, NULL, error);
}

/* A new device would otherwise get a link-local address, and solicit routers through its tunnel. */
static void device_silence(int ifindex)
{
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, RTM_SETLINK, sizeof(*header));
	struct nlattr *spec = mnl_attr_nest_start(&request.header, IFLA_AF_SPEC);
	struct nlattr *ipv6 = mnl_attr_nest_start(&request.header, AF_INET6);

	header->ifi_index = ifindex;
	mnl_attr_put_u8(&request.header, IFLA_INET6_ADDR_GEN_MODE, IN6_ADDR_GEN_MODE_NONE);
	mnl_attr_nest_end(&request.header, ipv6);
	mnl_attr_nest_end(&request.header, spec);
	i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL);
}

static int device_install(struct i2rs_object *object, struct i2rs_error *error)
{
	struct device device = device_get(object);
	int refusal = send_as(object->content, RTM_NEWLINK,
			      device.ours ? 0 : NLM_F_CREATE | NLM_F_EXCL, error);

	/* What a driver cannot change is part of the device's name, and so is right already. */
	if (refusal && !(device.ours && refusal == EOPNOTSUPP))
		return refusal;
	if (!device.ours) {
		device = device_get(object);
		device_silence(device.ifindex);
	}
	object->value = device.ifindex;
	return device_command(RTM_SETLINK, device.ifindex, error);
}

static void start_monitor(void);

static int install(struct i2rs_object *object, uint8_t *old, struct i2rs_error *error)
{
	uint16_t type = formats[object->kind].type;
	int refusal;

	start_monitor();
	if (object->kind == I2RS_OBJECT_DEVICE)
		return device_install(object, error);
	if (object->kind != I2RS_OBJECT_RULE) {
		refusal = send_as(object->content, type, NLM_F_CREATE | NLM_F_REPLACE, error);
		/* A VXLAN entry for more than one station can only be added to. */
		if (refusal == EOPNOTSUPP && object->kind == I2RS_OBJECT_NEIGHBOUR)
			refusal = send_as(object->content, type, NLM_F_CREATE | NLM_F_APPEND,
					  error);
		return refusal;
	}

	/* A rule cannot be replaced. One that exists already has our protocol. */
	refusal = send_as(object->content, type, NLM_F_CREATE | NLM_F_EXCL, error);
	if (old)
		send_as(old, RTM_DELRULE, 0, NULL);
	return refusal == EEXIST ? 0 : refusal;
}

static void uninstall(struct i2rs_object *object)
{
	struct device device;

	if (object->kind != I2RS_OBJECT_DEVICE) {
		if (object->present)
			send_as(object->content, TYPE_DELETE(formats[object->kind].type), 0, NULL);
		return;
	}
	device = device_get(object);
	if (device.ours)
		device_command(RTM_DELLINK, device.ifindex, NULL);
}

const struct i2rs_backend i2rs_netlink_backend = { install, uninstall };

struct i2rs_object *i2rs_object_netlink(struct i2rs_nexthop *nexthop,
					const struct nlmsghdr *request, struct i2rs_error *error)
{
	uint8_t *content = NULL;

	i2rs_bytes_append(&content, request, request->nlmsg_len);
	return i2rs_object_hold(nexthop, kind_of(request), identity_of(request), content, error);
}

/* An announcement may be older than our last request, so the kernel is asked again. */
static void verify(struct i2rs_object *object)
{
	struct device device;

	if (!object || !object->present)
		return;

	if (object->kind == I2RS_OBJECT_DEVICE) {
		device = device_get(object);
		if (!device.ours || !device.up || device.ifindex != (int)object->value)
			i2rs_object_lost(object);
	} else if (install(object, NULL, NULL)) {
		i2rs_object_lost(object);
	}
}

static void audit(struct event *event)
{
	struct i2rs_object *object = NULL;

	for (size_t kind = 0; kind < array_size(formats); kind++)
		while ((object = i2rs_object_next(kind, object)))
			verify(object);
}

/* When an interface goes down or loses its addresses, IPv4 drops routes without a word. */
static void audit_routes(struct event *event)
{
	struct i2rs_object *object = NULL;

	while ((object = i2rs_object_next(I2RS_OBJECT_ROUTE, object))) {
		const struct rtmsg *header = mnl_nlmsg_get_payload((const void *)object->content);

		/* These have no interface, and there can be very many. */
		if (header->rtm_type != RTN_THROW)
			verify(object);
	}
}

static void announced(const struct nlmsghdr *message, void *arg)
{
	enum i2rs_object_kind kind = message ? kind_of(message) : I2RS_OBJECT_KIND_COUNT;

	if (!message)
		event_add_timer_msec(i2rs_master, audit, NULL, AUDIT_MS, &t_audit);
	if (kind == I2RS_OBJECT_KIND_COUNT)
		return;

	if (kind == I2RS_OBJECT_DEVICE || message->nlmsg_type != formats[kind].type)
		verify(object_of(message));
	if (kind == I2RS_OBJECT_DEVICE || message->nlmsg_type == RTM_DELADDR)
		event_add_timer_msec(i2rs_master, audit_routes, NULL, AUDIT_MS, &t_routes);
	if (kind == I2RS_OBJECT_DEVICE || kind == I2RS_OBJECT_ADDRESS)
		i2rs_objects_retry_soon();
}

/* zebra adds and deletes routes by the million, so the kernel is told to spare us those. */
static void start_monitor(void)
{
	const unsigned int route = NLMSG_HDRLEN;
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_NEWROUTE), 8, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_NEWNEIGH), 7, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_DELROUTE), 0, 5),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, route + offsetof(struct rtmsg, rtm_table)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RT_TABLE_COMPAT, 3, 0),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, route + offsetof(struct rtmsg, rtm_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RTN_LOCAL, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RTN_THROW, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog program = { array_size(code), code };

	if (!monitor.socket &&
	    i2rs_monitor_start(&monitor, NETLINK_ROUTE,
			       GROUP(LINK) | GROUP(NEIGH) | GROUP(IPV4_IFADDR) |
				       GROUP(IPV6_IFADDR) | GROUP(IPV4_ROUTE) | GROUP(IPV6_ROUTE) |
				       GROUP(IPV4_RULE) | GROUP(IPV6_RULE)))
		setsockopt(mnl_socket_get_fd(monitor.socket), SOL_SOCKET, SO_ATTACH_FILTER,
			   &program, sizeof(program));
}

static void collect_orphan(const struct nlmsghdr *message, void *arg)
{
	uint8_t ***orphans = arg;

	if (formats[kind_of(message)].is_ours(message) && !object_of(message))
		i2rs_bytes_append(darr_appendz(*orphans), message, message->nlmsg_len);
}

static void sweep_kind(enum i2rs_object_kind kind, uint8_t family)
{
	const struct format *format = &formats[kind];
	uint8_t **orphans = NULL, **orphan;
	struct i2rs_request request;
	struct rtmsg *header;

	/* Every header begins with its family. */
	header = i2rs_netlink_begin(&request, TYPE_GET(format->type), format->header_size);
	header->rtm_family = family;
	if (kind == I2RS_OBJECT_ROUTE)
		header->rtm_protocol = I2RS_PROTOCOL;
	i2rs_netlink_ask(&request.header, NLM_F_DUMP, collect_orphan, &orphans, NULL);

	if (orphans)
		zlog_info("Removing %zu %s that nothing uses", (size_t)darr_len(orphans),
			  i2rs_object_kind_name(kind));
	darr_foreach_p (orphans, orphan) {
		header = mnl_nlmsg_get_payload((void *)*orphan);
		if (kind == I2RS_OBJECT_ROUTE)
			header->rtm_flags = 0;
		if (kind == I2RS_OBJECT_DEVICE)
			device_command(RTM_DELLINK, ((struct ifinfomsg *)header)->ifi_index, NULL);
		else
			send_as(*orphan, TYPE_DELETE(format->type), 0, NULL);
		darr_free(*orphan);
	}
	darr_free(orphans);
}

void i2rs_netlink_objects_sweep(void)
{
	static const enum i2rs_object_kind per_family[] = { I2RS_OBJECT_RULE, I2RS_OBJECT_ROUTE,
							    I2RS_OBJECT_NEIGHBOUR };

	for (size_t i = 0; i < array_size(per_family); i++) {
		sweep_kind(per_family[i], AF_INET);
		sweep_kind(per_family[i], AF_INET6);
	}
	sweep_kind(I2RS_OBJECT_DEVICE, AF_UNSPEC);
}

void i2rs_netlink_objects_fini(void)
{
	event_cancel(&t_audit);
	event_cancel(&t_routes);
	i2rs_monitor_stop(&monitor);
}
