// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * route-add, route-add-bulk and route-delete.
 */
#include <zebra.h>

#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/batch.h"
#include "i2rsd/northbound/codec.h"

static bool add_one(struct i2rs_request *request, struct i2rs_rib *rib,
		    const struct lyd_node *entry, struct i2rs_error *error)
{
	struct i2rs_route_spec spec;
	bool ok = i2rs_decode_route(entry, &spec, error) &&
		  i2rs_may_write_nexthop(request->client, &spec.nexthop, error) &&
		  i2rs_route_add(rib, request->writer, &spec, error);

	i2rs_content_clear(&spec.nexthop.content);
	return ok;
}

bool i2rs_rpc_route_add(struct i2rs_request *request)
{
	return i2rs_batch_step(request, "routes", add_one);
}

static bool delete_one(struct i2rs_request *request, struct i2rs_rib *rib,
		       const struct lyd_node *entry, struct i2rs_error *error)
{
	struct i2rs_route *route = i2rs_batch_find_route(rib, entry, error);

	return route && i2rs_route_delete(route, request->writer, error);
}

bool i2rs_rpc_route_delete(struct i2rs_request *request)
{
	return i2rs_batch_step(request, "routes", delete_one);
}

static bool bulk_begin(struct i2rs_request *request)
{
	const struct lyd_node *input = request->call->input;
	uint64_t first = i2rs_tree_number(i2rs_tree_child(input, "first-route-index"));
	size_t count;

	if (!i2rs_batch_begin(request, i2rs_tree_child(input, "prefix"), &count))
		return false;
	if (!count)
		return i2rs_request_rib(request, &request->error);
	if (first > UINT64_MAX - (count - 1))
		return i2rs_fail(&request->error, I2RS_MALFORMED,
				 "%zu indexes from %" PRIu64 " do not fit in 64 bits", count,
				 first);

	request->next_index = first;
	return true;
}

bool i2rs_rpc_route_add_bulk(struct i2rs_request *request)
{
	struct i2rs_route_spec spec = {};
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);
	bool usable;

	if (!request->begun && !bulk_begin(request))
		return i2rs_request_fail(request);

	/* The input has a route's children, but for the index and the match. */
	usable = rib && i2rs_decode_route(request->call->input, &spec, &error) &&
		 i2rs_may_write_nexthop(request->client, &spec.nexthop, &error);
	spec.match.kind = I2RS_MATCH_DEST;

	for (int i = 0; i < I2RS_STEP_ROUTES && request->next_entry; i++) {
		const struct lyd_node *prefix = request->next_entry, *next = prefix->next;
		bool ok;

		spec.index = request->next_index++;
		ok = usable && i2rs_parse_prefix(lyd_get_value(prefix), &spec.match.dest, &error) &&
		     i2rs_route_add(rib, request->writer, &spec, &error);
		i2rs_batch_record(request, spec.index, ok ? NULL : &error);
		request->next_entry = next && next->schema == prefix->schema ? next : NULL;
	}

	i2rs_content_clear(&spec.nexthop.content);
	return !request->next_entry && i2rs_batch_finish(request);
}
