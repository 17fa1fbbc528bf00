// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stations: the MAC addresses that we have placed, or wait to. Any announcement
 * about one makes it a suspect, and suspects are compared with the kernel in slices.
 */
#include <zebra.h>

#include <linux/neighbour.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/bridge.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/kernel/fdb.h"
#include "i2rsd/southbound/kernel/object.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/reconcile.h"

DEFINE_MTYPE_STATIC(I2RSD, STATION, "MAC route");

#define CHECKS_PER_SLICE 64

PREDECL_RBTREE_UNIQ(stations);
PREDECL_DLIST(suspects);

/* dest->fib */
struct station {
	struct stations_item item;
	struct suspects_item suspect_item;
	struct i2rs_dest *dest;
	/* What it wants. The kernel has that from us if the outcome is INSTALLED. */
	struct i2rs_fdb_entry entry;
	int bridge;
	enum i2rs_outcome outcome;
	/* What the kernel may still have from us. */
	struct i2rs_fdb_entry placed;
	int placed_bridge;
};

static int station_cmp(const struct station *a, const struct station *b)
{
	int order = memcmp(&a->entry.mac, &b->entry.mac, ETH_ALEN);

	return order ? order : numcmp((uintptr_t)a->dest, (uintptr_t)b->dest);
}

DECLARE_RBTREE_UNIQ(stations, struct station, item, station_cmp);
DECLARE_DLIST(suspects, struct station, suspect_item);

static void announced(const struct nlmsghdr *message, void *arg);

static struct stations_head stations = INIT_RBTREE_UNIQ(stations);
static struct suspects_head suspects = INIT_DLIST(suspects);
static struct i2rs_monitor monitor = { .reader = announced };
static struct event *t_check;
/* The VXLAN nexthops of MAC RIBs, which any new device may concern. */
static struct i2rs_topic tunnels;

static void start_monitor(void)
{
	i2rs_monitor_start(&monitor, NETLINK_ROUTE, RTMGRP_LINK | RTMGRP_NEIGH);
}

static bool agrees(const struct i2rs_fields *fields, enum i2rs_field field, uint32_t value)
{
	return !i2rs_field_given(fields, field) || fields->value[field] == value;
}

bool i2rs_bridge_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct i2rs_content *content = &nexthop->content;
	const struct i2rs_fields *fields = &content->fields;
	struct i2rs_resolution far_end = {};
	struct i2rs_vxlan_port port;
	const struct interface *ifp;

	if (nexthop->rib->family != I2RS_FAMILY_MAC || content->kind != I2RS_KIND_ENCAP_VXLAN)
		return false;

	start_monitor();
	i2rs_watch(nexthop, &tunnels);
	port = i2rs_fdb_vxlan_port(fields->value[I2RS_FIELD_NETWORK_ID],
				   ipaddr_family(&content->address));
	if (!port.ifindex)
		return false;

	ifp = i2rs_link_watch(nexthop, port.name);
	i2rs_gateway_resolve(nexthop, &far_end);
	darr_free(far_end.paths);

	result->state = ifp && if_is_operative(ifp) ? far_end.state : i2rs_link_state(ifp);
	if (ipaddr_cmp(&port.source, &content->source) ||
	    !agrees(fields, I2RS_FIELD_TTL, port.ttl) ||
	    !agrees(fields, I2RS_FIELD_DSCP, port.traffic_class >> 2) ||
	    !agrees(fields, I2RS_FIELD_TRAFFIC_CLASS, port.traffic_class) ||
	    !agrees(fields, I2RS_FIELD_FLOW_LABEL, port.flow_label))
		result->state = I2RS_STATE_DEVICE_DIFFERS;
	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_link_add_path(result, ifp, &content->address);
	return true;
}

