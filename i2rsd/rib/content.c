// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Nexthop content: copying, ordering, and the checks that need no graph.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/printfrr.h"

#include "i2rsd/rib/content.h"

/* The range of a weight or a preference in RFC 8431. */
#define MEMBER_VALUE_MAX 99

const char *i2rs_kind_name(enum i2rs_kind kind)
{
	static const char *const names[I2RS_KIND_COUNT] = {
		[I2RS_KIND_NONE] = "none",
		[I2RS_KIND_DISCARD] = "discard",
		[I2RS_KIND_REJECT] = "discard-with-error",
		[I2RS_KIND_RECEIVE] = "receive",
		[I2RS_KIND_COS_VALUE] = "cos-value",
		[I2RS_KIND_INTERFACE] = "interface",
		[I2RS_KIND_ADDRESS] = "address",
		[I2RS_KIND_MAC] = "mac",
		[I2RS_KIND_ENCAP_IP] = "ip-tunnel",
		[I2RS_KIND_ENCAP_GRE] = "gre",
		[I2RS_KIND_ENCAP_NVGRE] = "nvgre",
		[I2RS_KIND_ENCAP_VXLAN] = "vxlan",
		[I2RS_KIND_MPLS] = "mpls",
		[I2RS_KIND_DECAP_IPV4] = "ipv4-decapsulation",
		[I2RS_KIND_DECAP_IPV6] = "ipv6-decapsulation",
		[I2RS_KIND_MPLS_POP] = "label-pop",
		[I2RS_KIND_LOGICAL_TUNNEL] = "logical-tunnel",
		[I2RS_KIND_LOOKUP] = "lookup",
		[I2RS_KIND_REF] = "reference",
		[I2RS_KIND_CHAIN] = "chain",
		[I2RS_KIND_REPLICATE] = "replicate",
		[I2RS_KIND_PROTECTION] = "protection",
		[I2RS_KIND_LOAD_BALANCE] = "load-balance",
	};

	return names[kind];
}

/* Members and label operations both begin with their id. */
static int by_id(const void *a, const void *b)
{
	return numcmp(*(const uint32_t *)a, *(const uint32_t *)b);
}

void i2rs_content_sort(struct i2rs_content *content)
{
	if (content->members)
		qsort(content->members, darr_len(content->members), sizeof(*content->members),
		      by_id);
	if (content->label_ops)
		qsort(content->label_ops, darr_len(content->label_ops), sizeof(*content->label_ops),
		      by_id);
}

void i2rs_content_copy(struct i2rs_content *to, const struct i2rs_content *from)
{
	const struct i2rs_label_op *op;
	const struct i2rs_member *member;

	memcpy(to, from, sizeof(*to));
	to->members = NULL;
	to->label_ops = NULL;
	darr_foreach_p (from->members, member)
		*darr_append(to->members) = *member;
	darr_foreach_p (from->label_ops, op)
		*darr_append(to->label_ops) = *op;
}

void i2rs_content_clear(struct i2rs_content *content)
{
	darr_free(content->members);
	darr_free(content->label_ops);
	memset(content, 0, sizeof(*content));
}

static int bytes_cmp(const void *a, size_t a_size, const void *b, size_t b_size)
{
	if (a_size != b_size || !a_size)
		return numcmp(a_size, b_size);
	return memcmp(a, b, a_size);
}

#define darr_cmp(a, b) bytes_cmp(a, darr_len(a) * sizeof(*(a)), b, darr_len(b) * sizeof(*(b)))

int i2rs_content_cmp(const struct i2rs_content *a, const struct i2rs_content *b)
{
	const size_t from = offsetof(struct i2rs_content, kind);
	const size_t to = offsetof(struct i2rs_content, name);
	int order = memcmp((const char *)a + from, (const char *)b + from, to - from);

	if (!order)
		order = strcmp(a->name, b->name);
	if (!order)
		order = darr_cmp(a->members, b->members);
	if (!order)
		order = darr_cmp(a->label_ops, b->label_ops);
	return order;
}

