// SPDX-License-Identifier: GPL-2.0-or-later
//
// libyang trees as the gRPC code needs them: owned, measured, printed, joined and cut into pages.
// A tree is used by one pthread at a time.
#ifndef _FRR_NB_GRPC_TREE_H_
#define _FRR_NB_GRPC_TREE_H_

#include <cstdint>
#include <memory>
#include <string>

#include "yang.h"

#include "status.h"

namespace nb_grpc
{

// Frees the whole tree around the node; a large one on a worker.
struct TreeDeleter {
	void operator()(lyd_node *node) const;
};

using Tree = std::unique_ptr<lyd_node, TreeDeleter>;

lyd_node *tree_root(lyd_node *node);

// Roughly the length in JSON of the node and its later siblings. Counting stops past the limit.
size_t tree_size(const lyd_node *first, size_t limit = SIZE_MAX);

// Whether it takes so little time that handing it to a worker would cost more.
bool tree_is_small(const lyd_node *first);

// Prints the node and its later siblings.
Status tree_print(const lyd_node *first, LYD_FORMAT format, bool with_defaults, std::string &text);

// Moves from into to. Unlike lyd_merge_siblings(), it keeps every entry of a list without keys.
void tree_join(Tree &to, Tree from);

// Takes out of the tree a page that prints as under 4 MiB. The last one leaves the tree empty.
Tree tree_take_page(Tree &tree);

// This pthread's first libyang error, with its location. Forgets all that were stored.
Status yang_error(const ly_ctx *context = ly_native_ctx);
void yang_forget_errors();

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_TREE_H_
