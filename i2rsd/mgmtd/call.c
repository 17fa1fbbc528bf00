// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * RPCs and actions from mgmtd.
 */
#include <zebra.h>

#include "i2rsd/mgmtd/backend.h"
#include "i2rsd/rib/memory.h"

DEFINE_MTYPE_STATIC(I2RSD, MGMTD_CALL, "RPC from mgmtd");

struct call {
	struct nb_call base;
	struct i2rs_ticket ticket;
	LYD_FORMAT format;
};

static void done(struct nb_call *base, enum nb_status status, const char *message)
{
	struct call *call = container_of(base, struct call, base);
	struct mgmt_msg_rpc_reply *reply;

	if (status == NB_STATUS_OK) {
		reply = mgmt_msg_native_alloc_msg(struct mgmt_msg_rpc_reply, 0,
						  MTYPE_MSG_NATIVE_RPC_REPLY);
		reply->code = MGMT_MSG_CODE_RPC_REPLY;
		reply->result_type = call->format;
		i2rs_backend_send(&call->ticket, reply, base->output, call->format,
				  LYD_PRINT_SHRINK | LYD_PRINT_KEEPEMPTYCONT);
	} else {
		i2rs_backend_refuse(&call->ticket, -EINVAL, "%s", message);
	}

	lyd_free_all((struct lyd_node *)base->input);
	lyd_free_all(base->output);
	XFREE(MTYPE_MGMTD_CALL, call);
}

/* Returns NULL, or what is wrong. */
static const char *parse(struct call *call, const char *xpath, const char *data)
{
	struct lyd_node *input = NULL;
	LY_ERR result;

	if (call->format != LYD_JSON && call->format != LYD_XML)
		return "the input must be JSON or XML";
	if (lyd_new_path2(NULL, ly_native_ctx, xpath, NULL, 0, 0, 0, NULL, &call->base.output))
		return ly_last_errmsg();

	if (data)
		result = yang_parse_rpc(xpath, call->format, data, false, &input);
	else
		result = lyd_dup_single(call->base.output, NULL, LYD_DUP_WITH_PARENTS, &input);
	if (result != LY_SUCCESS)
		return ly_last_errmsg();

	call->base.input = input;
	if (!input || input->schema != call->base.output->schema)
		return "the input is not that of the RPC which the path names";
	return NULL;
}

void i2rs_backend_call(const struct i2rs_ticket *ticket, const char *xpath, LYD_FORMAT format,
		       const char *data)
{
	struct call *call = XCALLOC(MTYPE_MGMTD_CALL, sizeof(*call));
	const char *cause;

	call->base.peer = &i2rs_backend_peer;
	call->base.done = done;
	call->ticket = *ticket;
	call->format = format;

	cause = parse(call, xpath, data);
	if (cause) {
		done(&call->base, NB_STATUS_INVALID, cause);
		ly_err_clean(ly_native_ctx, NULL);
		return;
	}
	nb_service_get()->execute(&call->base);
}