bool i2rs_address_is_unicast(const struct ipaddr *address)
{
	const struct in6_addr *v6 = &address->ipaddr_v6;
	uint32_t v4 = ntohl(address->ipaddr_v4.s_addr);

	if (IS_IPADDR_V4(address))
		return v4 != INADDR_ANY && v4 != INADDR_BROADCAST && !IN_MULTICAST(v4) &&
		       !IPV4_NET127(v4);
	return !IN6_IS_ADDR_UNSPECIFIED(v6) && !IN6_IS_ADDR_LOOPBACK(v6) &&
	       !IN6_IS_ADDR_MULTICAST(v6);
}

static bool check_bfd(const struct i2rs_content *content, struct i2rs_error *error)
{
	if (content->source.ipa_type != IPADDR_NONE &&
	    content->source.ipa_type != content->address.ipa_type)
		return i2rs_fail(error, I2RS_MALFORMED,
				 "BFD source %pIA is not of the family of gateway %pIA",
				 &content->source, &content->address);
	if (content->fields.value[I2RS_FIELD_MULTIHOP] && content->ifname[0])
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "multi-hop BFD cannot be tied to an outgoing interface");
	return true;
}

static bool check_address(const struct i2rs_content *content, struct i2rs_error *error)
{
	const struct ipaddr *address = &content->address;

	if (!i2rs_address_is_unicast(address))
		return i2rs_fail(error, I2RS_MALFORMED, "%pIA cannot be a gateway", address);
	if (content->ifname[0])
		return check_bfd(content, error);

	if (IS_IPADDR_V6(address) && IN6_IS_ADDR_LINKLOCAL(&address->ipaddr_v6))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "link-local gateway %pIA needs an outgoing interface", address);
	if (content->fields.value[I2RS_FIELD_ONLINK])
		return i2rs_fail(error, I2RS_MALFORMED, "onlink needs an outgoing interface");
	return check_bfd(content, error);
}

static bool check_member_values(const struct i2rs_content *content, struct i2rs_error *error)
{
	bool weights = content->kind == I2RS_KIND_LOAD_BALANCE;
	const struct i2rs_member *member;

	darr_foreach_p (content->members, member) {
		if (member->value > MEMBER_VALUE_MAX || (!weights && !member->value))
			return i2rs_fail(error, I2RS_MALFORMED,
					 "%s %u of member %u is out of range",
					 weights ? "weight" : "preference", member->value,
					 member->id);
		if (!member->value != !content->members[0].value)
			return i2rs_fail(
				error, I2RS_MALFORMED,
				"weight 0 means equal shares, so it must be on all members or none");
	}
	return true;
}

static bool check_members(const struct i2rs_content *content, struct i2rs_error *error)
{
	size_t count = darr_len(content->members);

	if (!count)
		return i2rs_fail(error, I2RS_MALFORMED, "the %s nexthop has an empty list",
				 i2rs_kind_name(content->kind));
	if (count > I2RS_MEMBERS_MAX)
		return i2rs_fail(error, I2RS_LIMIT, "%zu members are more than the limit of %u",
				 count, I2RS_MEMBERS_MAX);
	for (size_t i = 1; i < count; i++)
		if (content->members[i].id == content->members[i - 1].id)
			return i2rs_fail(error, I2RS_MALFORMED, "member %u is listed twice",
					 content->members[i].id);

	if (content->kind == I2RS_KIND_LOAD_BALANCE || content->kind == I2RS_KIND_PROTECTION)
		return check_member_values(content, error);
	return true;
}

bool i2rs_content_check(const struct i2rs_content *content, enum i2rs_family family,
			struct i2rs_error *error)
{
	if (content->kind == I2RS_KIND_NONE)
		return i2rs_fail(error, I2RS_MALFORMED, "no nexthop is given");
	if (i2rs_kind_has_members(content->kind))
		return check_members(content, error);
	if (content->kind != I2RS_KIND_ADDRESS)
		return true;

	if (family == I2RS_FAMILY_IPV6 && IS_IPADDR_V4(&content->address))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "wrong address family: an ipv6 RIB cannot use gateway %pIA",
				 &content->address);
	return check_address(content, error);
}
