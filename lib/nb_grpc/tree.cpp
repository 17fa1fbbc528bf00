// SPDX-License-Identifier: GPL-2.0-or-later
//
// Joining and paging move nodes rather than copy them, so both cost what they move.
#include <zebra.h>

#include <stdio_ext.h>

#include "bounds.h"
#include "threads.h"
#include "tree.h"

namespace nb_grpc
{
namespace
{

constexpr size_t small_tree_bytes = 4 * KiB;

// XML and escapes can make the text six times what tree_size() says.
constexpr size_t page_bytes = 512 * KiB;

// A subtree up to this size, such as a route, is never divided between pages.
constexpr size_t whole_subtree_bytes = page_bytes / 8;

size_t subtree_size(const lyd_node *node, size_t limit)
{
	const size_t punctuation = 6;
	const lyd_node *parent = lyd_parent(node);
	const char *value = lyd_get_value(node);
	size_t size = strlen(LYD_NAME(node)) + (value ? strlen(value) : 0) + punctuation;

	if (node->schema && parent && parent->schema &&
	    parent->schema->module != node->schema->module)
		size += strlen(node->schema->module->ns);
	return size > limit ? size : size + tree_size(lyd_child(node), limit - size);
}

// libyang allocates for every token that it prints to memory or a callback, but not to a FILE.
class TextFile
{
public:
	TextFile()
	{
		cookie_io_functions_t functions = { nullptr, append, nullptr, nullptr };

		file = fopencookie(this, "w", functions);
		if (file)
			__fsetlocking(file, FSETLOCKING_BYCALLER);
	}

	TextFile(const TextFile &) = delete;
	TextFile &operator=(const TextFile &) = delete;

	~TextFile()
	{
		if (file)
			fclose(file);
	}

	FILE *file;
	std::string *text = nullptr;

private:
	static ssize_t append(void *self, const char *data, size_t length)
	{
		static_cast<TextFile *>(self)->text->append(data, length);
		return static_cast<ssize_t>(length);
	}
};

// The children of a node, or else the top level of a tree.
struct Siblings {
	lyd_node *parent;
	lyd_node *top = nullptr;

	lyd_node *first() const
	{
		return parent ? lyd_child(parent) : top;
	}

	void add(lyd_node *node)
	{
		if (parent)
			lyd_insert_child(parent, node);
		else
			lyd_insert_sibling(top, node, &top);
	}

