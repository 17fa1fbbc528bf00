// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each family has one chain, which is written anew when any of its routes changes.
 *
 * A route gets its rule when zebra has answered, for it may lose to another protocol.
 * Its report waits for the rule, so that many routes share one writing of the chain.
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
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/replicate.h"

DEFINE_MTYPE_STATIC(I2RSD, INTERCEPT, "Intercepted route");

PREDECL_RBTREE_UNIQ(intercepts);

/* A route that has, or by a change of its nexthop may get, a rule. */
struct intercept {
	struct intercepts_item item;
	const struct i2rs_route *route;
	struct prefix dest;

	/* The route's nexthop and, for multicast, what came of making that one's chain. */
	struct i2rs_nexthop *nexthop;
	enum i2rs_state copier;

	/* zebra's answer lets it have a rule, and the chain has been written since. */
	bool admitted;
	bool written;
	/* Its report is held back. */
	bool awaited;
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
		if (intercept->dest.family != af || is_multicast(&intercept->dest) != multicast ||
		    !intercept->admitted || !i2rs_nexthop_resolved(intercept->nexthop) ||
		    decapsulates(intercept->route) == multicast)
			continue;

		if (multicast && !count++)
			add_exceptions(rules, af == AF_INET);
		matches = match_arrivals(intercept, rules->family);
		if (multicast) {
			i2rs_replicate_once_name(intercept->nexthop, chain);
			i2rs_rules_need(rules, chain);
			i2rs_rules_add(rules, "%s{'goto':{'target':'%s'}}", matches, chain);
		} else {
			i2rs_decapsulate_readdress(rules, intercept->nexthop, matches,
						   "{'accept':null}");
		}
		darr_free(matches);
	}
}

/* RESOLVED if the kernel has all that the route needs, and PENDING until that is known. */
static enum i2rs_state state_of(const struct intercept *intercept)
{
	const struct i2rs_object *chain = chains[i2rs_family_of_af(intercept->dest.family)];
	const struct i2rs_path *paths = intercept->nexthop->paths;

	if (!intercept->written)
		return I2RS_STATE_PENDING;
	if (!is_multicast(&intercept->dest))
		return i2rs_object_state(chain);

	/* The kernel needs no rule in order not to forward multicast. */
	if (decapsulates(intercept->route) || (darr_len(paths) == 1 && i2rs_path_drops(paths)))
		return I2RS_STATE_RESOLVED;
	return intercept->copier == I2RS_STATE_RESOLVED ? i2rs_object_state(chain)
							: intercept->copier;
}

/* Have the route confirmed again if its report has waited for this, or is no longer true. */
static void review(struct intercept *intercept)
{
	enum i2rs_state state;

	intercept->written = true;
	state = state_of(intercept);
	if (state == I2RS_STATE_PENDING)
		return;

	if (intercept->awaited || (intercept->route->installed && state != I2RS_STATE_RESOLVED))
		i2rs_reconcile_dest(intercept->route->dest);
	intercept->awaited = false;
}

static void write_chains(struct event *event)
{
	struct intercept *intercept;

	for (size_t family = 0; family < array_size(chains); family++) {
		int af = i2rs_family_af(family);
		struct i2rs_rules rules;

		i2rs_rules_begin_prerouting(&rules, af, "prerouting", I2RS_PREROUTING_INTERCEPT);
		add_rules(&rules, af, false);
		add_rules(&rules, af, true);
		i2rs_rules_replace(&rules, &chains[family]);
	}
	frr_each (intercepts, &intercepts, intercept)
		review(intercept);
}

static void schedule(void)
{
	event_add_event(i2rs_master, write_chains, NULL, 0, &t_write);
}

/* Its nexthop may be new to multicast, or be about to lose its last such route. */
static void set_nexthop(struct intercept *intercept, struct i2rs_nexthop *nexthop)
{
	if (nexthop == intercept->nexthop)
		return;

	if (intercept->nexthop && is_multicast(&intercept->dest))
		i2rs_nexthop_touch(intercept->nexthop);
	if (nexthop && is_multicast(&intercept->dest))
		i2rs_nexthop_touch(nexthop);

	intercept->nexthop = nexthop;
	intercept->copier = I2RS_STATE_PENDING;
	intercept->written = false;
	schedule();
}

