// SPDX-License-Identifier: GPL-2.0-or-later
//
// A listening socket of our own. gRPC's would be opened only after the daemon has forked, would
// share its port, and would tell neither who a Unix peer is nor when a connection ends.
// Main pthread only.
#ifndef _FRR_NB_GRPC_LISTENER_H_
#define _FRR_NB_GRPC_LISTENER_H_

#include <functional>
#include <memory>

#include "options.h"

struct event;
struct event_loop;

namespace nb_grpc
{

class Listener
{
public:
	explicit Listener(Endpoint endpoint);
	Listener(const Listener &) = delete;
	Listener &operator=(const Listener &) = delete;
	~Listener();

	// An optional endpoint that the host lacks stays closed without an error.
	Status open();

	// The handler takes each accepted socket.
	void start(event_loop *loop, std::function<void(int fd)> handler);

	const Endpoint endpoint;

private:
	static void readable(event *ready);
	int bind_tcp();
	int bind_unix();
	bool accept_one();

	int fd = -1;
	bool made_file = false;
	event_loop *master = nullptr;
	event *waiting = nullptr;
	std::function<void(int fd)> take;
	size_t connections = 0;
	bool refusing = false;
};

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_LISTENER_H_
