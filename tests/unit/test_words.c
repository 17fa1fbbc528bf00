// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The words of the CLI, matched by FRR against the real grammar: each kind gives
 * the data that it should, and is printed as it was written.
 */
#include <zebra.h>

#include "lib/command.h"
#include "lib/command_match.h"

#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"
#include "vtysh/i2rs_words.h"

struct example {
	const char *words;
	/* Its leaves in the order of the schema, each as name=value. */
	const char *leaves;
};

/* clang-format off */
#define OUTER4 "src-ipv4-address=10.0.0.1 dest-ipv4-address=10.0.0.2 "
#define OUTER6 "src-ipv6-address=2001:db8::1 dest-ipv6-address=2001:db8::2 "
#define ENDS4 " 10.0.0.2 source 10.0.0.1"
#define ENDS6 " 2001:db8::2 source 2001:db8::1"

static const struct example nexthops[] = {
	{ "nexthop 4294967295", "nexthop-id=4294967295" },
	{ "nexthop 0 discard exclusive", "nexthop-id=0 sharing-flag=false special=discard" },
	{ "discard-with-error sharable", "sharing-flag=true special=discard-with-error" },
	{ "receive", "special=receive" },
	{ "cos-value", "special=cos-value" },
	{ "interface a%7C%23%21%3F", "outgoing-interface=a|#!?" },
	{ "interface mac mac 02:00:00:00:00:0a",
	  "outgoing-interface=mac ieee-mac-address=02:00:00:00:00:0a" },
	{ "via 10.0.0.1", "ipv4-address=10.0.0.1" },
	{ "via 10.0.0.1 interface a onlink",
	  "outgoing-interface=a ipv4-address=10.0.0.1 onlink=true" },
	{ "via fe80::1 interface a bfd", "outgoing-interface=a ipv6-address=fe80::1 bfd" },
	{ "via 2001:db8::1 bfd multi-hop source 2001:db8::2 profile a%20b",
	  "ipv6-address=2001:db8::1 bfd multi-hop=true source=2001:db8::2 profile=a b" },
	{ "lookup r%C3%B6d%0A%25%22%27%5C", "rib-name=r\xc3\xb6""d\n%\"'\\" },
	{ "lookup \"\"", "rib-name=" },
	{ "reference 9", "nexthop-ref=9" },
	{ "tunnel nvgre t", "tunnel-type=nvgre-tunnel tunnel-name=t" },

	{ "encap ip" ENDS4 " protocol 4 ttl 0 dscp 46", OUTER4 "protocol=4 ttl=0 dscp=46" },
	{ "encap ip" ENDS6 " next-header 41 hop-limit 3 traffic-class 1 flow-label 7",
	  OUTER6 "next-header=41 traffic-class=1 flow-label=7 hop-limit=3" },
	{ "encap gre 10.0.0.2 protocol-type 2048 key 5",
	  "ipv4-dest=10.0.0.2 protocol-type=2048 key=5" },
	{ "encap gre 2001:db8::2 protocol-type 34887", "ipv6-dest=2001:db8::2 protocol-type=34887" },
	{ "encap vxlan vni 7" ENDS4 " ttl 9", OUTER4 "protocol=17 ttl=9 vxlan-identifier=7" },
	{ "encap vxlan vni 7" ENDS6 " next-header 6", OUTER6 "next-header=6 vxlan-identifier=7" },
	{ "encap nvgre subnet 5 flow-id 6" ENDS4, OUTER4 "protocol=47 virtual-subnet-id=5 flow-id=6" },
	{ "encap nvgre subnet 5" ENDS6, OUTER6 "next-header=47 virtual-subnet-id=5" },
	{ "decap ipv4 ttl-action no-action",
	  "ipv4-decapsulation=ipv4-decapsulation ttl-action=no-action" },
	{ "decap ipv6 hop-limit-action copy-to-inner",
	  "ipv6-decapsulation=ipv6-decapsulation hop-limit-action=hop-limit-copy-to-inner" },
	{ "decap mpls", "label-pop=label-pop" },

	{ "mpls push:100,push:200", "label-oper-id=1 label=100 label-oper-id=2 label=200" },
	{ "mpls 0:swap:16:17:ttl-action=decrease-and-copy-to-next,9:push:18:tc=1:ttl=2:s-bit=false",
	  "label-oper-id=0 in-label=16 out-label=17 ttl-action=decrease-and-copy-to-next "
	  "label-oper-id=9 label=18 s-bit=false tc-value=1 ttl-value=2" },
	{ "load-balance 1:0,2:0",
	  "nexthop-member-id=1 nexthop-lb-weight=0 nexthop-member-id=2 nexthop-lb-weight=0" },
	{ "protection 1:9", "nexthop-member-id=1 nexthop-preference=9" },
	{ "replicate 1,2", "nexthop-member-id=1 nexthop-member-id=2" },
	{ "chain 1:2,2", "nexthop-member-id=1 position=2 nexthop-member-id=2" },
	{ "chain 9,10", "nexthop-member-id=9 nexthop-member-id=10" },
};

