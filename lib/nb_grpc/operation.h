// SPDX-License-Identifier: GPL-2.0-or-later
//
// Running RPCs and actions on the main pthread, in order, whoever implements them.
#ifndef _FRR_NB_GRPC_OPERATION_H_
#define _FRR_NB_GRPC_OPERATION_H_

#include <atomic>
#include <deque>

#include "connection.h"
#include "threads.h"
#include "tree.h"

namespace nb_grpc
{

struct Operation {
	// Any pthread. Makes the input an empty node for the operation at this path.
	Status open(const std::string &path);

	std::string path;
	// Whether the daemon's service implements it, rather than a plain callback.
	bool for_service = false;
	Tree input, output;
	// If it is an error already, the operation is not run.
	Status status;
};

// The operations of one call. Each starts when the one before it is done.
class Lane : public std::enable_shared_from_this<Lane>
{
public:
	explicit Lane(std::shared_ptr<Peer> peer);

	// Any pthread. done() is called on the main pthread.
	void submit(std::shared_ptr<Operation> operation, Task done);

	// Any pthread. What has not started never will.
	void cancel();

private:
	struct Entry {
		std::shared_ptr<Operation> operation;
		Task done;
	};

	// What the service is given. It keeps the lane alive until the service is done.
	struct ServiceCall : nb_call {
		std::shared_ptr<Lane> lane;
	};

	static void service_done(nb_call *done, nb_status code, const char *message);
	void start_next();
	void complete();

	const std::shared_ptr<Peer> peer;
	std::atomic<bool> cancelled{ false };
	// The first has started, or is about to.
	std::deque<Entry> entries;
	ServiceCall call = {};
};

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_OPERATION_H_
