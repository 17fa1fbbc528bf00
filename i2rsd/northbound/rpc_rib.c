// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The RPCs on one RIB or one nexthop, which answer with a result and a reason.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/journal/journal.h"
#include "i2rsd/northbound/codec.h"
#include "i2rsd/northbound/config_instance.h"
#include "i2rsd/northbound/rpc.h"
#include "i2rsd/rib/resolve.h"

bool i2rs_rpc_rib_add(struct i2rs_request *request)
{
	struct i2rs_rib_spec spec;
	struct i2rs_error error;

	i2rs_decode_rib(request->call->input, &spec);
	if (!i2rs_may_add_rib(request->client, &spec, &error) ||
	    !i2rs_config_admits(NULL, &error) || !i2rs_journal_reserve(&error) ||
	    !i2rs_rib_add(i2rs, request->writer, &spec, &error))
		return i2rs_request_reply(request, &error);
	return i2rs_request_reply(request, NULL);
}

/* The reply waits until the RIB is empty, so that the caller can use its name again. */
bool i2rs_rpc_rib_delete(struct i2rs_request *request)
{
	if (!request->begun) {
		const char *name = i2rs_tree_text(request->call->input, "name");
		struct i2rs_error error;
		struct i2rs_rib *rib = i2rs_rib_find(i2rs, name, &error);

		if (!i2rs_may_use_rib(request->client, name, I2RS_RIGHT_WRITE, &error) || !rib ||
		    !i2rs_config_admits(name, &error) || !i2rs_journal_reserve_deletion(&error) ||
		    !i2rs_rib_delete(rib, request->writer, &error))
			return i2rs_request_reply(request, &error);
		request->draining = rib;
	}
	return i2rs_rib_drain(request->draining, I2RS_STEP_ROUTES) &&
	       i2rs_request_reply(request, NULL);
}

static bool check_content(const struct i2rs_nexthop_spec *spec, struct i2rs_error *error)
{
	return !spec->has_id || spec->content.kind != I2RS_KIND_NONE ||
	       i2rs_fail(error, I2RS_MALFORMED,
			 "nh-add needs the nexthop's content, and not only an id");
}

bool i2rs_rpc_nh_add(struct i2rs_request *request)
{
	struct i2rs_nexthop *nexthop = NULL;
	struct i2rs_nexthop_spec spec = {};
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);

	if (rib && i2rs_decode_nexthop(request->call->input, &spec, &error) &&
	    check_content(&spec, &error) && i2rs_may_write_nexthop(request->client, &spec, &error))
		nexthop = i2rs_nexthop_add(rib, request->writer, &spec, &error);
	i2rs_content_clear(&spec.content);
	if (!nexthop)
		return i2rs_request_reply(request, &error);

	/* So that a read which follows the reply sees the new content's state. */
	i2rs_nexthop_resolve(nexthop);
	i2rs_tree_set_number(request->call->output, "nexthop-id", nexthop->id);
	return i2rs_request_reply(request, NULL);
}

bool i2rs_rpc_nh_delete(struct i2rs_request *request)
{
	struct i2rs_nexthop_spec spec = {};
	struct i2rs_error error;
	struct i2rs_rib *rib = i2rs_request_rib(request, &error);
	bool ok = rib && i2rs_decode_nexthop(request->call->input, &spec, &error) &&
		  i2rs_nexthop_delete(rib, request->writer, &spec, &error);

	i2rs_content_clear(&spec.content);
	return i2rs_request_reply(request, ok ? NULL : &error);
}
