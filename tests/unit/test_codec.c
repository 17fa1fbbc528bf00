// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The codec: every form survives a round trip, and bad input is named.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec.h"
#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

/* The JSON in this file has ' for ". */
#define BASE(json) "'nexthop-base':{" json "}"
#define ENCAP(json) BASE("'tunnel-encapsulation':{" json "}")
#define DECAP(json) BASE("'tunnel-decapsulation':{" json "}")
#define OUTER4 "'src-ipv4-address':'10.0.0.1','dest-ipv4-address':'10.0.0.2','protocol':4"
#define OUTER6 "'src-ipv6-address':'2001:db8::1','dest-ipv6-address':'2001:db8::2','next-header':41"

static const char *const nexthops[] = {
	"'nexthop-id':4294967295",
	"'nexthop-id':0,'sharing-flag':false," BASE("'special':'discard'"),
	"'sharing-flag':true," BASE("'special':'discard-with-error'"),
	BASE("'special':'receive'"),
	BASE("'special':'cos-value'"),
	BASE("'outgoing-interface':'eth0'"),
	BASE("'ipv4-address':'10.0.0.1'") ",'frr-i2rs:bfd':{}",
	BASE("'ipv6-address':'2001:db8::1'") ",'frr-i2rs:bfd':{'multi-hop':true,"
					     "'source':'2001:db8::2','profile':'quick'}",
	BASE("'egress-interface-ipv4-address':{'outgoing-interface':'a','ipv4-address':'10.0.0.1'}") ",'frr-i2rs:onlink':true",
	BASE("'egress-interface-ipv6-address':{'outgoing-interface':'a','ipv6-address':'fe80::1'}"),
	BASE("'egress-interface-mac-address':{'outgoing-interface':'a',"
	     "'ieee-mac-address':'02:00:00:00:00:0a'}"),
	BASE("'rib-name':'a b'"),
	BASE("'nexthop-ref':9"),
	BASE("'logical-tunnel':{'tunnel-type':'nvgre-tunnel','tunnel-name':'t'}"),
	ENCAP("'ipv4-header':{" OUTER4 ",'ttl':0,'dscp':46}"),
	ENCAP("'ipv6-header':{" OUTER6 ",'traffic-class':1,'flow-label':1048575,'hop-limit':3}"),
	ENCAP("'gre-header':{'ipv4-dest':'10.0.0.2','protocol-type':2048,'key':'4294967295'}"),
	ENCAP("'gre-header':{'ipv6-dest':'2001:db8::2','protocol-type':34887}"),
	ENCAP("'nvgre-header':{" OUTER4 ",'virtual-subnet-id':5,'flow-id':6}"),
	ENCAP("'nvgre-header':{" OUTER6 ",'virtual-subnet-id':5}"),
	ENCAP("'vxlan-header':{" OUTER4 ",'vxlan-identifier':7}"),
	ENCAP("'vxlan-header':{" OUTER6 ",'vxlan-identifier':7}"),
	ENCAP("'mpls-header':{'label-operations':[{'label-oper-id':1,'label-swap':{'in-label':16,"
	      "'out-label':17,'ttl-action':'decrease-and-copy-to-next'}},{'label-oper-id':2,"
	      "'label-push':{'label':18,'s-bit':false,'tc-value':1,'ttl-value':2}}]}"),
	DECAP("'ipv4-decapsulation':{'ipv4-decapsulation':'ipv4-decapsulation',"
	      "'ttl-action':'no-action'}"),
	DECAP("'ipv6-decapsulation':{'ipv6-decapsulation':'ipv6-decapsulation',"
	      "'hop-limit-action':'hop-limit-copy-to-inner'}"),
	DECAP("'label-pop':{'label-pop':'label-pop'}"),
	"'nexthop-lb':{'nexthop-list':[{'nexthop-member-id':1,'nexthop-lb-weight':0}]}",
	"'nexthop-protection':{'nexthop-list':[{'nexthop-member-id':1,'nexthop-preference':9}]}",
	"'nexthop-replicate':{'nexthop-list':[{'nexthop-member-id':1},{'nexthop-member-id':2}]}",
	"'nexthop-chain':{'nexthop-list':[{'nexthop-member-id':1,'frr-i2rs:position':2},"
	"{'nexthop-member-id':2}]}",
};