static const struct example matches[] = {
	{ "0.0.0.0/0", "dest-ipv4-prefix=0.0.0.0/0" },
	{ "from 10.0.0.1/32", "src-ipv4-prefix=10.0.0.1/32" },
	{ "10.0.0.0/8 from 192.0.2.0/24", "dest-ipv4-prefix=10.0.0.0/8 src-ipv4-prefix=192.0.2.0/24" },
	{ "2001:db8::1/128", "dest-ipv6-prefix=2001:db8::1/128" },
	{ "from ::/0", "src-ipv6-prefix=::/0" },
	{ "2001:db8::/32 from fc00::/7", "dest-ipv6-prefix=2001:db8::/32 src-ipv6-prefix=fc00::/7" },
	{ "label 1048575", "mpls-label=1048575" },
	{ "mac 02:00:00:00:00:0a", "mac-address=02:00:00:00:00:0a" },
	{ "iif via", "interface-identifier=via" },
};

static const struct {
	const char *written, *printed;
} short_forms[] = {
	{ "blackhole preference 1", "discard" },
	{ "rej app 3 local tag 2 met 1 pref 0",
	  "discard-with-error preference 0 local-only metric 1 tag 2 application-tag 3" },
	{ "load-balance 2,1", "load-balance 1:1,2:1" },
	{ "protection 7,3,5", "protection 3:2,5:3,7:1" },
	{ "chain 7,3", "chain 3:2,7:1" },
	{ "lookup r\xc3\xb6""d%2f", "lookup r%C3%B6d/" },
};

static const struct {
	const char *words, *cause;
} mistakes[] = {
	{ "load-balance 1,", "bad nexthop-member-id" },
	{ "load-balance 1:2:3", "bad nexthop-lb-weight" },
	{ "protection 1,01", "given twice" },
	{ "replicate 1:2", "ids alone" },
	{ "mpls 100", "push:LABEL" },
	{ "mpls swap:16", "lacks its out-label" },
	{ "mpls push:16:ttl-action=no-action", "no setting of push" },
	{ "mpls push:16:tc=1:tc=2", "given twice" },
	{ "mpls push:16,1:push:17", "given twice" },
	{ "mpls 4294967295:push:16,push:17", "bad label-oper-id" },
	{ "lookup a%", "write %25" },
	{ "lookup a%00b", "write %25" },
	{ "lookup %FF", "bad rib-name" },
};
/* clang-format on */

static const struct cmd_element route_command = {
	.string = "route " I2RS_ROUTE_CMD,
	.doc = "A route\n" I2RS_ROUTE_HELP,
	.name = "route",
};

static struct graph *grammar;
static struct i2rs_error error;

/* Returns the route-list entry, or NULL with the cause in error. */
static struct lyd_node *parse(const char *match, const char *rest)
{
	char *line = darr_sprintf("route %s %s", match, rest);
	struct lyd_node *input = i2rs_tree_new(I2RS_IETF ":route-add"), *entry;
	const struct cmd_element *element = NULL;
	struct cmd_token *argv[CMD_ARGC_MAX];
	struct i2rs_words words = { .argv = argv, .at = 1 };
	vector split = cmd_make_strvec(line);
	struct list *tokens;

	if (command_match(grammar, split, &tokens, &element) != MATCHER_OK)
		fail_msg("the grammar refuses \"%s\"", line);
	for (struct listnode *node = listhead(tokens); node; node = node->next)
		argv[words.argc++] = node->data;

	entry = i2rs_words_entry(&words, input, "routes/route-list", "1");
	if (i2rs_words_route(&words, entry)) {
		assert_int_equal(words.at, words.argc);
		assert_true(i2rs_tree_check(entry, &error));
	} else {
		error = words.error;
		lyd_free_all(input);
		entry = NULL;
	}

