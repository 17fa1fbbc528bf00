// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * LSP messages, and the repair of LSPs, which zebra does not watch.
 */
#include <zebra.h>

#include <linux/filter.h>

#include "lib/mpls.h"
#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/hairpin.h"
#include "i2rsd/southbound/kernel/names.h"
#include "i2rsd/southbound/kernel/netlink.h"
#include "i2rsd/southbound/lsp.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/zapi_path.h"
#include "i2rsd/southbound/zapi_route.h"
#include "i2rsd/southbound/zebra.h"

/* The kernel gives an LSP one page, which holds this many paths with full stacks. */
#define SLOTS_MAX 32
/* Reserved and unassigned, so no route can have it: a packet sent to lo with it is dropped. */
#define LABEL_DISCARD 4

static struct zapi_labels api;

struct i2rs_dest *i2rs_lsp_dest(struct i2rs_instance *instance, uint32_t label,
				const struct i2rs_table *except)
{
	struct i2rs_match match = { .kind = I2RS_MATCH_LABEL, .label = label };
	struct i2rs_vrf *vrf;

	frr_each (i2rs_vrfs, &instance->vrfs, vrf) {
		struct i2rs_table *table = i2rs_table_find(vrf, I2RS_FAMILY_MPLS, 0);
		struct i2rs_dest *dest = table ? i2rs_dest_find(table, &match) : NULL;

		if (dest && dest->route_count && table != except)
			return dest;
	}
	return NULL;
}

/* MPLS would address the frame to ourselves. Routed once more, it goes to its destination. */
void i2rs_lsp_adapt(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	struct i2rs_path *path;

	if (nexthop->rib->family != I2RS_FAMILY_MPLS)
		return;

	darr_foreach_p (result->paths, path) {
		const struct interface *ifp = if_lookup_by_index(path->ifindex, path->vrf_id);

		if (result->state == I2RS_STATE_RESOLVED && path->type == I2RS_PATH_INTERFACE &&
		    path->top == I2RS_TOP_POPPED && !path->label_count &&
		    i2rs_lsp_needs_gateway(ifp))
			result->state = i2rs_hairpin_to_link(nexthop, ifp, path);
	}
}

static bool aim_at_loopback(struct i2rs_path *path, vrf_id_t vrf_id)
{
	const struct interface *ifp = if_get_vrf_loopback(vrf_id);

	path->type = I2RS_PATH_INTERFACE;
	path->vrf_id = vrf_id;
	path->ifindex = ifp ? ifp->ifindex : 0;
	return ifp;
}

static bool add_label(struct i2rs_path *path, uint32_t label)
{
	if (path->label_count == I2RS_LABELS_MAX)
		return false;
	path->labels[path->label_count++] = label;
	return true;
}

/* Make it the kernel's kind of path, which always pops. False if there is none like it. */
static bool translate(struct i2rs_path *path, const struct i2rs_table *table, uint32_t label)
{
	if (i2rs_path_drops(path)) {
		path->label_count = 0;
		return add_label(path, LABEL_DISCARD) && aim_at_loopback(path, VRF_DEFAULT);
	}
	if (path->top == I2RS_TOP_KEPT && !add_label(path, label))
		return false;

	if (path->type == I2RS_PATH_OPEN)
		return !path->label_count && add_label(path, MPLS_LABEL_IMPLICIT_NULL) &&
		       aim_at_loopback(path, table->vrf->id);
	if (path->type == I2RS_PATH_INTERFACE &&
	    i2rs_lsp_needs_gateway(if_lookup_by_index(path->ifindex, path->vrf_id)))
		return false;
	return path->label_count || add_label(path, MPLS_LABEL_IMPLICIT_NULL);
}

static size_t slots_of(const struct i2rs_path *path, size_t scale)
{
	return MAX((size_t)(path->share * (double)scale + 0.5), 1U);
}

/* The scale at which whole slots come nearest to the shares. */
static size_t best_scale(const struct i2rs_path *paths, size_t count)
{
	double least = 1;
	size_t best = 1;

	for (size_t scale = count; scale <= SLOTS_MAX; scale++) {
		size_t total = 0;
		double worst = 0;

		for (size_t i = 0; i < count; i++)
			total += slots_of(&paths[i], scale);
		for (size_t i = 0; i < count; i++) {
			size_t slots = slots_of(&paths[i], scale);
			double off = (double)slots / (double)total - paths[i].share;

			worst = MAX(worst, MAX(off, -off));
		}
		if (total <= SLOTS_MAX && worst < least - 1e-9) {
			least = worst;
			best = scale;
		}
	}
	return best;
}

