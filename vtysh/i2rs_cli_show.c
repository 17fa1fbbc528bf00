// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * show i2rs rib, route and nexthop: from their words to a filter.
 */
#include <zebra.h>

#include "i2rsd/northbound/codec.h"
#include "vtysh/i2rs_cli.h"
#include "vtysh/i2rs_show.h"
#include "vtysh/i2rs_words.h"

#include "vtysh/i2rs_cli_show_clippy.c"

/* A word that is absent leaves the name NULL. */
static bool set_name(char **name, const char *word, struct i2rs_error *error)
{
	return !word || i2rs_parse_name(word, name, error);
}

static bool set_place(struct i2rs_filter *filter, const char *rib, const char *vrf,
		      struct i2rs_error *error)
{
	return set_name(&filter->rib, rib, error) &&
	       set_name(&filter->vrf, vrf && strmatch(vrf, "all") ? NULL : vrf, error);
}

static bool set_way(struct i2rs_filter *filter, const char *state, const char *via,
		    const char *interface, struct i2rs_error *error)
{
	if (via)
		str2ipaddr(via, &filter->via);
	return set_name(&filter->state, state, error) &&
	       set_name(&filter->interface, interface, error);
}

static bool set_index(struct i2rs_filter *filter, const char *word, struct i2rs_error *error)
{
	if (!word)
		return true;

	errno = 0;
	filter->first = filter->last = strtoull(word, NULL, 10);
	if (errno || word[strspn(word, "0123456789")])
		return i2rs_fail(error, I2RS_MALFORMED,
				 "an index is a number from 0 to 18446744073709551615, unlike %s",
				 word);
	return true;
}

static bool set_prefix(struct prefix *prefix, const char *word, struct i2rs_error *error)
{
	return !word || i2rs_parse_prefix(word, prefix, error);
}

static bool set_iif(struct i2rs_match *match, const char *word, struct i2rs_error *error)
{
	char *name = NULL;
	bool ok = set_name(&name, word, error) &&
		  (!name || i2rs_parse_ifname(name, match->ifname, error));

	if (name)
		match->kind = I2RS_MATCH_INTERFACE;
	darr_free(name);
	return ok;
}

/* clang-format off */
#define VRF_HELP "Only the RIBs of one VRF\n" "Name of the VRF, or all\n"
#define PLACE_HELP "Only one RIB\n" I2RS_RIBNAME_HELP VRF_HELP
#define WAY_HELP                                                                                   \
	"Only with this gateway or tunnel end, as written or as resolved\n"                        \
	"IPv4 address\n" "IPv6 address\n"                                                          \
	"Only with this outgoing interface, as written or as resolved\n" "Name of the interface\n"

DEFPY(show_i2rs_rib, show_i2rs_rib_cmd,
      "show i2rs rib [RIBNAME$rib] [vrf NAME$vrf] [json$json]",
      SHOW_STR I2RS_CLI_STR "RIBs and their counters\n" I2RS_RIBNAME_HELP VRF_HELP JSON_STR)
/* clang-format on */
{
	struct i2rs_show *show = i2rs_show_new(vty, &i2rs_rib_listing);
	struct i2rs_error error;

	show->json = json;
	return i2rs_show_run(show, set_place(&show->filter, rib, vrf, &error) ? NULL : &error);
}

/* clang-format off */
DEFPY(show_i2rs_nexthop, show_i2rs_nexthop_cmd,
      "show i2rs nexthop [{(0-4294967295)$id|rib RIBNAME$rib|vrf NAME$vrf"
      "|state <resolved|unresolved>$state|via <A.B.C.D|X:X::X:X>$via|interface IFNAME$ifname}]"
      " [detail$detail] [json$json]",
      SHOW_STR I2RS_CLI_STR "Nexthops that have an id\n"
      "Draw the nexthop with this id as a tree\n"
      PLACE_HELP
      "Only in this state\n" "It has a path\n" "It has none\n"
      WAY_HELP
      "Draw each nexthop as a tree\n"
      JSON_STR)
