// SPDX-License-Identifier: GPL-2.0-or-later
//
// The server's certificate and key, and the authorities that sign its clients.
#ifndef _FRR_NB_GRPC_TLS_H_
#define _FRR_NB_GRPC_TLS_H_

#include "options.h"

namespace nb_grpc
{

// All in PEM.
struct TlsFiles {
	std::string cert, key, client_ca;
};

Status tls_load(const Options &options, TlsFiles &files);

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_TLS_H_
