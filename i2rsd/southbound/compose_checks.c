// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A header is judged twice: by its own fields when it is written, and by what comes
 * before it when a route uses it.
 */
#include <zebra.h>

#include "lib/mpls.h"
#include "lib/vrf.h"

#include "i2rsd/rib/chain.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/compose_checks.h"
#include "i2rsd/southbound/decapsulate.h"
#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/logical_tunnel.h"
#include "i2rsd/southbound/sink.h"
#include "i2rsd/southbound/tunnel_header.h"

#define KIND(name) I2RS_KIND_BIT(I2RS_KIND_##name)
#define TUNNELS (KIND(ENCAP_IP) | KIND(ENCAP_GRE) | KIND(ENCAP_NVGRE) | KIND(ENCAP_VXLAN))
#define LOCAL (KIND(RECEIVE) | KIND(COS_VALUE))
#define HEADERS (TUNNELS | I2RS_DECAPSULATIONS | KIND(MPLS) | KIND(MPLS_POP))
/* Those that need kernel objects, which we make only in our own network namespace. */
#define NEED_OBJECTS \
	(TUNNELS | I2RS_DECAPSULATIONS | KIND(MAC) | KIND(LOGICAL_TUNNEL) | KIND(REPLICATE))

/* Refuse the first of these kinds that is in the nexthop. */
static bool exclude(const struct i2rs_nexthop *nexthop, uint32_t kinds, const char *where,
		    struct i2rs_error *error)
{
	uint32_t found = nexthop->shape.kinds & kinds;

	return !found || i2rs_fail(error, I2RS_UNSUPPORTED, "Linux cannot have %s %s",
				   i2rs_kind_name(__builtin_ctz(found)), where);
}

/* Linux always decreases the TTL, and passes it to what is then outermost. */
static bool check_ttl_action(const struct i2rs_fields *fields, enum i2rs_ttl_action done,
			     const char *name, struct i2rs_error *error)
{
	return !i2rs_field_given(fields, I2RS_FIELD_TTL_ACTION) ||
	       fields->value[I2RS_FIELD_TTL_ACTION] == done ||
	       i2rs_fail(error, I2RS_UNSUPPORTED, "Linux has no ttl-action here but %s", name);
}

static bool check_label_op(const struct i2rs_label_op *op, struct i2rs_error *error)
{
	const struct i2rs_fields *fields = &op->fields;
	uint32_t label = fields->value[I2RS_FIELD_LABEL];

	if (MAX(label, fields->value[I2RS_FIELD_IN_LABEL]) > MPLS_LABEL_MAX)
		return i2rs_fail(error, I2RS_MALFORMED, "label %u does not fit in 20 bits",
				 MAX(label, fields->value[I2RS_FIELD_IN_LABEL]));
	if (label == MPLS_LABEL_IMPLICIT_NULL)
		return i2rs_fail(error, I2RS_MALFORMED,
				 "label 3, implicit null, is never sent; use label-pop");
	if (fields->value[I2RS_FIELD_TRAFFIC_CLASS])
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "tc-value %u cannot be sent; Linux pushes labels with 0",
				 fields->value[I2RS_FIELD_TRAFFIC_CLASS]);
	if (i2rs_field_given(fields, I2RS_FIELD_TTL))
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"ttl-value cannot be set; Linux takes a label's TTL from the packet");
	return check_ttl_action(fields, I2RS_TTL_DECREASE_AND_COPY_TO_NEXT,
				"decrease-and-copy-to-next", error);
}

static bool check_labels(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_label_op *op;

	if (!nexthop->content.label_ops)
		return i2rs_fail(error, I2RS_MALFORMED, "mpls-header has no label-operations");
	darr_foreach_p (nexthop->content.label_ops, op)
		if (!check_label_op(op, error))
			return false;
	return i2rs_capability_require(I2RS_CAN_MPLS, error) &&
	       (nexthop->rib->family == I2RS_FAMILY_MPLS ||
		i2rs_capability_require(I2RS_CAN_MPLS_PUSH, error));
}

static bool is_gre_outer(const struct i2rs_content *step)
{
	return step->kind == I2RS_KIND_ENCAP_IP && i2rs_tunnel_payload(step) == I2RS_PAYLOAD_GRE;
}

/* Whether a step can follow the one before it. */
static bool check_pair(const struct i2rs_nexthop *before, const struct i2rs_nexthop *step,
		       struct i2rs_error *error)
{
	enum i2rs_role role = i2rs_kind_role(step->content.kind);
	enum i2rs_kind previous = before->content.kind;

