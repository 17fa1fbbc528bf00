// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Netlink requests and subscriptions, on libmnl.
 */
#include <zebra.h>

#include <linux/filter.h>

#include "lib/network.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/kernel/names.h"
#include "i2rsd/southbound/kernel/netlink.h"

#define RECEIVE_BYTES 65536
#define MONITOR_QUEUE_BYTES (4 * 1024 * 1024)
#define READS_PER_TURN 256

static struct mnl_socket *requests;
static uint32_t sequence;

void *i2rs_netlink_begin(struct i2rs_request *request, uint16_t type, size_t header_size)
{
	/* Requests are compared as bytes, and libmnl does not clear the padding of attributes. */
	memset(request, 0, sizeof(*request));
	mnl_nlmsg_put_header(request)->nlmsg_type = type;
	return mnl_nlmsg_put_extra_header(&request->header, header_size);
}

void i2rs_netlink_put_address(struct nlmsghdr *message, uint16_t type, const struct ipaddr *address)
{
	mnl_attr_put(message, type,
		     IS_IPADDR_V4(address) ? sizeof(struct in_addr) : sizeof(struct in6_addr),
		     &address->ip);
}

void i2rs_netlink_begin_local(struct i2rs_request *request, struct in_addr address, int ifindex)
{
	struct rtmsg *header = i2rs_netlink_begin(request, RTM_NEWROUTE, sizeof(*header));

	header->rtm_family = AF_INET;
	header->rtm_dst_len = IPV4_MAX_BITLEN;
	header->rtm_protocol = I2RS_PROTOCOL;
	header->rtm_scope = RT_SCOPE_HOST;
	header->rtm_type = RTN_LOCAL;
	mnl_attr_put_u32(&request->header, RTA_TABLE, RT_TABLE_LOCAL);
	mnl_attr_put_u32(&request->header, RTA_DST, address.s_addr);
	mnl_attr_put_u32(&request->header, RTA_OIF, ifindex);
}

static const struct nlattr *find_attr(const void *start, const void *end, uint16_t type)
{
	const struct nlattr *attr = start;

	for (; mnl_attr_ok(attr, (const char *)end - (const char *)attr);
	     attr = mnl_attr_next(attr))
		if (mnl_attr_get_type(attr) == type)
			return attr;
	return NULL;
}

const struct nlattr *i2rs_netlink_attr(const struct nlmsghdr *message, size_t header_size,
				       uint16_t type)
{
	return find_attr(mnl_nlmsg_get_payload_offset(message, header_size),
			 mnl_nlmsg_get_payload_tail(message), type);
}

const struct nlattr *i2rs_netlink_nested(const struct nlattr *nest, uint16_t type)
{
	return nest ? find_attr(mnl_attr_get_payload(nest), mnl_attr_next(nest), type) : NULL;
}

uint32_t i2rs_netlink_number(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case sizeof(uint8_t):
		return mnl_attr_get_u8(attr);
	case sizeof(uint16_t):
		return mnl_attr_get_u16(attr);
	case sizeof(uint32_t):
		return mnl_attr_get_u32(attr);
	}
	return 0;
}

/* The kernel checks the rights of whoever opened a socket, as well as the sender's. */
static struct mnl_socket *open_socket(int bus, unsigned int groups)
{
	struct mnl_socket *socket = NULL;
	int size = MONITOR_QUEUE_BYTES, on = 1;

	frr_with_privs (&i2rs_privs) {
		socket = mnl_socket_open2(bus, SOCK_CLOEXEC);
		if (socket && mnl_socket_bind(socket, groups, MNL_SOCKET_AUTOPID) < 0) {
			mnl_socket_close(socket);
			socket = NULL;
		}
		if (socket && groups)
			setsockopt(mnl_socket_get_fd(socket), SOL_SOCKET, SO_RCVBUFFORCE, &size,
				   sizeof(size));
	}
	if (socket) {
		mnl_socket_setsockopt(socket, NETLINK_EXT_ACK, &on, sizeof(on));
		mnl_socket_setsockopt(socket, NETLINK_CAP_ACK, &on, sizeof(on));
		mnl_socket_setsockopt(socket, NETLINK_GET_STRICT_CHK, &on, sizeof(on));
	}
	return socket;
}

