// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The listing of routes, each with the reason if it is not installed.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/resolve.h"
#include "i2rsd/rib/status.h"
#include "vtysh/i2rs_show.h"
#include "vtysh/i2rs_words.h"

static const struct {
	const char *word, *key;
} vendor_attrs[I2RS_ATTR_COUNT] = {
	[I2RS_ATTR_METRIC] = { "metric", "metric" },
	[I2RS_ATTR_TAG] = { "tag", "tag" },
	[I2RS_ATTR_APPLICATION_TAG] = { "application-tag", "applicationTag" },
};

/* Neighbouring routes mostly share their nexthop, which costs more to show than all the rest. */
struct memo {
	const struct i2rs_nexthop *nexthop;
	bool wanted;
	/* Made when first needed. */
	char *words;
	struct json_object *json;
};

static void memo_clear(struct memo *memo)
{
	darr_free(memo->words);
	json_object_put(memo->json);
	memo->json = NULL;
}

static const struct i2rs_route *preferred_to(const struct i2rs_route *route,
					     const struct i2rs_status *status)
{
	return status->detail == I2RS_DETAIL_OUTRANKED ? i2rs_dest_winner(route->dest) : NULL;
}

static void print_match(struct i2rs_reply *reply, const struct i2rs_route *route, int width)
{
	char text[I2RS_MATCH_STRLEN];
	struct i2rs_match match;

	i2rs_dest_match(route->dest, &match);
	if (match.kind != I2RS_MATCH_INTERFACE) {
		i2rs_reply_printf(reply, "%-*s", width, i2rs_match_str(&match, text));
		return;
	}
	i2rs_reply_printf(reply, "iif ");
	i2rs_reply_name(reply, match.ifname, width - (int)strlen("iif "));
}

static void print_reason(struct i2rs_reply *reply, const struct i2rs_route *route,
			 const struct i2rs_status *status)
{
	const struct i2rs_route *winner = preferred_to(route, status);

	i2rs_reply_printf(reply, " (%s", i2rs_detail_name(status->detail));
	if (status->detail == I2RS_DETAIL_UNRESOLVED) {
		i2rs_reply_printf(reply, ": %s", i2rs_state_name(route->nexthop->state));
	} else if (winner && i2rs_route_rib(winner)->hidden) {
		i2rs_reply_printf(reply, ": a static route of ietf-routing");
	} else if (winner) {
		i2rs_reply_printf(reply, ": route %" PRIu64 " of RIB ", winner->index);
		i2rs_reply_name(reply, i2rs_route_rib(winner)->name, 0);
	}
	i2rs_reply_printf(reply, ")");
}

static void print_text(struct i2rs_show *show, const struct i2rs_route *route, struct memo *memo)
{
	const struct i2rs_attrs *attrs = &route->set->attrs;
	struct i2rs_status status = i2rs_route_status(route);
	const char *state = status.active ? "active" : "inactive";
	int width = i2rs_route_rib(route)->family == I2RS_FAMILY_IPV6 ? 30 : 18;
	struct i2rs_reply *reply = show->reply;

	if (i2rs_show_begin_text(show, i2rs_route_rib(route)))
		i2rs_reply_printf(reply, "%-10s %-*s %4s  %-9s  %s\n", "Index", width, "Match",
				  "Pref", "State", "Nexthop");
	if (!memo->words) {
		if (route->nexthop->has_id)
			i2rs_print_word(&memo->words, "nexthop %u", route->nexthop->id);
		i2rs_content_words(&memo->words, route->nexthop);
	}

	i2rs_reply_printf(reply, "%-10" PRIu64 " ", route->index);
	print_match(reply, route, width);
	i2rs_reply_printf(reply, " %4u  %-9s  %s%s", attrs->preference,
			  status.installed ? "installed" : state, memo->words,
			  attrs->local_only ? " local-only" : "");
	for (int attr = 0; attr < I2RS_ATTR_COUNT; attr++)
		if (attrs->vendor.given & (1U << attr))
			i2rs_reply_printf(reply, " %s %u", vendor_attrs[attr].word,
					  attrs->vendor.value[attr]);
	if (!status.installed)
		print_reason(reply, route, &status);
	i2rs_reply_printf(reply, "\n");

	if (show->detail) {
		i2rs_graph_print(reply, route->nexthop, "    ");
		i2rs_reply_printf(reply, "    Owner: ");
		i2rs_reply_name(reply, route->set->owner->name, 0);
		i2rs_reply_printf(reply, "\n");
	}
}

