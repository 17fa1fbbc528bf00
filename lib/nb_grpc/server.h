// SPDX-License-Identifier: GPL-2.0-or-later
//
// What northbound_grpc.cpp calls, in this order. It keeps the server and most of frr.Northbound.
// This folder adds the listeners and frr.NorthboundStream, and in a daemon that has an nb_service
// takes over Execute and Get. All but configure() is for the main pthread.
#ifndef _FRR_NB_GRPC_SERVER_H_
#define _FRR_NB_GRPC_SERVER_H_

#include <memory>

#include <grpcpp/grpcpp.h>

#include "grpc/frr-northbound.grpc.pb.h"

struct event_loop;

namespace nb_grpc
{

// Before the daemon forks: reads the options and opens the listeners, or exits.
void prepare(event_loop *master, const char *options);

// The port on which gRPC is to listen by itself, on all addresses, or 0.
unsigned int wildcard_port();

// While the main pthread waits.
void configure(grpc::ServerBuilder &builder, frr::Northbound::AsyncService *stock);

bool serves_execute_and_get();

void start(grpc::Server *started);

class Peer;

// The decision on a call of frr.Northbound. While it lives, nb_service_peer() is the caller.
class Admission
{
public:
	Admission(const grpc::ServerContext &context, const char *method);
	Admission(const Admission &) = delete;
	Admission &operator=(const Admission &) = delete;
	~Admission();

	grpc::Status status;

private:
	std::shared_ptr<Peer> peer;
};

// Before the server is shut down, and after.
void wind_up();
void stop();

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_SERVER_H_
