// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Running RPCs.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/journal/journal.h"
#include "i2rsd/northbound/config_instance.h"
#include "i2rsd/northbound/rpc.h"
#include "i2rsd/northbound/trace.h"
#include "i2rsd/northbound/tree.h"

DEFINE_MTYPE_STATIC(I2RSD, REQUEST, "RPC request");

DECLARE_DLIST(i2rs_requests, struct i2rs_request, item);

/* clang-format off */
static const struct i2rs_rpc rpcs[] = {
	{ "active-route", i2rs_rpc_active_route },
	{ "rib-add", i2rs_rpc_rib_add },
	{ "rib-delete", i2rs_rpc_rib_delete },
	{ "rib-mark", i2rs_rpc_rib_mark },
	{ "rib-sweep", i2rs_rpc_rib_sweep },
	{ "nh-add", i2rs_rpc_nh_add },
	{ "nh-delete", i2rs_rpc_nh_delete },
	{ "route-add", i2rs_rpc_route_add },
	{ "route-add-bulk", i2rs_rpc_route_add_bulk },
	{ "route-delete", i2rs_rpc_route_delete },
	{ "route-update", i2rs_rpc_route_update },
};
/* clang-format on */

static struct i2rs_requests_head requests = INIT_DLIST(requests);
static bool stopped;

bool i2rs_request_fail(struct i2rs_request *request)
{
	request->failed = true;
	return true;
}

bool i2rs_request_reply(struct i2rs_request *request, const struct i2rs_error *error)
{
	struct lyd_node *output = request->call->output;

	i2rs_tree_set_bool(output, "result", !error);
	if (error) {
		i2rs_tree_set(output, "reason", error->message);
		i2rs_tree_set_number(output, I2RS_FRR ":error-code", error->code);
		request->error = *error;
		request->failures++;
	} else {
		request->successes++;
	}
	return true;
}

struct i2rs_rib *i2rs_request_rib(const struct i2rs_request *request, struct i2rs_error *error)
{
	const char *name = i2rs_tree_text(request->call->input, "rib-name");

	if (!i2rs_may_use_rib(request->client, name, I2RS_RIGHT_WRITE, error) ||
	    !i2rs_journal_reserve(error))
		return NULL;
	return i2rs_config_admits(name, error) ? i2rs_rib_find(i2rs, name, error) : NULL;
}

static bool request_begin(struct i2rs_request *request)
{
	const struct lyd_node *input = request->call->input;

	i2rs_trace_begin(&request->started);
	request->client = i2rs_client_of_peer(request->call->peer);
	request->writer = request->client->owner;
	for (size_t i = 0; i < array_size(rpcs); i++)
		if (i2rs_tree_is(input, rpcs[i].name))
			request->rpc = &rpcs[i];

	if (!request->rpc)
		return i2rs_fail(&request->error, I2RS_UNSUPPORTED, "%s is not implemented",
				 LYD_NAME(input));
	return i2rs_tree_check(input, &request->error);
}

/* Count and trace a request that has ended. The one action only reads. */
static void request_record(const struct i2rs_request *request)
{
	const struct lyd_node *input = request->call->input;
	const char *rib = i2rs_tree_text(input, "rib-name");
	bool failed = request->failed || request->failures;

	if (input->schema->nodetype == LYS_ACTION)
		return;

	request->client->counters[I2RS_COUNTER_REQUESTS]++;
	request->client->counters[I2RS_COUNTER_FAILED_REQUESTS] += failed;
	i2rs_trace_end(&(struct i2rs_trace){
		.started = request->started,
		.owner = request->writer,
		.peer = request->call->peer,
		.operation = LYD_NAME(input),
		.rib = rib ? rib : i2rs_tree_text(input, "name"),
		.error = failed ? &request->error : NULL,
		.successes = request->successes,
		.failures = request->failures,
	});
}

