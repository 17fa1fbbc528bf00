// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The routing instance: the root of all RIB state, and its two boundaries.
 *
 * rib/ knows neither YANG nor zebra. It asks a struct i2rs_forwarder to resolve
 * and to program, and tells each struct i2rs_observer what has changed. A write
 * is checked and applied at once; what follows from it is queued, and done by
 * i2rs_instance_work() in bounded slices.
 */
#ifndef _I2RS_INSTANCE_H_
#define _I2RS_INSTANCE_H_

#include "lib/darr.h"

#include "i2rsd/rib/bounds.h"
#include "i2rsd/rib/error.h"
#include "i2rsd/rib/match.h"
#include "i2rsd/rib/types.h"

/*
 * The forwarding plane. Only the checks and resolve() are required: an instance
 * with nothing else can try writes without effect.
 */
struct i2rs_forwarder {
	/*
	 * Refuse what it cannot do. The objects are not yet in the RIB, or are
	 * there with content that will be taken back on refusal.
	 */
	bool (*check_rib)(const struct i2rs_rib *rib, struct i2rs_error *error);
	bool (*check_nexthop)(const struct i2rs_nexthop *nexthop, struct i2rs_error *error);
	bool (*check_route)(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
			    struct i2rs_error *error);
	/* Optional: what depends on the route's own match and attributes. */
	bool (*check_entry)(const struct i2rs_match *match, const struct i2rs_attrs *attrs,
			    const struct i2rs_nexthop *nexthop, struct i2rs_error *error);

	/*
	 * Say where a nexthop leads now, and call i2rs_nexthop_touch() when that
	 * may have changed. Asked for every kind that rib/ cannot work out from
	 * its members alone, after those have been resolved.
	 */
	void (*resolve)(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);
	/* Optional: the last word on any resolved result, when recursion has added its paths. */
	void (*complete)(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result);
	/* Drop nexthop->watch: the nexthop is going, or no longer needs it. */
	void (*unwatch)(struct i2rs_nexthop *nexthop);

	/* Its paths have changed or may have been disturbed. */
	void (*nexthop_changed)(struct i2rs_nexthop *nexthop);
	/* Drop nexthop->fib: the nexthop is going. */
	void (*nexthop_freed)(struct i2rs_nexthop *nexthop);
	/* Program the winner, or withdraw, and later call i2rs_dest_settled(). */
	void (*dest_changed)(struct i2rs_dest *dest);

	/* Call i2rs_instance_work() soon. */
	void (*wake)(struct i2rs_instance *instance);
};

/* Every member is optional. An observer must not write to the RIB. */
struct i2rs_observer {
	/* What clients have written. Deletions are told while the object is whole. */
	void (*rib_written)(const struct i2rs_rib *rib);
	void (*rib_deleted)(const struct i2rs_rib *rib);
	/* Only for nexthops with an id. */
	void (*nexthop_written)(const struct i2rs_nexthop *nexthop);
	void (*nexthop_deleted)(const struct i2rs_nexthop *nexthop);
	void (*route_written)(const struct i2rs_route *route);
	void (*route_deleted)(const struct i2rs_route *route);

	/* What came of it. reasons is a mask of enum i2rs_reason. */
	void (*route_changed)(const struct i2rs_route *route, unsigned int reasons);
	void (*nexthop_changed)(const struct i2rs_nexthop *nexthop);

	/*
	 * The winner is about to change or delete an object of the loser: the
	 * route, or the nexthop, or with neither the RIB and all in it.
	 */
	void (*preempted)(const struct i2rs_owner *loser, const struct i2rs_owner *winner,
			  const struct i2rs_rib *rib, const struct i2rs_route *route,
			  const struct i2rs_nexthop *nexthop);
};

/* The operator's choice of VRF for a RIB name. */
struct i2rs_binding {
	char rib[I2RS_NAME_MAX + 1];
	char vrf[I2RS_VRF_NAME_MAX + 1];
};

struct i2rs_instance {
	const struct i2rs_forwarder *forwarder;
	/* darr */
	const struct i2rs_observer **observers;

	/* The bound on nesting, recursion and chained lookups. */
	unsigned int lookup_limit;
	/* Used when a RIB is added: a darr, and the VRF for other names, or "". */
	struct i2rs_binding *bindings;
	char unbound_vrf[I2RS_VRF_NAME_MAX + 1];

	/* See trial.h. While it is rearranging, checks that span several objects are put off. */
	bool trial;
	bool rearranging;
	/* In a trial: the instance that it copies from, if any, and the routes that it has taken.
	 */
	struct i2rs_instance *original;
	struct hash *copied_routes;
	/* In the real instance: the trial of a commit that is yet to be applied, or NULL. */
	const struct i2rs_instance *prepared;

	struct i2rs_owners_head owners;
	struct i2rs_vrfs_head vrfs;
	struct i2rs_ribs_head ribs;
	struct i2rs_attr_sets_head attr_sets;

	/* Whether the forwarding plane can be reached. Without it no VRF is present. */
	bool online;
	/* The router's id, or 0. */
	struct in_addr router_id;
	/* How often the daemon has started since the system did. */
	uint32_t boot_count;
	/* The serial number of the last route or private nexthop. */
	uint64_t serial;
	/* Stamps the nexthops that a walk of the graph has seen. */
	uint64_t visit;
	/* Matches that wait for the forwarding plane, in all tables. */
	size_t unsettled;

	struct i2rs_dirty_head dirty;
	struct i2rs_sweeps_head sweeps;
	/* Nexthops whose gateway is reached by one of our own routes. */
	struct i2rs_recursers_head recursers;
};

extern struct i2rs_instance *i2rs_instance_new(const struct i2rs_forwarder *forwarder);
/* Frees everything, and neither withdraws nor notifies. */
extern void i2rs_instance_free(struct i2rs_instance *instance);
extern void i2rs_instance_observe(struct i2rs_instance *instance,
				  const struct i2rs_observer *observer);

/* The caller must have made sure that no nexthop is nested deeper. */
extern void i2rs_instance_set_lookup_limit(struct i2rs_instance *instance, unsigned int limit);

/* Do one slice of queued work. True if more is left. */
extern bool i2rs_instance_work(struct i2rs_instance *instance);

/* Routes in flight in all RIBs, including those of deleted ones. */
extern size_t i2rs_instance_pending(const struct i2rs_instance *instance);

/* For use within rib/. */
#define i2rs_tell(instance, event, ...)                           \
	do {                                                      \
		const struct i2rs_observer **observer_;           \
                                                                  \
		darr_foreach_p ((instance)->observers, observer_) \
			if ((*observer_)->event)                  \
				(*observer_)->event(__VA_ARGS__); \
	} while (0)

#define i2rs_forward(instance, request, ...)                         \
	do {                                                         \
		if ((instance)->forwarder->request)                  \
			(instance)->forwarder->request(__VA_ARGS__); \
	} while (0)

#endif /* _I2RS_INSTANCE_H_ */
