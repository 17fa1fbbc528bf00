// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tunnel headers: what the fields of an encapsulation mean to Linux, and which of them
 * it cannot honour.
 */
#ifndef _I2RS_TUNNEL_HEADER_H_
#define _I2RS_TUNNEL_HEADER_H_

#include "i2rsd/rib/nexthop.h"

/* What a header says that it carries. */
enum i2rs_payload {
	I2RS_PAYLOAD_UNKNOWN,
	I2RS_PAYLOAD_IPV4,
	I2RS_PAYLOAD_IPV6,
	I2RS_PAYLOAD_MPLS,
	I2RS_PAYLOAD_ETHERNET,
	/* An IP header that only gives the outer fields of a gre-header before it. */
	I2RS_PAYLOAD_GRE,
};

enum i2rs_tunnel_driver {
	I2RS_DRIVER_IPIP,
	I2RS_DRIVER_SIT,
	I2RS_DRIVER_IP6TNL,
	I2RS_DRIVER_GRE,
	I2RS_DRIVER_IP6GRE,
	I2RS_DRIVER_GRETAP,
	I2RS_DRIVER_IP6GRETAP,
	I2RS_DRIVER_VXLAN,
	I2RS_DRIVER_COUNT,
};

/* It has no padding, and is hashed as bytes. */
struct i2rs_tunnel {
	/* Linux allows one IP tunnel for each value of these four. */
	enum i2rs_tunnel_driver driver;
	struct ipaddr remote;
	struct ipaddr local;
	/* The interface or VRF to which the outer packets are tied, or 0. */
	int link;

	uint32_t mark;
	uint32_t ttl;
	/* The whole octet. */
	uint32_t tos;
	uint32_t flow_label;
	uint32_t has_key;
	/* GRE's key, or the VNI. */
	uint32_t key;
	/* Another device receives what comes back with this key. */
	uint32_t send_only;
};

extern const char *i2rs_payload_name(enum i2rs_payload payload);
extern enum i2rs_payload i2rs_tunnel_payload(const struct i2rs_content *header);

/* Refuse a header with a field that cannot be honoured, or that the kernel has no driver for. */
extern bool i2rs_tunnel_check(const struct i2rs_content *header, struct i2rs_error *error);
/* outer is NULL, or the header with I2RS_PAYLOAD_GRE that completes a gre-header. */
extern void i2rs_tunnel_describe(struct i2rs_tunnel *tunnel, const struct i2rs_content *header,
				 const struct i2rs_content *outer);

#endif /* _I2RS_TUNNEL_HEADER_H_ */