	lyd_node *take(lyd_node *node)
	{
		if (node == top)
			top = node->next;
		lyd_unlink_tree(node);
		return node;
	}
};

lyd_node *find_twin(const Siblings &siblings, const lyd_node *node)
{
	lyd_node *twin = nullptr;

	if (!siblings.first() || !node->schema)
		return nullptr;
	if (!(node->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
		lyd_find_sibling_val(siblings.first(), node->schema, nullptr, 0, &twin);
	else if (node->schema->nodetype == LYS_LEAFLIST || !(node->schema->flags & LYS_KEYLESS))
		lyd_find_sibling_first(siblings.first(), node, &twin);
	return twin;
}

void join_siblings(Siblings &to, Siblings &from)
{
	lyd_node *node, *next;

	LY_LIST_FOR_SAFE (from.first(), next, node) {
		lyd_node *twin = find_twin(to, node);

		if (!twin) {
			to.add(from.take(node));
		} else if (node->schema->nodetype & LYD_NODE_INNER) {
			Siblings twin_children{ twin }, children{ node };

			join_siblings(twin_children, children);
		}
	}
}

bool is_divisible(const lyd_node *node)
{
	return node->schema && (node->schema->nodetype & LYD_NODE_INNER) &&
	       !lysc_is_dup_inst_list(node->schema);
}

bool is_leaf(const lyd_node *node)
{
	return node->schema && node->schema->nodetype == LYS_LEAF;
}

// Every page that has part of a node has its leaves, since some may be mandatory.
lyd_node *copy_with_leaves(const lyd_node *node)
{
	lyd_node *copy = nullptr;
	const lyd_node *child;

	lyd_dup_single(node, nullptr, LYD_DUP_WITH_FLAGS, &copy);
	LY_LIST_FOR (lyd_child(node), child)
		if (is_leaf(child) && !lysc_is_key(child->schema))
			lyd_dup_single(child, reinterpret_cast<lyd_node_inner *>(copy),
				       LYD_DUP_WITH_FLAGS, nullptr);
	return copy;
}

// Returns whether all was moved.
bool fill_page(Siblings &page, Siblings &from, size_t &used)
{
	lyd_node *node, *next;

	LY_LIST_FOR_SAFE (from.first(), next, node) {
		if (from.parent && is_leaf(node))
			continue;
		if (used >= page_bytes)
			return false;

		size_t size = subtree_size(node, whole_subtree_bytes);

		if (size <= whole_subtree_bytes || !is_divisible(node)) {
			used += size <= whole_subtree_bytes ? size : subtree_size(node, page_bytes);
			page.add(from.take(node));
			continue;
		}

		Siblings part{ copy_with_leaves(node) }, children{ node };

		page.add(part.parent);
		if (!fill_page(part, children, used))
			return false;
		lyd_free_tree(from.take(node));
	}
	return true;
}

} // namespace

void TreeDeleter::operator()(lyd_node *node) const
{
	if (is_worker() || tree_is_small(tree_root(node))) {
		lyd_free_all(node);
		return;
	}

	// Freed by the task's end, so also when the task is dropped.
	on_worker([owner = std::shared_ptr<lyd_node>(node, lyd_free_all)] {});
}

lyd_node *tree_root(lyd_node *node)
{
	while (lyd_parent(node))
		node = lyd_parent(node);
	return lyd_first_sibling(node);
}

size_t tree_size(const lyd_node *first, size_t limit)
{
	size_t size = 0;

	for (const lyd_node *node = first; node && size <= limit; node = node->next)
		size += subtree_size(node, limit - size);
	return size;
}

bool tree_is_small(const lyd_node *first)
{
	return tree_size(first, small_tree_bytes) <= small_tree_bytes;
}

Status tree_print(const lyd_node *first, LYD_FORMAT format, bool with_defaults, std::string &text)
{
	static thread_local TextFile sink;
	uint32_t options = LYD_PRINT_SHRINK | (with_defaults ? LYD_PRINT_WD_ALL : 0);

	text = !first && format == LYD_JSON ? "{}" : "";
	if (!first)
		return {};
	if (first->next)
		options |= LYD_PRINT_WITHSIBLINGS;

	sink.text = &text;

	LY_ERR err = lyd_print_file(sink.file, first, format, options);

	fflush(sink.file);
	if (err)
		return { NB_STATUS_INTERNAL, "cannot print the data: " + yang_error().message };
	return {};
}

void tree_join(Tree &to, Tree from)
{
	Siblings target{ nullptr, tree_root(to.release()) };
	Siblings source{ nullptr, tree_root(from.release()) };

	join_siblings(target, source);
	to.reset(target.top);
	from.reset(source.top);
}

Tree tree_take_page(Tree &tree)
{
	Siblings page{ nullptr }, rest{ nullptr, tree_root(tree.release()) };
	size_t used = 0;

	fill_page(page, rest, used);
	tree.reset(rest.top);
	return Tree(page.top);
}

Status yang_error(const ly_ctx *context)
{
	const size_t limit = 600;
	const ly_err_item *error = ly_err_first(context);

	while (error && error->level != LY_LLERR)
		error = error->next;
	if (!error)
		return invalid(ly_last_logmsg());

	std::string message(error->msg, strnlen(error->msg, limit));
	const char *path = error->data_path ? error->data_path : error->schema_path;

	if (path)
		message += " Path: " + std::string(path, strnlen(path, limit)) + ".";
	if (error->line)
		message += " Line: " + std::to_string(error->line) + ".";
	ly_err_clean(const_cast<ly_ctx *>(context), nullptr);
	return invalid(message);
}

void yang_forget_errors()
{
	ly_err_clean(ly_native_ctx, nullptr);
}

} // namespace nb_grpc
