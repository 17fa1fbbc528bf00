// SPDX-License-Identifier: GPL-2.0-or-later
//
// Get, of both services. Pieces come from a Reader, a Printer makes messages of them, and those
// are written. Each stage holds one item and waits for the next stage, so a client that stops
// reading stops the read. The stream service sends pages; frr.Northbound one message for each path.
#include <zebra.h>

#include <atomic>

#include "northbound_plugin.h"

#include "bounds.h"
#include "call.h"
#include "reader.h"

namespace nb_grpc
{
namespace
{

Quota read_quota = { "reads", max_reads, 0 };

std::atomic<size_t> merged_bytes_total;

// Makes the messages for one path. It runs on one pthread at a time.
struct Printer {
	Printer() = default;
	Printer(const Printer &) = delete;
	Printer &operator=(const Printer &) = delete;
	~Printer()
	{
		merged_bytes_total -= merged_bytes;
	}

	// Uses up some of the piece, or all and resets it. May leave a message or an error.
	void step();

	bool paged = false, with_defaults = false;
	LYD_FORMAT format = LYD_JSON;
	std::shared_ptr<Piece> piece;
	std::optional<std::string> message;
	Status status;
	bool done = false;

	Tree merged;
	size_t merged_bytes = 0;
	bool printed_any = false;

private:
	void print(const Tree &tree);
	void merge();
};

void Printer::print(const Tree &tree)
{
	std::string text;

	status = tree_print(tree_root(tree.get()), format, with_defaults, text);

	// A path with no data is answered by one empty tree.
	if ((!text.empty() && text != "{}") || (done && !printed_any)) {
		message = std::move(text);
		printed_any = true;
	}
}

void Printer::merge()
{
	size_t size = tree_size(tree_root(piece->tree.get()), max_merged_bytes);
	size_t total = merged_bytes_total += size;
	const std::string advice = "; frr.NorthboundStream/Get reads any amount, in pages";

	merged_bytes += size;
	if (merged_bytes > max_merged_bytes)
		status = { NB_STATUS_EXHAUSTED, "the data is larger than " +
							std::to_string(max_merged_bytes / MiB) +
							" MiB" + advice };
	else if (total > max_merged_bytes_total)
		status = { NB_STATUS_EXHAUSTED, "too many large reads at once" + advice };
	else
		tree_join(merged, std::move(piece->tree));
}

void Printer::step()
{
	Tree page;

	if (!paged)
		merge();
	else
		page = piece->is_page ? std::move(piece->tree) : tree_take_page(piece->tree);
	if (!piece->tree) {
		done = piece->last;
		piece.reset();
	}
	if (paged)
		print(page);
	else if (done)
		print(Tree(std::move(merged)));
}

class Get : public Call
{
public:
	Get(const Services &services, bool paged) : Call(services, read_quota), paged(paged)
	{
	}

private:
	void request(void *tag) override
	{
		grpc::ServerCompletionQueue *queue = services.queue;

		if (paged)
			services.stream->RequestGet(&context, &wanted, &writer, queue, queue, tag);
		else
			services.stock->RequestGet(&context, &wanted, &writer, queue, queue, tag);
	}

	void send_status(const grpc::Status &status, void *tag) override
	{
		writer.Finish(status, tag);
	}

	void release() override
	{
		if (reader)
			reader->close();
		reader.reset();
		printer.reset();
		fetched.reset();
	}

	void begin() override;
	void advance() override;
	void open_path();
	void print();
	void write(std::string message);

	const bool paged;
	frr::GetRequest wanted;
	grpc::ServerAsyncWriter<frr::GetResponse> writer{ &context };
	LYD_FORMAT format = LYD_JSON;
	int next_path = 0;

	std::shared_ptr<Reader> reader;
	std::shared_ptr<Piece> fetched;
	std::shared_ptr<Printer> printer;
	bool may_fetch = false, printing = false;
};

template <bool in_pages> struct GetOf : Get {
	explicit GetOf(const Services &services) : Get(services, in_pages)
	{
	}
};

void Get::begin()
{
	Status status = format_of(wanted.encoding(), format);

	if (!frr::GetRequest::DataType_IsValid(wanted.type()))
		status = invalid("unknown data type " + std::to_string(wanted.type()));
	if (static_cast<size_t>(wanted.path_size()) > max_paths_per_read)
		status = { NB_STATUS_EXHAUSTED,
			   "too many paths: the limit is " + std::to_string(max_paths_per_read) };
	if (!status.ok()) {
		finish(status);
		return;
	}
	if (wanted.path().empty())
		wanted.add_path("/");
	open_path();
	advance();
}

void Get::open_path()
{
	Reader::Kind kind = wanted.type() == frr::GetRequest::CONFIG  ? Reader::CONFIG
			    : wanted.type() == frr::GetRequest::STATE ? Reader::STATE
								      : Reader::ALL;
	auto arrived = [this, back = link()](const std::shared_ptr<Piece> &piece) {
		back.post([this, piece] {
			fetched = piece;
			if (piece->status.ok())
				advance();
			else
				finish(piece->status);
		});
	};

	release();
	reader = std::make_shared<Reader>(peer, wanted.path(next_path++), kind, arrived);
	printer = std::make_shared<Printer>();
	printer->paged = paged;
	printer->format = format;
	printer->with_defaults = wanted.with_defaults();
	may_fetch = true;
}

void Get::print()
{
	bool heavy = !tree_is_small(tree_root(printer->piece->tree.get())) ||
		     !tree_is_small(printer->merged.get());

	printing = true;
	offload(
		heavy, [work = printer] { work->step(); },
		[this] {
			printing = false;
			if (printer->status.ok())
				advance();
			else
				finish(Status(printer->status));
		});
}

void Get::write(std::string message)
{
	frr::GetResponse response;

	response.set_timestamp(time(nullptr));
	response.mutable_data()->set_encoding(wanted.encoding());
	response.mutable_data()->set_data(std::move(message));
	writer.Write(response, write_tag());
}

void Get::advance()
{
	finish_if_stopping();
	if (over || printing)
		return;

	std::optional<std::string> &message = printer->message;

	if (message && !writing) {
		write(std::move(*message));
		message.reset();
	}
	if (printer->done && !message) {
		if (next_path == wanted.path_size()) {
			finish({});
			return;
		}
		open_path();
	}
	if (fetched && !printer->piece) {
		may_fetch = !fetched->last;
		printer->piece = std::move(fetched);
	}
	if (may_fetch)
		reader->fetch();
	may_fetch = false;
	if (printer->piece && !printer->message)
		print();
}

} // namespace

void get_serve(const Services &services)
{
	Call::serve<GetOf<true>>(services);
	if (nb_service_get())
		Call::serve<GetOf<false>>(services);
}

} // namespace nb_grpc
