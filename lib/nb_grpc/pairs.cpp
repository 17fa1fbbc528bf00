// SPDX-License-Identifier: GPL-2.0-or-later
//
// lyd_new_path() refuses a path with a bad key and merges entries with equal keys, and either
// should fail one entry of a batch rather than all or none. So paths are read here. Pairs cannot
// say where one entry ends: a leaf that its entry already has starts another with the same keys.
#include <zebra.h>

#include <optional>

#include "pairs.h"

namespace nb_grpc
{
namespace
{

using Step = PairReader::Step;

class PathScanner
{
public:
	explicit PathScanner(const std::string &path) : at(path.c_str())
	{
	}

	Status scan(const lysc_node *parent, std::vector<Step> &steps);

private:
	bool skip(char wanted);
	std::string word();
	bool literal(std::string &value);
	Status node(const lysc_node *parent, const lysc_node *&schema);
	Status predicates(Step &step);
	Status syntax_error() const;

	const char *at;
};

bool PathScanner::skip(char wanted)
{
	at += strspn(at, " ");
	if (*at != wanted)
		return false;
	at++;
	return true;
}

std::string PathScanner::word()
{
	const char *start = at + strspn(at, " ");

	at = start + strcspn(start, "/[]= ");
	return std::string(start, at);
}

bool PathScanner::literal(std::string &value)
{
	if (!skip('\'') && !skip('"')) {
		value = word();
		return !value.empty();
	}

	const char *end = strchr(at, at[-1]);

	if (!end)
		return false;
	value.assign(at, end);
	at = end + 1;
	return true;
}

Status PathScanner::syntax_error() const
{
	return invalid(*at ? "syntax error at " + quote(at) : "the path ends too soon");
}

Status PathScanner::node(const lysc_node *parent, const lysc_node *&schema)
{
	std::string name = word();
	size_t colon = name.find(':');
	const lys_module *module = parent ? parent->module : nullptr;

	if (name.empty())
		return syntax_error();
	if (colon != std::string::npos)
		module = ly_ctx_get_module_implemented(ly_native_ctx,
						       name.substr(0, colon).c_str());
	schema = module ? lys_find_child(parent, module, name.c_str() + (colon + 1), 0, 0, 0)
			: nullptr;
	if (!schema)
		return invalid("node " + quote(name) + " not found" +
			       (parent ? " as a child of " + quote(parent->name) : ""));
	return {};
}

Status PathScanner::predicates(Step &step)
{
	const lysc_node *schema = step.schema;
	std::unordered_map<std::string, std::string> given;

	while (skip('[')) {
		std::string name = word(), value;

		if (lysc_is_dup_inst_list(schema) && isdigit(static_cast<uint8_t>(name[0])) &&
		    skip(']'))
			step.position = name;
		else if (!skip('=') || !literal(value) || !skip(']') ||
			 !given.emplace(name.substr(name.find(':') + 1), value).second)
			return syntax_error();
	}
	if (schema->nodetype == LYS_LEAFLIST && given.count("."))
		step.values.push_back(given["."]);
	for (auto *key = lysc_node_child(schema); lysc_is_key(key); key = key->next) {
		if (!given.count(key->name))
			return invalid("list " + quote(schema->name) + " needs its key " +
				       quote(key->name));
		step.values.push_back(given[key->name]);
	}
	if (given.size() != step.values.size())
		return invalid(quote(schema->name) + " has a predicate that is not a key");
	return {};
}

// The parent is that of a relative path.
Status PathScanner::scan(const lysc_node *parent, std::vector<Step> &steps)
{
	if (skip('/'))
		parent = nullptr;
	else if (!strncmp(at, "./", 2))
		at += 2;
	do {
		Step &step = steps.emplace_back();
		Status status = node(parent, step.schema);

		if (!status.ok() || !(status = predicates(step)).ok())
			return status;
		parent = step.schema;
	} while (skip('/'));
	return *at ? syntax_error() : Status();
}

bool step_names(const Step &step, const lyd_node *node)
{
	const lyd_node *key = lyd_child(node);

	if (step.schema != node->schema)
		return false;
	for (const std::string &value : step.values) {
		if (lyd_value_compare(reinterpret_cast<const lyd_node_term *>(key), value.c_str(),
				      value.size()))
			return false;
		key = key->next;
	}
	return true;
}

std::string child_id(const Draft *parent, const Step &step)
{
	const void *owners[] = { parent, step.schema };
	std::string id(reinterpret_cast<const char *>(owners), sizeof(owners));

	for (const std::string &value : step.values)
		id.append(value).push_back('\0');
	return id + step.position;
}

void append_step(std::string &path, const lyd_node *node, size_t position)
{
	const lysc_node *schema = node->schema;

	path += '/';
	if (schema->module != lyd_parent(node)->schema->module)
		path.append(schema->module->name).push_back(':');
	path += schema->name;
	if (lysc_is_dup_inst_list(schema))
		path += "[" + std::to_string(position) + "]";
	for (auto *key = lyd_child(node); key && lysc_is_key(key->schema); key = key->next) {
		const char *value = lyd_get_value(key);
		char mark = strchr(value, '\'') ? '"' : '\'';

		path += std::string("[") + key->schema->name + '=' + mark + value + mark + ']';
	}
}

// lyd_path() would count the earlier entries of a list again for each one.
void write_children(const lyd_node *parent, std::string &path, const PairWriter &write)
{
	size_t length = path.size(), position = 0;
	const lyd_node *node;

	LY_LIST_FOR (lyd_child(parent), node) {
		if (!node->schema)
			continue;
		position = node->prev->next && node->prev->schema == node->schema ? position + 1
										  : 1;
		append_step(path, node, position);
		if (node->schema->nodetype & LYD_NODE_TERM)
			write(path, lyd_get_value(node));
		else if (lyd_child(node))
			write_children(node, path, write);
		else if (!lysc_is_np_cont(node->schema))
			write(path, "");
		path.resize(length);
	}
}

} // namespace

PairReader::PairReader(lyd_node *operation) : operation(operation), root(operation->schema)
{
}

Status PairReader::skip_operation(std::vector<Step> &steps) const
{
	size_t depth = 0;

	for (const lyd_node *node = operation; node; node = lyd_parent(node))
		depth++;

	size_t level = depth;

	for (const lyd_node *node = operation; node; node = lyd_parent(node))
		if (steps.size() <= depth || !step_names(steps[--level], node))
			return invalid("it is not in the input of " + quote(LYD_NAME(operation)));
	steps.erase(steps.begin(), steps.begin() + static_cast<ptrdiff_t>(depth));
	return {};
}

Draft *PairReader::enter(Draft *parent, const Step &step, bool anew)
{
	Draft *&child = children[child_id(parent, step)];

	if (child && !anew)
		return child;
	child = &parent->children.emplace_back(step.schema);

	const lysc_node *key = lysc_node_child(step.schema);

	for (const std::string &value : step.values) {
		child->children.emplace_back(key, value);
		key = key->next;
	}
	return child;
}

Status PairReader::place(const std::vector<Step> &steps, const std::string &value)
{
	const Step &last = steps.back();
	bool term = last.schema->nodetype & LYD_NODE_TERM;
	size_t depth = steps.size() - term;
	std::optional<size_t> entry;
	std::vector<Draft *> drafts = { &root };

	if (!term && (!value.empty() || (last.schema->nodetype & LYD_NODE_ANY)))
		return invalid("it is not a leaf");
	for (size_t i = 0; i < depth; i++) {
		drafts.push_back(enter(drafts[i], steps[i], false));
		if (steps[i].schema->nodetype == LYS_LIST)
			entry = i;
	}
	if (last.schema->nodetype == LYS_LEAFLIST) {
		if (!last.values.empty() && !value.empty() && value != last.values[0])
			return invalid("the value differs from that in the path");
		drafts.back()->children.emplace_back(last.schema,
						     last.values.empty() ? value : last.values[0]);
	}
	if (last.schema->nodetype != LYS_LEAF)
		return {};

	if (children.count(child_id(drafts.back(), last))) {
		if (!entry)
			return invalid("it is given twice");
		for (size_t i = *entry; i < depth; i++)
			drafts[i + 1] = enter(drafts[i], steps[i], true);
	}
	if (!lysc_is_key(last.schema)) {
		enter(drafts.back(), last, true)->value = value;
		return {};
	}
	children[child_id(drafts.back(), last)] = nullptr;
	for (const Draft &key : drafts.back()->children)
		if (key.schema == last.schema && key.value != value)
			return invalid("the value differs from the key in the path");
	return {};
}

Status PairReader::add(const std::string &path, const std::string &value)
{
	std::vector<Step> steps;
	Status status = PathScanner(path).scan(operation->schema, steps);

	if (path.find('\0') != std::string::npos || value.find('\0') != std::string::npos)
		status = invalid("it contains a NUL character");
	if (status.ok() && lysc_data_parent(steps[0].schema) != operation->schema)
		status = skip_operation(steps);
	if (status.ok())
		status = place(steps, value);
	if (!status.ok())
		status.message = "input " + quote(path) + ": " + status.message;
	return status;
}

Status PairReader::build(bool lenient)
{
	return draft_build(root, operation, lenient);
}

void pairs_write(const lyd_node *operation, const PairWriter &write)
{
	char *start = lyd_path(operation, LYD_PATH_STD, nullptr, 0);
	std::string path = start;

	free(start);
	write_children(operation, path, write);
}

} // namespace nb_grpc
