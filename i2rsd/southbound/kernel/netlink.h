// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * rtnetlink, for what zapi has no message for. Requests are synchronous, and
 * privileges are raised only while one is sent. Anything that is to stay in the
 * kernel should be made through object.h, which counts, repairs and sweeps it.
 */
#ifndef _I2RS_NETLINK_H_
#define _I2RS_NETLINK_H_

#include <libmnl/libmnl.h>

/* lib/vrf.h declares these itself, unless it is included after the kernel's header. */
#if defined(IFLA_VRF_MAX) && !defined(_LINUX_IF_LINK_H)
#define IFLA_VRF_UNSPEC LINUX_IFLA_VRF_UNSPEC
#define IFLA_VRF_TABLE LINUX_IFLA_VRF_TABLE
#define __IFLA_VRF_MAX LINUX_IFLA_VRF_COUNT
#endif
#include <linux/rtnetlink.h>

#include "lib/frrevent.h"
#include "lib/ipaddr.h"

#include "i2rsd/rib/error.h"

/* From linux/ip.h, which cannot be included beside netinet/ip.h. */
#define IPV4_DEVCONF_FORWARDING 1
#define IPV4_DEVCONF_RP_FILTER 8
#define IPV4_DEVCONF_ACCEPT_LOCAL 23

/* Room for a route with every path, each with a full label stack. */
struct i2rs_request {
	struct nlmsghdr header;
	char payload[32768];
};

typedef void (*i2rs_netlink_reader)(const struct nlmsghdr *message, void *arg);

/* Start a request, and return its zeroed family header, such as a struct rtmsg. */
extern void *i2rs_netlink_begin(struct i2rs_request *request, uint16_t type, size_t header_size);
extern void i2rs_netlink_put_address(struct nlmsghdr *message, uint16_t type,
				     const struct ipaddr *address);
/* Start a request for a route that makes an IPv4 address the router's own. */
extern void i2rs_netlink_begin_local(struct i2rs_request *request, struct in_addr address,
				     int ifindex);

/*
 * Send it with these NLM_F_ flags, and pass each answer to the reader, which may be
 * NULL and must make no request. Returns 0, or an errno with the kernel's own words
 * in error, which may be NULL too.
 */
extern int i2rs_netlink_ask(struct nlmsghdr *message, uint16_t flags, i2rs_netlink_reader reader,
			    void *arg, struct i2rs_error *error);

/* The attribute of this type after a family header of this size, or in a nest; or NULL. */
extern const struct nlattr *i2rs_netlink_attr(const struct nlmsghdr *message, size_t header_size,
					      uint16_t type);
extern const struct nlattr *i2rs_netlink_nested(const struct nlattr *nest, uint16_t type);
/* The value of an attribute of 8, 16 or 32 bits; 0 for NULL. */
extern uint32_t i2rs_netlink_number(const struct nlattr *attr);

struct sock_filter;

/* A subscription to the kernel's announcements. */
struct i2rs_monitor {
	/* Gets NULL when announcements have been lost. It may make requests. */
	i2rs_netlink_reader reader;
	struct mnl_socket *socket;
	struct event *t_read;
};

/* groups is a mask, with bit 0 for group 1. */
extern bool i2rs_monitor_start(struct i2rs_monitor *monitor, int bus, unsigned int groups);
/* The same on rtnetlink, for the announcements that a classic BPF program lets through. */
extern void i2rs_monitor_start_filtered(struct i2rs_monitor *monitor, unsigned int groups,
					struct sock_filter *code, size_t length);
extern void i2rs_monitor_stop(struct i2rs_monitor *monitor);

extern void i2rs_netlink_fini(void);

#endif /* _I2RS_NETLINK_H_ */
