// SPDX-License-Identifier: GPL-2.0-or-later
//
// Fetching the data at one path on the main pthread, a piece at a time: from the daemon's
// service, from the running configuration, or through the plain northbound callbacks.
#ifndef _FRR_NB_GRPC_READER_H_
#define _FRR_NB_GRPC_READER_H_

#include <deque>

#include "connection.h"
#include "tree.h"

namespace nb_grpc
{

struct Piece {
	// May be empty.
	Tree tree;
	// Whether it is known to fit in a page.
	bool is_page = false;
	bool last = false;
	Status status;
};

class Reader : public std::enable_shared_from_this<Reader>
{
public:
	enum Kind {
		CONFIG = 1,
		STATE = 2,
		ALL = CONFIG | STATE
	};

	// Called on the main pthread.
	using Handler = std::function<void(std::shared_ptr<Piece> piece)>;

	Reader(std::shared_ptr<Peer> peer, const std::string &path, Kind kind, Handler handler);

	// Any pthread. Each fetch() gives one piece; close() must follow the last.
	void fetch();
	void close();

	// Main pthread. The service is about to go.
	static void close_all();

private:
	struct ServiceRead : nb_read {
		Reader *reader;
	};

	static void service_page(nb_read *read, lyd_node *page, bool more, nb_status code,
				 const char *message);
	Status plan();
	Status read_plain(const std::string &xpath, Tree &tree) const;
	void produce();
	void end_service_read();

	const std::shared_ptr<Peer> peer;
	const std::string path;
	const Kind kind;
	const Handler handler;

	bool planned = false;
	// What is still to be read: these, and then the service's part.
	std::deque<std::string> plain_paths;
	bool from_service = false;
	ServiceRead service_read = {};
};

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_READER_H_
