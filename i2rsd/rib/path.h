// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths: what a nexthop graph flattens to. A set of paths is a darr, ordered by
 * rank. Rank 0 forwards; higher ranks are standbys, in the order in which they
 * would take over. The shares of each rank add up to 1.
 */
#ifndef _I2RS_PATH_H_
#define _I2RS_PATH_H_

#include "lib/ipaddr.h"

#include "i2rsd/rib/bounds.h"

enum i2rs_path_type {
	I2RS_PATH_GATEWAY,
	I2RS_PATH_INTERFACE,
	I2RS_PATH_DISCARD,
	I2RS_PATH_REJECT,
	I2RS_PATH_PROHIBIT,
	/* To the router itself. The interface is its VRF's loopback. */
	I2RS_PATH_RECEIVE,
	/* Only a change of headers. A chain has yet to say where the packet goes. */
	I2RS_PATH_OPEN,
};

/* What becomes of the label that a packet arrived with. */
enum i2rs_top_label {
	I2RS_TOP_KEPT,
	I2RS_TOP_POPPED,
	/* Removed too, and expected to be in_label. Its successor is the last of the labels. */
	I2RS_TOP_SWAPPED,
};

/* Start from all zeros: two paths go the same way if they are equal up to share. */
struct i2rs_path {
	enum i2rs_path_type type;
	uint32_t vrf_id;
	int ifindex;
	struct ipaddr gateway;
	enum i2rs_top_label top;
	uint32_t in_label;
	/* Outermost first. */
	uint32_t labels[I2RS_LABELS_MAX];
	uint32_t label_count;
	/* The gateway is on no subnet of the interface. */
	uint32_t onlink;

	double share;
	uint32_t rank;
};

static inline bool i2rs_path_drops(const struct i2rs_path *path)
{
	return path->type == I2RS_PATH_DISCARD || path->type == I2RS_PATH_REJECT ||
	       path->type == I2RS_PATH_PROHIBIT;
}

/* One that drops has a gateway if a sink device can stand in for it among other paths. */
static inline bool i2rs_path_has_gateway(const struct i2rs_path *path)
{
	return path->gateway.ipa_type != IPADDR_NONE;
}

/* A path that names only an interface makes the gateway a neighbour there. */
extern void i2rs_path_aim(struct i2rs_path *path, const struct ipaddr *gateway);

/* Append a set, with its shares multiplied by weight and its ranks raised by rank. */
extern void i2rs_paths_merge(struct i2rs_path **paths, const struct i2rs_path *more, double weight,
			     uint32_t rank);

/* Make any darr of paths a set: join equal paths, order, bound and normalise. */
extern void i2rs_paths_finish(struct i2rs_path **paths);

/* How many paths of a set forward. They come first. */
extern size_t i2rs_paths_forwarding(const struct i2rs_path *paths);
/* Whether the two leave by the same neighbour, with the same labels. */
extern bool i2rs_path_same_way(const struct i2rs_path *a, const struct i2rs_path *b);
extern bool i2rs_paths_same(const struct i2rs_path *a, const struct i2rs_path *b);

#endif /* _I2RS_PATH_H_ */
