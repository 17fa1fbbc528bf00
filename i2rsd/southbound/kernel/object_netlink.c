// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Objects whose content is an rtnetlink request: installing them, noticing their
 * loss, and sweeping those that nothing holds.
 */
#include <zebra.h>

#include <linux/filter.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/kernel/backend.h"
#include "i2rsd/southbound/kernel/format.h"

#define GROUP(name) (1U << (RTNLGRP_##name - 1))
#define AUDIT_MS 50

static void announced(const struct nlmsghdr *message, void *arg);
static struct i2rs_monitor monitor = { .reader = announced };
static struct event *t_audit, *t_routes;

static struct i2rs_object *object_of(const struct nlmsghdr *message)
{
	uint8_t *identity = i2rs_format_identity(message);
	struct i2rs_object *object = i2rs_object_find(i2rs_format_kind(message), identity);

	darr_free(identity);
	return object;
}

static int install(struct i2rs_object *object, uint8_t *old, struct i2rs_error *error)
{
	uint16_t type = i2rs_formats[object->kind].type;
	int refusal;

	i2rs_netlink_objects_monitor();
	if (object->kind != I2RS_OBJECT_RULE) {
		refusal = i2rs_format_send(object->content, type, NLM_F_CREATE | NLM_F_REPLACE,
					   error);
		/* A VXLAN entry for more than one station can only be added to. */
		if (refusal == EOPNOTSUPP && object->kind == I2RS_OBJECT_NEIGHBOUR)
			refusal = i2rs_format_send(object->content, type,
						   NLM_F_CREATE | NLM_F_APPEND, error);
		return refusal;
	}

	/* A rule cannot be replaced. One that exists already has our protocol. */
	refusal = i2rs_format_send(object->content, type, NLM_F_CREATE | NLM_F_EXCL, error);
	if (old)
		i2rs_format_send(old, RTM_DELRULE, 0, NULL);
	return refusal == EEXIST ? 0 : refusal;
}

static void uninstall(struct i2rs_object *object)
{
	if (object->present)
		i2rs_format_send(object->content, I2RS_TYPE_DELETE(i2rs_formats[object->kind].type),
				 0, NULL);
}

const struct i2rs_backend i2rs_netlink_backend = { install, uninstall };

struct i2rs_object *i2rs_object_netlink(struct i2rs_nexthop *nexthop,
					const struct nlmsghdr *request)
{
	uint8_t *content = NULL;

	i2rs_bytes_append(&content, request, request->nlmsg_len);
	return i2rs_object_hold(nexthop, i2rs_format_kind(request), i2rs_format_identity(request),
				content);
}

/* An announcement may be older than our last request, so the kernel is asked again. */
static void verify(struct i2rs_object *object)
{
	if (!object || !object->present)
		return;
	if (object->kind == I2RS_OBJECT_DEVICE ? !i2rs_device_is_intact(object)
					       : install(object, NULL, NULL))
		i2rs_object_lost(object);
}

static void audit(struct event *event)
{
	struct i2rs_object *object = NULL;

	for (size_t kind = 0; kind < array_size(i2rs_formats); kind++)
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
	enum i2rs_object_kind kind = message ? i2rs_format_kind(message) : I2RS_OBJECT_KIND_COUNT;

	if (!message)
		event_add_timer_msec(i2rs_master, audit, NULL, AUDIT_MS, &t_audit);
	if (kind == I2RS_OBJECT_KIND_COUNT)
		return;

	if (kind == I2RS_OBJECT_DEVICE || message->nlmsg_type != i2rs_formats[kind].type)
		verify(object_of(message));
	if (kind == I2RS_OBJECT_DEVICE || message->nlmsg_type == RTM_DELADDR)
		event_add_timer_msec(i2rs_master, audit_routes, NULL, AUDIT_MS, &t_routes);
	if (kind == I2RS_OBJECT_DEVICE || kind == I2RS_OBJECT_ADDRESS)
		i2rs_objects_retry_soon();
}

/* zebra adds and deletes routes by the million, so the kernel is told to spare us those. */
void i2rs_netlink_objects_monitor(void)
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

	i2rs_monitor_start_filtered(&monitor,
				    GROUP(LINK) | GROUP(NEIGH) | GROUP(IPV4_IFADDR) |
					    GROUP(IPV6_IFADDR) | GROUP(IPV4_ROUTE) |
					    GROUP(IPV6_ROUTE) | GROUP(IPV4_RULE) | GROUP(IPV6_RULE),
				    code, array_size(code));
}

static void collect_orphan(const struct nlmsghdr *message, void *arg)
{
	uint8_t ***orphans = arg;

	if (i2rs_formats[i2rs_format_kind(message)].is_ours(message) && !object_of(message))
		i2rs_bytes_append(darr_appendz(*orphans), message, message->nlmsg_len);
}

static void sweep_kind(enum i2rs_object_kind kind, uint8_t family)
{
	const struct i2rs_format *format = &i2rs_formats[kind];
	uint8_t **orphans = NULL, **orphan;
	struct i2rs_request request;
	struct rtmsg *header;

	/* Every header begins with its family. */
	header = i2rs_netlink_begin(&request, I2RS_TYPE_GET(format->type), format->header_size);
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
			i2rs_device_delete(((struct ifinfomsg *)header)->ifi_index);
		else
			i2rs_format_send(*orphan, I2RS_TYPE_DELETE(format->type), 0, NULL);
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
