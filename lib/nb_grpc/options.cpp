// SPDX-License-Identifier: GPL-2.0-or-later
//
// Each option is read by its row of a table; then the whole is checked, so that none is ignored.
#include <zebra.h>

#include <algorithm>
#include <charconv>

#include <sys/un.h>

#include "libfrr.h"

#include "options.h"

namespace nb_grpc
{
namespace
{

constexpr unsigned int default_port = 50051;

template <typename Number>
Status read_number(const std::string &text, const char *what, Number min, Number max,
		   Number &number)
{
	const char *end = text.data() + text.size();
	auto result = std::from_chars(text.data(), end, number);

	if (result.ec != std::errc() || result.ptr != end || number < min || number > max)
		return invalid(std::string(what) + " must be a number from " + std::to_string(min) +
			       " to " + std::to_string(max));
	return {};
}

Status read_port(const std::string &text, unsigned int &port)
{
	return read_number(text, "the port", 1024U, 65535U, port);
}

Status add_tcp(std::vector<Endpoint> &endpoints, nb_transport transport, const std::string &text)
{
	Endpoint endpoint = { transport, text, {}, 0, false };
	auto *v4 = reinterpret_cast<sockaddr_in *>(&endpoint.address);
	auto *v6 = reinterpret_cast<sockaddr_in6 *>(&endpoint.address);
	size_t colon = text.rfind(':');
	std::string host = colon == std::string::npos ? "" : text.substr(0, colon);
	bool bracketed = host.size() > 2 && host.front() == '[' && host.back() == ']';
	unsigned int port = 0;

	if (bracketed
		    ? !inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &v6->sin6_addr)
		    : !inet_pton(AF_INET, host.c_str(), &v4->sin_addr))
		return invalid(
			"expected a numeric address and a port, such as 192.0.2.1:50051 or [2001:db8::1]:50051");
	if (Status status = read_port(text.substr(colon + 1), port); !status.ok())
		return status;

	endpoint.address.ss_family = bracketed ? AF_INET6 : AF_INET;
	endpoint.address_length = bracketed ? sizeof(*v6) : sizeof(*v4);
	(bracketed ? v6->sin6_port : v4->sin_port) = htons(port);
	endpoints.push_back(endpoint);
	return {};
}

Status add_unix(Options &options, const std::string &value)
{
	std::string path = !value.empty() ? value
					  : std::string(frr_runstatedir) + "/" +
						    frr_get_progname() + ".grpc";
	Endpoint endpoint = { NB_TRANSPORT_UNIX, path, {}, sizeof(sockaddr_un), false };
	auto *address = reinterpret_cast<sockaddr_un *>(&endpoint.address);

	if (path[0] != '/' || path.size() >= sizeof(address->sun_path))
		return invalid("the path must be absolute and shorter than " +
			       std::to_string(sizeof(address->sun_path)) + " bytes");
	address->sun_family = AF_UNIX;
	path.copy(address->sun_path, path.size());
	options.endpoints.push_back(endpoint);
	return {};
}

template <nb_transport transport> Status add_listener(Options &options, const std::string &value)
{
	return add_tcp(options.endpoints, transport, value);
}

template <std::string Options::*file> Status set_file(Options &options, const std::string &value)
{
	if (value.empty())
		return invalid("it needs a file name");
	if (!(options.*file).empty())
		return invalid("it is given twice");
	options.*file = value;
	return {};
}

Status set_insecure(Options &options, const std::string &value)
{
	options.insecure = true;
	return value.empty() ? Status() : invalid("it takes no value");
}

Status set_subscriber_queue(Options &options, const std::string &value)
{
	return read_number<size_t>(value, "the length", 1, 100000000, options.subscriber_queue);
}

const struct {
	const char *name;
	// What follows the name, for messages.
	const char *value;
	Status (*read)(Options &options, const std::string &value);
} option_table[] = {
	{ "unix", "[=PATH]", add_unix },
	{ "listen", "=ADDRESS:PORT", add_listener<NB_TRANSPORT_PLAIN> },
	{ "insecure", "", set_insecure },
	{ "tls", "=ADDRESS:PORT", add_listener<NB_TRANSPORT_TLS> },
	{ "cert", "=FILE", set_file<&Options::cert_file> },
	{ "key", "=FILE", set_file<&Options::key_file> },
	{ "client-ca", "=FILE", set_file<&Options::client_ca_file> },
	{ "subscriber-queue", "=N", set_subscriber_queue },
};

Status read_option(Options &options, const std::string &text)
{
	size_t equals = text.find('=');
	std::string known = "PORT";

	if (text.find_first_not_of("0123456789") == std::string::npos && !text.empty())
		return read_port(text, options.ports.emplace_back());
	for (const auto &option : option_table) {
		if (text.compare(0, equals, option.name) == 0)
			return option.read(options, equals == std::string::npos
							    ? ""
							    : text.substr(equals + 1));
		known += std::string(", ") + option.name + option.value;
	}
	return invalid("unknown; the options are " + known);
}

bool is_loopback(const Endpoint &endpoint)
{
	auto *v4 = reinterpret_cast<const sockaddr_in *>(&endpoint.address);
	auto *v6 = reinterpret_cast<const sockaddr_in6 *>(&endpoint.address);

	if (endpoint.address.ss_family == AF_INET6)
		return IN6_IS_ADDR_LOOPBACK(&v6->sin6_addr);
	return ntohl(v4->sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

Status check_together(const Options &options)
{
	int files = !options.cert_file.empty() + !options.key_file.empty() +
		    !options.client_ca_file.empty();
	bool tls = false, plain = false;

	for (const Endpoint &endpoint : options.endpoints) {
		tls |= endpoint.transport == NB_TRANSPORT_TLS;
		if (endpoint.transport != NB_TRANSPORT_PLAIN)
			continue;
		plain = true;
		if (!options.insecure && !is_loopback(endpoint))
			return invalid(
				"listen=" + endpoint.name +
				" would let in anyone who can reach it; use tls=, or add the option insecure");
	}
	if (options.insecure && !plain)
		return invalid("insecure applies only to listen=ADDRESS:PORT");
	if (tls && files < 3)
		return invalid("tls= needs cert=, key= and client-ca=");
	if (!tls && files)
		return invalid("cert=, key= and client-ca= apply only to tls=ADDRESS:PORT");
	return {};
}

} // namespace

Status options_parse(const char *text, Options &options)
{
	std::string all = text ? text : "";

	for (size_t at = 0, end; !all.empty() && at <= all.size(); at = end + 1) {
		end = std::min(all.find(',', at), all.size());

		std::string option = all.substr(at, end - at);

		if (Status status = read_option(options, option); !status.ok())
			return invalid("option " + quote(option) + ": " + status.message);
	}
	if (options.ports.empty() && options.endpoints.empty())
		options.ports.push_back(default_port);
	return check_together(options);
}

std::vector<Endpoint> options_endpoints(const Options &options)
{
	std::vector<Endpoint> endpoints = options.endpoints;

	for (unsigned int port : options.ports) {
		add_tcp(endpoints, NB_TRANSPORT_PLAIN, "127.0.0.1:" + std::to_string(port));
		add_tcp(endpoints, NB_TRANSPORT_PLAIN, "[::1]:" + std::to_string(port));
		endpoints.back().optional = true;
	}
	return endpoints;
}

} // namespace nb_grpc
