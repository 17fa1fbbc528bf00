// SPDX-License-Identifier: GPL-2.0-or-later
//
// An event costs the main pthread a reference and a place in a queue. A full queue ends the
// subscription there and then, without waiting for its client to read.
#include <zebra.h>

#include "feed.h"
#include "tree.h"

namespace nb_grpc
{
namespace
{

std::set<std::shared_ptr<Feed>> &open_feeds = *new std::set<std::shared_ptr<Feed>>;

LY_ERR add_notification(lysc_node *node, void *paths, ly_bool *)
{
	char path[XPATH_MAXLEN];

	if (node->nodetype == LYS_NOTIF && lysc_path(node, LYSC_PATH_DATA, path, sizeof(path)))
		static_cast<std::set<std::string> *>(paths)->insert(path);
	return LY_SUCCESS;
}

Status module_notification_paths(const std::string &name, std::set<std::string> &paths)
{
	const lys_module *module = ly_ctx_get_module_implemented(ly_native_ctx, name.c_str());
	std::set<std::string> found;

	if (!module || !module->compiled)
		return invalid("unknown module " + quote(name));
	lysc_module_dfs_full(module, add_notification, &found);
	if (found.empty())
		return invalid("module " + quote(name) + " has no notifications");
	paths.merge(found);
	return {};
}

} // namespace

Status notification_paths(const std::string &wanted, std::set<std::string> &paths)
{
	size_t colon = wanted.find(':');

	if (wanted[0] != '/' || colon == std::string::npos ||
	    wanted.find_first_of(std::string("[\0", 2)) != std::string::npos)
		return invalid("the path " + quote(wanted) +
			       " is not of the form \"/module:notification\" or \"/module:*\"");
	if (wanted.compare(colon, std::string::npos, ":*") == 0)
		return module_notification_paths(wanted.substr(1, colon - 1), paths);

	const lysc_node *node = lys_find_path(ly_native_ctx, nullptr, wanted.c_str(), 0);

	yang_forget_errors();
	if (!node || node->nodetype != LYS_NOTIF)
		return invalid("unknown notification " + quote(wanted));
	add_notification(const_cast<lysc_node *>(node), &paths, nullptr);
	return {};
}

Feed::Feed(std::shared_ptr<Peer> peer, size_t capacity, Task wake)
	: peer(std::move(peer)), capacity(capacity), wake(std::move(wake))
{
}

void Feed::open(const std::set<std::string> &paths)
{
	std::vector<const char *> list;

	list.reserve(paths.size() + 1);
	for (const std::string &path : paths)
		list.push_back(path.c_str());
	list.push_back(nullptr);

	nb_subscription subscription = { peer->get(), paths.empty() ? nullptr : list.data(), true,
					 deliver, this };

	open_feeds.insert(shared_from_this());
	subscriber = nb_subscriber_add(&subscription);
	nb_subscriber_announce(subscriber);
}

void Feed::deliver(void *arg, nb_service_event *event)
{
	auto *feed = static_cast<Feed *>(arg);
	std::lock_guard<std::mutex> lock(feed->mutex);

	if (feed->overflow)
		return;
	feed->overflow = feed->events.size() >= feed->capacity;
	if (feed->overflow)
		feed->close();
	else
		feed->events.emplace_back(nb_event_ref(event));

	// After the daemon's present task, so that a burst is written together.
	if (feed->asleep || feed->overflow)
		on_main(feed->wake);
	feed->asleep = false;
}

std::vector<Event> Feed::take(size_t most)
{
	std::lock_guard<std::mutex> lock(mutex);
	std::vector<Event> taken;

	while (!overflow && !events.empty() && taken.size() < most) {
		taken.push_back(std::move(events.front()));
		events.pop_front();
	}
	asleep = taken.empty();
	return taken;
}

bool Feed::overflowed()
{
	std::lock_guard<std::mutex> lock(mutex);

	return overflow;
}

void Feed::unsubscribe()
{
	if (subscriber)
		nb_subscriber_del(subscriber);
	subscriber = nullptr;
	open_feeds.erase(shared_from_this());
}

void Feed::close()
{
	on_main([self = shared_from_this()] {
		auto dropped = std::make_shared<std::deque<Event>>();

		self->unsubscribe();

		std::lock_guard<std::mutex> lock(self->mutex);

		dropped->swap(self->events);
		on_worker([dropped] { dropped->clear(); });
	});
}

void Feed::close_all()
{
	while (!open_feeds.empty())
		std::shared_ptr<Feed>(*open_feeds.begin())->unsubscribe();
}

} // namespace nb_grpc
