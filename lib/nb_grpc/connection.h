// SPDX-License-Identifier: GPL-2.0-or-later
//
// Connections, from when they are accepted until their last call is over, and who makes each call.
#ifndef _FRR_NB_GRPC_CONNECTION_H_
#define _FRR_NB_GRPC_CONNECTION_H_

#include <functional>
#include <memory>

#include "options.h"

struct event_loop;

namespace nb_grpc
{

// Main pthread. The socket stays the caller's; closed() is called when either end has shut it.
bool connection_add(event_loop *master, int fd, const Endpoint &endpoint,
		    std::function<void()> closed);

// Main pthread. Forgets all of them without telling anyone.
void connections_stop();

struct Connection;

// What gRPC knows about a call's origin.
struct Origin {
	// grpc::ServerContext::peer()
	std::string uri;
	bool tls = false;
	std::string certificate_name;
	std::string secondary;
};

// Who makes one call.
class Peer
{
public:
	// Any pthread.
	static Status find(const Origin &origin, std::shared_ptr<Peer> &peer);

	// Main pthread. Whether the service lets the peer use it at all, and in this way.
	Status authorize(nb_access access = NB_ACCESS_USE) const;

	const nb_peer *get() const
	{
		return &peer;
	}

private:
	std::shared_ptr<Connection> connection;
	std::string identity, secondary, address;
	nb_peer peer = {};
};

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_CONNECTION_H_
