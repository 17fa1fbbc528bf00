// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * From the fields of RFC 8431 to those of a tunnel device.
 */
#include <zebra.h>

#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/tunnel_header.h"

#define DEFAULT_TTL 64
#define ECN_BITS 2
#define NVGRE_FLOW_ID_BITS 8

static const struct {
	const char *name;
	/* In an IP header and in a GRE header; 0 if it cannot be there. */
	uint32_t protocol;
	uint32_t ethertype;
} payloads[] = {
	[I2RS_PAYLOAD_UNKNOWN] = { "nothing" },
	[I2RS_PAYLOAD_IPV4] = { "IPv4", IPPROTO_IPIP, 0x0800 },
	[I2RS_PAYLOAD_IPV6] = { "IPv6", IPPROTO_IPV6, 0x86dd },
	[I2RS_PAYLOAD_MPLS] = { "MPLS", IPPROTO_MPLS, 0x8847 },
	[I2RS_PAYLOAD_ETHERNET] = { "Ethernet", 0, I2RS_ETHERTYPE_ETHERNET },
	[I2RS_PAYLOAD_GRE] = { "GRE", IPPROTO_GRE },
};

static const enum i2rs_capability capabilities[I2RS_DRIVER_COUNT] = {
	[I2RS_DRIVER_IPIP] = I2RS_CAN_IPIP,	   [I2RS_DRIVER_SIT] = I2RS_CAN_SIT,
	[I2RS_DRIVER_IP6TNL] = I2RS_CAN_IP6TNL,	   [I2RS_DRIVER_GRE] = I2RS_CAN_GRE,
	[I2RS_DRIVER_IP6GRE] = I2RS_CAN_IP6GRE,	   [I2RS_DRIVER_GRETAP] = I2RS_CAN_GRE,
	[I2RS_DRIVER_IP6GRETAP] = I2RS_CAN_IP6GRE, [I2RS_DRIVER_VXLAN] = I2RS_CAN_VXLAN,
};

const char *i2rs_payload_name(enum i2rs_payload payload)
{
	return payloads[payload].name;
}

enum i2rs_payload i2rs_tunnel_payload(const struct i2rs_content *header)
{
	bool gre = header->kind == I2RS_KIND_ENCAP_GRE;
	uint32_t value = header->fields.value[gre ? I2RS_FIELD_ETHERTYPE : I2RS_FIELD_PROTOCOL];

	if (!gre && header->kind != I2RS_KIND_ENCAP_IP)
		return I2RS_PAYLOAD_ETHERNET;
	for (size_t i = 0; value && i < array_size(payloads); i++)
		if (value == (gre ? payloads[i].ethertype : payloads[i].protocol))
			return i;
	return I2RS_PAYLOAD_UNKNOWN;
}

static enum i2rs_tunnel_driver driver_of(const struct i2rs_content *header)
{
	enum i2rs_payload payload = i2rs_tunnel_payload(header);
	bool v6 = IS_IPADDR_V6(&header->address);

	if (header->kind == I2RS_KIND_ENCAP_VXLAN)
		return I2RS_DRIVER_VXLAN;
	if (payload == I2RS_PAYLOAD_ETHERNET)
		return v6 ? I2RS_DRIVER_IP6GRETAP : I2RS_DRIVER_GRETAP;
	if (header->kind == I2RS_KIND_ENCAP_GRE || payload == I2RS_PAYLOAD_GRE)
		return v6 ? I2RS_DRIVER_IP6GRE : I2RS_DRIVER_GRE;
	if (v6)
		return I2RS_DRIVER_IP6TNL;
	return payload == I2RS_PAYLOAD_IPV6 ? I2RS_DRIVER_SIT : I2RS_DRIVER_IPIP;
}

static bool check_end(const struct ipaddr *address, const char *which, struct i2rs_error *error)
{
	if (!i2rs_address_is_unicast(address))
		return i2rs_fail(error, I2RS_MALFORMED, "%pIA cannot be the %s of a tunnel",
				 address, which);
	if (IS_IPADDR_V6(address) && IN6_IS_ADDR_LINKLOCAL(&address->ipaddr_v6))
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "the %s of a tunnel cannot be link-local, as %pIA is", which,
				 address);
	return true;
}

