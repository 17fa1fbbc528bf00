// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A nexthop as a tree of its members, with the paths that it flattens to.
 *
 * A member's share and role are those that it has in the nexthop at the top: a
 * member of a standby is a standby, and shares multiply on the way down.
 */
#include <zebra.h>

#include "lib/if.h"

#include "i2rsd/rib/resolve.h"
#include "i2rsd/southbound/group.h"
#include "i2rsd/southbound/sink.h"
#include "vtysh/i2rs_show.h"
#include "vtysh/i2rs_words.h"

/* One place in the tree. */
struct branch {
	const struct i2rs_nexthop *nexthop;
	double share;
	/* darr: the standby paths that the kernel has for the nexthop at the top. */
	const struct i2rs_path *preinstalled;
};

static struct branch member_of(const struct branch *parent, size_t position)
{
	return (struct branch){
		.nexthop = parent->nexthop->members[position].child,
		.share = parent->share * i2rs_nexthop_member_share(parent->nexthop, position),
		.preinstalled = parent->preinstalled,
	};
}

static bool is_standby(const struct branch *branch)
{
	return i2rs_nexthop_resolved(branch->nexthop) && branch->share == 0;
}

static const char *role_of(const struct branch *branch)
{
	if (!i2rs_nexthop_resolved(branch->nexthop))
		return "down";
	return is_standby(branch) ? "standby" : "active";
}

static bool path_is_preinstalled(const struct branch *branch, const struct i2rs_path *path)
{
	const struct i2rs_path *standby;

	darr_foreach_p (branch->preinstalled, standby)
		if (i2rs_path_drops(path) ? i2rs_sink_takes(standby)
					  : i2rs_path_same_way(standby, path))
			return true;
	return false;
}

static bool is_preinstalled(const struct branch *branch)
{
	const struct i2rs_path *paths = branch->nexthop->paths;

	for (size_t i = 0; i < i2rs_paths_forwarding(paths); i++)
		if (path_is_preinstalled(branch, &paths[i]))
			return true;
	return false;
}

static const char *interface_of(const struct i2rs_path *path)
{
	const struct interface *ifp = if_lookup_by_index(path->ifindex, path->vrf_id);

	return ifp && !i2rs_path_drops(path) ? ifp->name : NULL;
}

static const char *special_of(const struct i2rs_path *path)
{
	if (path->type == I2RS_PATH_RECEIVE)
		return i2rs_kind_name(I2RS_KIND_RECEIVE);
	if (!i2rs_path_drops(path))
		return NULL;
	return i2rs_kind_name(path->type == I2RS_PATH_DISCARD ? I2RS_KIND_DISCARD
							      : I2RS_KIND_REJECT);
}

static const char *top_label_of(const struct i2rs_path *path)
{
	if (path->top == I2RS_TOP_KEPT)
		return NULL;
	return path->top == I2RS_TOP_POPPED ? "pop" : "swap";
}

/* What it is, and then its state. */
static void print_nexthop(struct i2rs_reply *reply, const struct i2rs_nexthop *nexthop)
{
	char *text = NULL;

	if (nexthop->has_id)
		i2rs_print_word(&text, "nexthop %u", nexthop->id);
	i2rs_content_words(&text, nexthop);
	i2rs_reply_printf(reply, "%s: ", text);
	darr_free(text);

	if (i2rs_nexthop_resolved(nexthop))
		i2rs_reply_printf(reply, "resolved");
	else
		i2rs_reply_printf(reply, "unresolved (%s)", i2rs_state_name(nexthop->state));
}

static void print_role(struct i2rs_reply *reply, bool standby, bool preinstalled, double share)
{
	if (standby)
		i2rs_reply_printf(reply, ", standby, %spreinstalled", preinstalled ? "" : "not ");
	else
		i2rs_reply_printf(reply, ", active, %.4g%%", share * 100);
}

static void print_members(struct i2rs_reply *reply, const struct branch *parent, const char *indent)
{
	size_t count = darr_len(parent->nexthop->content.members);

	for (size_t i = 0; i < count; i++) {
		struct branch member = member_of(parent, i);
		char *deeper = darr_sprintf("%s%c  ", indent, i + 1 < count ? '|' : ' ');

		i2rs_reply_printf(reply, "%s%c- ", indent, i + 1 < count ? '|' : '`');
		print_nexthop(reply, member.nexthop);
		if (i2rs_nexthop_resolved(member.nexthop))
			print_role(reply, is_standby(&member), is_preinstalled(&member),
				   member.share);
		i2rs_reply_printf(reply, "\n");

		print_members(reply, &member, deeper);
		darr_free(deeper);
	}
}

