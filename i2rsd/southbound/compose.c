// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paths are built from the last step back to the first, as headers are peeled.
 */
#include <zebra.h>

#include "i2rsd/rib/chain.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/compose.h"
#include "i2rsd/southbound/decapsulate.h"
#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/tunnel.h"
#include "i2rsd/southbound/tunnel_header.h"

/* The kernel cannot find the neighbour for a labelled IP packet by the packet's destination. */
static enum i2rs_state make_labelable(const struct i2rs_nexthop *nexthop, struct i2rs_path *path)
{
	const struct interface *ifp = if_lookup_by_index(path->ifindex, path->vrf_id);

	if (path->type != I2RS_PATH_INTERFACE || nexthop->rib->family == I2RS_FAMILY_MPLS)
		return I2RS_STATE_RESOLVED;
	if (!ifp || !if_is_pointopoint(ifp))
		return I2RS_STATE_WRONG_TYPE;
	i2rs_device_aim(nexthop, path);
	return I2RS_STATE_RESOLVED;
}

/* Each operation comes before those that the path has, so its label goes beneath theirs. */
static enum i2rs_state add_labels(const struct i2rs_nexthop *nexthop,
				  const struct i2rs_content *step, struct i2rs_path *path)
{
	if (step->kind == I2RS_KIND_MPLS_POP) {
		path->top = I2RS_TOP_POPPED;
		return I2RS_STATE_RESOLVED;
	}
	if (path->label_count + darr_len(step->label_ops) > I2RS_LABELS_MAX)
		return I2RS_STATE_TOO_DEEP;

	for (size_t i = darr_len(step->label_ops); i--;) {
		const struct i2rs_fields *fields = &step->label_ops[i].fields;

		path->labels[path->label_count++] = fields->value[I2RS_FIELD_LABEL];
		if (i2rs_field_given(fields, I2RS_FIELD_IN_LABEL)) {
			path->top = I2RS_TOP_SWAPPED;
			path->in_label = fields->value[I2RS_FIELD_IN_LABEL];
		}
	}
	return make_labelable(nexthop, path);
}

static void apply_labels(const struct i2rs_nexthop *nexthop, const struct i2rs_content *step,
			 struct i2rs_resolution *result)
{
	enum i2rs_state state = I2RS_STATE_RESOLVED;

	for (size_t i = darr_len(result->paths); i--;) {
		enum i2rs_state own = i2rs_path_drops(&result->paths[i])
					      ? I2RS_STATE_RESOLVED
					      : add_labels(nexthop, step, &result->paths[i]);

		if (own != I2RS_STATE_RESOLVED) {
			state = own;
			darr_remove(result->paths, i);
		}
	}
	if (!darr_len(result->paths))
		result->state = state;
}

/* Begin with the paths of the last step, if it has any. Returns how many steps are left. */
static size_t begin(const struct i2rs_nexthop *nexthop, struct i2rs_nexthop **steps,
		    struct i2rs_resolution *result)
{
	const struct i2rs_nexthop *tail;
	enum i2rs_role role;

	assert(darr_len(steps));
	tail = *darr_last(steps);
	role = i2rs_kind_role(tail->content.kind);
	if (role < I2RS_ROLE_TUNNEL) {
		*darr_appendz(result->paths) = (struct i2rs_path){ I2RS_PATH_OPEN, .share = 1 };
		result->state = I2RS_STATE_RESOLVED;
		return darr_len(steps);
	}

	result->state = i2rs_nexthop_resolved(tail) ? i2rs_chain_anchor(nexthop)->state
						    : tail->state;
	i2rs_paths_merge(&result->paths, tail->paths, 1, 0);
	if (role == I2RS_ROLE_TUNNEL && i2rs_tunnel_payload(&tail->content) == I2RS_PAYLOAD_GRE)
		return darr_len(steps);
	return darr_len(steps) - 1;
}

void i2rs_compose_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	struct i2rs_nexthop **steps = i2rs_chain_steps(nexthop);
	size_t left = begin(nexthop, steps, result);

	while (left && result->state == I2RS_STATE_RESOLVED) {
		bool has_egress = left < darr_len(steps);
		const struct i2rs_content *step = &steps[--left]->content;

		if (step->kind == I2RS_KIND_MPLS || step->kind == I2RS_KIND_MPLS_POP)
			apply_labels(nexthop, step, result);
		else if (i2rs_kind_role(step->kind) == I2RS_ROLE_DECAPSULATION)
			i2rs_decapsulate(nexthop, *darr_last(steps), result);
		else if (i2rs_tunnel_payload(step) == I2RS_PAYLOAD_GRE)
			i2rs_tunnel_wrap(nexthop, &steps[--left]->content, step, has_egress,
					 result);
		else
			i2rs_tunnel_wrap(nexthop, step, NULL, has_egress, result);
	}
	darr_free(steps);
}
