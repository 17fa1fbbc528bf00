// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The journal's codec: the released format, damage, and compaction among writes.
 */
#include <zebra.h>

#include "i2rsd/journal/restore.h"
#include "i2rsd/journal/writer.h"
#include "tests/unit/fixture.h"
#include "tests/unit/suites.h"

static const struct i2rs_run run = { .boot_id = "boot", .boot_count = 1 };

static uint8_t *read_sample(void)
{
	char path[PATH_MAX] = __FILE__, line[256];
	uint8_t *bytes = NULL;
	FILE *file;

	strrchr(path, '/')[1] = '\0';
	strlcat(path, "journal-v1.hex", sizeof(path));
	file = fopen(path, "r");
	assert(file);
	while (fgets(line, sizeof(line), file))
		for (char *at = line; isxdigit((unsigned char)*at); at++)
			*darr_append(bytes) = strtoul(at, &at, 16);
	fclose(file);
	return bytes;
}

static size_t end_of_first_frame(const uint8_t *bytes)
{
	uint32_t length;

	memcpy(&length, bytes + I2RS_JOURNAL_HEADER_SIZE, sizeof(length));
	return I2RS_JOURNAL_HEADER_SIZE + I2RS_FRAME_HEADER_SIZE + ntohl(length);
}

static struct i2rs_instance *restore(const uint8_t *bytes, size_t size, struct i2rs_run *found)
{
	const struct i2rs_forwarder *forwarder = fx.instance->forwarder;
	struct i2rs_instance *instance = i2rs_instance_new(forwarder);
	struct i2rs_restored restored;
	struct i2rs_digest digest;

	assert_true(i2rs_digest_make(&digest, bytes, size, &fx.error));
	i2rs_restore(instance, &digest, &restored);
	assert_string_equal(restored.error.message, "");
	if (found)
		*found = digest.run;
	i2rs_digest_clear(&digest);
	return instance;
}

static struct i2rs_writer snapshot_of(struct i2rs_instance *instance, const struct i2rs_run *of)
{
	struct i2rs_snapshot snapshot = {};
	struct i2rs_writer writer = {};

	i2rs_write_header(&writer, of);
	assert_true(i2rs_write_snapshot(&writer, instance, &snapshot, SIZE_MAX));
	i2rs_writer_seal(&writer);
	return writer;
}

static void assert_route(struct i2rs_instance *instance, const char *rib, uint64_t index,
			 const char *match_text, const char *owner, enum i2rs_form form)
{
	struct i2rs_route *route = i2rs_route_find(i2rs_rib_find(instance, rib, NULL), index, NULL,
						   &fx.error);
	char text[I2RS_MATCH_STRLEN];
	struct i2rs_match match;

	i2rs_dest_match(route->dest, &match);
	assert_non_null(strstr(i2rs_match_str(&match, text), match_text));
	assert_string_equal(route->set->owner->name, owner);
	assert_int_equal(route->form, form);
}

static void assert_sample_nexthops(struct i2rs_rib *rib)
{
	static const char *const kinds[] = {
		"discard",
		"discard-with-error",
		"receive",
		"cos-value",
		"interface",
		"address",
		"mac",
		"ip-tunnel",
		"gre",
		"nvgre",
		"vxlan",
		"mpls",
		"ipv4-decapsulation",
		"ipv6-decapsulation",
		"label-pop",
		"logical-tunnel",
		"lookup",
		"reference",
		"chain",
		"replicate",
		"protection",
		"load-balance",
	};
	static const uint32_t fields[][3] = {
		{ 6, I2RS_FIELD_ONLINK, 1 },
		{ 6, I2RS_FIELD_MULTIHOP, 0 },
		{ 8, I2RS_FIELD_PROTOCOL, 41 },
		{ 8, I2RS_FIELD_TTL, 64 },
		{ 8, I2RS_FIELD_DSCP, 46 },
		{ 8, I2RS_FIELD_TRAFFIC_CLASS, 7 },
		{ 8, I2RS_FIELD_FLOW_LABEL, 1048575 },
		{ 9, I2RS_FIELD_ETHERTYPE, 2048 },
		{ 9, I2RS_FIELD_KEY, UINT32_MAX },
		{ 10, I2RS_FIELD_NETWORK_ID, 5 },
		{ 10, I2RS_FIELD_FLOW_ID, 6 },
		{ 13, I2RS_FIELD_TTL_ACTION, I2RS_TTL_COPY_TO_INNER },
		{ 16, I2RS_FIELD_TUNNEL_TYPE, I2RS_TUNNEL_NVGRE },
	};
	const struct i2rs_fields *swap = &i2rs_nexthop_find(rib, 12)->content.label_ops[0].fields;

	for (size_t i = 0; i < array_size(kinds); i++)
		assert_string_equal(i2rs_kind_name(i2rs_nexthop_find(rib, i + 1)->content.kind),
				    kinds[i]);
	for (size_t i = 0; i < array_size(fields); i++) {
		const struct i2rs_fields *has =
			&i2rs_nexthop_find(rib, fields[i][0])->content.fields;

		assert_true(i2rs_field_given(has, fields[i][1]));
		assert_int_equal(has->value[fields[i][1]], fields[i][2]);
	}
	assert_int_equal(swap->value[I2RS_FIELD_IN_LABEL], 16);
	assert_int_equal(swap->value[I2RS_FIELD_LABEL], 17);
	assert_int_equal(i2rs_nexthop_find(rib, 2)->sharing, I2RS_SHARING_NO);
	assert_true(i2rs_nexthop_find(rib, 30)->implicit);
	assert_int_equal(rib->last_nexthop_id, 22);
}

