// SPDX-License-Identifier: GPL-2.0-or-later
//
// Good input takes one strict parse. libyang has no lenient one for operations, and the one for
// data mistakes a good JSON list entry for a bad one if a container comes before its key. So
// after a bad value the text is parsed again with no schema at all, and made into a Draft.
#include <zebra.h>

#include <libyang/plugins_types.h>

#include "document.h"
#include "draft.h"

namespace nb_grpc
{
namespace
{

const char *const blanks = " \t\r\n";
constexpr size_t npos = std::string::npos;

// Where the name of the document's root starts, or npos.
size_t find_root(const std::string &text, LYD_FORMAT format)
{
	size_t at = text.find_first_not_of(blanks);

	if (format == LYD_JSON) {
		at = text[at] == '{' ? text.find_first_not_of(blanks, at + 1) : npos;
		return at != npos && text[at] == '"' ? at + 1 : npos;
	}
	while (at != npos && (!text.compare(at, 2, "<?") || !text.compare(at, 4, "<!--")))
		at = text.find('<', text.find(text[at + 1] == '?' ? "?>" : "-->", at));
	return at != npos && text[at] == '<' ? at + 1 : npos;
}

bool is_empty(const std::string &text, LYD_FORMAT format)
{
	size_t at = text.find_first_not_of(blanks);

	if (at == npos || format != LYD_JSON || text[at] != '{')
		return at == npos;
	at = text.find_first_not_of(blanks, at + 1);
	return at != npos && text[at] == '}' && text.find_first_not_of(blanks, at + 1) == npos;
}

// libyang's JSON parser stops at the end of the first object, whatever follows.
Status check_end(const std::string &text, ly_in *in)
{
	size_t rest = text.find_first_not_of(blanks, ly_in_parsed(in));

	if (rest != npos)
		return invalid("text after the end of the input: " + quote(text.substr(rest, 20)));
	return {};
}

using Input = std::unique_ptr<ly_in, void (*)(ly_in *)>;

Input open_input(const std::string &text)
{
	ly_in *in = nullptr;

	ly_in_new_memory(text.c_str(), &in);
	return Input(in, [](ly_in *opened) { ly_in_free(opened, 0); });
}

// On success the result is the operation's node, in a tree of its own.
LY_ERR parse_strictly(ly_in *in, LYD_FORMAT format, bool restconf, const lyd_node *operation,
		      Tree &result)
{
	const lyd_node *base = restconf ? operation : lyd_parent(operation);
	lyd_node *parent = nullptr, *node = nullptr;
	LY_ERR err;

	if (base && (err = lyd_dup_single(base, nullptr, LYD_DUP_WITH_PARENTS, &parent)))
		return err;
	result.reset(parent);
	if (restconf) {
		err = lyd_parse_op(ly_native_ctx, parent, in, format, LYD_TYPE_RPC_RESTCONF, &node,
				   nullptr);
		lyd_free_all(node);
		return err;
	}

	err = lyd_parse_op(ly_native_ctx, parent, in, format, LYD_TYPE_RPC_YANG, nullptr, &node);
	if (!err) {
		// NOLINTNEXTLINE(bugprone-unused-return-value): node is in the same tree.
		static_cast<void>(result.release());
		result.reset(node);
	}
	return err;
}

const lyd_node_opaq *as_opaque(const lyd_node *node)
{
	return reinterpret_cast<const lyd_node_opaq *>(node);
}

const lys_module *module_of(const lyd_node_opaq *node, const lys_module *inherited)
{
	if (node->format == LY_VALUE_XML)
		return node->name.module_ns ? ly_ctx_get_module_implemented_ns(ly_native_ctx,
									       node->name.module_ns)
					    : nullptr;
	return node->name.prefix ? ly_ctx_get_module_implemented(ly_native_ctx, node->name.prefix)
				 : inherited;
}

// Checks the value as its encoding has it, and rewrites the prefixes of XML.
void draft_value(const lyd_node_opaq *node, Draft &draft)
{
	const lysc_type *type = reinterpret_cast<const lysc_node_leaf *>(draft.schema)->type;
	bool json = node->format == LY_VALUE_JSON;
	ly_err_item *error = nullptr;
	lyd_value value = {};
	ly_bool dynamic = 0;

	draft.value = node->value;
	if (json)
		draft.hints = node->hints & ~(LYD_NODEHINT_LIST | LYD_NODEHINT_LEAFLIST);

	LY_ERR err = type->plugin->store(ly_native_ctx, type, node->value, draft.value.size(), 0,
					 node->format, node->val_prefix_data,
					 json ? draft.hints : LYD_HINT_DATA, draft.schema, &value,
					 nullptr, &error);

	ly_err_free(error);
	draft.misfit = err && err != LY_EINCOMPLETE;
	if (draft.misfit)
		return;
	if (!json) {
		const void *text = value.realtype->plugin->print(ly_native_ctx, &value,
								 LY_VALUE_JSON, nullptr, &dynamic,
								 nullptr);

		draft.value = static_cast<const char *>(text);
		if (dynamic)
			free(const_cast<void *>(text));
	}
	type->plugin->free(ly_native_ctx, &value);
}

bool has_shape_of(const lyd_node_opaq *node, const lysc_node *schema)
{
	uint32_t shape = node->hints &
			 (LYD_NODEHINT_LIST | LYD_NODEHINT_LEAFLIST | LYD_NODEHINT_CONTAINER);

	if (node->attr || (schema->nodetype & LYD_NODE_ANY))
		return false;
	if (node->format == LY_VALUE_XML)
		return schema->nodetype & LYD_NODE_TERM ? !node->child : !node->value[0];
	return shape == (schema->nodetype == LYS_LIST	    ? LYD_NODEHINT_LIST
			 : schema->nodetype == LYS_LEAFLIST ? LYD_NODEHINT_LEAFLIST
			 : schema->nodetype == LYS_LEAF	    ? 0
							    : LYD_NODEHINT_CONTAINER);
}

Status misplaced(const lyd_node *node, const std::string &problem)
{
	std::string path;

	// Entries are told by position, since their keys have not been read.
	for (const lyd_node *step = lyd_parent(node); step; step = lyd_parent(step)) {
		const char *name = LYD_NAME(step);
		size_t position = 1;

		for (auto *prev = step->prev; prev->next; prev = prev->prev)
			position += LYD_NAME(prev) == name;
		if (position > 1 || (step->next && LYD_NAME(step->next) == name))
			path.insert(0, "[" + std::to_string(position) + "]");
		path.insert(0, std::string("/") + name);
	}
	return invalid("Node " + quote(LYD_NAME(node)) + " " + problem + ". Path: " + path + ".");
}

Status draft_children(const lyd_node *parent, Draft &draft)
{
	const lyd_node *child;

	LY_LIST_FOR (lyd_child(parent), child) {
		const lyd_node_opaq *node = as_opaque(child);
		const lys_module *module = child->schema ? nullptr
							 : module_of(node, draft.schema->module);
		const lysc_node *schema = module ? lys_find_child(draft.schema, module,
								  node->name.name, 0, 0, 0)
						 : nullptr;

		if (!schema)
			return misplaced(child, "not found as a child of " +
							quote(draft.schema->name) + " node");
		if ((schema->nodetype & (LYS_LIST | LYS_LEAFLIST)) && !node->child &&
		    node->format == LY_VALUE_JSON && node->hints == LYD_NODEHINT_CONTAINER)
			continue;
		if (!has_shape_of(node, schema))
			return misplaced(child, std::string("is not written as a plain ") +
							lys_nodetype2str(schema->nodetype));

		Draft &added = draft.children.emplace_back(schema);

		if (schema->nodetype & LYD_NODE_TERM)
			draft_value(node, added);
		else if (Status status = draft_children(child, added); !status.ok())
			return status;
	}
	return {};
}

// Without a schema libyang refuses an empty array. As an empty object it is skipped above.
void replace_empty_arrays(std::string &text)
{
	bool in_string = false;

	for (size_t at = 0; at < text.size(); at++) {
		if (text[at] == '"') {
			in_string = !in_string;
		} else if (in_string) {
			at += text[at] == '\\';
		} else if (text[at] == '[') {
			size_t next = text.find_first_not_of(blanks, at + 1);

			if (next != npos && text[next] == ']') {
				text[at] = '{';
				text[next] = '}';
			}
		}
	}
}

Status parse_leniently(std::string &text, LYD_FORMAT format, lyd_node *operation)
{
	ly_ctx *bare = nullptr;
	lyd_node *root = nullptr;
	Draft draft(operation->schema);
	Status status;

	if (ly_ctx_new(nullptr, LY_CTX_NO_YANGLIBRARY | LY_CTX_DISABLE_SEARCHDIRS, &bare))
		return { NB_STATUS_INTERNAL, "cannot create a libyang context" };
	if (format == LYD_JSON)
		replace_empty_arrays(text);

	Input in = open_input(text);

	if (lyd_parse_data(bare, nullptr, in.get(), format, LYD_PARSE_ONLY | LYD_PARSE_OPAQ, 0,
			   &root))
		status = yang_error(bare);
	else if (!root || root->next || root->schema)
		status = invalid("the input must have exactly one root");
	else if (module_of(as_opaque(root), nullptr) != operation->schema->module ||
		 !has_shape_of(as_opaque(root), operation->schema))
		status = invalid("the input's root is not that of " + quote(LYD_NAME(operation)));
	else if (status = check_end(text, in.get()); status.ok())
		status = draft_children(root, draft);
	lyd_free_all(root);
	ly_ctx_destroy(bare);
	return status.ok() ? draft_build(draft, operation, true) : status;
}

} // namespace

Status document_parse(std::string text, LYD_FORMAT format, bool lenient, Tree &operation)
{
	const lysc_node *schema = operation->schema;

	if (text.find('\0') != npos)
		return invalid("the input contains a NUL character");
	if (!text.compare(0, 3, "\xef\xbb\xbf"))
		text.replace(0, 3, "   ");
	if (is_empty(text, format))
		return {};

	size_t at = find_root(text, format);
	std::string root = at == npos ? ""
				      : text.substr(at, text.find_first_of("\"/> \t\r\n", at) - at);
	std::string name = root.substr(root.find(':') + 1);

	if (at != npos && name != "input" && name != schema->name)
		return invalid("the input is rooted at " + quote(root) + ", not at " +
			       quote(schema->name) + " or \"input\"");
	if (at != npos && format == LYD_JSON && root == name)
		text.insert(at, std::string(schema->module->name) + ":");

	Input in = open_input(text);
	Tree parsed;

	if (!parse_strictly(in.get(), format, name == "input", operation.get(), parsed)) {
		if (parsed->schema != schema)
			return invalid("the input is that of another module's " + quote(name));
		operation = std::move(parsed);
		return check_end(text, in.get());
	}

	const ly_err_item *error = ly_err_first(ly_native_ctx);
	bool bad_value = error && error->vecode == LYVE_DATA;
	Status status = yang_error();

	return lenient && bad_value ? parse_leniently(text, format, operation.get()) : status;
}

} // namespace nb_grpc
