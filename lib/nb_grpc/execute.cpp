// SPDX-License-Identifier: GPL-2.0-or-later
//
// Execute, of both services. An operation is parsed, run in its call's lane, and printed. On a
// stream these overlap: while one runs, the next is parsed and the one before is written.
#include <zebra.h>

#include "northbound_plugin.h"

#include "bounds.h"
#include "call.h"
#include "document.h"
#include "operation.h"
#include "pairs.h"

namespace nb_grpc
{
namespace
{

// Parsed on the I/O thread in about the time that a worker would take to wake.
constexpr size_t small_input_bytes = 4 * KiB;
constexpr int small_input_pairs = 32;

Quota stream_quota = { "Execute streams", max_execute_streams, 0 };
Quota unary_quota = { "Execute calls", max_unary_executes, 0 };

struct StreamOperation : Operation {
	grpc::ByteBuffer received, to_send;
	frr::Operation request;
	LYD_FORMAT format = LYD_JSON;
	size_t input_bytes = 0;
	enum {
		RUNNING,
		RUN,
		PRINTING,
		PRINTED
	} stage = RUNNING;

	void parse();
	void print();
};

void StreamOperation::parse()
{
	if (grpc::SerializationTraits<frr::Operation>::Deserialize(&received, &request).ok())
		status = open(request.path());
	else
		status = invalid("the message is not an Operation, or its text is not UTF-8");
	if (status.ok())
		status = format_of(request.input().encoding(), format);
	if (status.ok())
		status = document_parse(std::move(*request.mutable_input()->mutable_data()), format,
					for_service, input);
}

void StreamOperation::print()
{
	frr::Result result;
	bool owned;

	result.set_id(request.id());
	if (status.ok()) {
		result.mutable_output()->set_encoding(request.input().encoding());
		status = tree_print(output.get(), format, false,
				    *result.mutable_output()->mutable_data());
	}
	if (!status.ok()) {
		result.clear_output();
		result.set_error(error_text(status));
	}
	grpc::SerializationTraits<frr::Result>::Serialize(result, &to_send, &owned);
	output.reset();
}

class StreamExecute : public Call
{
public:
	explicit StreamExecute(const Services &services) : Call(services, stream_quota)
	{
	}

private:
	void request(void *tag) override
	{
		services.stream->RequestExecute(&context, &stream, services.queue, services.queue,
						tag);
	}

	void send_status(const grpc::Status &status, void *tag) override
	{
		stream.Finish(status, tag);
	}

	void release() override
	{
		lane->cancel();
		unanswered.clear();
	}

	void begin() override;
	void advance() override;
	void read();
	void submit(const std::shared_ptr<StreamOperation> &operation);
	void answer();

	grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer> stream{ &context };
	std::shared_ptr<Lane> lane;
	std::deque<std::shared_ptr<StreamOperation>> unanswered;
	size_t unanswered_bytes = 0;
	bool may_read = false, read_all = false;
};

void StreamExecute::begin()
{
	lane = std::make_shared<Lane>(peer);
	on_main([this, back = link(), caller = peer] {
		back.post([this, status = caller->authorize()] {
			if (!status.ok()) {
				finish(status);
				return;
			}
			may_read = true;
			advance();
		});
	});
}

void StreamExecute::read()
{
	auto operation = std::make_shared<StreamOperation>();

	may_read = false;
	stream.Read(&operation->received, tag([this, operation](bool ok) {
		if (!ok) {
			read_all = true;
			advance();
			return;
		}
		operation->input_bytes = operation->received.Length();
		offload(
			operation->input_bytes > small_input_bytes,
			[operation] { operation->parse(); },
			[this, operation] { submit(operation); });
	}));
}

void StreamExecute::submit(const std::shared_ptr<StreamOperation> &operation)
{
	unanswered.push_back(operation);
	unanswered_bytes += operation->input_bytes;
	lane->submit(operation, [this, back = link(), operation] {
		back.post([this, operation] {
			operation->stage = StreamOperation::RUN;
			advance();
			operation->input.reset();
		});
	});
	may_read = true;
	advance();
}

void StreamExecute::answer()
{
	std::shared_ptr<StreamOperation> first = unanswered.front();

	if (first->stage == StreamOperation::RUN) {
		first->stage = StreamOperation::PRINTING;
		offload(
			!tree_is_small(first->output.get()), [first] { first->print(); },
			[this, first] {
				first->stage = StreamOperation::PRINTED;
				advance();
			});
	} else if (first->stage == StreamOperation::PRINTED && !writing) {
		unanswered.pop_front();
		unanswered_bytes -= first->input_bytes;
		stream.Write(first->to_send, write_tag());
	}
}

void StreamExecute::advance()
{
	if (!unanswered.empty())
		answer();
	if (read_all && unanswered.empty())
		finish({});
	if (unanswered.empty() || unanswered.front()->stage == StreamOperation::RUNNING)
		finish_if_stopping();

	// Two fit whatever their size, so that parsing always overlaps running.
	if (!over && may_read &&
	    (unanswered.size() < 2 ||
	     (unanswered.size() < read_ahead_operations && unanswered_bytes < read_ahead_bytes)))
		read();
}

struct UnaryOperation : Operation {
	frr::ExecuteRequest request;
	frr::ExecuteResponse response;

	void parse();
	void print();
};

void UnaryOperation::parse()
{
	frr::ExecuteRequest taken = std::move(request);

	status = open(taken.path());
	if (!status.ok())
		return;

	PairReader reader(input.get());

	for (const frr::PathValue &pair : taken.input())
		if (!(status = reader.add(pair.path(), pair.value())).ok())
			return;
	status = reader.build(for_service);
}

void UnaryOperation::print()
{
	if (!status.ok())
		return;
	pairs_write(output.get(), [this](const std::string &leaf, const char *value) {
		frr::PathValue *pair = response.add_output();

		pair->set_path(leaf);
		pair->set_value(value);
	});
}

class UnaryExecute : public Call
{
public:
	explicit UnaryExecute(const Services &services) : Call(services, unary_quota)
	{
	}

private:
	void request(void *tag) override
	{
		services.stock->RequestExecute(&context, &operation->request, &responder,
					       services.queue, services.queue, tag);
	}

	void send_status(const grpc::Status &status, void *tag) override
	{
		if (status.ok())
			responder.Finish(operation->response, status, tag);
		else
			responder.FinishWithError(status, tag);
	}

	void release() override
	{
		lane->cancel();
	}

	void advance() override
	{
		if (!has_run)
			finish_if_stopping();
	}

	void begin() override;
	void answer();

	grpc::ServerAsyncResponseWriter<frr::ExecuteResponse> responder{ &context };
	std::shared_ptr<UnaryOperation> operation = std::make_shared<UnaryOperation>();
	std::shared_ptr<Lane> lane;
	bool has_run = false;
};

void UnaryExecute::begin()
{
	bool heavy = operation->request.input_size() > small_input_pairs ||
		     operation->request.ByteSizeLong() > small_input_bytes;

	lane = std::make_shared<Lane>(peer);
	offload(
		heavy, [work = operation] { work->parse(); },
		[this] {
			lane->submit(operation,
				     [this, back = link()] { back.post([this] { answer(); }); });
		});
}

void UnaryExecute::answer()
{
	has_run = true;
	offload(
		!tree_is_small(operation->output.get()), [work = operation] { work->print(); },
		[this] { finish(operation->status); });
}

} // namespace

void execute_serve(const Services &services)
{
	Call::serve<StreamExecute>(services);
	if (nb_service_get())
		Call::serve<UnaryExecute>(services);
}

} // namespace nb_grpc
