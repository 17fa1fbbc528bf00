// SPDX-License-Identifier: GPL-2.0-or-later
//
// Binding, and accepting on FRR's event loop.
#include <zebra.h>

#include <netinet/tcp.h>
#include <sys/stat.h>

#include "frrevent.h"
#include "lib_errors.h"
#include "privs.h"

#include "bounds.h"
#include "connection.h"
#include "listener.h"

namespace nb_grpc
{
namespace
{

constexpr int socket_flags = SOCK_NONBLOCK | SOCK_CLOEXEC;

void set_option(int fd, int level, int name, int value)
{
	setsockopt(fd, level, name, &value, sizeof(value));
}

const sockaddr *address_of(const Endpoint &endpoint)
{
	return reinterpret_cast<const sockaddr *>(&endpoint.address);
}

// Whether the path is a socket that a daemon left behind when it was killed.
bool is_abandoned(const Endpoint &endpoint)
{
	struct stat file;

	if (lstat(endpoint.name.c_str(), &file) || !S_ISSOCK(file.st_mode))
		return false;

	int probe = socket(AF_UNIX, SOCK_STREAM | socket_flags, 0);

	if (probe < 0)
		return false;

	bool refused = connect(probe, address_of(endpoint), endpoint.address_length) &&
		       errno == ECONNREFUSED;

	close(probe);
	return refused;
}

} // namespace

Listener::Listener(Endpoint endpoint) : endpoint(std::move(endpoint))
{
}

Listener::~Listener()
{
	event_cancel(&waiting);
	if (made_file)
		unlink(endpoint.name.c_str());
	if (fd >= 0)
		close(fd);
}

// These two return an errno.
int Listener::bind_tcp()
{
	set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
	if (endpoint.address.ss_family == AF_INET6)
		set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1);

	// Accepted sockets inherit these. A peer that vanishes is noticed within a minute.
	set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
	set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
	set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 30);
	set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, 10);
	set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, 3);

	if (!bind(fd, address_of(endpoint), endpoint.address_length))
		return 0;
	if (errno != EADDRNOTAVAIL || endpoint.optional)
		return errno;

	// At boot, zebra may be about to configure the address.
	zlog_warn("gRPC: this host does not have the address of %s yet", endpoint.name.c_str());
	set_option(fd, IPPROTO_IP, IP_FREEBIND, 1);
	return bind(fd, address_of(endpoint), endpoint.address_length) ? errno : 0;
}

int Listener::bind_unix()
{
	zprivs_ids_t ids;

	if (is_abandoned(endpoint))
		unlink(endpoint.name.c_str());

	mode_t mask = umask(0117);
	int error = bind(fd, address_of(endpoint), endpoint.address_length) ? errno : 0;

	umask(mask);
	if (error)
		return error;
	made_file = true;

	// Like the vty socket, it is for the vty group, if there is one.
	zprivs_get_ids(&ids);
	if (static_cast<int>(ids.gid_vty) > 0 && lchown(endpoint.name.c_str(), -1, ids.gid_vty))
		return errno;
	return 0;
}

Status Listener::open()
{
	int error;

	fd = socket(endpoint.address.ss_family, SOCK_STREAM | socket_flags, 0);
	if (fd < 0)
		error = errno;
	else
		error = endpoint.transport == NB_TRANSPORT_UNIX ? bind_unix() : bind_tcp();
	if (!error && listen(fd, SOMAXCONN))
		error = errno;
	if (!error)
		return {};

	if (fd >= 0)
		close(fd);
	fd = -1;
	if (endpoint.optional && (error == EADDRNOTAVAIL || error == EAFNOSUPPORT))
		return {};
	return { NB_STATUS_UNAVAILABLE,
		 "cannot listen on " + endpoint.name + ": " + strerror(error) };
}

void Listener::start(event_loop *loop, std::function<void(int fd)> handler)
{
	if (fd < 0)
		return;
	master = loop;
	take = std::move(handler);
	event_add_read(master, readable, this, fd, &waiting);
	zlog_notice("gRPC server listening on %s%s", endpoint.name.c_str(),
		    endpoint.transport == NB_TRANSPORT_TLS ? " with TLS" : "");
}

// Returns false if the system is short of something.
bool Listener::accept_one()
{
	int accepted = accept4(fd, nullptr, nullptr, socket_flags);

	if (accepted < 0)
		return errno == EAGAIN || errno == EINTR || errno == ECONNABORTED;

	if (connections >= max_connections_per_listener) {
		if (!refusing)
			zlog_warn(
				"gRPC: refusing connections to %s, which has the most allowed (%zu)",
				endpoint.name.c_str(), connections);
		refusing = true;
		close(accepted);
	} else if (connection_add(master, accepted, endpoint, [this] { connections--; })) {
		connections++;
		refusing = false;
		take(accepted);
	} else {
		close(accepted);
	}
	return true;
}

void Listener::readable(event *ready)
{
	auto *listener = static_cast<Listener *>(EVENT_ARG(ready));

	if (listener->accept_one()) {
		event_add_read(listener->master, readable, listener, listener->fd,
			       &listener->waiting);
		return;
	}
	flog_err_sys(EC_LIB_SOCKET, "gRPC: cannot accept on %s: %s",
		     listener->endpoint.name.c_str(), safe_strerror(errno));
	event_add_timer(listener->master, readable, listener, 1, &listener->waiting);
}

} // namespace nb_grpc
