// SPDX-License-Identifier: GPL-2.0-or-later
//
// Every limit that a client can meet. The manual lists the same figures.
#ifndef _FRR_NB_GRPC_BOUNDS_H_
#define _FRR_NB_GRPC_BOUNDS_H_

#include <cstddef>

namespace nb_grpc
{

constexpr size_t KiB = 1024;
constexpr size_t MiB = 1024 * KiB;

constexpr size_t max_message_bytes = 64 * MiB;
constexpr size_t max_secondary_identity_bytes = 255;
constexpr size_t max_connections_per_listener = 256;

constexpr size_t max_execute_streams = 64;
constexpr size_t max_unary_executes = 4096;
constexpr size_t max_reads = 64;
constexpr size_t max_paths_per_read = 1024;
constexpr size_t max_subscribers = 64;

// How far an Execute stream is read beyond what has been answered.
constexpr size_t read_ahead_operations = 64;
constexpr size_t read_ahead_bytes = 4 * MiB;

// Trees that are being merged into single answers, for one call and for all together.
constexpr size_t max_merged_bytes = 64 * MiB;
constexpr size_t max_merged_bytes_total = 2 * max_merged_bytes;

// Loading a million routes can give two events for each. A plain notification is a whole tree.
constexpr size_t default_service_queue = 3000000;
constexpr size_t default_plain_queue = 100000;

} // namespace nb_grpc

#endif // _FRR_NB_GRPC_BOUNDS_H_