static int failure(int number, const struct nlattr *words, struct i2rs_error *error)
{
	if (number && error)
		i2rs_error_set(error, I2RS_UNSUPPORTED, "%s",
			       words ? mnl_attr_get_str(words) : safe_strerror(number));
	return number;
}

/* An acknowledgement and the end of a dump both begin with a negated errno. */
static int verdict(const struct nlmsghdr *message, struct i2rs_error *error)
{
	size_t size = message->nlmsg_type == NLMSG_ERROR ? sizeof(struct nlmsgerr) : sizeof(int);
	const int *number = mnl_nlmsg_get_payload(message);

	return failure(-*number, i2rs_netlink_attr(message, size, NLMSGERR_ATTR_MSG), error);
}

static int read_answers(i2rs_netlink_reader reader, void *arg, struct i2rs_error *error)
{
	static struct nlmsghdr buffer[RECEIVE_BYTES / sizeof(struct nlmsghdr)];

	for (;;) {
		int length = mnl_socket_recvfrom(requests, buffer, sizeof(buffer));
		const struct nlmsghdr *message = buffer;

		if (length < 0 && errno != EINTR)
			return failure(errno, NULL, error);

		for (; mnl_nlmsg_ok(message, length); message = mnl_nlmsg_next(message, &length)) {
			if (message->nlmsg_seq != sequence)
				continue;
			if (message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE)
				return verdict(message, error);
			if (reader)
				reader(message, arg);
		}
	}
}

int i2rs_netlink_ask(struct nlmsghdr *message, uint16_t flags, i2rs_netlink_reader reader,
		     void *arg, struct i2rs_error *error)
{
	int number = 0;

	if (!requests)
		requests = open_socket(NETLINK_ROUTE, 0);
	if (!requests)
		return failure(errno, NULL, error);

	message->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	message->nlmsg_seq = ++sequence;
	frr_with_privs (&i2rs_privs) {
		if (mnl_socket_sendto(requests, message, message->nlmsg_len) < 0)
			number = errno;
	}
	return number ? failure(number, NULL, error) : read_answers(reader, arg, error);
}

static void monitor_read(struct event *event)
{
	static struct nlmsghdr buffer[RECEIVE_BYTES / sizeof(struct nlmsghdr)];
	struct i2rs_monitor *monitor = EVENT_ARG(event);

	event_add_read(i2rs_master, monitor_read, monitor, EVENT_FD(event), &monitor->t_read);
	for (int i = 0; i < READS_PER_TURN; i++) {
		int length = mnl_socket_recvfrom(monitor->socket, buffer, sizeof(buffer));
		const struct nlmsghdr *message = buffer;

		if (length < 0 && (errno == ENOBUFS || errno == ENOSPC))
			monitor->reader(NULL, NULL);
		else if (length < 0)
			return;
		for (; mnl_nlmsg_ok(message, length); message = mnl_nlmsg_next(message, &length))
			monitor->reader(message, NULL);
	}
}

bool i2rs_monitor_start(struct i2rs_monitor *monitor, int bus, unsigned int groups)
{
	if (monitor->socket)
		return true;

	monitor->socket = open_socket(bus, groups);
	if (!monitor->socket)
		return false;
	set_nonblocking(mnl_socket_get_fd(monitor->socket));
	event_add_read(i2rs_master, monitor_read, monitor, mnl_socket_get_fd(monitor->socket),
		       &monitor->t_read);
	return true;
}

void i2rs_monitor_start_filtered(struct i2rs_monitor *monitor, unsigned int groups,
				 struct sock_filter *code, size_t length)
{
	struct sock_fprog program = { length, code };

	if (!monitor->socket && i2rs_monitor_start(monitor, NETLINK_ROUTE, groups))
		setsockopt(mnl_socket_get_fd(monitor->socket), SOL_SOCKET, SO_ATTACH_FILTER,
			   &program, sizeof(program));
}

void i2rs_monitor_stop(struct i2rs_monitor *monitor)
{
	event_cancel(&monitor->t_read);
	if (monitor->socket)
		mnl_socket_close(monitor->socket);
	monitor->socket = NULL;
}

void i2rs_netlink_fini(void)
{
	if (requests)
		mnl_socket_close(requests);
	requests = NULL;
}