	if (role == i2rs_kind_role(previous) &&
	    (role == I2RS_ROLE_EGRESS || role == I2RS_ROLE_DECAPSULATION))
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "a chain can have only one %s, but has members %u and %u",
				 role == I2RS_ROLE_EGRESS ? "egress or lookup" : "decapsulation",
				 before->id, step->id);
	if (role != I2RS_ROLE_EGRESS)
		return true;

	if (I2RS_KIND_BIT(previous) & TUNNELS)
		return exclude(step, LOCAL | KIND(LOOKUP) | KIND(REPLICATE) | KIND(MPLS_POP),
			       "after a tunnel in a chain", error);
	if (previous == I2RS_KIND_MPLS)
		return exclude(step, LOCAL | KIND(LOOKUP) | KIND(REPLICATE) | KIND(MPLS_POP),
			       "after a label in a chain", error);
	if (previous == I2RS_KIND_MPLS_POP)
		return exclude(step, KIND(MPLS_POP), "twice for one packet", error);
	return step->content.kind == I2RS_KIND_LOOKUP ||
	       exclude(step, LOCAL | KIND(LOOKUP), "after a decapsulation, but for a plain lookup",
		       error);
}

static bool check_chain(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	struct i2rs_nexthop **steps = i2rs_chain_steps(nexthop);
	bool good = true;

	for (size_t i = 0; good && i < darr_len(steps); i++) {
		const struct i2rs_content *step = &steps[i]->content;

		if (i)
			good = check_pair(steps[i - 1], steps[i], error);
		if (good && is_gre_outer(step) &&
		    (!i || steps[i - 1]->content.kind != I2RS_KIND_ENCAP_GRE ||
		     ipaddr_cmp(&steps[i - 1]->content.address, &step->address)))
			good = i2rs_fail(
				error, I2RS_UNSUPPORTED,
				"an IP header with protocol 47 must follow a gre-header to %pIA",
				&step->address);
	}
	darr_free(steps);
	return good;
}

static bool check_replicate(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	enum i2rs_family family = nexthop->rib->family;

	if (i2rs_family_af(family) == AF_UNSPEC)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "Linux cannot replicate in %s RIB",
				 i2rs_family_phrase(family));
	return exclude(nexthop, LOCAL | KIND(LOOKUP) | KIND(REJECT), "among replicas", error) &&
	       i2rs_capability_require(I2RS_CAN_NFT_DUP, error) && i2rs_sink_check(error) &&
	       i2rs_capability_require(family == I2RS_FAMILY_IPV4 ? I2RS_CAN_RULES_IPV4
								  : I2RS_CAN_RULES_IPV6,
				       error);
}

bool i2rs_compose_check_nexthop(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	const struct i2rs_content *content = &nexthop->content;
	uint32_t kind = I2RS_KIND_BIT(content->kind);

	if (vrf_is_backend_netns() && strcmp(nexthop->rib->table->vrf->name, "default") != 0 &&
	    !exclude(nexthop, NEED_OBJECTS, "from us in a VRF that is a network namespace", error))
		return false;
	if ((kind & (KIND(REPLICATE) | KIND(PROTECTION) | KIND(LOAD_BALANCE))) &&
	    !exclude(nexthop, I2RS_DECAPSULATIONS, "inside a list; put the list in its chain",
		     error))
		return false;

	if (kind & TUNNELS)
		return i2rs_tunnel_check(content, error);
	if (kind & I2RS_DECAPSULATIONS)
		return i2rs_decapsulate_check(nexthop, error);
	if (kind == KIND(MPLS))
		return check_labels(nexthop, error);
	if (kind == KIND(MPLS_POP))
		return check_ttl_action(&content->fields, I2RS_TTL_DECREASE_AND_COPY_TO_INNER,
					"decrease-and-copy-to-inner", error) &&
		       i2rs_capability_require(I2RS_CAN_MPLS, error);
	if (kind == KIND(LOGICAL_TUNNEL))
		return i2rs_logical_tunnel_check(content, error);
	if (kind == KIND(CHAIN))
		return check_chain(nexthop, error);
	if (kind == KIND(REPLICATE))
		return check_replicate(nexthop, error);
	if (kind == KIND(MAC) && is_zero_mac(&content->mac))
		return i2rs_fail(error, I2RS_MALFORMED, "ieee-mac-address is all zeros");
	return true;
}

/* A packet on its way through the steps. UNKNOWN is IP of either version. */
struct packet {
	enum i2rs_payload type;
	/* Labels that we have put on it, and whether it still has the one that it came with. */
	size_t labels;
	bool has_own_label;
};

static bool pass_labels(const struct i2rs_content *step, struct packet *packet,
			struct i2rs_error *error)
{
	const struct i2rs_label_op *op;

	if (packet->type == I2RS_PAYLOAD_ETHERNET)
		return i2rs_fail(error, I2RS_UNSUPPORTED, "Linux cannot label Ethernet frames");

