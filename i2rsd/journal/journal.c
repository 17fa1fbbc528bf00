// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The journal's life: start-up, recording and compaction.
 */
#include <zebra.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "lib/libfrr.h"

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/journal/file.h"
#include "i2rsd/journal/journal.h"
#include "i2rsd/journal/restore.h"

#define BOOT_ID_PATH "/proc/sys/kernel/random/boot_id"

/* A step writes 512 routes, each with at most one nexthop of 4 KiB and the end of others. */
#define STEP_BYTES (4 * 1024 * 1024UL)
#define DELETION_BYTES 4096

/* It is compacted when it has this many records more than twice the objects. */
#define SLACK_RECORDS 4096
#define OBJECTS_PER_SLICE 4096
#define REVIEW_MS 100
#define RETRY_MS 1000

static char path[PATH_MAX], successor_path[PATH_MAX];
static struct i2rs_file journal, successor;
static struct i2rs_snapshot snapshot;
static struct i2rs_run run;
static struct i2rs_journal_status status;
static bool started, awaits_configuration;
static struct event *t_flush, *t_compact;

/* Takes whether an operation on the journal has worked, and returns it. */
static bool note_result(bool ok)
{
	int failure = ok ? 0 : errno;

	if (failure && !status.failure)
		flog_err(EC_I2RS_JOURNAL_FULL, "Cannot write %s, so RPCs are refused: %s", path,
			 safe_strerror(failure));
	else if (!failure && status.failure)
		zlog_notice("%s can be written again", path);
	status.failure = failure;
	return ok;
}

static bool successor_begin(void)
{
	if (!i2rs_file_open(&successor, successor_path, 0))
		return false;
	snapshot = (struct i2rs_snapshot){};
	i2rs_write_header(&successor.writer, &run);
	return true;
}

static void successor_abandon(void)
{
	int cause = errno;

	i2rs_file_close(&successor);
	unlink(successor_path);
	errno = cause;
}

/* Do a slice, after which the successor is still open only if more is left. */
static bool successor_continue(size_t budget)
{
	bool whole = i2rs_write_snapshot(&successor.writer, i2rs, &snapshot, budget);

	if (!i2rs_file_flush(&successor) || (whole && rename(successor_path, path))) {
		successor_abandon();
		return false;
	}
	if (whole) {
		i2rs_file_close(&journal);
		journal = successor;
		successor = (struct i2rs_file){};
	}
	return true;
}

/* Without a journal no write has been accepted, so making one is quick. */
static bool flush(void)
{
	return journal.is_open ? i2rs_file_flush(&journal)
			       : successor_begin() && successor_continue(SIZE_MAX);
}

static bool is_wasteful(void)
{
	const struct i2rs_rib *rib;
	size_t objects = 0;

	frr_each (i2rs_ribs_const, &i2rs->ribs, rib)
		if (!rib->hidden && !rib->deleting)
			objects += 1 + i2rs_nexthop_ids_count(&rib->nexthop_ids) +
				   i2rs_routes_count(&rib->routes);
	return journal.writer.records > 2 * objects + SLACK_RECORDS;
}

static void compact(struct event *event)
{
	if (!successor.is_open && !is_wasteful())
		return;

	/* On a full disk, the room that was reserved may be all there is for the successor. */
	if (status.failure)
		i2rs_file_unreserve(&journal);

	if (!(successor.is_open || successor_begin()) || !successor_continue(OBJECTS_PER_SLICE))
		event_add_timer_msec(i2rs_master, compact, NULL, RETRY_MS, &t_compact);
	else if (successor.is_open)
		event_add_event(i2rs_master, compact, NULL, 0, &t_compact);
	else
		status.compactions++;
}

/* For writes that no RPC commits, such as the configuration's. */
static void flush_later(struct event *event)
{
	if (!flush()) {
		note_result(false);
		event_add_timer_msec(i2rs_master, flush_later, NULL, RETRY_MS, &t_flush);
	}
	event_add_timer_msec(i2rs_master, compact, NULL, REVIEW_MS, &t_compact);
}