static const char *const matches[] = {
	"'ipv4':{'dest-ipv4-prefix':'0.0.0.0/0'}",
	"'ipv4':{'src-ipv4-prefix':'10.0.0.1/32'}",
	"'ipv4':{'dest-src-ipv4-address':{'dest-ipv4-prefix':'10.0.0.0/8',"
	"'src-ipv4-prefix':'192.0.2.0/24'}}",
	"'ipv6':{'dest-ipv6-prefix':'2001:db8::1/128'}",
	"'ipv6':{'src-ipv6-prefix':'::/0'}",
	"'ipv6':{'dest-src-ipv6-address':{'dest-ipv6-prefix':'2001:db8::/32',"
	"'src-ipv6-prefix':'2001:db8:1::/48'}}",
	"'mpls-label':1048575",
	"'mac-address':'02:00:00:00:00:0a'",
	"'interface-identifier':'fifteen-bytes-x'",
};

static const struct {
	const char *json, *cause;
} bad_nexthops[] = {
	{ BASE(""), "nexthop-base is empty" },
	{ BASE("'ipv4-address':'10.0.0.256'"), "bad ipv4-address" },
	{ BASE("'ipv4-address':'10.0.0.1','special':'discard'"), "give one" },
	{ BASE("'ipv4-address':'10.0.0.1','ipv4-address':'10.0.0.2'"), "given twice" },
	{ BASE("'outgoing-interface':'sixteen-bytes-xx'"), "1 to 15 bytes" },
	{ BASE("'egress-interface-ipv4-address':{'ipv4-address':'10.0.0.1'}"),
	  "outgoing-interface" },
	{ BASE("'egress-interface-ipv6-address':{'outgoing-interface':'a',"
	       "'ipv6-address':'fe80::1%b'}"),
	  "zone" },
	{ BASE("'special':'discard'") ",'frr-i2rs:bfd':{}", "bfd goes only with" },
	{ ENCAP(""), "tunnel-encapsulation is empty" },
	{ ENCAP("'gre-header':{'protocol-type':2048}"), "lacks a destination" },
	{ ENCAP("'gre-header':{'ipv4-dest':'10.0.0.2','protocol-type':1,'key':'4294967296'}"),
	  "32 bits" },
	{ ENCAP("'vxlan-header':{'dest-ipv4-address':'10.0.0.2','vxlan-identifier':7}"),
	  "mandatory src-ipv4-address" },
	{ ENCAP("'mpls-header':{'label-operations':[{'label-oper-id':1}]}"), "neither" },
	{ DECAP("'label-pop':{'label-pop':'label-push'}"), "cannot be label-push" },
	{ "'nexthop-lb':{'nexthop-list':[{'nexthop-member-id':1}]}", "nexthop-lb-weight" },
};

/* A route's child container of this name, with these members, in a tree of its own. */
static struct lyd_node *parse(const char *name, const char *members)
{
	char *json = darr_sprintf("{'ietf-i2rs-rib:routing-instance':{'rib-list':[{'name':'r',"
				  "'route-list':[{'route-index':'1','%s':{%s}}]}]}}",
				  name, members);
	struct lyd_node *tree = NULL;

	for (char *quote = json; (quote = strchr(quote, '\''));)
		*quote = '"';
	assert_int_equal(lyd_parse_data_mem(ly_native_ctx, json, LYD_JSON,
					    LYD_PARSE_ONLY | LYD_PARSE_OPAQ, 0, &tree),
			 LY_SUCCESS);
	darr_free(json);
	return (struct lyd_node *)i2rs_tree_child(i2rs_tree_child(lyd_child(tree), "route-list"),
						  name);
}

static void assert_same_and_free(struct lyd_node *written, struct lyd_node *encoded)
{
	char *before, *after;

	lyd_print_mem(&before, written, LYD_JSON, LYD_PRINT_SHRINK);
	lyd_print_mem(&after, encoded, LYD_JSON, LYD_PRINT_SHRINK);
	assert_string_equal(after, before);
	free(before);
	free(after);
	lyd_free_all(written);
	lyd_free_all(encoded);
}

