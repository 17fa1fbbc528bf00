// SPDX-License-Identifier: GPL-2.0-or-later
//
// Start-up and shutdown. gRPC starts pthreads, so it is not touched until the daemon has forked;
// everything that the operator can get wrong is tried before that.
#include <zebra.h>

#include <list>

#include <grpcpp/server_posix.h>

#include "lib_errors.h"
#include "libfrr.h"

#include "bounds.h"
#include "call.h"
#include "feed.h"
#include "listener.h"
#include "reader.h"
#include "server.h"
#include "tls.h"

namespace nb_grpc
{
namespace
{

using Acceptor = grpc::experimental::ExternalConnectionAcceptor;

constexpr std::chrono::milliseconds wind_up_time(1000);
constexpr int handshake_time_ms = 10000;

struct Server {
	event_loop *master = nullptr;
	Options options;
	TlsFiles tls;
	std::list<Listener> listeners;

	std::unique_ptr<StreamService> stream;
	std::unique_ptr<grpc::ServerCompletionQueue> queue;
	std::unique_ptr<Acceptor> plain_acceptor, tls_acceptor;
	Services services = {};
	// I/O thread only; NULL once no more connections are wanted.
	grpc::Server *accepting = nullptr;
};

// Never destroyed: a daemon may call exit() while the pthreads still use it.
Server &server = *new Server;

void exit_unless(const Status &status)
{
	if (status.ok())
		return;
	server.listeners.clear();
	flog_err(EC_LIB_GRPC_INIT, "gRPC: %s", status.message.c_str());
	exit(1);
}

// A daemon with no service and a single port keeps FRR's listener.
void open_listeners()
{
	if (!server.listeners.empty() || (!nb_service_get() && server.options.endpoints.empty() &&
					  server.options.ports.size() == 1))
		return;
	for (const Endpoint &endpoint : options_endpoints(server.options))
		exit_unless(server.listeners.emplace_back(endpoint).open());
}

std::shared_ptr<grpc::ServerCredentials> tls_credentials()
{
	grpc::SslServerCredentialsOptions options(
		GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);

	options.pem_root_certs = server.tls.client_ca;
	options.pem_key_cert_pairs.push_back({ server.tls.key, server.tls.cert });
	return grpc::SslServerCredentials(options);
}

void hand_over(nb_transport transport, int fd)
{
	Acceptor::NewConnectionParameters connection;

	connection.fd = fd;
	if (!server.accepting)
		close(fd);
	else if (transport == NB_TRANSPORT_UNIX)
		grpc::AddInsecureChannelFromFd(server.accepting, fd);
	else if (transport == NB_TRANSPORT_TLS)
		server.tls_acceptor->HandleNewConnection(&connection);
	else
		server.plain_acceptor->HandleNewConnection(&connection);
}

nb_access access_for(const std::string &method)
{
	if (method == "GetCapabilities")
		return NB_ACCESS_USE;
	if (method == "Get" || method == "GetTransaction" || method == "ListTransactions")
		return NB_ACCESS_READ_CONFIG;
	return NB_ACCESS_WRITE_CONFIG;
}

// The daemon is about to take its state apart.
int end_reads()
{
	Reader::close_all();
	return 0;
}

} // namespace

void prepare(event_loop *master, const char *options)
{
	server.master = master;
	exit_unless(options_parse(options, server.options));
	if (!server.options.cert_file.empty())
		exit_unless(tls_load(server.options, server.tls));
	open_listeners();
	hook_register(frr_early_fini, end_reads);
}

unsigned int wildcard_port()
{
	// The service may have been registered since.
	open_listeners();
	return server.listeners.empty() ? server.options.ports[0] : 0;
}

void configure(grpc::ServerBuilder &builder, frr::Northbound::AsyncService *stock)
{
	const auto from_fd =
		grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD;
	size_t queue_length = nb_service_get() ? default_service_queue : default_plain_queue;

	server.stream = std::make_unique<StreamService>();
	server.queue = builder.AddCompletionQueue();
	server.services = { server.queue.get(), stock, server.stream.get(),
			    server.options.subscriber_queue ? server.options.subscriber_queue
							    : queue_length };
	builder.RegisterService(server.stream.get());
	builder.SetMaxReceiveMessageSize(max_message_bytes);
	builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, handshake_time_ms);

	if (!server.listeners.empty())
		server.plain_acceptor = builder.experimental().AddExternalConnectionAcceptor(
			from_fd, grpc::InsecureServerCredentials());
	if (!server.tls.cert.empty())
		server.tls_acceptor = builder.experimental().AddExternalConnectionAcceptor(
			from_fd, tls_credentials());
}

bool serves_execute_and_get()
{
	return nb_service_get();
}

void start(grpc::Server *started)
{
	threads_start(server.master, server.queue.get());
	on_io([started] {
		server.accepting = started;
		execute_serve(server.services);
		get_serve(server.services);
		subscribe_serve(server.services);
	});
	for (Listener &listener : server.listeners)
		listener.start(server.master, [transport = listener.endpoint.transport](int fd) {
			on_io([transport, fd] { hand_over(transport, fd); });
		});
}

Admission::Admission(const grpc::ServerContext &context, const char *method)
{
	Status decision = identify(context, peer);

	if (decision.ok())
		decision = peer->authorize(access_for(method));
	if (decision.ok())
		nb_service_set_peer(peer->get());
	status = grpc_status(decision);
}

Admission::~Admission()
{
	nb_service_set_peer(nullptr);
}

void wind_up()
{
	server.listeners.clear();
	if (!server.queue)
		return;
	Reader::close_all();
	Feed::close_all();
	on_io([] { server.accepting = nullptr; });
	Call::wind_up_all(wind_up_time);
	connections_stop();
}

void stop()
{
	threads_stop();
	server.plain_acceptor.reset();
	server.tls_acceptor.reset();
}

} // namespace nb_grpc
