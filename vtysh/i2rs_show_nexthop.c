// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The listing of nexthops that have an id.
 */
#include <zebra.h>

#include "i2rsd/rib/resolve.h"
#include "vtysh/i2rs_show.h"

static void print_row(struct i2rs_show *show, const struct i2rs_nexthop *nexthop)
{
	bool resolved = i2rs_nexthop_resolved(nexthop);
	char *text = NULL;

	if (i2rs_show_begin_text(show, nexthop->rib))
		i2rs_reply_printf(show->reply, "%-10s %-10s %7s  %s\n", "Id", "State", "Users",
				  "Nexthop");

	i2rs_content_words(&text, nexthop);
	i2rs_reply_printf(show->reply, "%-10u %-10s %7zu  %s", nexthop->id,
			  resolved ? "resolved" : "unresolved", i2rs_nexthop_users(nexthop), text);
	if (!resolved)
		i2rs_reply_printf(show->reply, " (%s)", i2rs_state_name(nexthop->state));
	i2rs_reply_printf(show->reply, "\n");
	darr_free(text);
}

static void print_detail(struct i2rs_show *show, const struct i2rs_nexthop *nexthop)
{
	if (!i2rs_show_begin_text(show, nexthop->rib))
		i2rs_reply_printf(show->reply, "\n");

	i2rs_graph_print(show->reply, nexthop, "");
	i2rs_reply_printf(show->reply, "Users: %zu\nOwner: ", i2rs_nexthop_users(nexthop));
	i2rs_reply_name(show->reply, nexthop->owner->name, 0);
	i2rs_reply_printf(show->reply, "\n");
}

static void print_json(struct i2rs_show *show, const struct i2rs_nexthop *nexthop)
{
	struct json_object *json = i2rs_graph_json(nexthop);

	json_object_string_add(json, "rib", nexthop->rib->name);
	json_object_string_add(json, "owner", nexthop->owner->name);
	json_object_int_add(json, "users", (int64_t)i2rs_nexthop_users(nexthop));
	i2rs_show_json(show, json);
}

static bool wants(const struct i2rs_filter *filter, const struct i2rs_nexthop *nexthop)
{
	const char *state = i2rs_nexthop_resolved(nexthop) ? "resolved" : "unresolved";

	return (!filter->state || strmatch(filter->state, state)) &&
	       i2rs_filter_nexthop(filter, nexthop);
}

static bool list_nexthops(struct i2rs_show *show, struct i2rs_rib *rib)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_from(rib, show->next);

	for (; nexthop && nexthop->id <= show->filter.last;
	     nexthop = i2rs_nexthop_ids_next(&rib->nexthop_ids, nexthop)) {
		show->next = nexthop->id;
		if (i2rs_show_rest(show))
			return false;

		if (!wants(&show->filter, nexthop))
			continue;
		if (show->json)
			print_json(show, nexthop);
		else if (show->detail)
			print_detail(show, nexthop);
		else
			print_row(show, nexthop);
	}
	return true;
}

const struct i2rs_listing i2rs_nexthop_listing = { "nexthops", "No nexthops", list_nexthops };
