// SPDX-License-Identifier: GPL-2.0-or-later
//
// gRPC names a call's connection only by a string: the remote address, or for a Unix socket the
// descriptor, which it keeps open for as long as any call refers to it. Connections are filed
// under that string. Their end is seen on a duplicate of the socket, in an epoll set that asks
// for hang-ups alone.
#include <zebra.h>

#include <map>
#include <mutex>

#include <fcntl.h>
#include <pwd.h>
#include <sys/epoll.h>

#include "frrevent.h"
#include "northbound_plugin.h"

#include "bounds.h"
#include "connection.h"
#include "threads.h"

namespace nb_grpc
{

struct Connection {
	nb_transport transport;
	std::string key, address, identity;
	std::function<void()> closed;
	// What presence() was told, if it has been.
	nb_peer present = {};
};

namespace
{

struct Connections {
	event_loop *master = nullptr;
	event *waiting = nullptr;
	int epoll = -1;
	std::map<int, std::shared_ptr<Connection>> by_duplicate;

	std::mutex mutex;
	std::map<std::string, std::shared_ptr<Connection>> by_key;
	// False while gRPC does its own listening.
	bool tracked = false;
};

// Never destroyed: a daemon may call exit() while the pthreads still use it.
Connections &connections = *new Connections;

std::string user_name(uid_t uid)
{
	passwd entry, *found = nullptr;
	char buffer[16 * KiB];

	getpwuid_r(uid, &entry, buffer, sizeof(buffer), &found);
	return found ? found->pw_name : std::to_string(uid);
}

bool describe_unix(int fd, const Endpoint &endpoint, Connection &connection)
{
	ucred credentials;
	socklen_t length = sizeof(credentials);

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &credentials, &length))
		return false;
	connection.identity = user_name(credentials.uid);
	connection.address = "unix:" + endpoint.name;
	connection.key = std::to_string(fd);
	return true;
}

std::string tcp_key(const std::string &address, bool tls)
{
	return tls ? "tls " + address : address;
}

bool describe_tcp(int fd, Connection &connection)
{
	sockaddr_storage remote = {};
	auto *v4 = reinterpret_cast<sockaddr_in *>(&remote);
	auto *v6 = reinterpret_cast<sockaddr_in6 *>(&remote);
	socklen_t length = sizeof(remote);
	char host[INET6_ADDRSTRLEN];

	if (getpeername(fd, reinterpret_cast<sockaddr *>(&remote), &length))
		return false;
	if (remote.ss_family == AF_INET)
		connection.address =
			std::string(inet_ntop(AF_INET, &v4->sin_addr, host, sizeof(host))) + ":" +
			std::to_string(ntohs(v4->sin_port));
	else
		connection.address = std::string("[") +
				     inet_ntop(AF_INET6, &v6->sin6_addr, host, sizeof(host)) +
				     "]:" + std::to_string(ntohs(v6->sin6_port));
	connection.key = tcp_key(connection.address, connection.transport == NB_TRANSPORT_TLS);
	return true;
}

// "fd:7" gives "7", and "ipv6:%5Bfe80::1%252%5D:4000" gives "[fe80::1]:4000".
std::string uri_address(const std::string &uri)
{
	std::string address = uri.substr(uri.find(':') + 1);

	if (uri.compare(0, 5, "ipv6:") != 0)
		return address;

	size_t start = address[0] == '[' ? 1 : 3;
	size_t end = address.find_first_of("%]", start);

	return "[" + address.substr(start, end - start) + "]" + address.substr(address.rfind(':'));
}

// Runs when the socket is closed and the last call is over, so no write follows the departure.
void depart(Connection *connection)
{
	on_main([gone = std::shared_ptr<Connection>(connection)] {
		if (gone->present.address)
			nb_service_presence(&gone->present, false);
	});
}

void forget(int duplicate)
{
	std::shared_ptr<Connection> connection = connections.by_duplicate.at(duplicate);
	std::lock_guard<std::mutex> lock(connections.mutex);
	auto filed = connections.by_key.find(connection->key);

	if (filed != connections.by_key.end() && filed->second == connection)
		connections.by_key.erase(filed);
	connections.by_duplicate.erase(duplicate);
	epoll_ctl(connections.epoll, EPOLL_CTL_DEL, duplicate, nullptr);
	close(duplicate);
}

