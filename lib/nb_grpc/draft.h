// SPDX-License-Identifier: GPL-2.0-or-later
//
// An operation's input with its nodes found in the schema but its values still text. Building
// it into a libyang tree can turn each value that does not fit into an opaque node.
#ifndef _FRR_NB_GRPC_DRAFT_H_
#define _FRR_NB_GRPC_DRAFT_H_

#include <list>
#include <string>

#include "tree.h"

namespace nb_grpc
{

struct Draft {
	explicit Draft(const lysc_node *schema, std::string value = {})
		: schema(schema), value(std::move(value))
	{
	}

	const lysc_node *schema;
	// As JSON has it: prefixes are module names.
	std::string value;
	// What the encoding says about the value's type; by default nothing.
	uint32_t hints = LYD_HINT_DATA & ~LYD_VALHINT_EMPTY;
	// Known not to fit, although the text alone might.
	bool misfit = false;
	std::list<Draft> children;
};

// Adds the draft's children to the node. Unless lenient, a value that does not fit is an error.
Status draft_build(const Draft &draft, lyd_node *node, bool lenient);

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_DRAFT_H_