static bool check_ranges(const struct i2rs_fields *fields, bool vxlan, struct i2rs_error *error)
{
	const struct {
		enum i2rs_field field;
		const char *name;
		unsigned int bits;
	} widths[] = {
		{ I2RS_FIELD_DSCP, "dscp", 6 },
		{ I2RS_FIELD_FLOW_LABEL, "flow-label", 20 },
		{ I2RS_FIELD_NETWORK_ID, vxlan ? "vxlan-identifier" : "virtual-subnet-id", 24 },
	};

	for (size_t i = 0; i < array_size(widths); i++)
		if (fields->value[widths[i].field] >> widths[i].bits)
			return i2rs_fail(error, I2RS_MALFORMED,
					 "%s %u does not fit the header's %u bits", widths[i].name,
					 fields->value[widths[i].field], widths[i].bits);
	return true;
}

static bool check_protocol(const struct i2rs_content *header, struct i2rs_error *error)
{
	const char *name = IS_IPADDR_V6(&header->address) ? "next-header" : "protocol";
	uint32_t fixed = header->kind == I2RS_KIND_ENCAP_VXLAN ? IPPROTO_UDP : IPPROTO_GRE;
	uint32_t protocol = header->fields.value[I2RS_FIELD_PROTOCOL];
	enum i2rs_payload payload = i2rs_tunnel_payload(header);

	if (header->kind == I2RS_KIND_ENCAP_GRE)
		return payload != I2RS_PAYLOAD_UNKNOWN ||
		       i2rs_fail(
			       error, I2RS_UNSUPPORTED,
			       "protocol-type 0x%04x cannot be sent; it must be 0x0800, 0x86dd, 0x8847 or 0x6558",
			       header->fields.value[I2RS_FIELD_ETHERTYPE]);
	if (header->kind == I2RS_KIND_ENCAP_IP)
		return payload != I2RS_PAYLOAD_UNKNOWN ||
		       i2rs_fail(error, I2RS_UNSUPPORTED,
				 "%s %u cannot be sent; it must be 4, 41, 137 or 47", name,
				 protocol);
	return protocol == fixed ||
	       i2rs_fail(error, I2RS_UNSUPPORTED, "%s %u cannot be sent; for %s it must be %u",
			 name, protocol, i2rs_kind_name(header->kind), fixed);
}

bool i2rs_tunnel_check(const struct i2rs_content *header, struct i2rs_error *error)
{
	const struct i2rs_fields *fields = &header->fields;

	if (!check_end(&header->address, "destination", error) ||
	    (header->kind != I2RS_KIND_ENCAP_GRE && !check_end(&header->source, "source", error)) ||
	    !check_ranges(fields, header->kind == I2RS_KIND_ENCAP_VXLAN, error) ||
	    !check_protocol(header, error))
		return false;

	if (i2rs_field_given(fields, I2RS_FIELD_TTL) && !fields->value[I2RS_FIELD_TTL])
		return i2rs_fail(error, I2RS_UNSUPPORTED, "%s 0 cannot be sent",
				 IS_IPADDR_V6(&header->address) ? "hop-limit" : "ttl");
	if (fields->value[I2RS_FIELD_TRAFFIC_CLASS] % (1U << ECN_BITS))
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"traffic-class %u has ECN bits, which Linux takes from the inner packet",
			fields->value[I2RS_FIELD_TRAFFIC_CLASS]);
	return i2rs_capability_require(capabilities[driver_of(header)], error);
}

void i2rs_tunnel_describe(struct i2rs_tunnel *tunnel, const struct i2rs_content *header,
			  const struct i2rs_content *outer)
{
	const uint32_t *own = header->fields.value, *ip = (outer ? outer : header)->fields.value;

	memset(tunnel, 0, sizeof(*tunnel));
	tunnel->driver = driver_of(header);
	tunnel->remote = header->address;
	tunnel->local = (outer ? outer : header)->source;
	tunnel->ttl = ip[I2RS_FIELD_TTL] ? ip[I2RS_FIELD_TTL] : DEFAULT_TTL;
	tunnel->tos = ip[I2RS_FIELD_DSCP] << ECN_BITS | ip[I2RS_FIELD_TRAFFIC_CLASS];
	tunnel->flow_label = ip[I2RS_FIELD_FLOW_LABEL];

	tunnel->has_key = i2rs_field_given(&header->fields, I2RS_FIELD_KEY) ||
			  header->kind == I2RS_KIND_ENCAP_NVGRE;
	if (header->kind == I2RS_KIND_ENCAP_NVGRE)
		tunnel->key = own[I2RS_FIELD_NETWORK_ID] << NVGRE_FLOW_ID_BITS |
			      own[I2RS_FIELD_FLOW_ID];
	else
		tunnel->key = own[I2RS_FIELD_KEY] | own[I2RS_FIELD_NETWORK_ID];
}
