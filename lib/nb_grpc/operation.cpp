// SPDX-License-Identifier: GPL-2.0-or-later
//
// An operation with bad input still passes through its lane. That keeps the answers in order, and
// a peer that may not call it learns that rather than what was wrong with the input.
#include <zebra.h>

#include "northbound.h"
#include "northbound_plugin.h"

#include "operation.h"

namespace nb_grpc
{
namespace
{

Status run_callback(Operation &operation)
{
	auto *node = static_cast<const nb_node *>(operation.input->schema->priv);
	char reason[BUFSIZ] = "";

	if (!node || !node->cbs.rpc)
		return invalid("this daemon does not implement " + quote(operation.path));
	yang_forget_errors();
	if (lyd_validate_op(operation.input.get(), running_config->dnode, LYD_TYPE_RPC_YANG,
			    nullptr))
		return yang_error();

	int result = nb_callback_rpc(node, operation.path.c_str(), operation.input.get(),
				     operation.output.get(), reason, sizeof(reason));

	if (result == NB_OK)
		return {};
	return { NB_STATUS_INTERNAL,
		 reason[0] ? reason : nb_err_name(static_cast<nb_error>(result)) };
}

} // namespace

Status Operation::open(const std::string &operation_path)
{
	lyd_node *node = nullptr;

	path = operation_path;
	yang_forget_errors();
	if (path[0] != '/' || path.find('\0') != std::string::npos)
		return invalid("the path " + quote(path) + " is not of the form \"/module:rpc\"");

	const lysc_node *schema = lys_find_path(ly_native_ctx, nullptr, path.c_str(), 0);

	if (!schema)
		return invalid("unknown operation " + quote(path) + ": " + yang_error().message);
	if (!(schema->nodetype & (LYS_RPC | LYS_ACTION)))
		return invalid(quote(path) + " is not an RPC or action");
	for_service = nb_service_owns(schema);

	if (lyd_new_path2(nullptr, ly_native_ctx, path.c_str(), nullptr, 0, LYD_ANYDATA_STRING, 0,
			  nullptr, &node))
		return yang_error();
	input.reset(node);
	if (lyd_dup_single(input.get(), nullptr, LYD_DUP_WITH_PARENTS, &node))
		return yang_error();
	output.reset(node);
	return {};
}

Lane::Lane(std::shared_ptr<Peer> peer) : peer(std::move(peer))
{
}

void Lane::submit(std::shared_ptr<Operation> operation, Task done)
{
	on_main([self = shared_from_this(),
		 entry = Entry{ std::move(operation), std::move(done) }] {
		self->entries.push_back(entry);
		if (self->entries.size() == 1)
			self->start_next();
	});
}

void Lane::cancel()
{
	cancelled = true;
}

void Lane::start_next()
{
	if (cancelled) {
		entries.clear();
		return;
	}

	Operation &operation = *entries.front().operation;
	bool plain = operation.input && !operation.for_service;
	Status allowed = peer->authorize(plain ? NB_ACCESS_WRITE_CONFIG : NB_ACCESS_USE);

	if (!allowed.ok())
		operation.status = allowed;
	if (operation.status.ok() && operation.for_service) {
		call = { { peer->get(), operation.input.get(), operation.output.get(),
			   service_done },
			 shared_from_this() };
		nb_service_get()->execute(&call);
		return;
	}
	if (operation.status.ok())
		operation.status = run_callback(operation);
	complete();
}

void Lane::service_done(nb_call *done, nb_status code, const char *message)
{
	std::shared_ptr<Lane> self = std::move(static_cast<ServiceCall *>(done)->lane);

	self->entries.front().operation->status = { code, message ? message : "" };
	self->complete();
}

void Lane::complete()
{
	Task done = std::move(entries.front().done);

	entries.pop_front();
	done();
	// As a task of its own, so that the service is not re-entered and others get their turn.
	if (!entries.empty())
		on_main([self = shared_from_this()] { self->start_next(); });
}

} // namespace nb_grpc