	darr_foreach_p (step->label_ops, op) {
		bool swap = i2rs_field_given(&op->fields, I2RS_FIELD_IN_LABEL);
		bool bottom = packet->type != I2RS_PAYLOAD_MPLS;

		if (swap && (!packet->has_own_label || packet->labels))
			return i2rs_fail(
				error, I2RS_UNSUPPORTED,
				"label-swap must be the first operation on a matched label");
		if (i2rs_field_given(&op->fields, I2RS_FIELD_S_BIT) &&
		    op->fields.value[I2RS_FIELD_S_BIT] != bottom)
			return i2rs_fail(
				error, I2RS_UNSUPPORTED,
				"the s-bit of label %u must be %s at its place in the stack",
				op->fields.value[I2RS_FIELD_LABEL], bottom ? "true" : "false");
		if (++packet->labels > I2RS_LABELS_MAX)
			return i2rs_fail(error, I2RS_LIMIT, "a stack has at most %u labels",
					 I2RS_LABELS_MAX);
		packet->type = I2RS_PAYLOAD_MPLS;
	}
	return true;
}

static bool pass_tunnel(const struct i2rs_content *step, bool after_gre, struct packet *packet,
			struct i2rs_error *error)
{
	enum i2rs_payload payload = i2rs_tunnel_payload(step);
	bool v6 = IS_IPADDR_V6(&step->address);

	if (payload != packet->type && payload != I2RS_PAYLOAD_ETHERNET &&
	    (payload == I2RS_PAYLOAD_GRE ? !after_gre : packet->type != I2RS_PAYLOAD_UNKNOWN))
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "the %s of the tunnel to %pIA says %s, but it would carry %s",
				 step->kind == I2RS_KIND_ENCAP_GRE ? "protocol-type"
				 : v6				   ? "next-header"
								   : "protocol",
				 &step->address, i2rs_payload_name(payload),
				 i2rs_payload_name(packet->type));

	*packet = (struct packet){ v6 ? I2RS_PAYLOAD_IPV6 : I2RS_PAYLOAD_IPV4 };
	return true;
}

static bool pass(const struct i2rs_nexthop *nexthop, struct packet packet,
		 struct i2rs_error *error);

static bool pass_egress(const struct i2rs_nexthop *step, const struct packet *packet,
			struct i2rs_error *error)
{
	const struct i2rs_content *content = &step->content;
	const struct interface *ifp;

	for (size_t i = 0; i < darr_len(content->members); i++)
		if (!pass(step->members[i].child, *packet, error))
			return false;

	if (content->kind == I2RS_KIND_ADDRESS && packet->type == I2RS_PAYLOAD_IPV6 &&
	    IS_IPADDR_V4(&content->address))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "wrong address family: an IPv6 tunnel cannot use gateway %pIA",
				 &content->address);
	if (content->kind != I2RS_KIND_INTERFACE || !packet->labels ||
	    step->rib->family == I2RS_FAMILY_MPLS)
		return true;

	ifp = if_lookup_by_name(content->ifname, step->rib->table->vrf->id);
	if (ifp && ifp->ifindex != IFINDEX_INTERNAL && !if_is_pointopoint(ifp))
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"labels need a gateway or a MAC address on \"%s\", which is not point-to-point",
			content->ifname);
	return true;
}

static bool pass_step(struct i2rs_nexthop **steps, size_t i, struct packet *packet,
		      struct i2rs_error *error)
{
	const struct i2rs_content *step = &steps[i]->content;
	enum i2rs_role role = i2rs_kind_role(step->kind);

	if (role == I2RS_ROLE_EGRESS)
		return pass_egress(steps[i], packet, error);
	if (role == I2RS_ROLE_TUNNEL)
		return pass_tunnel(step, i && steps[i - 1]->content.kind == I2RS_KIND_ENCAP_GRE,
				   packet, error);
	if (role == I2RS_ROLE_LABELS && i + 1 == darr_len(steps))
		return i2rs_fail(
			error, I2RS_MALFORMED,
			"mpls-header does not say where the packet goes; put it in a chain with a gateway");
	if (role == I2RS_ROLE_LABELS)
		return pass_labels(step, packet, error);

	if (step->kind == I2RS_KIND_MPLS_POP && !packet->has_own_label)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "label-pop needs a route that matches a label");
	*packet = (struct packet){ I2RS_PAYLOAD_UNKNOWN };
	return true;
}

static bool pass(const struct i2rs_nexthop *nexthop, struct packet packet, struct i2rs_error *error)
{
	struct i2rs_nexthop **steps = i2rs_chain_steps(nexthop);
	bool good = true;

	for (size_t i = 0; good && i < darr_len(steps); i++)
		good = pass_step(steps, i, &packet, error);
	darr_free(steps);
	return good;
}

bool i2rs_compose_check_route(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	static const struct packet packets[I2RS_FAMILY_COUNT] = {
		[I2RS_FAMILY_IPV4] = { I2RS_PAYLOAD_IPV4 },
		[I2RS_FAMILY_IPV6] = { I2RS_PAYLOAD_IPV6 },
		[I2RS_FAMILY_MPLS] = { I2RS_PAYLOAD_MPLS, .has_own_label = true },
		[I2RS_FAMILY_MAC] = { I2RS_PAYLOAD_ETHERNET },
	};

	return !(nexthop->shape.kinds & HEADERS) ||
	       pass(nexthop, packets[nexthop->rib->family], error);
}
