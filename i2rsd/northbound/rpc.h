// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RPCs. Each is a function that does a bounded step of its work, and is called
 * again, after other events have had a turn, until it says that it has finished.
 * Anything in the RIB may change between steps, so a request holds names and
 * indexes and never a pointer.
 */
#ifndef _I2RS_RPC_H_
#define _I2RS_RPC_H_

#include "lib/northbound.h"
#include "lib/northbound_service.h"

#include "i2rsd/rib/resync.h"

/* Routes in one step: about a millisecond. */
#define I2RS_STEP_ROUTES 512

PREDECL_DLIST(i2rs_requests);

struct i2rs_request {
	struct i2rs_requests_item item;
	struct nb_call *call;
	const struct i2rs_rpc *rpc;
	struct i2rs_owner *writer;
	struct i2rs_client *client;
	struct event *t_step;
	/* For the trace. */
	struct timeval started;
	/* False during the first step. */
	bool begun;

	/* Set by i2rs_request_fail(): the whole request failed, and has no output. */
	bool failed;
	struct i2rs_error error;
	/* The same request may succeed later. */
	bool unavailable;

	/* Set by i2rs_request_wait(). */
	void (*forget)(void *awaited);
	void *awaited;

	/* Where a request with many routes has got to. */
	const struct lyd_node *next_entry;
	uint64_t next_index;
	uint32_t successes;
	uint32_t failures;
	bool wants_detail;
	/* The exception to the rule: nobody else frees a RIB that is being deleted. */
	struct i2rs_rib *draining;

	/* For a mark or a sweep. */
	uint64_t mark;
	struct i2rs_pass pass;
};

struct i2rs_rpc {
	/* The schema node's name. */
	const char *name;
	/* True when it has finished. The input has passed i2rs_tree_check(). */
	bool (*step)(struct i2rs_request *request);
};

/* For struct nb_service. */
extern void i2rs_rpc_execute(struct nb_call *call);
/* The plain northbound callback, for the operator. It runs all steps at once, and cannot wait. */
extern int i2rs_rpc_callback(struct nb_cb_rpc_args *args);
/* End the requests in progress with an error. */
extern void i2rs_rpc_fini(void);

/* Fail the whole request with request->error. Returns true, for "return" in a step. */
extern bool i2rs_request_fail(struct i2rs_request *request);
/*
 * Take no further step until i2rs_request_wake(). forget() is called when the wait
 * is over, for whatever reason. A step that calls this returns false.
 */
extern void i2rs_request_wait(struct i2rs_request *request, void (*forget)(void *awaited),
			      void *awaited);
extern void i2rs_request_wake(struct i2rs_request *request);
/* Fill in result and reason. error is NULL on success. Returns true. */
extern bool i2rs_request_reply(struct i2rs_request *request, const struct i2rs_error *error);
/* The RIB that the input's rib-name names, if the writer may write it now. */
extern struct i2rs_rib *i2rs_request_rib(const struct i2rs_request *request,
					 struct i2rs_error *error);

/* rpc_resync.c */
extern bool i2rs_rpc_rib_mark(struct i2rs_request *request);
extern bool i2rs_rpc_rib_sweep(struct i2rs_request *request);

/* rpc_active_route.c */
extern bool i2rs_rpc_active_route(struct i2rs_request *request);

/* rpc_rib.c */
extern bool i2rs_rpc_rib_add(struct i2rs_request *request);
extern bool i2rs_rpc_rib_delete(struct i2rs_request *request);
extern bool i2rs_rpc_nh_add(struct i2rs_request *request);
extern bool i2rs_rpc_nh_delete(struct i2rs_request *request);

/* rpc_route.c */
extern bool i2rs_rpc_route_add(struct i2rs_request *request);
extern bool i2rs_rpc_route_add_bulk(struct i2rs_request *request);
extern bool i2rs_rpc_route_delete(struct i2rs_request *request);

/* rpc_update.c */
extern bool i2rs_rpc_route_update(struct i2rs_request *request);

#endif /* _I2RS_RPC_H_ */