/* clang-format on */
{
	struct i2rs_show *show = i2rs_show_new(vty, &i2rs_nexthop_listing);
	struct i2rs_filter *filter = &show->filter;
	struct i2rs_error error;
	bool ok = set_place(filter, rib, vrf, &error) &&
		  set_way(filter, state, via_str, ifname, &error);

	if (id_str)
		filter->first = filter->last = id;
	show->json = json;
	show->detail = detail || id_str;
	return i2rs_show_run(show, ok ? NULL : &error);
}

/* clang-format off */
DEFPY(show_i2rs_route, show_i2rs_route_cmd,
      "show i2rs route [{rib RIBNAME$rib|vrf NAME$vrf|index INDEX$route_index"
      "|<A.B.C.D/M|X:X::X:X/M>$dest [longer-prefixes$longer]|<A.B.C.D|X:X::X:X>$address"
      "|from <A.B.C.D/M|X:X::X:X/M>$source|label (0-1048575)$label|mac X:X:X:X:X:X$mac"
      "|iif IFNAME$iif|state <active|inactive|installed|uninstalled|pending>$state"
      "|nexthop (0-4294967295)$id|via <A.B.C.D|X:X::X:X>$via|interface IFNAME$ifname}]"
      " [detail$detail] [json$json]",
      SHOW_STR I2RS_CLI_STR "Routes, and why any is not installed\n"
      PLACE_HELP
      "Only the route with this index\n" I2RS_INDEX_HELP
      "Only to this IPv4 prefix\n" "Only to this IPv6 prefix\n" "And to all prefixes within it\n"
      "Only to prefixes that cover this address\n" "Only to prefixes that cover this address\n"
      "Only from this source\n" "IPv4 prefix\n" "IPv6 prefix\n"
      "Only for this incoming label\n" "Label\n"
      "Only for this MAC address\n" "MAC address\n"
      "Only for this incoming interface\n" "Name of the interface\n"
      "Only in this state\n" "Its nexthop is usable\n" "Its nexthop is not usable\n"
      "The forwarding plane has it\n" "The forwarding plane lacks it\n"
      "Not installed, and the result is still to come\n"
      "Only over this nexthop, also as a member\n" I2RS_ID_HELP
      WAY_HELP
      "Add the owner, and the nexthop as a tree\n"
      JSON_STR)
/* clang-format on */
{
	struct i2rs_show *show = i2rs_show_new(vty, &i2rs_route_listing);
	struct i2rs_filter *filter = &show->filter;
	struct i2rs_error error;
	bool ok = set_place(filter, rib, vrf, &error) && set_index(filter, route_index, &error) &&
		  set_way(filter, state, via_str, ifname, &error) &&
		  set_prefix(&filter->dest, dest_str, &error) &&
		  set_prefix(&filter->source, source_str, &error) &&
		  set_iif(&filter->other, iif, &error);

	if (!!dest_str + !!address_str + !!label_str + !!mac_str + !!iif > 1)
		ok = i2rs_fail(&error, I2RS_MALFORMED,
			       "give only one of a prefix, an address, label, mac and iif");

	if (longer)
		filter->relation = I2RS_PREFIX_LONGER;
	if (address_str && sockunion2hostprefix(address, &filter->dest))
		filter->relation = I2RS_PREFIX_COVERING;
	if (label_str)
		filter->other = (struct i2rs_match){ .kind = I2RS_MATCH_LABEL, .label = label };
	if (mac_str)
		filter->other = (struct i2rs_match){ .kind = I2RS_MATCH_MAC, .mac = mac->eth_addr };
	filter->has_nexthop = id_str;
	filter->nexthop = id;

	show->json = json;
	show->detail = detail;
	return i2rs_show_run(show, ok ? NULL : &error);
}

void i2rs_cli_show_init(void)
{
	install_element(VIEW_NODE, &show_i2rs_rib_cmd);
	install_element(VIEW_NODE, &show_i2rs_nexthop_cmd);
	install_element(VIEW_NODE, &show_i2rs_route_cmd);
}
