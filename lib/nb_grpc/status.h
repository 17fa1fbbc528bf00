// SPDX-License-Identifier: GPL-2.0-or-later
//
// The outcome of a step, for the code that has no other need of gRPC's headers.
#ifndef _FRR_NB_GRPC_STATUS_H_
#define _FRR_NB_GRPC_STATUS_H_

#include <string>

#include "northbound_service.h"

namespace nb_grpc
{

struct Status {
	nb_status code = NB_STATUS_OK;
	std::string message;

	bool ok() const
	{
		return code == NB_STATUS_OK;
	}
};

inline Status invalid(std::string message)
{
	return { NB_STATUS_INVALID, std::move(message) };
}

// A client's text in quotes, shortened so that it cannot crowd out the rest of a message.
inline std::string quote(const std::string &text)
{
	const size_t limit = 300;

	return '"' + text.substr(0, limit) + (text.size() > limit ? "...\"" : "\"");
}

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_STATUS_H_
