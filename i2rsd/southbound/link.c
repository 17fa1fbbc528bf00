// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Interface events, and the nexthops that they concern.
 */
#include <zebra.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/gateway.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/watch.h"

DEFINE_MTYPE_STATIC(I2RSD, LINK, "Watched interface");
DEFINE_HOOK(i2rs_links_changed, (), ());

/* An address that is not back this long after its interface is up again has been removed. */
#define ADDRESS_RETURN_S 2

PREDECL_RBTREE_UNIQ(links);

struct link {
	struct links_item item;
	struct i2rs_topic topic;
	char name[IFNAMSIZ];
};

static int link_cmp(const struct link *a, const struct link *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(links, struct link, item, link_cmp);

static struct links_head links = INIT_RBTREE_UNIQ(links);
static struct event *t_forget;
static struct event *t_review;

static struct link *link_find(const char *name)
{
	struct link key;

	strlcpy(key.name, name, sizeof(key.name));
	return links_find(&links, &key);
}

static void link_free(struct i2rs_topic *topic)
{
	struct link *link = container_of(topic, struct link, topic);

	links_del(&links, link);
	XFREE(MTYPE_LINK, link);
}

static struct interface *find_real(const char *name, struct vrf *vrf)
{
	struct interface *ifp = vrf ? if_lookup_by_name_vrf(name, vrf) : NULL;

	return ifp && ifp->ifindex != IFINDEX_INTERNAL ? ifp : NULL;
}

struct interface *i2rs_link_find(const struct i2rs_nexthop *nexthop, const char *name)
{
	struct interface *ifp = find_real(name, vrf_lookup_by_id(nexthop->rib->table->vrf->id));
	struct vrf *vrf;

	/* A route can leave through another VRF's interface, but not another namespace's. */
	if (vrf_is_backend_netns())
		return ifp;
	for (vrf = RB_MIN(vrf_id_head, &vrfs_by_id); vrf && !ifp; vrf = RB_NEXT(vrf_id_head, vrf))
		ifp = find_real(name, vrf);
	return ifp;
}

struct interface *i2rs_link_watch(struct i2rs_nexthop *nexthop, const char *name)
{
	struct link *link = link_find(name);

	if (!link) {
		link = XCALLOC(MTYPE_LINK, sizeof(*link));
		strlcpy(link->name, name, sizeof(link->name));
		i2rs_topic_init(&link->topic, link_free);
		links_add(&links, link);
	}
	i2rs_watch(nexthop, &link->topic);
	return i2rs_link_find(nexthop, name);
}

struct interface **i2rs_link_members(const struct i2rs_vrf *vrf)
{
	struct vrf *zebra_vrf = vrf->present ? vrf_lookup_by_id(vrf->id) : NULL;
	struct interface **members = NULL, *ifp;

	FOR_ALL_INTERFACES (zebra_vrf, ifp)
		if (ifp->ifindex != IFINDEX_INTERNAL && !if_is_vrf(ifp))
			*darr_append(members) = ifp;
	return members;
}

struct prefix *i2rs_link_subnets(const struct i2rs_table *table)
{
	struct interface **members = table->id ? NULL : i2rs_link_members(table->vrf), **ifp;
	const struct connected *address;
	struct prefix *subnets = NULL;

	darr_foreach_p (members, ifp)
		frr_each (if_connected_const, (*ifp)->connected, address) {
			const struct prefix *subnet = CONNECTED_PREFIX(address);

			if (!if_is_operative(*ifp) || !subnet ||
			    subnet->family != i2rs_family_af(table->family) ||
			    CHECK_FLAG(address->flags, ZEBRA_IFA_NOPREFIXROUTE))
				continue;
			prefix_copy(darr_appendz(subnets), subnet);
			apply_mask(darr_last(subnets));
		}
	darr_free(members);
	return subnets;
}

enum i2rs_state i2rs_link_state(const struct interface *ifp)
{
	if (!ifp)
		return I2RS_STATE_NO_INTERFACE;
	return if_is_operative(ifp) ? I2RS_STATE_RESOLVED : I2RS_STATE_INTERFACE_DOWN;
}

struct i2rs_path *i2rs_link_add_path(struct i2rs_resolution *result, const struct interface *ifp,
				     const struct ipaddr *gateway)
{
	struct i2rs_path *path = darr_appendz(result->paths);

	path->type = gateway ? I2RS_PATH_GATEWAY : I2RS_PATH_INTERFACE;
	path->vrf_id = ifp->vrf->vrf_id;
	path->ifindex = ifp->ifindex;
	path->share = 1;
	if (gateway)
		path->gateway = *gateway;
	return path;
}

void i2rs_link_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct interface *ifp = i2rs_link_watch(nexthop, nexthop->content.ifname);

	result->state = i2rs_link_state(ifp);
	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_link_add_path(result, ifp, NULL);
}