static void version_1_is_read_and_written(void **state)
{
	uint8_t *sample = read_sample();
	size_t size = end_of_first_frame(sample);
	struct i2rs_run found;
	struct i2rs_instance *instance = restore(sample, size, &found);
	struct i2rs_rib *a = i2rs_rib_find(instance, "a", NULL);
	struct i2rs_writer again = snapshot_of(instance, &found);

	assert_int_equal(found.boot_count, 3);
	assert_sample_nexthops(a);
	assert_route(instance, "a", 1, "192.0.2.0/24", "alice", I2RS_FORM_ID);
	assert_route(instance, "a", 3, "from 10.128.0.0/9", "(operator)", I2RS_FORM_REF);
	assert_route(instance, "a", UINT64_MAX, "eth1", "(operator)", I2RS_FORM_ID_AND_CONTENT);
	assert_route(instance, "b", 1, "2001:db8::/32 from ::/0", "(anonymous)", I2RS_FORM_CONTENT);
	assert_route(instance, "c", 1, "label 1000", "(anonymous)", I2RS_FORM_CONTENT);
	assert_route(instance, "d", 1, "02:00:00:00:00:0a", "(anonymous)", I2RS_FORM_CONTENT);
	assert_int_equal(i2rs_route_from(a, 1)->set->attrs.vendor.value[I2RS_ATTR_TAG], 2);
	assert_true(i2rs_route_from(a, 2)->serial < i2rs_route_from(a, 1)->serial);
	assert_string_equal(i2rs_rib_find(instance, "b", NULL)->table->vrf->name, "red");
	assert_true(i2rs_rib_find(instance, "c", NULL)->unclaimed);

	assert_int_equal(darr_len(again.bytes), size);
	assert_memory_equal(again.bytes, sample, size);
	i2rs_writer_clear(&again);
	i2rs_instance_free(instance);

	instance = restore(sample, darr_len(sample), NULL);
	a = i2rs_rib_find(instance, "a", NULL);
	assert_null(i2rs_rib_find(instance, "d", NULL));
	assert_null(i2rs_nexthop_find(a, 1));
	assert_int_equal(i2rs_route_from(a, 2)->index, 3);
	i2rs_instance_free(instance);
	darr_free(sample);
}

static void a_cut_is_a_torn_tail_and_any_other_damage_is_refused(void **state)
{
	uint8_t *sample = read_sample();
	size_t first = end_of_first_frame(sample);
	struct i2rs_digest digest;

	for (size_t size = 0; size < darr_len(sample); size++) {
		assert_int_equal(i2rs_digest_make(&digest, sample, size, &fx.error), size >= first);
		if (size >= first)
			assert_ptr_equal(digest.end, sample + first);
		i2rs_digest_clear(&digest);
	}
	for (size_t bit = 0; bit < 8 * (size_t)darr_len(sample); bit++) {
		sample[bit / 8] ^= 1 << bit % 8;
		assert_false(i2rs_digest_make(&digest, sample, darr_len(sample), &fx.error));
		i2rs_digest_clear(&digest);
		sample[bit / 8] ^= 1 << bit % 8;
	}
	darr_free(sample);
}

