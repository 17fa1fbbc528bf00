// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * rib-mark and rib-sweep.
 *
 * A sweep must name its mark. Otherwise, after a second mark by another process
 * of the same client, it would remove what had been replayed before that one.
 */
#include <zebra.h>

#include "i2rsd/northbound/rpc.h"
#include "i2rsd/northbound/tree.h"

/* From the clock, so that an id from before a restart does not come again. */
static uint64_t new_mark_id(void)
{
	static uint64_t last;
	struct timeval now;

	gettimeofday(&now, NULL);
	last = MAX(last + 1, (uint64_t)now.tv_sec * 1000000 + now.tv_usec);
	return last;
}

static bool check_mark(const struct i2rs_request *request, const struct i2rs_rib *rib,
		       struct i2rs_error *error)
{
	const struct i2rs_holding *holding = i2rs_rib_holding(rib, request->writer);

	if (holding && holding->mark && holding->mark == request->mark)
		return true;
	return i2rs_fail(
		error, I2RS_NO_MARK,
		"mark %" PRIu64
		" is not in force in RIB \"%s\": it was swept, replaced by a later one, or lost in a restart; %s",
		request->mark, rib->name,
		request->begun ? "the request was applied only in part" : "nothing was removed");
}

bool i2rs_rpc_rib_mark(struct i2rs_request *request)
{
	struct lyd_node *output = request->call->output;
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);

	if (rib && !request->begun) {
		request->mark = new_mark_id();
		i2rs_rib_set_mark(rib, request->writer, request->mark);
	}
	if (!rib || !check_mark(request, rib, &error))
		return i2rs_request_reply(request, &error);
	if (!i2rs_pass_step(&request->pass, I2RS_PASS_MARK, rib, request->writer, I2RS_STEP_ROUTES))
		return false;

	i2rs_tree_set_number(output, "mark-id", request->mark);
	i2rs_tree_set_number(output, "marked-routes", request->pass.routes);
	i2rs_tree_set_number(output, "marked-nexthops", request->pass.nexthops);
	return i2rs_request_reply(request, NULL);
}

bool i2rs_rpc_rib_sweep(struct i2rs_request *request)
{
	struct lyd_node *output = request->call->output;
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);
	bool ok;

	request->mark = i2rs_tree_number(i2rs_tree_child(request->call->input, "mark-id"));
	ok = rib && check_mark(request, rib, &error);
	if (ok && !i2rs_pass_step(&request->pass, I2RS_PASS_REMOVE_STALE, rib, request->writer,
				  I2RS_STEP_ROUTES))
		return false;

	if (ok)
		i2rs_rib_set_mark(rib, request->writer, 0);
	i2rs_tree_set_number(output, "removed-routes", request->pass.routes);
	i2rs_tree_set_number(output, "removed-nexthops", request->pass.nexthops);
	return i2rs_request_reply(request, ok ? NULL : &error);
}
