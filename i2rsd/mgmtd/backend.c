// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The connection to mgmtd.
 */
#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/mgmt_be_client.h"
#include "lib/mgmt_pb.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/mgmtd/backend.h"

/* Buffers of 64 KiB. */
#define BACKLOG_BUFFERS 8

const struct nb_peer i2rs_backend_peer = { .transport = NB_TRANSPORT_OPERATOR, .address = "mgmtd" };

static struct msg_client client;
/* Counts the connections that have ended. */
static uint64_t connection;

void i2rs_backend_send(const struct i2rs_ticket *ticket, void *message, const struct lyd_node *tree,
		       LYD_FORMAT format, uint32_t options)
{
	struct mgmt_msg_header *header = message;
	uint8_t *bytes = message;

	if (ticket) {
		header->refer_id = ticket->transaction;
		header->req_id = ticket->request;
	}
	yang_print_tree_append(&bytes, tree, format, options);

	if (!ticket || ticket->connection == connection)
		mgmt_msg_native_send_msg(&client.conn, bytes, false);
	darr_free(bytes);
}

void i2rs_backend_refuse(const struct i2rs_ticket *ticket, int16_t error, const char *format, ...)
{
	va_list args;

	if (ticket->connection != connection)
		return;

	va_start(args, format);
	vmgmt_msg_native_send_error(&client.conn, ticket->transaction, ticket->request, false,
				    error, format, args);
	va_end(args);
}

bool i2rs_backend_congested(void)
{
	return stream_fifo_count_safe(&client.conn.mstate.outq) >= BACKLOG_BUFFERS;
}

static void handle_rpc(const struct i2rs_ticket *ticket, struct mgmt_msg_rpc *msg, size_t length)
{
	const char *data = NULL, *xpath = mgmt_msg_native_xpath_data_decode(msg, length, data);

	if (xpath)
		i2rs_backend_call(ticket, xpath, msg->request_type, data);
	else
		i2rs_backend_refuse(ticket, -EINVAL, "the request names no RPC");
}

static void handle_select(struct mgmt_msg_notify_select *msg, size_t length)
{
	i2rs_backend_select(mgmt_msg_native_strings_decode(msg, length, msg->selectors),
			    msg->replace);
}

/* Messages in protobuf are about configuration, or confirm our subscription. */
static void handle(uint8_t version, uint8_t *data, size_t length, struct msg_conn *conn)
{
	struct mgmt_msg_header *header = (struct mgmt_msg_header *)data;
	struct i2rs_ticket ticket;

	if (version != MGMT_MSG_VERSION_NATIVE || length < sizeof(*header) ||
	    length < mgmt_msg_get_min_size(header->code) || conn->fd < 0)
		return;

	ticket = (struct i2rs_ticket){ connection, header->refer_id, header->req_id };
	if (header->code == MGMT_MSG_CODE_NOTIFY_SELECT)
		handle_select((struct mgmt_msg_notify_select *)data, length);
	else if (data[length - 1])
		i2rs_backend_refuse(&ticket, -EINVAL, "the request does not end with a NUL");
	else if (header->code == MGMT_MSG_CODE_RPC)
		handle_rpc(&ticket, (struct mgmt_msg_rpc *)data, length);
	else if (header->code == MGMT_MSG_CODE_GET_TREE &&
		 length > sizeof(struct mgmt_msg_get_tree))
		i2rs_backend_read(&ticket, ((struct mgmt_msg_get_tree *)data)->xpath);
}

static size_t pack(void *message, void *buffer)
{
	return mgmtd__be_message__pack(message, buffer);
}

/* mgmtd routes reads, RPCs and selectors by these prefixes. */
static int connected(struct msg_client *unused)
{
	static char name[] = "i2rsd";
	Mgmtd__BeSubscribeReq request = MGMTD__BE_SUBSCRIBE_REQ__INIT;
	Mgmtd__BeMessage message = MGMTD__BE_MESSAGE__INIT;
	char **prefixes = NULL;
	int result;

	for (const char *const *module = nb_service_get()->modules; *module; module++)
		*darr_append(prefixes) = darr_sprintf("/%s:", *module);

	request.client_name = name;
	request.n_oper_xpaths = request.n_rpc_xpaths = darr_len(prefixes);
	request.oper_xpaths = request.rpc_xpaths = prefixes;
	message.message_case = MGMTD__BE_MESSAGE__MESSAGE_SUBSCR_REQ;
	message.subscr_req = &request;

	result = msg_conn_send_msg(&client.conn, MGMT_MSG_VERSION_PROTOBUF, &message,
				   mgmtd__be_message__get_packed_size(&message), pack, false);
	darr_free_free(prefixes);
	return result;
}

/* libfrr would carry half a message, in either direction, over to the next connection. */
static int disconnected(struct msg_conn *conn)
{
	connection++;
	i2rs_backend_reads_end();
	i2rs_backend_select(NULL, true);

	event_cancel(&conn->read_ev);
	event_cancel(&conn->write_ev);
	event_cancel(&conn->proc_msg_ev);
	mgmt_msg_reset_writes(&conn->mstate);
	stream_free(conn->mstate.outs);
	conn->mstate.outs = NULL;
	stream_fifo_clean(&conn->mstate.inq);
	stream_reset(conn->mstate.ins);
	return 0;
}

static int stop(void)
{
	disconnected(&client.conn);
	msg_client_cleanup(&client);
	return 0;
}

void i2rs_backend_init(void)
{
	char path[MAXPATHLEN];

	snprintf(path, sizeof(path), MGMTD_BE_SOCK_NAME);
	msg_client_init(&client, i2rs_master, path, connected, disconnected, handle,
			MGMTD_BE_MAX_NUM_MSG_PROC, MGMTD_BE_MAX_NUM_MSG_WRITE, MGMTD_BE_MAX_MSG_LEN,
			false, "BE-client", false);
	hook_register(frr_early_fini, stop);
}
