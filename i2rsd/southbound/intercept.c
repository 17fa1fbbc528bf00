// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each family has one chain, which is written anew when any of its routes changes.
 */
#include <zebra.h>

#include "lib/printfrr.h"
#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/sweep.h"
#include "i2rsd/southbound/decapsulate.h"
#include "i2rsd/southbound/intercept.h"
#include "i2rsd/southbound/netfilter.h"
#include "i2rsd/southbound/replicate.h"

DEFINE_MTYPE_STATIC(I2RSD, INTERCEPT, "Intercepted route");

PREDECL_RBTREE_UNIQ(intercepts);

/* A route that has, or by a change of its nexthop may get, a rule. */
struct intercept {
	struct intercepts_item item;
	const struct i2rs_route *route;
	struct prefix dest;
};

/* The longest prefix first, as the rules must be. */
static int intercept_cmp(const struct intercept *a, const struct intercept *b)
{
	int order = numcmp(b->dest.prefixlen, a->dest.prefixlen);

	if (!order)
		order = prefix_cmp(&a->dest, &b->dest);
	return order ? order : numcmp((uintptr_t)a->route, (uintptr_t)b->route);
}

DECLARE_RBTREE_UNIQ(intercepts, struct intercept, item, intercept_cmp);

static struct intercepts_head intercepts = INIT_RBTREE_UNIQ(intercepts);
static struct i2rs_object *chains[I2RS_FAMILY_IPV6 + 1];
static struct event *t_write;

static bool is_multicast(const struct prefix *dest)
{
	if (dest->family == AF_INET)
		return dest->prefixlen >= 4 && IN_MULTICAST(ntohl(dest->u.prefix4.s_addr));
	return dest->prefixlen >= 8 && IN6_IS_ADDR_MULTICAST(&dest->u.prefix6);
}

static bool decapsulates(const struct i2rs_route *route)
{
	return route->nexthop->shape.kinds & I2RS_DECAPSULATIONS;
}

static bool is_own_address(const struct i2rs_dest *dest, const struct prefix *prefix)
{
	return is_host_route(prefix) && dest->table->vrf->present &&
	       if_address_is_local(prefix->u.val, prefix->family, dest->table->vrf->id);
}

/* Only a destination in a VRF's main table can be intercepted. */
static bool get_prefix(const struct i2rs_dest *dest, struct prefix *prefix)
{
	struct i2rs_match match;

	if (i2rs_dest_kind(dest) != I2RS_MATCH_DEST || dest->table->id)
		return false;
	i2rs_dest_match(dest, &match);
	*prefix = match.dest;
	return true;
}

/* A darr of text. The default VRF is all that no other has, so it needs no list of its own. */
static char *match_arrivals(const struct intercept *intercept, const char *family)
{
	vrf_id_t own = intercept->route->dest->table->vrf->id;
	char *list = NULL, *text;
	struct interface *ifp;
	struct vrf *vrf;
	char more[256];

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id)
		FOR_ALL_INTERFACES (vrf, ifp) {
			if (vrf->vrf_id == VRF_DEFAULT ||
			    (own != VRF_DEFAULT && vrf->vrf_id != own) ||
			    ifp->ifindex == IFINDEX_INTERNAL || vrf_is_backend_netns())
				continue;
			snprintf(more, sizeof(more), "%s'%d'", list ? "," : "", ifp->ifindex);
			darr_in_strcat(list, more);
		}

	text = list ? darr_sprintf(
			      "{'match':{'op':'%s','left':{'meta':{'key':'iif'}},'right':{'set':[%s]}}},",
			      own == VRF_DEFAULT ? "!=" : "==", list)
		    : darr_strdup("");
	darr_free(list);

	inet_ntop(intercept->dest.family, intercept->dest.u.val, more, sizeof(more));
	list = darr_sprintf(
		"%s{'match':{'op':'==','left':{'payload':{'protocol':'%s','field':'daddr'}},"
		"'right':{'prefix':{'addr':'%s','len':%u}}}},",
		text, family, more, intercept->dest.prefixlen);
	darr_free(text);
	return list;
}

/* Multicast is not forwarded beyond its link or its TTL, nor when it is our own, looped back. */
static void add_exceptions(struct i2rs_rules *rules, bool v4)
{
	static const char daddr[] = "{'payload':{'protocol':'ip6','field':'daddr'}}";

	i2rs_rules_add(
		rules,
		"{'match':{'op':'!=','left':{'rt':{'key':'nexthop','family':'%s'}},'right':'%s'}},"
		"{'return':null}",
		rules->family, v4 ? "0.0.0.0" : "::");
	i2rs_rules_add(
		rules,
		"{'match':{'op':'<=','left':{'payload':{'protocol':'%s','field':'%s'}},'right':1}},"
		"{'return':null}",
		rules->family, v4 ? "ttl" : "hoplimit");
	if (v4)
		i2rs_rules_add(
			rules,
			"{'match':{'op':'==','left':{'payload':{'protocol':'ip','field':'daddr'}},"
			"'right':{'prefix':{'addr':'224.0.0.0','len':24}}}},{'return':null}");
	else
		i2rs_rules_add(
			rules,
			"{'match':{'op':'<=','left':{'&':[%s,'f::']},'right':'2::'}},{'return':null}",
			daddr);
}