/* True when the request has finished. */
static bool request_step(struct i2rs_request *request)
{
	bool finished;

	if (!request->begun && !request_begin(request))
		finished = i2rs_request_fail(request);
	else
		finished = request->rpc->step(request);
	request->begun = true;
	/* A RIB that is being deleted has to be drained to the end. */
	if (!i2rs_journal_commit(&request->error) && i2rs_request_fail(request))
		finished |= !request->draining;

	if (finished)
		DEBUGD(&i2rs_debug_rpc, "%s from %pSE: %u succeeded, %u failed %pSE",
		       LYD_NAME(request->call->input), request->writer->name, request->successes,
		       request->failures, request->error.message);
	return finished;
}

static enum nb_status status_of(const struct i2rs_request *request)
{
	enum i2rs_code code = request->error.code;

	if (!request->failed)
		return NB_STATUS_OK;
	if (request->unavailable)
		return NB_STATUS_UNAVAILABLE;
	if (code == I2RS_NO_RIB || code == I2RS_NO_ROUTE)
		return NB_STATUS_NOT_FOUND;
	if (code == I2RS_DENIED)
		return NB_STATUS_DENIED;
	return code == I2RS_LIMIT ? NB_STATUS_EXHAUSTED : NB_STATUS_INVALID;
}

static void end_wait(struct i2rs_request *request)
{
	if (request->forget)
		request->forget(request->awaited);
	request->forget = NULL;
}

static void request_end(struct i2rs_request *request, enum nb_status status, const char *message)
{
	end_wait(request);
	event_cancel(&request->t_step);
	request_record(request);
	i2rs_requests_del(&requests, request);
	request->call->done(request->call, status, message);
	XFREE(MTYPE_REQUEST, request);
}

static void request_resume(struct event *event);

static void request_run(struct i2rs_request *request)
{
	if (request_step(request))
		request_end(request, status_of(request),
			    request->failed ? request->error.message : "");
	else if (!request->forget)
		event_add_event(i2rs_master, request_resume, request, 0, &request->t_step);
}

static void request_resume(struct event *event)
{
	end_wait(EVENT_ARG(event));
	request_run(EVENT_ARG(event));
}

void i2rs_request_wait(struct i2rs_request *request, void (*forget)(void *awaited), void *awaited)
{
	request->forget = forget;
	request->awaited = awaited;
}

void i2rs_request_wake(struct i2rs_request *request)
{
	event_add_event(i2rs_master, request_resume, request, 0, &request->t_step);
}

void i2rs_rpc_execute(struct nb_call *call)
{
	struct i2rs_request *request;

	if (stopped) {
		call->done(call, NB_STATUS_UNAVAILABLE, "i2rsd is shutting down");
		return;
	}

	request = XCALLOC(MTYPE_REQUEST, sizeof(*request));
	request->call = call;
	i2rs_requests_add_tail(&requests, request);
	request_run(request);
}

int i2rs_rpc_callback(struct nb_cb_rpc_args *args)
{
	static const struct nb_peer peer = { .transport = NB_TRANSPORT_OPERATOR, .address = "vty" };
	struct nb_call call = { .peer = &peer, .input = args->input, .output = args->output };
	struct i2rs_request request = { .call = &call };

	while (!request_step(&request) && !request.forget)
		;
	if (request.forget) {
		end_wait(&request);
		i2rs_error_set(&request.error, I2RS_UNSUPPORTED,
			       "%s waits for zebra, which this caller cannot; use gRPC",
			       LYD_NAME(args->input));
		i2rs_request_fail(&request);
	}
	request_record(&request);
	if (!request.failed)
		return NB_OK;

	strlcpy(args->errmsg, request.error.message, args->errmsg_len);
	return NB_ERR;
}

void i2rs_rpc_fini(void)
{
	struct i2rs_request *request;

	stopped = true;
	while ((request = i2rs_requests_first(&requests))) {
		request->error = (struct i2rs_error){
			.message = "i2rsd is shutting down; the request was applied only in part",
		};
		i2rs_request_fail(request);
		request_end(request, NB_STATUS_UNAVAILABLE, request->error.message);
	}
}
