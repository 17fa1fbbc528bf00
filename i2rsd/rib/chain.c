// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Putting the members of a chain in order.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "i2rsd/rib/chain.h"

enum i2rs_role i2rs_kind_role(enum i2rs_kind kind)
{
	if (kind == I2RS_KIND_DECAP_IPV4 || kind == I2RS_KIND_DECAP_IPV6 ||
	    kind == I2RS_KIND_MPLS_POP)
		return I2RS_ROLE_DECAPSULATION;
	if (kind == I2RS_KIND_MPLS)
		return I2RS_ROLE_LABELS;
	if (kind == I2RS_KIND_ENCAP_IP || kind == I2RS_KIND_ENCAP_GRE ||
	    kind == I2RS_KIND_ENCAP_NVGRE || kind == I2RS_KIND_ENCAP_VXLAN)
		return I2RS_ROLE_TUNNEL;
	return I2RS_ROLE_EGRESS;
}

struct place {
	/* The position, which if absent comes after all that are given. */
	uint64_t position;
	size_t index;
};

static int by_position(const void *a, const void *b)
{
	const struct place *x = a, *y = b;

	return x->position != y->position ? numcmp(x->position, y->position)
					  : numcmp(x->index, y->index);
}

/* Insert it after the steps of its own role and of earlier ones. */
static void add_step(struct i2rs_nexthop ***steps, struct i2rs_nexthop *step)
{
	size_t i = darr_len(*steps);

	darr_append(*steps);
	for (; i &&
	       i2rs_kind_role((*steps)[i - 1]->content.kind) > i2rs_kind_role(step->content.kind);
	     i--)
		(*steps)[i] = (*steps)[i - 1];
	(*steps)[i] = step;
}

static void collect(struct i2rs_nexthop *nexthop, struct i2rs_nexthop ***steps)
{
	const struct i2rs_content *content = &nexthop->content;
	struct place *places = NULL, *place;

	if (content->kind != I2RS_KIND_CHAIN && content->kind != I2RS_KIND_REF) {
		add_step(steps, nexthop);
		return;
	}

	for (size_t i = 0; i < darr_len(content->members); i++) {
		uint32_t position = content->members[i].value;

		*darr_append(places) = (struct place){ position ? position : UINT64_MAX, i };
	}
	if (places)
		qsort(places, darr_len(places), sizeof(*places), by_position);
	darr_foreach_p (places, place)
		collect(nexthop->members[place->index].child, steps);
	darr_free(places);
}

struct i2rs_nexthop **i2rs_chain_steps(const struct i2rs_nexthop *nexthop)
{
	struct i2rs_nexthop **steps = NULL;

	collect((struct i2rs_nexthop *)nexthop, &steps);
	return steps;
}

struct i2rs_nexthop *i2rs_chain_anchor(const struct i2rs_nexthop *nexthop)
{
	struct i2rs_nexthop **steps = i2rs_chain_steps(nexthop), *anchor;
	size_t last = darr_len(steps) - 1;

	if (last && steps[last]->content.kind == I2RS_KIND_INTERFACE &&
	    i2rs_kind_role(steps[last - 1]->content.kind) == I2RS_ROLE_TUNNEL)
		last--;
	anchor = steps[last];
	darr_free(steps);
	return anchor;
}
