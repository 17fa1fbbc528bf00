// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Matches and their packed keys.
 */
#include <zebra.h>

#include "lib/mpls.h"
#include "lib/printfrr.h"

#include "i2rsd/rib/match.h"

const char *i2rs_family_name(enum i2rs_family family)
{
	static const char *const names[I2RS_FAMILY_COUNT] = { "ipv4", "ipv6", "mpls", "mac" };

	return names[family];
}

const char *i2rs_family_phrase(enum i2rs_family family)
{
	static const char *const phrases[I2RS_FAMILY_COUNT] = { "an ipv4", "an ipv6", "an mpls",
								"a mac" };

	return phrases[family];
}

int i2rs_family_af(enum i2rs_family family)
{
	if (family == I2RS_FAMILY_IPV4)
		return AF_INET;
	return family == I2RS_FAMILY_IPV6 ? AF_INET6 : AF_UNSPEC;
}

enum i2rs_family i2rs_family_of_af(int af)
{
	return af == AF_INET ? I2RS_FAMILY_IPV4 : I2RS_FAMILY_IPV6;
}

static bool fits_family(const struct i2rs_match *match, enum i2rs_family family)
{
	int af = i2rs_family_af(family);

	if (match->kind == I2RS_MATCH_LABEL)
		return family == I2RS_FAMILY_MPLS;
	if (match->kind == I2RS_MATCH_MAC)
		return family == I2RS_FAMILY_MAC;
	if (i2rs_match_has_dest(match->kind) && match->dest.family != af)
		return false;
	if (i2rs_match_has_source(match->kind) && match->source.family != af)
		return false;
	return af != AF_UNSPEC;
}

bool i2rs_match_check(const struct i2rs_match *match, enum i2rs_family family,
		      struct i2rs_error *error)
{
	char text[I2RS_MATCH_STRLEN];

	if (match->kind == I2RS_MATCH_NONE)
		return i2rs_fail(error, I2RS_MALFORMED, "the route has no match");
	if (!fits_family(match, family))
		return i2rs_fail(error, I2RS_MALFORMED,
				 "wrong address family: %s cannot be matched in %s RIB",
				 i2rs_match_str(match, text), i2rs_family_phrase(family));
	if (match->kind == I2RS_MATCH_LABEL &&
	    (match->label < MPLS_LABEL_UNRESERVED_MIN || match->label > MPLS_LABEL_UNRESERVED_MAX))
		return i2rs_fail(error, I2RS_MALFORMED, "mpls-label %u is out of range %u..%u",
				 match->label, MPLS_LABEL_UNRESERVED_MIN,
				 MPLS_LABEL_UNRESERVED_MAX);
	return true;
}

bool i2rs_match_same(const struct i2rs_match *a, const struct i2rs_match *b)
{
	uint8_t key_a[I2RS_KEY_MAX], key_b[I2RS_KEY_MAX];
	size_t length = i2rs_match_pack(a, key_a);

	return length == i2rs_match_pack(b, key_b) && !memcmp(key_a, key_b, length);
}

const char *i2rs_match_str(const struct i2rs_match *match, char buf[I2RS_MATCH_STRLEN])
{
	const size_t size = I2RS_MATCH_STRLEN;

	switch (match->kind) {
	case I2RS_MATCH_DEST:
		snprintfrr(buf, size, "%pFX", &match->dest);
		break;
	case I2RS_MATCH_SOURCE:
		snprintfrr(buf, size, "from %pFX", &match->source);
		break;
	case I2RS_MATCH_DEST_SOURCE:
		snprintfrr(buf, size, "%pFX from %pFX", &match->dest, &match->source);
		break;
	case I2RS_MATCH_LABEL:
		snprintfrr(buf, size, "label %u", match->label);
		break;
	case I2RS_MATCH_MAC:
		snprintfrr(buf, size, "mac %pEA", &match->mac);
		break;
	case I2RS_MATCH_INTERFACE:
		snprintfrr(buf, size, "iif %s", match->ifname);
		break;
	case I2RS_MATCH_NONE:
	case I2RS_MATCH_KIND_COUNT:
		strlcpy(buf, "none", size);
		break;
	}
	return buf;
}

static uint8_t *put(uint8_t *at, const void *data, size_t size)
{
	memcpy(at, data, size);
	return at + size;
}

static uint8_t *put_prefix(uint8_t *at, const struct prefix *prefix)
{
	*at = prefix->prefixlen;
	return put(at + 1, prefix->u.val, prefix_blen(prefix));
}

size_t i2rs_match_pack(const struct i2rs_match *match, uint8_t key[I2RS_KEY_MAX])
{
	uint8_t *at = key;

	*at++ = match->kind;
	if (i2rs_match_has_dest(match->kind))
		at = put_prefix(at, &match->dest);
	if (i2rs_match_has_source(match->kind))
		at = put_prefix(at, &match->source);
	if (match->kind == I2RS_MATCH_LABEL)
		at = put(at, &match->label, sizeof(match->label));
	if (match->kind == I2RS_MATCH_MAC)
		at = put(at, &match->mac, sizeof(match->mac));
	if (match->kind == I2RS_MATCH_INTERFACE)
		at = put(at, match->ifname, strlen(match->ifname));
	return at - key;
}

static const uint8_t *get_prefix(const uint8_t *at, enum i2rs_family family, struct prefix *prefix)
{
	prefix->family = i2rs_family_af(family);
	prefix->prefixlen = *at++;
	memcpy(prefix->u.val, at, prefix_blen(prefix));
	return at + prefix_blen(prefix);
}

void i2rs_match_unpack(const uint8_t *key, size_t length, enum i2rs_family family,
		       struct i2rs_match *match)
{
	const uint8_t *at = key + 1;

	*match = (struct i2rs_match){ .kind = key[0] };
	if (i2rs_match_has_dest(match->kind))
		at = get_prefix(at, family, &match->dest);
	if (i2rs_match_has_source(match->kind))
		at = get_prefix(at, family, &match->source);
	if (match->kind == I2RS_MATCH_LABEL)
		memcpy(&match->label, at, sizeof(match->label));
	if (match->kind == I2RS_MATCH_MAC)
		memcpy(&match->mac, at, sizeof(match->mac));
	if (match->kind == I2RS_MATCH_INTERFACE)
		memcpy(match->ifname, at, length - 1);
}