static void add_rules(struct i2rs_rules *rules, int af, bool multicast)
{
	const struct intercept *intercept;
	char chain[IFNAMSIZ], *matches;
	size_t count = 0;

	frr_each (intercepts_const, &intercepts, intercept) {
		const struct i2rs_route *route = intercept->route;

		if (intercept->dest.family != af || is_multicast(&intercept->dest) != multicast ||
		    !route->installed || !i2rs_nexthop_resolved(route->nexthop) ||
		    decapsulates(route) == multicast)
			continue;

		if (multicast && !count)
			add_exceptions(rules, af == AF_INET);
		matches = match_arrivals(intercept, rules->family);
		if (multicast) {
			i2rs_replicate_once_name(route->nexthop, chain);
			i2rs_rules_need(rules, chain);
			i2rs_rules_add(rules, "%s{'goto':{'target':'%s'}}", matches, chain);
		} else {
			i2rs_decapsulate_readdress(rules, route->nexthop, matches,
						   "{'accept':null}");
		}
		darr_free(matches);
		count++;
	}
}

static void write_chains(struct event *event)
{
	for (size_t family = 0; family < array_size(chains); family++) {
		int af = i2rs_family_af(family);
		struct i2rs_rules rules;

		i2rs_rules_begin_prerouting(&rules, af, "prerouting", I2RS_PREROUTING_INTERCEPT);
		add_rules(&rules, af, false);
		add_rules(&rules, af, true);
		i2rs_rules_replace(&rules, &chains[family]);
	}
}

static void schedule(void)
{
	event_add_event(i2rs_master, write_chains, NULL, 0, &t_write);
}

static void track(const struct i2rs_route *route, bool exists)
{
	struct intercept key = { .route = route }, *intercept;
	bool wanted;

	if (!get_prefix(route->dest, &key.dest))
		return;
	wanted = exists && (is_multicast(&key.dest) ||
			    (decapsulates(route) && is_own_address(route->dest, &key.dest)));
	intercept = intercepts_find(&intercepts, &key);
	if (!wanted && !intercept)
		return;

	if (!wanted) {
		intercepts_del(&intercepts, intercept);
		XFREE(MTYPE_INTERCEPT, intercept);
	} else if (!intercept) {
		intercept = XMALLOC(MTYPE_INTERCEPT, sizeof(*intercept));
		*intercept = key;
		intercepts_add(&intercepts, intercept);
	}
	schedule();
}

bool i2rs_intercept_overrides(const struct i2rs_dest *dest)
{
	const struct i2rs_route *route = i2rs_dest_winner(dest);
	struct prefix prefix;

	if (!route || !decapsulates(route) || !get_prefix(dest, &prefix) ||
	    !is_own_address(dest, &prefix))
		return false;

	/* If the address has come after the route, its state does not change. */
	track(route, true);
	return true;
}

static void route_changed(const struct i2rs_route *route, unsigned int reasons)
{
	track(route, true);
}

/* Its nexthop may be new to multicast, or be about to lose its last such route. */
static void touch_if_multicast(const struct i2rs_route *route)
{
	struct prefix dest;

	if (get_prefix(route->dest, &dest) && is_multicast(&dest))
		i2rs_nexthop_touch(route->nexthop);
}

static void route_written(const struct i2rs_route *route)
{
	track(route, true);
	touch_if_multicast(route);
}

static void route_deleted(const struct i2rs_route *route)
{
	track(route, false);
	touch_if_multicast(route);
}

void i2rs_intercept_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct intercept *intercept;
	bool multicast = false;

	frr_each (intercepts_const, &intercepts, intercept) {
		if (intercept->route->nexthop != nexthop)
			continue;
		/* One that no longer decapsulates has lost to the router's own address. */
		if (is_multicast(&intercept->dest))
			multicast = true;
		else if (!decapsulates(intercept->route))
			i2rs_sweep(nexthop, I2RS_SWEEP_RESEND);
		schedule();
	}
	if (multicast)
		i2rs_replicate_once(nexthop, result);
}

static int interface_changed(struct interface *ifp)
{
	if (intercepts_count(&intercepts))
		schedule();
	return 0;
}

void i2rs_intercept_init(void)
{
	static const struct i2rs_observer observer = {
		.route_written = route_written,
		.route_deleted = route_deleted,
		.route_changed = route_changed,
	};

	i2rs_instance_observe(i2rs, &observer);
	hook_register(if_real, interface_changed);
	hook_register(if_unreal, interface_changed);
}

void i2rs_intercept_fini(void)
{
	struct intercept *intercept;

	event_cancel(&t_write);
	while ((intercept = intercepts_pop(&intercepts)))
		XFREE(MTYPE_INTERCEPT, intercept);
}