#define record(write, ...)                                                            \
	do {                                                                          \
		if (journal.is_open)                                                  \
			write(&journal.writer, __VA_ARGS__);                          \
		if (successor.is_open)                                                \
			write(&successor.writer, __VA_ARGS__);                        \
		if (!t_flush)                                                         \
			event_add_event(i2rs_master, flush_later, NULL, 0, &t_flush); \
	} while (0)

static void review_configuration(void)
{
	const struct i2rs_rib *rib;
	bool present = false;

	frr_each (i2rs_ribs_const, &i2rs->ribs, rib)
		present |= rib->owner->kind == I2RS_OWNER_CONFIGURATION && !rib->unclaimed &&
			   !rib->deleting;
	awaits_configuration &= !present;
	run.configured = present || awaits_configuration;
	record(i2rs_write_run, &run);
}

static void rib_written(const struct i2rs_rib *rib)
{
	record(i2rs_write_rib, rib, rib->deleting);
	review_configuration();
}

static void nexthop_written(const struct i2rs_nexthop *nexthop)
{
	record(i2rs_write_nexthop, nexthop, false);
}

static void nexthop_deleted(const struct i2rs_nexthop *nexthop)
{
	record(i2rs_write_nexthop, nexthop, true);
}

static void route_written(const struct i2rs_route *route)
{
	record(i2rs_write_route, route, false);
}

static void route_deleted(const struct i2rs_route *route)
{
	record(i2rs_write_route, route, true);
}

/* The configuration's route is not recorded, so nothing else would supersede the loser's. */
static void preempted(const struct i2rs_owner *loser, const struct i2rs_owner *winner,
		      const struct i2rs_rib *rib, const struct i2rs_route *route,
		      const struct i2rs_nexthop *nexthop)
{
	if (route && winner->kind == I2RS_OWNER_CONFIGURATION)
		route_deleted(route);
}

static const struct i2rs_observer observer = {
	.rib_written = rib_written,
	.rib_deleted = rib_written,
	.nexthop_written = nexthop_written,
	.nexthop_deleted = nexthop_deleted,
	.route_written = route_written,
	.route_deleted = route_deleted,
	.preempted = preempted,
};

static bool reserve(size_t bytes, struct i2rs_error *error)
{
	if (!started || (flush() && i2rs_file_reserve(&journal, bytes)))
		return bytes < STEP_BYTES || note_result(true);

	note_result(false);
	return i2rs_fail(error, I2RS_LIMIT, "the journal cannot be written: %s",
			 safe_strerror(status.failure));
}

bool i2rs_journal_reserve(struct i2rs_error *error)
{
	return reserve(STEP_BYTES, error);
}

bool i2rs_journal_reserve_deletion(struct i2rs_error *error)
{
	return reserve(DELETION_BYTES, error);
}

bool i2rs_journal_commit(struct i2rs_error *error)
{
	/* With no frame begun the step has changed nothing, whatever else is waiting. */
	if (!journal.writer.frame_is_open || i2rs_file_flush(&journal))
		return true;

	note_result(false);
	return i2rs_fail(
		error, I2RS_LIMIT,
		"the journal cannot be written: %s; some of the request is in force, but would not survive a restart",
		safe_strerror(status.failure));
}

bool i2rs_journal_awaits_configuration(void)
{
	return awaits_configuration;
}

void i2rs_journal_configuration_done(void)
{
	struct i2rs_error error;
	struct i2rs_rib *rib;

	awaits_configuration = false;
	frr_each (i2rs_ribs, &i2rs->ribs, rib) {
		if (!rib->unclaimed || rib->deleting)
			continue;
		zlog_notice("RIB %pSQq is no longer configured; it stays for its clients",
			    rib->name);
		rib->owner = i2rs_owner_get(i2rs, I2RS_OWNER_OPERATOR, NULL);
		i2rs_rib_rewrite(rib, rib->owner, rib->rpf_check, &error);
	}
	review_configuration();
}