static void add_match(struct json_object *json, const struct i2rs_route *route)
{
	struct i2rs_match match;

	i2rs_dest_match(route->dest, &match);
	if (match.dest.family)
		json_object_string_addf(json, "prefix", "%pFX", &match.dest);
	if (match.source.family)
		json_object_string_addf(json, "sourcePrefix", "%pFX", &match.source);
	if (match.kind == I2RS_MATCH_LABEL)
		json_object_int_add(json, "label", match.label);
	if (match.kind == I2RS_MATCH_MAC)
		json_object_string_addf(json, "mac", "%pEA", &match.mac);
	if (match.kind == I2RS_MATCH_INTERFACE)
		json_object_string_add(json, "incomingInterface", match.ifname);
}

static struct json_object *key_json(const struct i2rs_route *route)
{
	struct json_object *json = json_object_new_object();

	json_object_string_add(json, "rib", i2rs_route_rib(route)->name);
	json_object_object_add(json, "index", json_object_new_uint64(route->index));
	return json;
}

static void print_json(struct i2rs_show *show, const struct i2rs_route *route, struct memo *memo)
{
	const struct i2rs_attrs *attrs = &route->set->attrs;
	struct i2rs_status status = i2rs_route_status(route);
	const struct i2rs_route *winner = preferred_to(route, &status);
	struct json_object *json = key_json(route);

	add_match(json, route);
	json_object_int_add(json, "preference", attrs->preference);
	json_object_boolean_add(json, "localOnly", attrs->local_only);
	for (int attr = 0; attr < I2RS_ATTR_COUNT; attr++)
		if (attrs->vendor.given & (1U << attr))
			json_object_int_add(json, vendor_attrs[attr].key,
					    attrs->vendor.value[attr]);
	json_object_string_add(json, "owner", route->set->owner->name);

	json_object_boolean_add(json, "active", status.active);
	json_object_boolean_add(json, "installed", status.installed);
	if (!status.installed)
		json_object_string_add(json, "reason", i2rs_detail_name(status.detail));
	if (winner && !i2rs_route_rib(winner)->hidden)
		json_object_object_add(json, "preferredRoute", key_json(winner));

	if (!memo->json)
		memo->json = (show->detail ? i2rs_graph_json : i2rs_content_json)(route->nexthop);
	json_object_object_add(json, "nexthop", json_object_get(memo->json));
	i2rs_show_json(show, json);
}

static bool list_routes(struct i2rs_show *show, struct i2rs_rib *rib)
{
	struct i2rs_route *route = i2rs_route_from(rib, show->next);
	struct memo memo = {};
	bool finished = true;

	for (; route && route->index <= show->filter.last;
	     route = i2rs_routes_next(&rib->routes, route)) {
		show->next = route->index;
		finished = !i2rs_show_rest(show);
		if (!finished)
			break;

		if (route->nexthop != memo.nexthop) {
			memo_clear(&memo);
			memo.nexthop = route->nexthop;
			memo.wanted = i2rs_filter_nexthop(&show->filter, route->nexthop);
		}
		if (memo.wanted && i2rs_filter_route(&show->filter, route))
			(show->json ? print_json : print_text)(show, route, &memo);
	}

	memo_clear(&memo);
	return finished;
}

const struct i2rs_listing i2rs_route_listing = { "routes", "No routes", list_routes };
