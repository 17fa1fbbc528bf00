// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finding nexthops, and counting who uses them.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"

/* Nexthops of equal content are adjacent, the inline ones first. */
int i2rs_nexthop_cmp(const struct i2rs_nexthop *a, const struct i2rs_nexthop *b)
{
	int order = i2rs_content_cmp(&a->content, &b->content);

	if (order)
		return order;
	if (a->has_id != b->has_id)
		return numcmp(a->has_id, b->has_id);
	if (a->sharing != b->sharing)
		return numcmp(a->sharing, b->sharing);
	return a->has_id ? numcmp(a->id, b->id) : numcmp(a->serial, b->serial);
}

int i2rs_nexthop_id_cmp(const struct i2rs_nexthop *a, const struct i2rs_nexthop *b)
{
	return numcmp(a->id, b->id);
}

size_t i2rs_nexthop_users(const struct i2rs_nexthop *nexthop)
{
	return i2rs_users_count(&nexthop->routes) + nexthop->memberships;
}

struct i2rs_nexthop *i2rs_nexthop_from(struct i2rs_rib *rib, uint32_t id)
{
	struct i2rs_nexthop key;

	key.id = id;
	return i2rs_nexthop_ids_find_gteq(&rib->nexthop_ids, &key);
}

struct i2rs_nexthop *i2rs_nexthop_find(struct i2rs_rib *rib, uint32_t id)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_from(rib, id);

	return nexthop && nexthop->id == id ? nexthop : NULL;
}

struct i2rs_nexthop *i2rs_nexthop_require(struct i2rs_rib *rib, uint32_t id,
					  struct i2rs_error *error)
{
	struct i2rs_nexthop *nexthop = i2rs_nexthop_find(rib, id);

	if (!nexthop)
		i2rs_error_set(error, I2RS_MALFORMED, "there is no nexthop %u in RIB \"%s\"", id,
			       rib->name);
	return nexthop;
}

void i2rs_nexthop_describe(const struct i2rs_nexthop *nexthop, struct i2rs_nexthop_spec *spec)
{
	spec->has_id = nexthop->has_id;
	spec->id = nexthop->id;
	spec->sharing = nexthop->sharing;
	memcpy(&spec->content, &nexthop->content, sizeof(spec->content));
}

bool i2rs_nexthop_fits(const struct i2rs_nexthop *nexthop, const struct i2rs_nexthop_spec *spec)
{
	if (spec->has_id && (!nexthop->has_id || nexthop->id != spec->id))
		return false;
	if (spec->sharing != I2RS_SHARING_UNSET &&
	    (spec->sharing == I2RS_SHARING_NO) != (nexthop->sharing == I2RS_SHARING_NO))
		return false;
	return spec->content.kind == I2RS_KIND_NONE ||
	       !i2rs_content_cmp(&nexthop->content, &spec->content);
}

void i2rs_nexthop_set_busy(struct i2rs_nexthop *nexthop, enum i2rs_busy_reason reason, bool busy)
{
	unsigned int before = nexthop->busy;

	nexthop->busy = busy ? before | reason : before & ~reason;
	if (!before && nexthop->busy)
		i2rs_busy_add_tail(&nexthop->rib->busy, nexthop);
	else if (before && !nexthop->busy)
		i2rs_busy_del(&nexthop->rib->busy, nexthop);
}

bool i2rs_nexthop_check_unshared(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	if (nexthop->sharing != I2RS_SHARING_NO || !i2rs_nexthop_users(nexthop) ||
	    nexthop->rib->instance->rearranging)
		return true;
	return i2rs_fail(error, I2RS_MALFORMED,
			 "nexthop %u has sharing-flag false and is in use already", nexthop->id);
}

enum i2rs_form i2rs_nexthop_spec_form(const struct i2rs_nexthop_spec *spec)
{
	if (spec->has_id)
		return spec->content.kind == I2RS_KIND_NONE ? I2RS_FORM_ID
							    : I2RS_FORM_ID_AND_CONTENT;
	/* A bare reference needs no nexthop of its own, and so shares the target's group. */
	if (spec->content.kind == I2RS_KIND_REF && spec->sharing == I2RS_SHARING_UNSET)
		return I2RS_FORM_REF;
	return I2RS_FORM_CONTENT;
}

void i2rs_nexthop_release(struct i2rs_nexthop *nexthop)
{
	if ((!nexthop->has_id || nexthop->implicit) && !i2rs_nexthop_users(nexthop))
		i2rs_nexthop_remove(nexthop);
}

void i2rs_nexthop_abandon(struct i2rs_nexthop *nexthop)
{
	nexthop->implicit = true;
	i2rs_tell(nexthop->rib->instance, nexthop_written, nexthop);
	i2rs_nexthop_release(nexthop);
}

struct i2rs_nexthop *i2rs_nexthop_top(struct i2rs_nexthop *nexthop)
{
	struct i2rs_edge *edge;

	frr_each (i2rs_edges, &nexthop->dependants, edge)
		if (i2rs_edge_is_membership(edge))
			return i2rs_nexthop_top(edge->parent);
	return nexthop;
}