struct interface *i2rs_link_watch_loopback(struct i2rs_nexthop *nexthop, const struct i2rs_vrf *vrf)
{
	bool has_device = vrf->id != VRF_DEFAULT && !vrf_is_backend_netns();

	return i2rs_link_watch(nexthop, has_device ? vrf->name : "lo");
}

void i2rs_link_resolve_receive(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct interface *ifp = i2rs_link_watch_loopback(nexthop, nexthop->rib->table->vrf);

	result->state = i2rs_link_state(ifp);
	if (result->state == I2RS_STATE_RESOLVED)
		i2rs_link_add_path(result, ifp, NULL)->type = I2RS_PATH_RECEIVE;
}

static void review(struct event *event)
{
	hook_call(i2rs_links_changed);
}

void i2rs_links_review(void)
{
	if (i2rs)
		event_add_event(i2rs_master, review, NULL, 0, &t_review);
}

void i2rs_links_stop(void)
{
	event_cancel(&t_review);
}

static void tell_watchers(const struct interface *ifp, void (*tell)(struct i2rs_nexthop *nexthop))
{
	struct link *link = link_find(ifp->name);

	if (link)
		i2rs_topic_tell(&link->topic, tell);
	i2rs_links_review();
}

static void address_changed(const struct connected *address)
{
	tell_watchers(address->ifp, i2rs_nexthop_touch);
	i2rs_gateways_touch(address);
	i2rs_reconcile_retry_soon();
}

void i2rs_link_address_added(struct connected *address)
{
	UNSET_FLAG(address->conf, ZEBRA_IFC_DOWN);
	address_changed(address);
}

void i2rs_link_address_removed(struct connected *address)
{
	address_changed(address);
	if (if_is_operative(address->ifp)) {
		connected_free(&address);
		return;
	}

	SET_FLAG(address->conf, ZEBRA_IFC_DOWN);
	if_connected_add_tail(address->ifp->connected, address);
}

static void forget_kept_addresses(struct interface *ifp)
{
	struct connected *address;

	frr_each_safe (if_connected, ifp->connected, address) {
		if (!CHECK_FLAG(address->conf, ZEBRA_IFC_DOWN))
			continue;
		if_connected_del(ifp->connected, address);
		i2rs_link_address_removed(address);
	}
}

static void forget_lost_addresses(struct event *event)
{
	struct interface *ifp;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id)
		FOR_ALL_INTERFACES (vrf, ifp)
			if (if_is_operative(ifp))
				forget_kept_addresses(ifp);
}

static int link_up(struct interface *ifp)
{
	struct connected *address;

	DEBUGD(&i2rs_debug_zebra, "interface %pSE is there, and %s", ifp->name,
	       if_is_operative(ifp) ? "up" : "down");
	tell_watchers(ifp, i2rs_nexthop_touch);
	frr_each (if_connected, ifp->connected, address)
		i2rs_gateways_touch(address);
	i2rs_reconcile_retry_soon();

	event_cancel(&t_forget);
	event_add_timer(i2rs_master, forget_lost_addresses, NULL, ADDRESS_RETURN_S, &t_forget);
	return 0;
}

/* The kernel has dropped the paths over it, even if it is up again before we look. */
static int link_down(struct interface *ifp)
{
	DEBUGD(&i2rs_debug_zebra, "interface %pSE is down or gone", ifp->name);
	tell_watchers(ifp, i2rs_nexthop_disturb);
	return 0;
}

void i2rs_links_setup(void)
{
	hook_register_prio(if_real, 0, link_up);
	hook_register_prio(if_up, 0, link_up);
	hook_register_prio(if_down, 0, link_down);
	hook_register_prio(if_unreal, 0, link_down);
}
