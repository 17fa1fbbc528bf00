// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a client says a nexthop is. Content is a value: it refers to members by
 * id and to interfaces by name, and knows nothing of their state.
 */
#ifndef _I2RS_CONTENT_H_
#define _I2RS_CONTENT_H_

#include "lib/ipaddr.h"
#include "lib/prefix.h"

#include "i2rsd/rib/bounds.h"
#include "i2rsd/rib/error.h"
#include "i2rsd/rib/match.h"

/* Each comment names the parts of struct i2rs_content that the kind uses. */
enum i2rs_kind {
	I2RS_KIND_NONE,
	I2RS_KIND_DISCARD,
	/* perhaps PROHIBIT */
	I2RS_KIND_REJECT,
	I2RS_KIND_RECEIVE,
	I2RS_KIND_COS_VALUE,
	/* ifname */
	I2RS_KIND_INTERFACE,
	/* address; perhaps ifname and ONLINK; perhaps BFD, with MULTIHOP, source and name */
	I2RS_KIND_ADDRESS,
	/* ifname, mac */
	I2RS_KIND_MAC,
	/* address, source, and the fields of the outer header */
	I2RS_KIND_ENCAP_IP,
	/* address, ETHERTYPE, KEY */
	I2RS_KIND_ENCAP_GRE,
	/* as ENCAP_IP, with NETWORK_ID, and for NVGRE FLOW_ID */
	I2RS_KIND_ENCAP_NVGRE,
	I2RS_KIND_ENCAP_VXLAN,
	/* label_ops */
	I2RS_KIND_MPLS,
	/* TTL_ACTION */
	I2RS_KIND_DECAP_IPV4,
	I2RS_KIND_DECAP_IPV6,
	I2RS_KIND_MPLS_POP,
	/* name, TUNNEL_TYPE */
	I2RS_KIND_LOGICAL_TUNNEL,
	/* name, of a RIB */
	I2RS_KIND_LOOKUP,
	/* The rest use members; a reference has exactly one. */
	I2RS_KIND_REF,
	I2RS_KIND_CHAIN,
	I2RS_KIND_REPLICATE,
	I2RS_KIND_PROTECTION,
	I2RS_KIND_LOAD_BALANCE,
	I2RS_KIND_COUNT,
};

#define I2RS_KIND_BIT(kind) (1U << (kind))

enum i2rs_field {
	I2RS_FIELD_ONLINK,
	I2RS_FIELD_BFD,
	I2RS_FIELD_MULTIHOP,
	/* Also IPv6's next header and hop limit. */
	I2RS_FIELD_PROTOCOL,
	I2RS_FIELD_TTL,
	I2RS_FIELD_DSCP,
	/* Of IPv6 or of a label. */
	I2RS_FIELD_TRAFFIC_CLASS,
	I2RS_FIELD_FLOW_LABEL,
	I2RS_FIELD_ETHERTYPE,
	I2RS_FIELD_KEY,
	/* The VNI or the virtual subnet. */
	I2RS_FIELD_NETWORK_ID,
	I2RS_FIELD_FLOW_ID,
	/* enum i2rs_ttl_action, also for the hop limit. */
	I2RS_FIELD_TTL_ACTION,
	/* enum i2rs_tunnel_type */
	I2RS_FIELD_TUNNEL_TYPE,
	/* The label that is pushed or swapped in. */
	I2RS_FIELD_LABEL,
	/* Given only for a swap. */
	I2RS_FIELD_IN_LABEL,
	I2RS_FIELD_S_BIT,
	/* The ICMP error says "administratively prohibited". */
	I2RS_FIELD_PROHIBIT,
	I2RS_FIELD_COUNT,
};

/* The protocol-type of a GRE tunnel that carries whole frames. */
#define I2RS_ETHERTYPE_ETHERNET 0x6558

enum i2rs_ttl_action {
	I2RS_TTL_NO_ACTION,
	I2RS_TTL_COPY_TO_INNER,
	I2RS_TTL_DECREASE_AND_COPY_TO_INNER,
	I2RS_TTL_DECREASE_AND_COPY_TO_NEXT,
};

enum i2rs_tunnel_type {
	I2RS_TUNNEL_IPV4,
	I2RS_TUNNEL_IPV6,
	I2RS_TUNNEL_MPLS,
	I2RS_TUNNEL_GRE,
	I2RS_TUNNEL_VXLAN,
	I2RS_TUNNEL_NVGRE,
};

/* Numbers that may be absent. An absent one is 0. */
struct i2rs_fields {
	uint32_t given;
	uint32_t value[I2RS_FIELD_COUNT];
};

static inline bool i2rs_field_given(const struct i2rs_fields *fields, enum i2rs_field field)
{
	return fields->given & (1U << field);
}

static inline void i2rs_field_set(struct i2rs_fields *fields, enum i2rs_field field, uint32_t value)
{
	fields->given |= 1U << field;
	fields->value[field] = value;
}

struct i2rs_member {
	uint32_t id;
	/* The weight, the preference, or the position in a chain (0 if none). */
	uint32_t value;
};

struct i2rs_label_op {
	uint32_t id;
	struct i2rs_fields fields;
};

/* Start from all zeros: everything from kind on is compared as bytes. */
struct i2rs_content {
	/* Both are darrs, in order of id after i2rs_content_sort(). */
	struct i2rs_member *members;
	struct i2rs_label_op *label_ops;

	enum i2rs_kind kind;
	struct i2rs_fields fields;
	/* The gateway, or a tunnel's far end. */
	struct ipaddr address;
	/* A tunnel's near end, or the local address for BFD. */
	struct ipaddr source;
	/* The neighbour, or the destination of the frames inside a tunnel. */
	struct ethaddr mac;
	char ifname[I2RS_IFNAME_MAX + 1];
	/* A RIB, a logical tunnel or a BFD profile. */
	char name[I2RS_NAME_MAX + 1];
};

static inline bool i2rs_kind_has_members(enum i2rs_kind kind)
{
	return kind >= I2RS_KIND_REF;
}

/* The word for a kind in messages and show commands. */
extern const char *i2rs_kind_name(enum i2rs_kind kind);

extern void i2rs_content_sort(struct i2rs_content *content);
extern void i2rs_content_copy(struct i2rs_content *to, const struct i2rs_content *from);
/* Free the arrays and return to all zeros. */
extern void i2rs_content_clear(struct i2rs_content *content);
extern int i2rs_content_cmp(const struct i2rs_content *a, const struct i2rs_content *b);

/* Whether it can be the address of another router. */
extern bool i2rs_address_is_unicast(const struct ipaddr *address);

/* The checks that need nothing but the content and the RIB's family. */
extern bool i2rs_content_check(const struct i2rs_content *content, enum i2rs_family family,
			       struct i2rs_error *error);

#endif /* _I2RS_CONTENT_H_ */
