// SPDX-License-Identifier: GPL-2.0-or-later
//
// An operation's input as a JSON or XML document.
#ifndef _FRR_NB_GRPC_DOCUMENT_H_
#define _FRR_NB_GRPC_DOCUMENT_H_

#include "tree.h"

namespace nb_grpc
{

// Fills, or replaces, the operation's empty node. If lenient, a value that does not fit its
// type becomes an opaque node.
Status document_parse(std::string text, LYD_FORMAT format, bool lenient, Tree &operation);

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_DOCUMENT_H_