void reap(event *)
{
	epoll_event hangups[32];
	int count = epoll_wait(connections.epoll, hangups, static_cast<int>(std::size(hangups)), 0);

	for (int i = 0; i < count; i++) {
		connections.by_duplicate.at(hangups[i].data.fd)->closed();
		forget(hangups[i].data.fd);
	}
	event_add_read(connections.master, reap, nullptr, connections.epoll, &connections.waiting);
}

// Returns the duplicate, or -1.
int watch(event_loop *master, int fd)
{
	epoll_event wanted = {};

	if (connections.epoll < 0)
		connections.epoll = epoll_create1(EPOLL_CLOEXEC);
	wanted.events = EPOLLRDHUP;
	wanted.data.fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	if (wanted.data.fd < 0)
		return -1;
	if (epoll_ctl(connections.epoll, EPOLL_CTL_ADD, wanted.data.fd, &wanted)) {
		close(wanted.data.fd);
		return -1;
	}
	connections.master = master;
	event_add_read(master, reap, nullptr, connections.epoll, &connections.waiting);
	return wanted.data.fd;
}

const char *text_or_null(const std::string &text)
{
	return text.empty() ? nullptr : text.c_str();
}

} // namespace

bool connection_add(event_loop *master, int fd, const Endpoint &endpoint,
		    std::function<void()> closed)
{
	std::shared_ptr<Connection> connection(new Connection(), depart);

	connection->transport = endpoint.transport;
	connection->closed = std::move(closed);
	if (endpoint.transport == NB_TRANSPORT_UNIX ? !describe_unix(fd, endpoint, *connection)
						    : !describe_tcp(fd, *connection))
		return false;

	int duplicate = watch(master, fd);

	if (duplicate < 0)
		return false;
	connections.by_duplicate[duplicate] = connection;

	std::lock_guard<std::mutex> lock(connections.mutex);

	connections.by_key[connection->key] = connection;
	connections.tracked = true;
	return true;
}

void connections_stop()
{
	event_cancel(&connections.waiting);
	while (!connections.by_duplicate.empty())
		forget(connections.by_duplicate.begin()->first);
	if (connections.epoll >= 0)
		close(connections.epoll);
}

Status Peer::find(const Origin &origin, std::shared_ptr<Peer> &peer)
{
	auto found = std::make_shared<Peer>();

	if (origin.secondary.size() > max_secondary_identity_bytes)
		return invalid("secondary-identity is longer than " +
			       std::to_string(max_secondary_identity_bytes) + " bytes");
	if (origin.tls && (origin.certificate_name.empty() ||
			   origin.certificate_name.find('\0') != std::string::npos))
		return { NB_STATUS_DENIED, "the client's certificate has no usable name" };

	found->address = uri_address(origin.uri);
	found->peer.transport = NB_TRANSPORT_PLAIN;

	std::lock_guard<std::mutex> lock(connections.mutex);
	auto filed = connections.by_key.find(tcp_key(found->address, origin.tls));

	if (filed != connections.by_key.end()) {
		found->connection = filed->second;
		found->peer.transport = filed->second->transport;
		found->address = filed->second->address;
		found->identity = origin.tls ? origin.certificate_name : filed->second->identity;
	} else if (connections.tracked) {
		return { NB_STATUS_UNAVAILABLE, "the connection has closed" };
	}
	found->secondary = origin.secondary;
	found->peer.identity = text_or_null(found->identity);
	found->peer.secondary = text_or_null(found->secondary);
	found->peer.address = found->address.c_str();
	peer = std::move(found);
	return {};
}

Status Peer::authorize(nb_access access) const
{
	char reason[512] = "permission denied";

	if (connection && !connection->present.address) {
		// Only here is a certificate's name known, and only TLS leaves the field unread.
		if (peer.transport == NB_TRANSPORT_TLS)
			connection->identity = identity;
		connection->present = { peer.transport, text_or_null(connection->identity), nullptr,
					connection->address.c_str() };
		nb_service_presence(&connection->present, true);
	}
	if (!nb_service_authorize(&peer, NB_ACCESS_USE, reason, sizeof(reason)) ||
	    (access != NB_ACCESS_USE &&
	     !nb_service_authorize(&peer, access, reason, sizeof(reason))))
		return { NB_STATUS_DENIED, reason };
	return {};
}

} // namespace nb_grpc