static void only_what_clients_need_of_the_configuration_returns(void **state)
{
	struct i2rs_owner *client = fx.owner;
	struct i2rs_instance *instance;
	struct i2rs_writer writer;
	struct i2rs_rib *rib;

	fx.owner = i2rs_owner_get(fx.instance, I2RS_OWNER_CONFIGURATION, NULL);
	i2rs_rib_add(fx.instance, fx.owner, &(struct i2rs_rib_spec){ .name = "default:unused" },
		     &fx.error);
	put_nexthop(1, via_link(1));
	put_nexthop(2, BALANCE({ 1, 1 }));
	put_nexthop(3, via_link(3));
	add_route(1, "192.0.1.0/24", 1, by_id(3));
	fx.owner = client;
	add_route(2, "192.0.2.0/24", 1, by_id(2));

	writer = snapshot_of(fx.instance, &run);
	instance = restore(writer.bytes, darr_len(writer.bytes), NULL);
	rib = i2rs_rib_find(instance, "default", NULL);
	assert_int_equal(i2rs_ribs_count(&instance->ribs), 1);
	assert_int_equal(i2rs_routes_count(&rib->routes), 1);
	assert_int_equal(i2rs_nexthop_ids_count(&rib->nexthop_ids), 2);

	i2rs_route_remove(i2rs_route_from(rib, 2));
	assert_int_equal(i2rs_nexthop_ids_count(&rib->nexthop_ids), 0);
	i2rs_instance_free(instance);
	i2rs_writer_clear(&writer);
}

static struct i2rs_writer successor;

static void nexthop_written(const struct i2rs_nexthop *nexthop)
{
	i2rs_write_nexthop(&successor, nexthop, false);
}

static void nexthop_deleted(const struct i2rs_nexthop *nexthop)
{
	i2rs_write_nexthop(&successor, nexthop, true);
}

static void route_written(const struct i2rs_route *route)
{
	i2rs_write_route(&successor, route, false);
}

static void route_deleted(const struct i2rs_route *route)
{
	i2rs_write_route(&successor, route, true);
}

static void write_at_random(uint64_t *seed)
{
	uint32_t id = 1 + random_below(seed, 12), other = 1 + random_below(seed, 12);
	struct i2rs_nexthop_spec choices[] = { via_link(id), by_id(id), BALANCE({ id, 1 }),
					       GROUP(I2RS_KIND_REF, { id, 0 }) };
	struct i2rs_nexthop_spec nexthop = choices[random_below(seed, array_size(choices))];
	struct i2rs_route *route = i2rs_route_from(fx.rib, random_below(seed, 40));
	struct i2rs_route_spec spec;

	nexthop.sharing = random_below(seed, 3);
	if (!nexthop.has_id && !random_below(seed, 3)) {
		nexthop.has_id = true;
		nexthop.id = other;
	}
	spec = route_spec(random_below(seed, 40), id % 2 ? "192.0.1.0/24" : "192.0.2.0/24", other,
			  nexthop);

	if (!random_below(seed, 6))
		i2rs_nexthop_add(fx.rib, fx.owner, &nexthop, &fx.error);
	else if (!random_below(seed, 5))
		i2rs_nexthop_delete(fx.rib, fx.owner, &choices[1], &fx.error);
	else if (!random_below(seed, 4) && route)
		i2rs_route_remove(route);
	else
		i2rs_route_put(fx.rib, fx.owner, &spec, &fx.error);
}

static void a_snapshot_taken_among_writes_ends_up_whole(void **state)
{
	static const struct i2rs_observer observer = {
		.nexthop_written = nexthop_written,
		.nexthop_deleted = nexthop_deleted,
		.route_written = route_written,
		.route_deleted = route_deleted,
	};
	uint64_t seed = 1;

	i2rs_instance_observe(fx.instance, &observer);
	for (int round = 0; round < 100; round++) {
		struct i2rs_snapshot snapshot = {};
		struct i2rs_writer wanted, got;
		struct i2rs_instance *instance;

		i2rs_write_header(&successor, &run);
		while (!i2rs_write_snapshot(&successor, fx.instance, &snapshot, 3)) {
			write_at_random(&seed);
			write_at_random(&seed);
			i2rs_writer_seal(&successor);
		}
		i2rs_writer_seal(&successor);

		instance = restore(successor.bytes, darr_len(successor.bytes), NULL);
		wanted = snapshot_of(fx.instance, &run);
		got = snapshot_of(instance, &run);
		assert_int_equal(darr_len(got.bytes), darr_len(wanted.bytes));
		assert_memory_equal(got.bytes, wanted.bytes, darr_len(wanted.bytes));

		i2rs_instance_free(instance);
		i2rs_writer_clear(&wanted);
		i2rs_writer_clear(&got);
		write_at_random(&seed);
		i2rs_writer_clear(&successor);
	}
	assert_true(i2rs_routes_count(&fx.rib->routes) > 10);
}

int run_journal_tests(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(version_1_is_read_and_written),
		FIXTURE_TEST(a_cut_is_a_torn_tail_and_any_other_damage_is_refused),
		FIXTURE_TEST(only_what_clients_need_of_the_configuration_returns),
		FIXTURE_TEST(a_snapshot_taken_among_writes_ends_up_whole),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