static int bridge_for_tunnels(const struct i2rs_rib *rib)
{
	const char *suffix = strrchr(rib->name, ':');
	int *bridges = i2rs_fdb_bridges(), *bridge, named = 0, last = 0, count = 0;

	darr_foreach_p (bridges, bridge) {
		const struct interface *ifp = if_lookup_by_index(*bridge, rib->table->vrf->id);

		if (ifp && suffix && !strcmp(ifp->name, suffix + 1))
			named = *bridge;
		if (ifp)
			last = *bridge;
		count += !!ifp;
	}
	darr_free(bridges);
	return named || count > 1 ? named : last;
}

/* The bridge in the RIB's VRF of which the route's interface is a port, or 0. */
static int find_bridge(const struct i2rs_route *route)
{
	const struct i2rs_path *path = &route->nexthop->paths[0];
	const struct i2rs_rib *rib = i2rs_route_rib(route);
	int bridge = i2rs_fdb_bridge_of(path->ifindex), wanted;

	if (!i2rs_device_name_is_ours(ifindex2ifname(path->ifindex, path->vrf_id)))
		return bridge && if_lookup_by_index(bridge, rib->table->vrf->id) ? bridge : 0;

	wanted = bridge_for_tunnels(rib);
	if (wanted && !bridge) {
		i2rs_fdb_attach(path->ifindex, wanted);
		bridge = i2rs_fdb_bridge_of(path->ifindex);
	}
	return bridge == wanted ? bridge : 0;
}

/* Where it stands in the kernel. ABSENT means that it is free to be added. */
static enum i2rs_outcome inspect(const struct station *station)
{
	const struct i2rs_fdb_entry *wanted = &station->entry;
	struct i2rs_fdb_entry found, self = {};
	bool has_port;

	if (!station->bridge)
		return I2RS_OUTCOME_UNATTACHED;

	found = i2rs_fdb_get(station->bridge, &wanted->mac, false);
	if (found.port && !found.ours && !found.dynamic)
		return I2RS_OUTCOME_OUTRANKED;

	has_port = found.ours && found.port == wanted->port;
	if (wanted->remote.ipa_type != IPADDR_NONE)
		self = i2rs_fdb_get(wanted->port, &wanted->mac, true);
	if (self.port && !self.dynamic && !has_port && station->placed.port != wanted->port)
		return I2RS_OUTCOME_OUTRANKED;

	return has_port && !ipaddr_cmp(&self.remote, &wanted->remote) ? I2RS_OUTCOME_INSTALLED
								      : I2RS_OUTCOME_ABSENT;
}

/* Remove what is left of the last entry. Somebody else's may have taken its place. */
static void unplace(struct station *station)
{
	struct i2rs_fdb_entry *placed = &station->placed;

	if (!placed->port)
		return;

	placed->ours = i2rs_fdb_get(station->placed_bridge, &placed->mac, false).ours;
	i2rs_fdb_delete(placed);
	placed->port = 0;
}

static struct station *station_get(struct i2rs_dest *dest)
{
	struct station *station = dest->fib;
	struct i2rs_match match;

	if (station)
		return station;

	i2rs_dest_match(dest, &match);
	dest->fib = station = XCALLOC(MTYPE_STATION, sizeof(*station));
	station->dest = dest;
	station->entry.mac = match.mac;
	stations_add(&stations, station);
	start_monitor();
	return station;
}

static size_t station_add(const struct i2rs_route *route, uint32_t group_id)
{
	const struct i2rs_path *path = &route->nexthop->paths[0];
	struct station *station = station_get(route->dest);
	struct i2rs_fdb_entry *entry = &station->entry;

	entry->port = path->ifindex;
	entry->remote = path->gateway;
	station->bridge = find_bridge(route);

	/* On one port, only a far end can be replaced by another. */
	if (station->placed.port == entry->port &&
	    station->placed.remote.ipa_type != entry->remote.ipa_type)
		unplace(station);

	station->outcome = inspect(station);
	if (station->outcome == I2RS_OUTCOME_ABSENT)
		station->outcome = i2rs_fdb_add(entry) ? I2RS_OUTCOME_INSTALLED
						       : I2RS_OUTCOME_REFUSED;

	if (station->outcome != I2RS_OUTCOME_INSTALLED || station->placed.port != entry->port)
		unplace(station);
	if (station->outcome == I2RS_OUTCOME_INSTALLED) {
		station->placed = *entry;
		station->placed_bridge = station->bridge;
	}
	i2rs_reconcile_note(route->dest, station->outcome);
	return 0;
}

