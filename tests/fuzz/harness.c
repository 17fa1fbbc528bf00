// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The fuzzers' forwarding plane, and their one check beyond the sanitizers'.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/journal/restore.h"
#include "i2rsd/journal/writer.h"
#include "i2rsd/rib/resolve.h"
#include "harness.h"

/* In the place of i2rs_main.c. */
struct event_loop *i2rs_master;
struct zebra_privs_t i2rs_privs;
struct i2rs_instance *i2rs;

static bool allow_rib(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	return true;
}

static bool allow_nexthop(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	return true;
}

static bool allow_route(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
			struct i2rs_error *error)
{
	return true;
}

static void resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	*darr_append(result->paths) = (struct i2rs_path){
		.ifindex = 1,
		.gateway = nexthop->content.address,
		.share = 1,
	};
	result->state = I2RS_STATE_RESOLVED;
}

struct i2rs_instance *harness_instance(void)
{
	static const struct i2rs_forwarder forwarder = {
		.check_rib = allow_rib,
		.check_nexthop = allow_nexthop,
		.check_route = allow_route,
		.resolve = resolve,
	};

	return i2rs_instance_new(&forwarder);
}

/* Returns the instance that comes of the bytes in writer. */
static struct i2rs_instance *write_and_restore(struct i2rs_instance *instance,
					       struct i2rs_writer *writer)
{
	struct i2rs_instance *copy = harness_instance();
	struct i2rs_snapshot snapshot = {};
	struct i2rs_restored restored;
	struct i2rs_digest digest;
	struct i2rs_error error;

	i2rs_write_header(writer, &(struct i2rs_run){ .boot_count = 1 });
	i2rs_write_snapshot(writer, instance, &snapshot, SIZE_MAX);
	i2rs_writer_seal(writer);

	if (!i2rs_digest_make(&digest, writer->bytes, darr_len(writer->bytes), &error))
		abort();
	i2rs_restore(copy, &digest, &restored);
	i2rs_digest_clear(&digest);
	return copy;
}

void harness_finish(struct i2rs_instance *instance, bool compare)
{
	struct i2rs_writer first = {}, second = {};
	struct i2rs_instance *copy = write_and_restore(instance, &first);

	i2rs_instance_free(write_and_restore(copy, &second));
	if (compare && (darr_len(first.bytes) != darr_len(second.bytes) ||
			memcmp(first.bytes, second.bytes, darr_len(first.bytes)) != 0))
		abort();

	i2rs_vrfs_set_online(instance, true);
	i2rs_vrf_up(instance, "default", 0, 254);
	while (i2rs_instance_work(instance))
		;

	i2rs_writer_clear(&first);
	i2rs_writer_clear(&second);
	i2rs_instance_free(copy);
	i2rs_instance_free(instance);
}
