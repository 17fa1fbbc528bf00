// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a route matches. struct i2rs_match is the form to work with; the RIB
 * stores the packed key, which is a few bytes.
 */
#ifndef _I2RS_MATCH_H_
#define _I2RS_MATCH_H_

#include "lib/prefix.h"

#include "i2rsd/rib/bounds.h"
#include "i2rsd/rib/error.h"

enum i2rs_family {
	I2RS_FAMILY_IPV4,
	I2RS_FAMILY_IPV6,
	I2RS_FAMILY_MPLS,
	I2RS_FAMILY_MAC,
	I2RS_FAMILY_COUNT,
};

enum i2rs_match_kind {
	I2RS_MATCH_NONE,
	I2RS_MATCH_DEST,
	I2RS_MATCH_SOURCE,
	I2RS_MATCH_DEST_SOURCE,
	I2RS_MATCH_LABEL,
	I2RS_MATCH_MAC,
	I2RS_MATCH_INTERFACE,
	I2RS_MATCH_KIND_COUNT,
};

/* Only the fields that the kind names are meaningful. Prefixes have no host bits. */
struct i2rs_match {
	enum i2rs_match_kind kind;
	struct prefix dest;
	struct prefix source;
	uint32_t label;
	struct ethaddr mac;
	char ifname[I2RS_IFNAME_MAX + 1];
};

static inline bool i2rs_match_has_dest(enum i2rs_match_kind kind)
{
	return kind == I2RS_MATCH_DEST || kind == I2RS_MATCH_DEST_SOURCE;
}

static inline bool i2rs_match_has_source(enum i2rs_match_kind kind)
{
	return kind == I2RS_MATCH_SOURCE || kind == I2RS_MATCH_DEST_SOURCE;
}

/* The kind, and two IPv6 prefixes with their lengths. */
#define I2RS_KEY_MAX (1 + 2 * (1 + IPV6_MAX_BYTELEN))
#define I2RS_MATCH_STRLEN (2 * PREFIX_STRLEN + sizeof(" from "))

/* "ipv4", "ipv6", "mpls" or "mac". */
extern const char *i2rs_family_name(enum i2rs_family family);
/* The same after "a" or "an", for messages. */
extern const char *i2rs_family_phrase(enum i2rs_family family);
/* AF_INET, AF_INET6, or AF_UNSPEC for the other families. */
extern int i2rs_family_af(enum i2rs_family family);
extern enum i2rs_family i2rs_family_of_af(int af);

/* Whether a RIB of this family can hold the match. */
extern bool i2rs_match_check(const struct i2rs_match *match, enum i2rs_family family,
			     struct i2rs_error *error);
extern bool i2rs_match_same(const struct i2rs_match *a, const struct i2rs_match *b);
extern const char *i2rs_match_str(const struct i2rs_match *match, char buf[I2RS_MATCH_STRLEN]);

/* Returns the key's length. The first byte of a key is its kind. */
extern size_t i2rs_match_pack(const struct i2rs_match *match, uint8_t key[I2RS_KEY_MAX]);
extern void i2rs_match_unpack(const uint8_t *key, size_t length, enum i2rs_family family,
			      struct i2rs_match *match);

#endif /* _I2RS_MATCH_H_ */
