// SPDX-License-Identifier: GPL-2.0-or-later
//
// Subscribe. Events are taken from the feed in batches, and one batch is rendered while the one
// before is written. gRPC is told when more follows, so a batch leaves in few packets.
#include <zebra.h>

#include "bounds.h"
#include "call.h"
#include "feed.h"

namespace nb_grpc
{
namespace
{

constexpr size_t batch_events = 512;
constexpr size_t small_batch_events = 4;

Quota subscriber_quota = { "subscribers", max_subscribers, 0 };

struct Batch {
	std::vector<Event> events;
	std::deque<frr::Notification> messages;
	Status status;

	void render(LYD_FORMAT format);
};

// Turns the JSON of before into that of event, if they are alike. No value can be mistaken for a
// member's name, because the quotes in a value are escaped.
bool edit_json(const nb_service_event *event, const nb_service_event *before, std::string &json)
{
	nb_event_leaf leaves[NB_EVENT_LEAVES];

	if (!before || before->type != event->type || !event->type->like ||
	    !event->type->like(event, before, leaves))
		return false;

	for (const nb_event_leaf &leaf : leaves) {
		std::string member = std::string("\"") + leaf.name + "\":\"";
		size_t start = json.find(member);

		if (start == std::string::npos)
			return false;
		start += member.size();
		json.replace(start, json.find('"', start) - start, leaf.value);
	}
	return true;
}

Status print_event(const nb_service_event *event, LYD_FORMAT format, std::string &text)
{
	Tree tree(event->type->render(event));

	if (!tree)
		return { NB_STATUS_INTERNAL, "cannot render " + quote(event->type->path) };
	return tree_print(tree_root(tree.get()), format, false, text);
}

void Batch::render(LYD_FORMAT format)
{
	const nb_service_event *before = nullptr;
	std::string text;

	for (const Event &event : events) {
		if (format != LYD_JSON || !edit_json(event.get(), before, text))
			status = print_event(event.get(), format, text);
		if (!status.ok())
			break;

		frr::Notification &message = messages.emplace_back();

		message.set_time_ns(event->time_ns);
		message.set_path(event->type->path);
		message.mutable_data()->set_data(text);
		before = event.get();
	}
	events.clear();
}

class Subscribe : public Call
{
public:
	explicit Subscribe(const Services &services) : Call(services, subscriber_quota)
	{
	}

private:
	void request(void *tag) override
	{
		services.stream->RequestSubscribe(&context, &wanted, &writer, services.queue,
						  services.queue, tag);
	}

	void send_status(const grpc::Status &status, void *tag) override
	{
		writer.Finish(status, tag);
	}

	void release() override
	{
		feed->close();
		messages.clear();
	}

	void begin() override;
	void advance() override;
	void opened(const Status &status);
	void render();
	void write();

	frr::Subscription wanted;
	grpc::ServerAsyncWriter<frr::Notification> writer{ &context };
	LYD_FORMAT format = LYD_JSON;
	std::shared_ptr<Feed> feed;
	std::deque<frr::Notification> messages;
	uint64_t sequence = 0;
	bool open = false, rendering = false;
};

void Subscribe::begin()
{
	Status checked = format_of(wanted.encoding(), format);
	std::set<std::string> paths;

	for (const std::string &path : std::set(wanted.path().begin(), wanted.path().end()))
		if (checked.ok())
			checked = notification_paths(path, paths);

	feed = std::make_shared<Feed>(peer, services.subscriber_queue,
				      [this, back = link()] { back.post([this] { advance(); }); });
	on_main([this, back = link(), caller = peer, source = feed, paths, checked] {
		Status status = caller->authorize();

		if (status.ok() && (status = checked).ok())
			source->open(paths);
		back.post([this, status] { opened(status); });
	});
}

void Subscribe::opened(const Status &status)
{
	if (!status.ok()) {
		finish(status);
		return;
	}
	open = true;
	// A refusal reaches a client as initial metadata too, only empty.
	context.AddInitialMetadata("subscribed", "true");
	writer.SendInitialMetadata(write_tag());
}

void Subscribe::render()
{
	auto batch = std::make_shared<Batch>();

	batch->events = feed->take(batch_events);
	if (batch->events.empty())
		return;
	rendering = true;
	offload(
		batch->events.size() > small_batch_events,
		[batch, as = format] { batch->render(as); },
		[this, batch] {
			rendering = false;
			if (!batch->status.ok()) {
				finish(batch->status);
				return;
			}
			std::move(batch->messages.begin(), batch->messages.end(),
				  std::back_inserter(messages));
			advance();
		});
}

void Subscribe::write()
{
	frr::Notification &message = messages.front();
	grpc::WriteOptions options;

	message.set_sequence(++sequence);
	message.mutable_data()->set_encoding(wanted.encoding());
	if (messages.size() > 1)
		options.set_buffer_hint();
	writer.Write(message, options, write_tag());
	messages.pop_front();
}

void Subscribe::advance()
{
	if (open && feed->overflowed()) {
		finish({ NB_STATUS_EXHAUSTED, "the subscriber fell more than " +
						      std::to_string(services.subscriber_queue) +
						      " notifications behind" });
		return;
	}
	if (!messages.empty() && !writing)
		write();
	if (open && !rendering && messages.size() < batch_events)
		render();
	if (messages.empty() && !rendering)
		finish_if_stopping();
}

} // namespace

void subscribe_serve(const Services &services)
{
	Call::serve<Subscribe>(services);
}

} // namespace nb_grpc
