// SPDX-License-Identifier: GPL-2.0-or-later
//
// Three task queues, each with its own way of waking whoever serves it: an FRR event, an alarm
// on gRPC's completion queue, and a condition variable.
#include <zebra.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <vector>

#include <grpcpp/alarm.h>
#include <grpcpp/completion_queue.h>

#include "frr_pthread.h"
#include "frrevent.h"
#include "lib_errors.h"
#include "yang.h"

#include "threads.h"

namespace nb_grpc
{
namespace
{

// More than one, so that a large parse does not hold up pages and notifications.
constexpr int worker_count = 3;

struct Queue {
	std::mutex mutex;
	std::deque<Task> tasks;
	bool closed = false;

	// Wakes the server, under the lock, only if it may have seen the queue empty.
	template <typename Wake> void push(Task &task, Wake wake)
	{
		std::lock_guard<std::mutex> lock(mutex);

		if (closed)
			return;
		tasks.push_back(std::move(task));
		if (tasks.size() == 1)
			wake();
	}

	std::deque<Task> take(bool close = false)
	{
		std::lock_guard<std::mutex> lock(mutex);
		std::deque<Task> taken;

		closed |= close;
		taken.swap(tasks);
		return taken;
	}

	void run()
	{
		for (Task &task : take())
			Task(std::move(task))();
	}
};

struct Threads {
	Queue main, io, work;
	event_loop *master = nullptr;
	event *main_event = nullptr;
	grpc::ServerCompletionQueue *completions = nullptr;
	std::unique_ptr<grpc::Alarm> alarm;
	std::condition_variable work_ready;
	frr_pthread *io_thread = nullptr;
	std::vector<frr_pthread *> workers;
};

// Never destroyed: a daemon may call exit() while the pthreads still use it.
Threads &threads = *new Threads;

thread_local bool this_is_worker;

void thread_begin(void *arg)
{
	// What libyang says about a client's input is for that client, not for the log.
	static uint32_t store_only = LY_LOSTORE;

	frr_pthread_set_name(static_cast<frr_pthread *>(arg));
	rcu_read_unlock();
	ly_temp_log_options(&store_only);
}

void *io_main(void *arg)
{
	void *tag;
	bool ok;

	thread_begin(arg);
	while (threads.completions->Next(&tag, &ok)) {
		std::unique_ptr<Completion> completion(static_cast<Completion *>(tag));

		(*completion)(ok);
	}
	return nullptr;
}

Task next_work()
{
	Queue &queue = threads.work;
	std::unique_lock<std::mutex> lock(queue.mutex);

	threads.work_ready.wait(lock, [&] { return queue.closed || !queue.tasks.empty(); });
	if (queue.closed)
		return nullptr;

	Task task = std::move(queue.tasks.front());

	queue.tasks.pop_front();
	if (!queue.tasks.empty())
		threads.work_ready.notify_one();
	return task;
}

void *worker_main(void *arg)
{
	thread_begin(arg);
	this_is_worker = true;
	while (Task task = next_work())
		task();
	return nullptr;
}

void run_main_tasks(event *)
{
	threads.main.run();
}

void wake_main()
{
	event_add_event(threads.master, run_main_tasks, nullptr, 0, &threads.main_event);
}

void wake_io()
{
	threads.alarm->Set(threads.completions, gpr_inf_past(GPR_CLOCK_MONOTONIC),
			   new Completion([](bool) { threads.io.run(); }));
}

frr_pthread *spawn(void *(*start)(void *), const char *name)
{
	frr_pthread_attr attr = {};

	attr.start = start;

	frr_pthread *thread = frr_pthread_new(&attr, name, name);

	if (frr_pthread_run(thread, nullptr) != 0) {
		flog_err(EC_LIB_GRPC_INIT, "gRPC: cannot start the pthread %s", name);
		exit(1);
	}
	return thread;
}

void join(frr_pthread *thread)
{
	pthread_join(thread->thread, nullptr);
	frr_pthread_destroy(thread);
}

} // namespace

void on_main(Task task)
{
	threads.main.push(task, wake_main);
}

void on_io(Task task)
{
	threads.io.push(task, wake_io);
}

void on_worker(Task task)
{
	threads.work.push(task, [] { threads.work_ready.notify_one(); });
}

bool is_worker()
{
	return this_is_worker;
}

void threads_start(event_loop *master, grpc::ServerCompletionQueue *queue)
{
	threads.master = master;
	threads.completions = queue;
	threads.alarm = std::make_unique<grpc::Alarm>();
	threads.io_thread = spawn(io_main, "grpc-io");
	for (int i = 0; i < worker_count; i++)
		threads.workers.push_back(spawn(worker_main, "grpc-work"));
}

void threads_stop()
{
	threads.main.take(true);
	event_cancel(&threads.main_event);

	threads.work.take(true);
	threads.work_ready.notify_all();
	for (frr_pthread *worker : threads.workers)
		join(worker);

	// On the I/O thread, which therefore starts nothing on a queue that has been shut down.
	on_io([] {
		threads.io.take(true);
		threads.completions->Shutdown();
	});
	join(threads.io_thread);
	threads.alarm.reset();
}

} // namespace nb_grpc
