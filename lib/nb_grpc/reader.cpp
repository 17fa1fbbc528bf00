// SPDX-License-Identifier: GPL-2.0-or-later
//
// The service's pages are passed on as they come. Configuration and plain state are copied in one
// go, so a commit during the read cannot tear them, and are cut into pages elsewhere.
#include <zebra.h>

#include <set>

#include "northbound.h"
#include "northbound_plugin.h"

#include "reader.h"
#include "threads.h"

namespace nb_grpc
{
namespace
{

// Reads that the service has begun and that have not been ended.
std::set<std::shared_ptr<Reader>> &service_readers = *new std::set<std::shared_ptr<Reader>>;

using NodeSet = std::unique_ptr<ly_set, void (*)(ly_set *)>;

NodeSet own_set(ly_set *set)
{
	return NodeSet(set, [](ly_set *owned) { ly_set_free(owned, nullptr); });
}

bool is_data(const lysc_node *schema)
{
	const uint16_t operations = LYS_RPC | LYS_ACTION | LYS_NOTIF;

	return !(schema->nodetype & operations) &&
	       !(schema->flags & (LYS_IS_INPUT | LYS_IS_OUTPUT | LYS_IS_NOTIF));
}

std::string top_level_path(const lysc_node *node)
{
	while (const lysc_node *parent = lysc_data_parent(node))
		node = parent;
	return std::string("/") + node->module->name + ":" + node->name;
}

// The top-level nodes of the daemon's modules, less the service's if so asked.
std::deque<std::string> top_level_paths(bool without_service)
{
	std::deque<std::string> paths;
	yang_module *module;

	RB_FOREACH (module, yang_modules, &yang_modules) {
		const lysc_node *node = nullptr;

		if (!module->info->compiled ||
		    (without_service && nb_service_owns_module(module->name)))
			continue;
		while ((node = lys_getnext(node, nullptr, module->info->compiled, 0)))
			if (is_data(node))
				paths.push_back(top_level_path(node));
	}
	return paths;
}

Status copy_matches(const lyd_node *source, const std::string &xpath, Tree &tree)
{
	const uint32_t options = LYD_DUP_RECURSIVE | LYD_DUP_WITH_PARENTS | LYD_DUP_WITH_FLAGS;
	ly_set *found = nullptr;

	if (!source)
		return {};
	if (lyd_find_xpath(source, xpath.c_str(), &found))
		return yang_error();

	NodeSet set = own_set(found);

	for (uint32_t i = 0; i < set->count; i++) {
		lyd_node *copy = nullptr;

		if (lyd_dup_single(set->dnodes[i], nullptr, options, &copy))
			return { NB_STATUS_INTERNAL, yang_error().message };
		tree_join(tree, Tree(copy));
	}
	return {};
}

Status walk_state(const std::string &xpath, Tree &tree)
{
	lyd_node *state = nullptr;
	nb_error result = nb_oper_iterate_legacy(xpath.c_str(), nullptr, 0, nullptr, nullptr,
						 &state);

	if (result != NB_OK && result != NB_ERR_NOT_FOUND)
		return { NB_STATUS_INTERNAL,
			 "cannot read the state at " + quote(xpath) + ": " + nb_err_name(result) };
	tree_join(tree, Tree(state));
	return {};
}

// FRR's walker follows a path to one schema node. For several, walk what is around them and select.
Status read_state(const std::string &xpath, Tree &tree)
{
	std::set<std::string> around;
	ly_set *found = nullptr;
	Tree all;

	if (lys_find_xpath(ly_native_ctx, nullptr, xpath.c_str(), 0, &found))
		return yang_error();

	NodeSet set = own_set(found);

	for (uint32_t i = 0; i < set->count; i++) {
		const lysc_node *node = set->snodes[i];

		// A module that is loaded only because another refers to it has no callbacks.
		if (is_data(node) && node->priv && !(nb_service_get() && nb_service_owns(node)))
			around.insert(top_level_path(node));
	}
	if (set->count == 1 && !around.empty() && xpath.find("//") == std::string::npos)
		return walk_state(xpath, tree);

	for (const std::string &each : around) {
		Status status = walk_state(each, all);

		if (!status.ok())
			return status;
	}
	return copy_matches(all.get(), xpath, tree);
}

} // namespace

Reader::Reader(std::shared_ptr<Peer> peer, const std::string &path, Kind kind, Handler handler)
	: peer(std::move(peer)), path(path.empty() || path == "/*" ? "/" : path), kind(kind),
	  handler(std::move(handler))
{
}

Status Reader::plan()
{
	bool serviced = (kind & STATE) && nb_service_get();
	ly_set *found = nullptr;

	// A peer that may see only the service's part of everything gets that part.
	if (path == "/") {
		from_service = serviced;
		if (!serviced || peer->authorize(NB_ACCESS_READ_CONFIG).ok())
			plain_paths = top_level_paths(serviced);
		return {};
	}
	if (path[0] != '/' || path.find('\0') != std::string::npos)
		return invalid("the path " + quote(path) + " is not of the form \"/module:node\"");
	if (lys_find_xpath(ly_native_ctx, nullptr, path.c_str(), LYS_FIND_NO_MATCH_ERROR, &found))
		return invalid("bad path " + quote(path) + ": " + yang_error().message);

	NodeSet set = own_set(found);

	for (uint32_t i = 0; i < set->count; i++) {
		if (!is_data(set->snodes[i]))
			continue;
		if (serviced && nb_service_owns(set->snodes[i]))
			from_service = true;
		else
			plain_paths = { path };
	}
	if (!from_service && plain_paths.empty())
		return invalid("the path " + quote(path) + " names no data node");
	return {};
}

Status Reader::read_plain(const std::string &xpath, Tree &tree) const
{
	Status status = peer->authorize(NB_ACCESS_READ_CONFIG);

	if (status.ok() && (kind & CONFIG))
		status = copy_matches(running_config->dnode, xpath, tree);
	if (status.ok() && (kind & STATE))
		status = read_state(xpath, tree);
	return status;
}

void Reader::produce()
{
	auto piece = std::make_shared<Piece>();

	yang_forget_errors();
	piece->status = peer->authorize();
	if (piece->status.ok() && !planned)
		piece->status = plan();
	planned = true;

	if (piece->status.ok() && !plain_paths.empty()) {
		piece->status = read_plain(plain_paths.front(), piece->tree);
		plain_paths.pop_front();
	} else if (piece->status.ok() && from_service) {
		if (service_readers.insert(shared_from_this()).second)
			service_read = { { peer->get(), path.c_str(), service_page, nullptr },
					 this };
		nb_service_get()->read_page(&service_read);
		return;
	}
	piece->last = plain_paths.empty() && !from_service;
	handler(std::move(piece));
}

void Reader::service_page(nb_read *read, lyd_node *page, bool more, nb_status code,
			  const char *message)
{
	auto piece = std::make_shared<Piece>();

	piece->tree.reset(tree_root(page));
	piece->is_page = true;
	piece->last = !more;
	piece->status = { code, message ? message : "" };
	static_cast<ServiceRead *>(read)->reader->handler(std::move(piece));
}

void Reader::end_service_read()
{
	std::shared_ptr<Reader> self = shared_from_this();

	if (service_readers.erase(self))
		nb_service_get()->read_end(&service_read);
}

void Reader::fetch()
{
	on_main([self = shared_from_this()] { self->produce(); });
}

void Reader::close()
{
	on_main([self = shared_from_this()] { self->end_service_read(); });
}

void Reader::close_all()
{
	while (!service_readers.empty())
		(*service_readers.begin())->end_service_read();
}

} // namespace nb_grpc
