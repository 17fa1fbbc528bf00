// SPDX-License-Identifier: GPL-2.0-or-later
//
// Where things run.
//
//   main     FRR's event loop: the daemon, its configuration, accepting connections.
//   I/O      One pthread that owns every call's state, so calls need no locks. It does small
//            jobs itself, which saves a small request two thread changes.
//   workers  Whatever takes long: parsing, printing and freeing large trees.
//
// Nothing waits for another pthread. Tasks for main and for I/O run in the order given.
#ifndef _FRR_NB_GRPC_THREADS_H_
#define _FRR_NB_GRPC_THREADS_H_

#include <functional>

struct event_loop;

namespace grpc
{
class ServerCompletionQueue;
}

namespace nb_grpc
{

using Task = std::function<void()>;

// These may be called on any pthread. After threads_stop() they drop the task.
void on_main(Task task);
void on_io(Task task);
void on_worker(Task task);

bool is_worker();

// A completion queue tag. The I/O thread calls the handler with the outcome, and deletes it.
using Completion = std::function<void(bool ok)>;

void threads_start(event_loop *master, grpc::ServerCompletionQueue *queue);

// The server must have been shut down.
void threads_stop();

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_THREADS_H_