static bool decode_nexthop(struct lyd_node *node, struct i2rs_nexthop_spec *spec)
{
	memset(spec, 0, sizeof(*spec));
	return i2rs_tree_check(node, &fx.error) && i2rs_decode_nexthop(node, spec, &fx.error);
}

static void every_nexthop_survives_a_round_trip(void **state)
{
	uint32_t kinds = 0;

	for (size_t i = 0; i < array_size(nexthops); i++) {
		struct lyd_node *written = parse("nexthop", nexthops[i]);
		struct lyd_node *encoded = parse("nexthop", "");
		struct i2rs_nexthop_spec spec;

		assert_true(decode_nexthop(written, &spec));
		kinds |= I2RS_KIND_BIT(spec.content.kind);
		i2rs_encode_nexthop(encoded, &spec);
		i2rs_content_clear(&spec.content);
		assert_same_and_free(written, encoded);
	}
	assert_int_equal(kinds, I2RS_KIND_BIT(I2RS_KIND_COUNT) - 1);
}

static void every_match_survives_a_round_trip_and_packing(void **state)
{
	for (size_t i = 0; i < array_size(matches); i++) {
		struct lyd_node *written = parse("match", matches[i]);
		struct lyd_node *encoded = parse("match", "");
		uint8_t key[I2RS_KEY_MAX];
		struct i2rs_match match;

		assert_true(i2rs_decode_match(written, &match, &fx.error));
		i2rs_match_unpack(key, i2rs_match_pack(&match, key),
				  strstr(matches[i], "ipv6") ? I2RS_FAMILY_IPV6 : I2RS_FAMILY_IPV4,
				  &match);
		i2rs_encode_match(encoded, &match);
		assert_same_and_free(written, encoded);
	}
}

static void bad_nexthops_are_refused_with_the_cause(void **state)
{
	for (size_t i = 0; i < array_size(bad_nexthops); i++) {
		struct lyd_node *node = parse("nexthop", bad_nexthops[i].json);
		struct i2rs_nexthop_spec spec;

		assert_refused(decode_nexthop(node, &spec), I2RS_MALFORMED, bad_nexthops[i].cause);
		i2rs_content_clear(&spec.content);
		lyd_free_all(node);
	}
}

static void a_zone_is_the_gateways_interface(void **state)
{
	struct lyd_node *node = parse("nexthop", BASE("'ipv6-address':'fe80::1%eth0'"));
	struct i2rs_nexthop_spec spec;

	assert_true(decode_nexthop(node, &spec));
	assert_string_equal(spec.content.ifname, "eth0");
	lyd_free_all(node);
}

static void prefixes_are_parsed_strictly(void **state)
{
	static const char *const bad[] = { "",
					   "10.0.0.0",
					   "10.0.0.0/",
					   "10.0.0.0/33",
					   "10.0/8",
					   "10.0.0.0/8x",
					   "10.0.0.0/-1",
					   "::/129",
					   " 10.0.0.0/8",
					   "10.0.0.0/0008",
					   "fe80::%a/64" };
	struct prefix prefix;

	for (size_t i = 0; i < array_size(bad); i++)
		assert_refused(i2rs_parse_prefix(bad[i], &prefix, &fx.error), I2RS_MALFORMED,
			       "not a prefix");

	assert_true(i2rs_parse_prefix("10.1.2.3/9", &prefix, &fx.error));
	assert_int_equal(ntohl(prefix.u.prefix4.s_addr), 10U << 24);
}

int run_codec_tests(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_nexthop_survives_a_round_trip),
		cmocka_unit_test(every_match_survives_a_round_trip_and_packing),
		cmocka_unit_test(bad_nexthops_are_refused_with_the_cause),
		cmocka_unit_test(a_zone_is_the_gateways_interface),
		cmocka_unit_test(prefixes_are_parsed_strictly),
	};

	return cmocka_run_group_tests(tests, fixture_load_modules, fixture_unload_modules);
}
