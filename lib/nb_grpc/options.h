// SPDX-License-Identifier: GPL-2.0-or-later
//
// The module's options: what follows "-M grpc:".
#ifndef _FRR_NB_GRPC_OPTIONS_H_
#define _FRR_NB_GRPC_OPTIONS_H_

#include <string>
#include <vector>

#include <sys/socket.h>

#include "status.h"

namespace nb_grpc
{

struct Endpoint {
	nb_transport transport;
	// A path, or ADDRESS:PORT.
	std::string name;
	sockaddr_storage address;
	socklen_t address_length;
	// The host may lack the address or its family.
	bool optional;
};

struct Options {
	// Ports given without an address.
	std::vector<unsigned int> ports;
	std::vector<Endpoint> endpoints;
	bool insecure = false;
	std::string cert_file, key_file, client_ca_file;
	// 0 for the default.
	size_t subscriber_queue = 0;
};

// The text may be NULL. Without any listener, the result has the default port.
Status options_parse(const char *text, Options &options);

// The endpoints, with each bare port on the loopback addresses.
std::vector<Endpoint> options_endpoints(const Options &options);

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_OPTIONS_H_