static void station_free(struct station *station)
{
	if (suspects_anywhere(station))
		suspects_del(&suspects, station);
	stations_del(&stations, station);
	XFREE(MTYPE_STATION, station);
}

static size_t station_remove(struct i2rs_dest *dest)
{
	unplace(dest->fib);
	station_free(dest->fib);
	dest->fib = NULL;
	return 0;
}

const struct i2rs_driver i2rs_bridge_driver = {
	.add = station_add,
	.remove = station_remove,
};

static void check_suspects(struct event *event)
{
	struct station *station;

	for (int i = 0; i < CHECKS_PER_SLICE && (station = suspects_pop(&suspects)); i++) {
		const struct i2rs_route *route = i2rs_dest_winner(station->dest);

		if (route && i2rs_nexthop_resolved(route->nexthop) &&
		    (find_bridge(route) != station->bridge || inspect(station) != station->outcome))
			i2rs_dest_select(station->dest, true);
	}
	if (suspects_count(&suspects))
		event_add_event(i2rs_master, check_suspects, NULL, 0, &t_check);
}

static void suspect(struct station *station)
{
	if (!suspects_anywhere(station))
		suspects_add_tail(&suspects, station);
	event_add_event(i2rs_master, check_suspects, NULL, 0, &t_check);
}

static int suspect_all(void)
{
	struct station *station;

	frr_each (stations, &stations, station)
		suspect(station);
	i2rs_topic_tell(&tunnels, i2rs_nexthop_touch);
	return 0;
}

/* The next station with this address, or with NULL the first. */
static struct station *station_next(const struct ethaddr *mac, struct station *after)
{
	struct station key = { .entry.mac = *mac };
	struct station *next = after ? stations_next(&stations, after)
				     : stations_find_gteq(&stations, &key);

	return next && !memcmp(&next->entry.mac, mac, ETH_ALEN) ? next : NULL;
}

static void announced(const struct nlmsghdr *message, void *arg)
{
	struct station *station = NULL;
	const struct nlattr *mac;

	if (!message || message->nlmsg_type == RTM_NEWLINK || message->nlmsg_type == RTM_DELLINK) {
		i2rs_links_review();
		return;
	}

	mac = i2rs_netlink_attr(message, sizeof(struct ndmsg), NDA_LLADDR);
	if (mac && mnl_attr_get_payload_len(mac) == ETH_ALEN)
		while ((station = station_next(mnl_attr_get_payload(mac), station)))
			suspect(station);
}

static int sweep(void)
{
	struct i2rs_fdb_entry *entries = i2rs_fdb_ours(), *entry;

	darr_foreach_p (entries, entry) {
		struct station *station = station_next(&entry->mac, NULL);

		while (station && station->placed.port != entry->port)
			station = station_next(&entry->mac, station);
		if (!station)
			i2rs_fdb_delete(entry);
	}
	darr_free(entries);
	return 0;
}

void i2rs_bridge_init(void)
{
	i2rs_topic_init(&tunnels, NULL);
	hook_register(i2rs_links_changed, suspect_all);
	hook_register(i2rs_objects_sweeping, sweep);
}

void i2rs_bridge_fini(bool keep)
{
	struct station *station;

	while ((station = stations_first(&stations))) {
		if (!keep)
			unplace(station);
		station_free(station);
	}
	event_cancel(&t_check);
	i2rs_monitor_stop(&monitor);
}
