// SPDX-License-Identifier: GPL-2.0-or-later
//
// One subscription's queue of events, filled on the main pthread and emptied on another.
#ifndef _FRR_NB_GRPC_FEED_H_
#define _FRR_NB_GRPC_FEED_H_

#include <deque>
#include <mutex>
#include <set>
#include <vector>

#include "northbound_plugin.h"

#include "connection.h"
#include "threads.h"

namespace nb_grpc
{

struct EventDeleter {
	void operator()(nb_service_event *event) const
	{
		nb_event_unref(event);
	}
};

using Event = std::unique_ptr<nb_service_event, EventDeleter>;

// Adds the schema paths of the notifications that "/module:name" or "/module:*" stands for.
Status notification_paths(const std::string &wanted, std::set<std::string> &paths);

class Feed : public std::enable_shared_from_this<Feed>
{
public:
	// wake() is called on the main pthread, when there is news after take() has found none.
	Feed(std::shared_ptr<Peer> peer, size_t capacity, Task wake);

	// Main pthread. No paths means all.
	void open(const std::set<std::string> &paths);
	static void close_all();

	// These may be called on any pthread.
	std::vector<Event> take(size_t most);
	bool overflowed();
	void close();

private:
	static void deliver(void *arg, nb_service_event *event);
	void unsubscribe();

	const std::shared_ptr<Peer> peer;
	const size_t capacity;
	const Task wake;
	nb_subscriber *subscriber = nullptr;

	std::mutex mutex;
	std::deque<Event> events;
	bool asleep = false, overflow = false;
};

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_FEED_H_