static void intercept_free(struct intercept *intercept)
{
	if (intercept->awaited)
		i2rs_reconcile_dest(intercept->route->dest);
	set_nexthop(intercept, NULL);
	intercepts_del(&intercepts, intercept);
	XFREE(MTYPE_INTERCEPT, intercept);
}

/* Make, update or free the route's intercept, and return it if it has one. */
static struct intercept *track(const struct i2rs_route *route, bool exists)
{
	struct intercept key = { .route = route }, *intercept;

	if (!get_prefix(route->dest, &key.dest))
		return NULL;

	intercept = intercepts_find(&intercepts, &key);
	if (!exists || !(is_multicast(&key.dest) ||
			 (decapsulates(route) && is_own_address(route->dest, &key.dest)))) {
		if (intercept)
			intercept_free(intercept);
		return NULL;
	}

	if (!intercept) {
		intercept = XMALLOC(MTYPE_INTERCEPT, sizeof(*intercept));
		*intercept = key;
		intercepts_add(&intercepts, intercept);
	}
	set_nexthop(intercept, route->nexthop);
	return intercept;
}

static void admit(struct intercept *intercept, bool admitted)
{
	if (intercept->admitted == admitted)
		return;

	intercept->admitted = admitted;
	intercept->written = false;
	schedule();
}

bool i2rs_intercept_confirm(struct i2rs_dest *dest, enum i2rs_outcome *outcome)
{
	bool outranked = *outcome == I2RS_OUTCOME_OUTRANKED;
	struct intercept *winner = NULL;
	enum i2rs_state state;

	/* A route that has just lost to a new address of the router's is not yet tracked. */
	if (!intercepts_count(&intercepts) && !outranked)
		return true;

	for (size_t i = 0; i < dest->route_count; i++) {
		const struct i2rs_route *route = i2rs_dest_route(dest, i);
		struct intercept *intercept = track(route, true);

		if (!intercept)
			continue;
		admit(intercept,
		      route->selected && (i2rs_outcome_forwards(*outcome) ||
					  (outranked && !is_multicast(&intercept->dest))));
		intercept->awaited = false;
		if (intercept->admitted)
			winner = intercept;
	}
	if (!winner)
		return true;

	state = state_of(winner);
	winner->awaited = state == I2RS_STATE_PENDING;
	if (state != I2RS_STATE_RESOLVED)
		*outcome = I2RS_OUTCOME_REFUSED;
	else if (outranked)
		*outcome = I2RS_OUTCOME_INSTALLED;
	return !winner->awaited;
}

static void route_written(const struct i2rs_route *route)
{
	track(route, true);
}

static void route_deleted(const struct i2rs_route *route)
{
	track(route, false);
}

/* A failure of the copier does not take the nexthop's other routes down. */
void i2rs_intercept_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	enum i2rs_state copier = I2RS_STATE_PENDING;
	struct intercept *intercept;

	frr_each (intercepts, &intercepts, intercept) {
		if (intercept->nexthop != nexthop)
			continue;

		if (is_multicast(&intercept->dest)) {
			if (copier == I2RS_STATE_PENDING)
				copier = i2rs_replicate_once(nexthop, result);
			intercept->copier = copier;
		} else if (!decapsulates(intercept->route)) {
			/* It has lost to the router's own address. */
			i2rs_sweep(nexthop, I2RS_SWEEP_RESEND);
		}
		schedule();
	}
}

static int object_changed(struct i2rs_object *object)
{
	for (size_t family = 0; family < array_size(chains); family++)
		if (object == chains[family])
			schedule();
	return 0;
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
	};

	i2rs_instance_observe(i2rs, &observer);
	hook_register(i2rs_object_changed, object_changed);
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
