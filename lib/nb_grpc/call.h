// SPDX-License-Identifier: GPL-2.0-or-later
//
// What all our calls share: being awaited, identified, counted, written to and ended.
//
// A call lives on the I/O thread, and only its tags on the completion queue keep it alive. Other
// pthreads reach it through a Link, which does nothing once the call is over. So a call can end
// at any time, whatever the daemon or a worker is still doing for it.
#ifndef _FRR_NB_GRPC_CALL_H_
#define _FRR_NB_GRPC_CALL_H_

#include <chrono>
#include <optional>

#include <grpcpp/grpcpp.h>

#include "lib/frr-northbound-stream.grpc.pb.h"
#include "grpc/frr-northbound.grpc.pb.h"

#include "connection.h"
#include "threads.h"
#include "tree.h"

namespace nb_grpc
{

// Execute is raw: gRPC would decode on the I/O thread, and report a bad message as the last one.
using Stream = frr::NorthboundStream;
using StreamService = Stream::WithRawMethod_Execute<
	Stream::WithAsyncMethod_Get<Stream::WithAsyncMethod_Subscribe<Stream::Service>>>;

struct Services {
	grpc::ServerCompletionQueue *queue;
	frr::Northbound::AsyncService *stock;
	StreamService *stream;
	size_t subscriber_queue;
};

// How many calls of a kind may be in progress.
struct Quota {
	const char *what;
	size_t limit;
	size_t used;
};

class Call : public std::enable_shared_from_this<Call>
{
public:
	// Serves calls of type T from now on.
	template <typename T> static void serve(const Services &services)
	{
		std::shared_ptr<Call> call = std::make_shared<T>(services);

		call->await(serve<T>);
	}

	// Main pthread. Ends all calls, and waits at most this long for their last messages.
	static void wind_up_all(std::chrono::milliseconds patience);

	Call(const Call &) = delete;
	Call &operator=(const Call &) = delete;
	virtual ~Call();

	class Link
	{
	public:
		// Any pthread. The task runs on the I/O thread, unless the call is over by then.
		void post(Task task) const;

		std::weak_ptr<Call> call;
	};

protected:
	Call(const Services &services, Quota &quota);

	// Ask gRPC for the next call of this kind.
	virtual void request(void *tag) = 0;
	virtual void begin() = 0;
	// Do whatever has become possible.
	virtual void advance() = 0;
	virtual void send_status(const grpc::Status &status, void *tag) = 0;
	// The call is over, for whatever reason: let go of what it holds elsewhere.
	virtual void release() = 0;

	// A tag whose handler runs only if the call is not over.
	void *tag(Completion handler);
	// The tag for a write, of which gRPC allows one at a time.
	void *write_tag();
	Link link();

	// Does the work here or, if heavy, on a worker, so it must not touch the call.
	void offload(bool heavy, Task work, Task then);

	// Sends the status after the write in progress.
	void finish(const Status &status);
	// For advance(), when it has nothing more to send.
	void finish_if_stopping();

	const Services &services;
	grpc::ServerContext context;
	std::shared_ptr<Peer> peer;
	bool writing = false;
	bool over = false;

private:
	void await(void (*next)(const Services &));
	void arrive();
	void end();
	void send_pending_status();

	Quota &quota;
	bool arrived = false, counted = false;
	std::optional<grpc::Status> pending_status;
};

Status identify(const grpc::ServerContext &context, std::shared_ptr<Peer> &peer);

Status format_of(frr::Encoding encoding, LYD_FORMAT &format);

// As valid UTF-8, and short enough for the metadata that carries a status.
std::string error_text(const Status &status);
grpc::Status grpc_status(const Status &status);

// Each starts serving its methods, those of frr.Northbound only if the daemon has a service.
void execute_serve(const Services &services);
void get_serve(const Services &services);
void subscribe_serve(const Services &services);

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_CALL_H_
