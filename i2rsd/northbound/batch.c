// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Stepping through a batch, and reporting its failures.
 */
#include <zebra.h>

#include "i2rsd/northbound/batch.h"
#include "i2rsd/northbound/codec.h"

bool i2rs_batch_begin(struct i2rs_request *request, const struct lyd_node *first, size_t *count)
{
	const struct lyd_node *entry;

	*count = 0;
	for (entry = first; entry && entry->schema == first->schema; entry = entry->next)
		if (++*count > I2RS_BATCH_MAX)
			return i2rs_fail(&request->error, I2RS_LIMIT,
					 "the request has more than the limit of %u routes",
					 I2RS_BATCH_MAX);

	request->next_entry = first;
	return true;
}

static struct lyd_node *failure_detail(struct lyd_node *output)
{
	const struct lyd_node *detail = i2rs_tree_child(output, "failure-detail");

	return detail ? (struct lyd_node *)detail : i2rs_tree_add(output, "failure-detail");
}

static void add_failure(struct lyd_node *output, uint64_t index, const struct i2rs_error *error)
{
	const char *list = index > UINT32_MAX ? I2RS_FRR ":large-failed-routes" : "failed-routes";
	struct lyd_node *detail = failure_detail(output);
	char path[sizeof(I2RS_FRR ":large-failed-routes[route-index='']") + 20];
	struct lyd_node *entry;

	/* An index that fails twice is named once, for its first cause. */
	snprintf(path, sizeof(path), "%s[route-index='%" PRIu64 "']", list, index);
	if (lyd_find_path(detail, path, true, NULL) == LY_SUCCESS)
		return;

	entry = i2rs_tree_add_numbered(detail, list, index);
	i2rs_tree_set_number(entry, "error-code", error->code);
	i2rs_tree_set(entry, I2RS_FRR ":error-message", error->message);
}

void i2rs_batch_record(struct i2rs_request *request, uint64_t index, const struct i2rs_error *error)
{
	const struct nb_call *call = request->call;

	if (!error) {
		request->successes++;
		return;
	}

	if (!request->failures++) {
		request->error = *error;
		request->wants_detail =
			i2rs_tree_number(i2rs_tree_child(call->input, "return-failure-detail"));
	}
	if (request->wants_detail)
		add_failure(call->output, index, error);
}

bool i2rs_batch_finish(struct i2rs_request *request)
{
	i2rs_tree_set_number(request->call->output, "success-count", request->successes);
	i2rs_tree_set_number(request->call->output, "failed-count", request->failures);
	return true;
}

bool i2rs_batch_step(struct i2rs_request *request, const char *container, i2rs_batch_fn apply)
{
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);
	size_t count;

	if (!request->begun) {
		const struct lyd_node *routes = i2rs_tree_child(request->call->input, container);

		if (!i2rs_batch_begin(request, lyd_child(routes), &count))
			return i2rs_request_fail(request);
		if (!count && !i2rs_request_rib(request, &request->error))
			return i2rs_request_fail(request);
	}

	for (int i = 0; i < I2RS_STEP_ROUTES && request->next_entry; i++) {
		const struct lyd_node *entry = request->next_entry;
		bool ok = rib && i2rs_tree_check(entry, &error) &&
			  apply(request, rib, entry, &error);

		i2rs_batch_record(request, i2rs_tree_number(i2rs_tree_child(entry, "route-index")),
				  ok ? NULL : &error);
		request->next_entry = entry->next;
	}
	return !request->next_entry && i2rs_batch_finish(request);
}

struct i2rs_route *i2rs_batch_find_route(struct i2rs_rib *rib, const struct lyd_node *entry,
					 struct i2rs_error *error)
{
	struct i2rs_match match;

	if (!i2rs_decode_match(i2rs_tree_child(entry, "match"), &match, error))
		return NULL;
	return i2rs_route_find(rib, i2rs_tree_number(i2rs_tree_child(entry, "route-index")), &match,
			       error);
}
