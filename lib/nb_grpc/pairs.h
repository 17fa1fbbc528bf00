// SPDX-License-Identifier: GPL-2.0-or-later
//
// An operation's input and output as path/value pairs.
#ifndef _FRR_NB_GRPC_PAIRS_H_
#define _FRR_NB_GRPC_PAIRS_H_

#include <functional>
#include <unordered_map>
#include <vector>

#include "draft.h"

namespace nb_grpc
{

class PairReader
{
public:
	explicit PairReader(lyd_node *operation);

	// The path is absolute, or relative to the operation.
	Status add(const std::string &path, const std::string &value);

	// If lenient, a value that does not fit its type becomes an opaque node.
	Status build(bool lenient);

	struct Step {
		const lysc_node *schema;
		// A list's keys, in the schema's order, or a leaf-list's value.
		std::vector<std::string> values;
		std::string position;
	};

private:
	Status skip_operation(std::vector<Step> &steps) const;
	Draft *enter(Draft *parent, const Step &step, bool anew);
	Status place(const std::vector<Step> &steps, const std::string &value);

	lyd_node *operation;
	Draft root;
	// By parent, schema node and keys: the newest such child.
	std::unordered_map<std::string, Draft *> children;
};

// Calls the function for each leaf below the node, with its absolute path.
using PairWriter = std::function<void(const std::string &path, const char *value)>;
void pairs_write(const lyd_node *operation, const PairWriter &write);

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_PAIRS_H_