struct i2rs_journal_status i2rs_journal_status(void)
{
	status.bytes = journal.size;
	status.records = journal.writer.records;
	return status;
}

static void read_boot_id(void)
{
	FILE *file = fopen(BOOT_ID_PATH, "re");

	if (!file || !fgets(run.boot_id, sizeof(run.boot_id), file))
		zlog_warn("Cannot read %s; the journal will not be void after a reboot",
			  BOOT_ID_PATH);
	if (file)
		fclose(file);
}

static void set_aside(const char *cause)
{
	char aside[sizeof(path) + sizeof(".unreadable")];

	snprintf(aside, sizeof(aside), "%s.unreadable", path);
	flog_err(EC_I2RS_JOURNAL_UNREADABLE, "Starting empty, and setting %s aside as %s: %s", path,
		 aside, cause);
	if (rename(path, aside))
		zlog_warn("Cannot rename %s: %s", path, safe_strerror(errno));
	status.at_start = "set-aside";
}

/* Restore from the journal, and go on with it. whole is its size without a torn tail. */
static void resume(struct i2rs_digest *digest, size_t whole, size_t size)
{
	struct i2rs_restored restored;

	i2rs_restore(i2rs, digest, &restored);
	status.at_start = "restored";
	status.restored_routes = restored.routes;
	status.lost_objects = restored.refused;
	run.boot_count = digest->run.boot_count + 1;
	awaits_configuration = digest->run.configured;

	zlog_info("Restored %zu routes from %s", restored.routes, path);
	if (whole < size)
		zlog_notice("Dropped %zu bytes of an unfinished write from %s", size - whole, path);
	/* A new journal is made then, or they might come back at a later start. */
	if (restored.refused)
		flog_err(EC_I2RS_JOURNAL_UNREADABLE, "%zu objects could not be restored: %pSE",
			 restored.refused, restored.error.message);
	else if (i2rs_file_open(&journal, path, whole))
		journal.writer.records = digest->records;
}

static void load_bytes(const uint8_t *bytes, size_t size)
{
	struct i2rs_digest digest;
	struct i2rs_error error;

	if (!i2rs_digest_make(&digest, bytes, size, &error)) {
		set_aside(error.message);
	} else if (strcmp(digest.run.boot_id, run.boot_id) != 0) {
		zlog_info("Starting empty: %s is from before the last reboot", path);
		status.at_start = "void";
	} else {
		resume(&digest, digest.end - bytes, size);
	}
	i2rs_digest_clear(&digest);
}

static void load(void)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
	void *bytes = MAP_FAILED;
	struct stat about;

	status.at_start = "absent";
	if (fd < 0 && errno == ENOENT)
		return;

	if (fd >= 0 && !fstat(fd, &about))
		bytes = mmap(NULL, MAX(about.st_size, 1), PROT_READ, MAP_PRIVATE, fd, 0);
	if (bytes == MAP_FAILED) {
		set_aside(safe_strerror(errno));
	} else {
		load_bytes(bytes, about.st_size);
		munmap(bytes, MAX(about.st_size, 1));
	}
	if (fd >= 0)
		close(fd);
}

void i2rs_journal_start(void)
{
	snprintf(path, sizeof(path), "%s/i2rsd.journal", frr_runstatedir);
	snprintf(successor_path, sizeof(successor_path), "%s/i2rsd.journal.new", frr_runstatedir);
	unlink(successor_path);

	read_boot_id();
	run.boot_count = 1;
	load();
	i2rs->boot_count = run.boot_count;

	started = true;
	i2rs_instance_observe(i2rs, &observer);
	review_configuration();
	note_result(flush());
}

void i2rs_journal_stop(void)
{
	if (successor.is_open)
		successor_abandon();
	if (journal.is_open)
		note_result(flush());
	i2rs_file_unreserve(&journal);
	i2rs_file_close(&journal);
	event_cancel(&t_flush);
	event_cancel(&t_compact);
}
