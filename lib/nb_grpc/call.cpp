// SPDX-License-Identifier: GPL-2.0-or-later
//
// A call is over when it has chosen its status, when a write fails, or when gRPC says it is done,
// which is how a cancellation or a deadline shows. It is destroyed with its last tag.
#include <zebra.h>

#include <condition_variable>
#include <mutex>
#include <set>

#include "call.h"

namespace nb_grpc
{
namespace
{

struct Calls {
	// I/O thread only.
	std::set<Call *> live;
	bool stopping = false;

	std::mutex mutex;
	std::condition_variable changed;
	bool all_gone = false;
};

// Never destroyed: a daemon may call exit() while the pthreads still use it.
Calls &calls = *new Calls;

void report_if_all_gone()
{
	if (!calls.stopping || !calls.live.empty())
		return;

	std::lock_guard<std::mutex> lock(calls.mutex);

	calls.all_gone = true;
	calls.changed.notify_one();
}

std::string first_property(const grpc::AuthContext &auth, const char *name)
{
	std::vector<grpc::string_ref> values = auth.FindPropertyValues(name);

	return values.empty() ? "" : std::string(values[0].data(), values[0].size());
}

// The length of the UTF-8 character at the start of the text, or 0 if there is none.
size_t character_length(const uint8_t *text)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = text[0] >= 0xf0 ? 4 : text[0] >= 0xe0 ? 3 : 2;
	uint32_t code = text[0] & (0x7f >> length);

	if (text[0] < 0xc0 || text[0] >= 0xf8)
		return text[0] < 0x80;
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	return code >= least[length] && code <= 0x10ffff && code >> 11 != 0x1b ? length : 0;
}

} // namespace

Call::Call(const Services &services, Quota &quota) : services(services), quota(quota)
{
}

Call::~Call()
{
	if (arrived) {
		calls.live.erase(this);
		report_if_all_gone();
	}
}

void Call::await(void (*next)(const Services &))
{
	std::shared_ptr<Call> self = shared_from_this();
	auto *done = new Completion([self](bool) { self->end(); });

	context.AsyncNotifyWhenDone(done);
	request(new Completion([self, done, next](bool ok) {
		// The server is shutting down, and will never return the other tag.
		if (!ok) {
			delete done;
			return;
		}
		next(self->services);
		self->arrive();
	}));
}

void Call::arrive()
{
	Status status = identify(context, peer);

	arrived = true;
	calls.live.insert(this);
	if (status.ok() && quota.used >= quota.limit)
		status = { NB_STATUS_EXHAUSTED, std::string("too many ") + quota.what +
							": the limit is " +
							std::to_string(quota.limit) };
	if (!status.ok())
		finish(status);
	finish_if_stopping();
	if (over)
		return;
	quota.used++;
	counted = true;
	begin();
}

void Call::end()
{
	if (over)
		return;
	over = true;
	if (counted) {
		quota.used--;
		release();
	}
}

void *Call::tag(Completion handler)
{
	return new Completion([self = shared_from_this(), handler = std::move(handler)](bool ok) {
		if (!self->over)
			handler(ok);
	});
}

void *Call::write_tag()
{
	writing = true;
	return new Completion([self = shared_from_this()](bool ok) {
		self->writing = false;
		if (!ok)
			self->end();
		else if (self->over)
			self->send_pending_status();
		else
			self->advance();
	});
}

Call::Link Call::link()
{
	return { weak_from_this() };
}

void Call::Link::post(Task task) const
{
	on_io([weak = call, task = std::move(task)] {
		std::shared_ptr<Call> self = weak.lock();

		if (self && !self->over)
			task();
	});
}

void Call::offload(bool heavy, Task work, Task then)
{
	if (!heavy) {
		work();
		then();
		return;
	}
	on_worker([work = std::move(work), then = std::move(then), back = link()]() mutable {
		if (back.call.expired())
			return;
		work();
		back.post(std::move(then));
	});
}

void Call::finish(const Status &status)
{
	if (over)
		return;
	pending_status = grpc_status(status);
	end();
	if (!writing)
		send_pending_status();
}

void Call::send_pending_status()
{
	if (pending_status)
		send_status(*pending_status, tag([](bool) {}));
}

void Call::finish_if_stopping()
{
	if (calls.stopping)
		finish({ NB_STATUS_UNAVAILABLE, "the daemon is stopping" });
}

void Call::wind_up_all(std::chrono::milliseconds patience)
{
	on_io([] {
		calls.stopping = true;
		for (Call *call : calls.live)
			if (!call->over)
				call->advance();
		report_if_all_gone();
	});

	std::unique_lock<std::mutex> lock(calls.mutex);

	calls.changed.wait_for(lock, patience, [] { return calls.all_gone; });
}

Status identify(const grpc::ServerContext &context, std::shared_ptr<Peer> &peer)
{
	auto secondary = context.client_metadata().equal_range("secondary-identity");
	std::shared_ptr<const grpc::AuthContext> auth = context.auth_context();
	Origin origin;

	origin.uri = context.peer();
	origin.tls = auth && first_property(*auth, GRPC_TRANSPORT_SECURITY_TYPE_PROPERTY_NAME) ==
				     GRPC_SSL_TRANSPORT_SECURITY_TYPE;
	if (origin.tls)
		origin.certificate_name = first_property(*auth, GRPC_X509_CN_PROPERTY_NAME);
	if (origin.tls && origin.certificate_name.empty())
		origin.certificate_name = first_property(*auth, GRPC_X509_SAN_PROPERTY_NAME);

	if (std::distance(secondary.first, secondary.second) > 1)
		return invalid("secondary-identity is given twice");
	if (secondary.first != secondary.second)
		origin.secondary.assign(secondary.first->second.data(),
					secondary.first->second.size());
	return Peer::find(origin, peer);
}

Status format_of(frr::Encoding encoding, LYD_FORMAT &format)
{
	if (!frr::Encoding_IsValid(encoding))
		return invalid("unknown encoding " + std::to_string(encoding));
	format = encoding == frr::XML ? LYD_XML : LYD_JSON;
	return {};
}

std::string error_text(const Status &status)
{
	std::string text = status.message.empty() ? "failed" : status.message.substr(0, 2000);

	for (size_t at = 0; at < text.size();) {
		size_t length = character_length(reinterpret_cast<const uint8_t *>(&text[at]));

		if (!length)
			text[at] = '?';
		at += length;
	}
	return text;
}

grpc::Status grpc_status(const Status &status)
{
	static const std::pair<nb_status, grpc::StatusCode> codes[] = {
		{ NB_STATUS_INVALID, grpc::INVALID_ARGUMENT },
		{ NB_STATUS_NOT_FOUND, grpc::NOT_FOUND },
		{ NB_STATUS_DENIED, grpc::PERMISSION_DENIED },
		{ NB_STATUS_EXHAUSTED, grpc::RESOURCE_EXHAUSTED },
		{ NB_STATUS_UNAVAILABLE, grpc::UNAVAILABLE },
	};

	for (const auto &[ours, theirs] : codes)
		if (status.code == ours)
			return { theirs, error_text(status) };
	return status.ok() ? grpc::Status() : grpc::Status(grpc::INTERNAL, error_text(status));
}

} // namespace nb_grpc
