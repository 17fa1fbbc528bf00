// SPDX-License-Identifier: GPL-2.0-or-later
//
// Opaque nodes are added after their siblings. libyang keeps them last, and would step over all
// of them for each node that came later.
#include <zebra.h>

#include <algorithm>
#include <vector>

#include "draft.h"

namespace nb_grpc
{
namespace
{

bool create_list_entry(const Draft &draft, lyd_node *parent, lyd_node **entry)
{
	std::vector<const char *> keys;

	for (auto *key = lysc_node_child(draft.schema); lysc_is_key(key); key = key->next) {
		auto is_this_key = [key](const Draft &child) { return child.schema == key; };
		auto found = std::find_if(draft.children.begin(), draft.children.end(),
					  is_this_key);

		if (found == draft.children.end() || found->misfit ||
		    std::any_of(std::next(found), draft.children.end(), is_this_key))
			return false;
		keys.push_back(found->value.c_str());
	}
	return !lyd_new_list3(parent, draft.schema->module, draft.schema->name, keys.data(),
			      nullptr, 0, entry);
}

bool create(const Draft &draft, lyd_node *parent, lyd_node **node)
{
	const lysc_node *schema = draft.schema;

	if (schema->nodetype == LYS_LIST)
		return create_list_entry(draft, parent, node);
	if (schema->nodetype == LYS_CONTAINER)
		return !lyd_new_inner(parent, schema->module, schema->name, 0, node);
	return !draft.misfit &&
	       !lyd_new_term(parent, schema->module, schema->name, draft.value.c_str(), 0, node);
}

Status create_opaque(const Draft &draft, lyd_node *parent)
{
	const lysc_node *schema = draft.schema;
	const uint32_t node_hints = LYD_NODEHINT_LIST | LYD_NODEHINT_LEAFLIST |
				    LYD_NODEHINT_CONTAINER;
	uint32_t hints = draft.hints & ~node_hints;
	lyd_node *node;

	if (lyd_new_opaq(parent, nullptr, schema->name, draft.value.c_str(), nullptr,
			 schema->module->name, &node))
		return yang_error();

	if (schema->nodetype == LYS_LIST)
		hints = LYD_NODEHINT_LIST;
	else if (schema->nodetype == LYS_CONTAINER)
		hints = LYD_NODEHINT_CONTAINER;
	else if (schema->nodetype == LYS_LEAFLIST)
		hints |= LYD_NODEHINT_LEAFLIST;
	reinterpret_cast<lyd_node_opaq *>(node)->hints = hints;

	for (const Draft &child : draft.children)
		if (Status status = create_opaque(child, node); !status.ok())
			return status;
	return {};
}

} // namespace

Status draft_build(const Draft &draft, lyd_node *node, bool lenient)
{
	std::vector<const Draft *> misfits;

	for (const Draft &child : draft.children) {
		lyd_node *created = nullptr;

		if (lysc_is_key(child.schema))
			continue;
		if (create(child, node, &created)) {
			if (Status status = draft_build(child, created, lenient); !status.ok())
				return status;
		} else if (lenient) {
			yang_forget_errors();
			misfits.push_back(&child);
		} else {
			return yang_error();
		}
	}
	for (const Draft *misfit : misfits)
		if (Status status = create_opaque(*misfit, node); !status.ok())
			return status;
	return {};
}

} // namespace nb_grpc