	list_delete(&tokens);
	cmd_free_strvec(split);
	darr_free(line);
	return entry;
}

static void describe(char **text, const struct lyd_node *parent)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_child(parent), node) {
		const char *value = lyd_get_value(node);

		if (value && !strncmp(value, I2RS_IETF ":", strlen(I2RS_IETF ":")))
			value = i2rs_tree_identity(node);
		if (value)
			i2rs_print_word(text, "%s=%s", LYD_NAME(node), value);
		else if (i2rs_tree_is(node, "bfd"))
			i2rs_print_word(text, "bfd");
		describe(text, node);
	}
}

/* Frees the entry. */
static void assert_printed(struct lyd_node *entry, const char *match, const char *rest)
{
	char *expected = darr_sprintf("%s %s", match, rest), *text = NULL;

	assert_non_null(entry);
	i2rs_print_route(&text, entry);
	assert_string_equal(text, expected);
	darr_free(text);
	darr_free(expected);
	lyd_free_all(entry);
}

static void assert_leaves(const struct lyd_node *entry, const char *container, const char *leaves)
{
	char *text = NULL;

	assert_non_null(entry);
	describe(&text, i2rs_tree_child(entry, container));
	assert_string_equal(text, leaves);
	darr_free(text);
}

static void every_match_goes_with_every_nexthop(void **state)
{
	for (size_t m = 0; m < array_size(matches); m++) {
		for (size_t n = 0; n < array_size(nexthops); n++) {
			struct lyd_node *entry = parse(matches[m].words, nexthops[n].words);

			assert_leaves(entry, "match", matches[m].leaves);
			assert_leaves(entry, "nexthop", nexthops[n].leaves);
			assert_leaves(entry, "route-attributes",
				      "route-preference=1 local-only=false");
			assert_printed(entry, matches[m].words, nexthops[n].words);
		}
	}
}

static void short_forms_are_printed_in_full(void **state)
{
	for (size_t i = 0; i < array_size(short_forms); i++)
		assert_printed(parse("label 16", short_forms[i].written), "label 16",
			       short_forms[i].printed);
}

static void a_zone_is_printed_as_the_interface(void **state)
{
	struct lyd_node *entry = parse("label 16", "via fe80::1 bfd");
	const struct lyd_node *base = lyd_child(i2rs_tree_child(entry, "nexthop"));

	assert_int_equal(lyd_change_term(lyd_child(base), "fe80::1%eth0"), LY_SUCCESS);
	assert_printed(entry, "label 16", "via fe80::1 interface eth0 bfd");
}

static void mistakes_are_named(void **state)
{
	for (size_t i = 0; i < array_size(mistakes); i++) {
		assert_null(parse("label 16", mistakes[i].words));
		if (!strstr(error.message, mistakes[i].cause))
			fail_msg("%s: %s", mistakes[i].words, error.message);
	}
}

static void every_token_has_one_line_of_help(void **state)
{
	size_t tokens = 0, lines = 0;

	for (size_t i = 0; i < vector_active(grammar->nodes); i++) {
		const struct graph_node *node = vector_slot(grammar->nodes, i);

		tokens += node->data != &route_command &&
			  ((struct cmd_token *)node->data)->type < SPECIAL_TKN;
	}
	for (const char *at = route_command.doc; *at; at++)
		lines += *at == '\n';
	assert_int_equal(tokens, lines);
}

static void free_token(void *token)
{
	cmd_token_del(token);
}

static int setup(void **state)
{
	grammar = graph_new();
	graph_new_node(grammar, cmd_token_new(START_TKN, 0, NULL, NULL), free_token);
	cmd_graph_parse(grammar, &route_command);
	return fixture_load_modules(state);
}

static int teardown(void **state)
{
	graph_delete_graph(grammar);
	return fixture_unload_modules(state);
}

int run_words_tests(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_match_goes_with_every_nexthop),
		cmocka_unit_test(short_forms_are_printed_in_full),
		cmocka_unit_test(a_zone_is_printed_as_the_interface),
		cmocka_unit_test(mistakes_are_named),
		cmocka_unit_test(every_token_has_one_line_of_help),
	};

	return cmocka_run_group_tests(tests, setup, teardown);
}