/* A darr with a path for each slot, or NULL. */
static struct i2rs_path *slots_for(const struct i2rs_route *route, uint32_t label)
{
	const struct i2rs_path *paths = route->nexthop->paths;
	size_t count = i2rs_paths_forwarding(paths), scale = best_scale(paths, count);
	struct i2rs_path *slots = NULL;

	for (size_t i = 0; i < count; i++) {
		struct i2rs_path path = paths[i];

		if (!translate(&path, route->dest->table, label)) {
			darr_free(slots);
			return NULL;
		}
		for (size_t left = slots_of(&path, scale); left; left--)
			*darr_append(slots) = path;
	}
	return slots;
}

static uint32_t label_of(const struct i2rs_dest *dest)
{
	struct i2rs_match match;

	i2rs_dest_match(dest, &match);
	return match.label;
}

static bool encode(int command, uint32_t label, const struct i2rs_path *slots)
{
	api.type = ZEBRA_LSP_I2RS;
	api.local_label = label;
	api.nexthop_num = slots ? i2rs_zapi_paths_inline(slots, VRF_DEFAULT, api.nexthops) : 0;

	DEBUGD(&i2rs_debug_zebra, "%s %u with %u paths", zserv_command_string(command), label,
	       api.nexthop_num);
	return zapi_labels_encode(i2rs_zclient->obuf, command, &api) >= 0;
}

static void repair(struct i2rs_dest *dest)
{
	if (dest && i2rs_reconcile_holds(dest) &&
	    (dest->unsettled || i2rs_outcome_forwards(dest->outcome)))
		i2rs_dest_select(dest, true);
}

static void repair_all(void)
{
	struct i2rs_dest *dest;
	struct i2rs_vrf *vrf;

	frr_each (i2rs_vrfs, &i2rs->vrfs, vrf) {
		struct i2rs_table *table = i2rs_table_find(vrf, I2RS_FAMILY_MPLS, 0);

		if (table)
			frr_each (i2rs_dests, &table->dests, dest)
				repair(dest);
	}
}

static void announced(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *entry;

	if (!message) {
		repair_all();
		return;
	}
	entry = i2rs_netlink_attr(message, sizeof(struct rtmsg), RTA_DST);
	repair(i2rs_lsp_dest(i2rs, ntohl(i2rs_netlink_number(entry)) >> MPLS_LS_LABEL_SHIFT, NULL));
}

static struct i2rs_monitor monitor = { .reader = announced };

/* Every change but the installation of one of ours. */
static void start_monitor(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_NEWROUTE), 0, 2),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_protocol)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, I2RS_PROTOCOL, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};

	i2rs_monitor_start_filtered(&monitor, 1U << (RTNLGRP_MPLS_ROUTE - 1), code,
				    array_size(code));
}

/* If nothing is sent, zebra stays silent, which counts as a refusal. */
static size_t lsp_add(const struct i2rs_route *route, uint32_t group_id)
{
	uint32_t label = label_of(route->dest);
	struct i2rs_path *slots = slots_for(route, label);
	bool encoded = slots && encode(ZEBRA_MPLS_LABELS_REPLACE, label, slots);
	struct stream *s = i2rs_zclient->obuf;

	darr_free(slots);
	if (!encoded)
		return 0;

	start_monitor();
	stream_putc(s, i2rs_zapi_distance(route));
	stream_putw_at(s, 0, stream_get_endp(s));
	return i2rs_zebra_queue();
}

static size_t lsp_remove(struct i2rs_dest *dest)
{
	uint32_t label = label_of(dest);
	const struct i2rs_dest *heir = i2rs_lsp_dest(i2rs, label, dest->table);

	/* The label has passed to another VRF, whose LSP has replaced this one. */
	if (heir && i2rs_reconcile_holds(heir))
		return 0;
	return i2rs->online && encode(ZEBRA_MPLS_LABELS_DELETE, label, NULL) ? i2rs_zebra_queue()
									     : 0;
}

const struct i2rs_driver i2rs_lsp_driver = {
	.add = lsp_add,
	.remove = lsp_remove,
};

int i2rs_lsp_notified(ZAPI_CALLBACK_ARGS)
{
	uint8_t note, contested;
	struct i2rs_dest *dest;
	uint32_t label;

	STREAM_GETL(zclient->ibuf, label);
	STREAM_GETC(zclient->ibuf, note);
	STREAM_GETC(zclient->ibuf, contested);

	DEBUGD(&i2rs_debug_zebra, "label %u: note %u", label, note);
	dest = i2rs_lsp_dest(i2rs, label, NULL);
	if (dest)
		i2rs_reconcile_note(dest, i2rs_zapi_outcome(note, contested));
	return 0;

stream_failure:
	return -1;
}

void i2rs_lsps_fini(void)
{
	i2rs_monitor_stop(&monitor);
}