static void print_path(struct i2rs_reply *reply, const struct branch *top,
		       const struct i2rs_path *path)
{
	const char *interface = interface_of(path), *special = special_of(path);

	if (top_label_of(path))
		i2rs_reply_printf(reply, " %s", top_label_of(path));
	if (special)
		i2rs_reply_printf(reply, " %s", special);
	if (path->type == I2RS_PATH_GATEWAY)
		i2rs_reply_printf(reply, " via %pIA", &path->gateway);
	if (interface) {
		i2rs_reply_printf(reply, " interface ");
		i2rs_reply_name(reply, interface, 0);
	}
	for (uint32_t i = 0; i < path->label_count; i++)
		i2rs_reply_printf(reply, "%s%u", i ? "/" : " label ", path->labels[i]);

	print_role(reply, path->rank, path_is_preinstalled(top, path), path->share);
	i2rs_reply_printf(reply, "\n");
}

void i2rs_graph_print(struct i2rs_reply *reply, const struct i2rs_nexthop *nexthop,
		      const char *indent)
{
	struct i2rs_path *preinstalled = i2rs_group_standbys(nexthop->fib);
	struct branch top = { nexthop, 1, preinstalled };
	const struct i2rs_path *path;

	i2rs_reply_printf(reply, "%s", indent);
	print_nexthop(reply, nexthop);
	i2rs_reply_printf(reply, "\n");
	print_members(reply, &top, indent);

	darr_foreach_p (nexthop->paths, path) {
		i2rs_reply_printf(reply, "%sPath:", indent);
		print_path(reply, &top, path);
	}
	if (nexthop->fib)
		i2rs_reply_printf(reply, "%sZebra group: %u\n", indent,
				  i2rs_group_id(nexthop->fib));
	darr_free(preinstalled);
}

static void add_share(struct json_object *json, double share)
{
	char text[sizeof("100.00")];

	snprintf(text, sizeof(text), "%.2f", share * 100);
	json_object_object_add(json, "share", json_object_new_double_s(share * 100, text));
}

static struct json_object *branch_json(const struct branch *branch)
{
	struct json_object *json = i2rs_content_json(branch->nexthop), *members;
	size_t count = darr_len(branch->nexthop->content.members);

	if (!count)
		return json;

	members = json_object_new_array();
	json_object_object_add(json, "members", members);
	for (size_t i = 0; i < count; i++) {
		struct branch member = member_of(branch, i);
		struct json_object *item = branch_json(&member);

		json_object_string_add(item, "role", role_of(&member));
		add_share(item, member.share);
		if (is_standby(&member))
			json_object_boolean_add(item, "preinstalled", is_preinstalled(&member));
		json_object_array_add(members, item);
	}
	return json;
}

static struct json_object *path_json(const struct branch *top, const struct i2rs_path *path)
{
	const char *interface = interface_of(path), *special = special_of(path);
	struct json_object *json = json_object_new_object(), *labels;

	if (special)
		json_object_string_add(json, "special", special);
	if (path->type == I2RS_PATH_GATEWAY)
		json_object_string_addf(json, "gateway", "%pIA", &path->gateway);
	if (interface)
		json_object_string_add(json, "interface", interface);
	if (top_label_of(path))
		json_object_string_add(json, "topLabel", top_label_of(path));
	if (path->label_count) {
		labels = json_object_new_array();
		for (uint32_t i = 0; i < path->label_count; i++)
			json_object_array_add(labels, json_object_new_int64(path->labels[i]));
		json_object_object_add(json, "labels", labels);
	}

	json_object_string_add(json, "role", path->rank ? "standby" : "active");
	add_share(json, path->rank ? 0 : path->share);
	if (path->rank)
		json_object_boolean_add(json, "preinstalled", path_is_preinstalled(top, path));
	return json;
}

struct json_object *i2rs_graph_json(const struct i2rs_nexthop *nexthop)
{
	struct i2rs_path *preinstalled = i2rs_group_standbys(nexthop->fib);
	struct branch top = { nexthop, 1, preinstalled };
	struct json_object *json = branch_json(&top), *paths = json_object_new_array();
	const struct i2rs_path *path;

	darr_foreach_p (nexthop->paths, path)
		json_object_array_add(paths, path_json(&top, path));
	json_object_object_add(json, "paths", paths);
	if (nexthop->fib)
		json_object_int_add(json, "zebraGroupId", i2rs_group_id(nexthop->fib));

	darr_free(preinstalled);
	return json;
}
