// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The tests' forwarding plane.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "i2rsd/northbound/tree.h"
#include "tests/unit/fixture.h"

struct cover {
	struct ipaddr gateway;
	int length;
	unsigned int link;
};

struct fixture fx;

/* darrs */
static struct cover *covers;
static struct i2rs_dest **queue;
static struct i2rs_member **member_lists;

static bool allow_rib(const struct i2rs_rib *rib, struct i2rs_error *error)
{
	return true;
}

static bool allow_nexthop(const struct i2rs_nexthop *nexthop, struct i2rs_error *error)
{
	return true;
}

/* One refusal, so that the tests can see that refusals are heeded. */
static bool allow_route(enum i2rs_match_kind kind, const struct i2rs_nexthop *nexthop,
			struct i2rs_error *error)
{
	if (nexthop->shape.kinds & I2RS_KIND_BIT(I2RS_KIND_COS_VALUE))
		return i2rs_fail(error, I2RS_UNSUPPORTED, "no cos-value here");
	return true;
}

static void use_link(unsigned int link, const struct ipaddr *gateway,
		     struct i2rs_resolution *result)
{
	struct i2rs_path *path = darr_appendz(result->paths);

	path->ifindex = (int)link;
	path->gateway = *gateway;
	path->share = 1;
	result->state = fx.link_down[link] ? I2RS_STATE_INTERFACE_DOWN : I2RS_STATE_RESOLVED;
}

static void resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct ipaddr *gateway = &nexthop->content.address;
	uint32_t link = ntohl(gateway->ipaddr_v4.s_addr) - (10U << 24);
	const struct cover *cover, *found = NULL;

	if (link < FIXTURE_LINKS) {
		use_link(link, gateway, result);
		return;
	}

	darr_foreach_p (covers, cover)
		if (!ipaddr_cmp(&cover->gateway, gateway))
			found = cover;
	if (!found)
		return;

	result->state = found->length < 0 ? I2RS_STATE_NO_ROUTE : I2RS_STATE_RESOLVED;
	if (found->length >= 0)
		result->recursion = (struct i2rs_recursion){ true, *gateway, found->length,
							     !found->link };
	if (found->link)
		use_link(found->link, gateway, result);
}

static void count_path_change(struct i2rs_nexthop *nexthop)
{
	fx.path_changes++;
}

static void dest_changed(struct i2rs_dest *dest)
{
	if (!dest->fib_flags)
		*darr_append(queue) = dest;
	dest->fib_flags = 1;
}

static const struct i2rs_forwarder forwarder = {
	.check_rib = allow_rib,
	.check_nexthop = allow_nexthop,
	.check_route = allow_route,
	.resolve = resolve,
	.nexthop_changed = count_path_change,
	.dest_changed = dest_changed,
};

static void count_announcement(const struct i2rs_route *route, unsigned int reasons)
{
	fx.announcements++;
	fx.last_reasons = reasons;
}

static void count_preemption(const struct i2rs_owner *loser, const struct i2rs_owner *winner,
			     const struct i2rs_rib *rib, const struct i2rs_route *route,
			     const struct i2rs_nexthop *nexthop)
{
	fx.preemptions++;
}

static const struct i2rs_observer observer = {
	.route_changed = count_announcement,
	.preempted = count_preemption,
};

int fixture_setup(void **state)
{
	struct i2rs_rib_spec spec = { .name = "default" };

	fx = (struct fixture){ .outcome = I2RS_OUTCOME_INSTALLED };
	fx.instance = i2rs_instance_new(&forwarder);
	i2rs_instance_observe(fx.instance, &observer);
	i2rs_vrfs_set_online(fx.instance, true);
	i2rs_vrf_up(fx.instance, "default", 0, 254);
	fx.owner = i2rs_owner_get(fx.instance, I2RS_OWNER_CLIENT, "tester");
	fx.rib = i2rs_rib_add(fx.instance, fx.owner, &spec, &fx.error);
	return !fx.rib;
}

int fixture_teardown(void **state)
{
	struct i2rs_member **members;

	i2rs_instance_free(fx.instance);
	darr_foreach_p (member_lists, members)
		darr_free(*members);
	darr_free(member_lists);
	darr_free(covers);
	darr_free(queue);
	return 0;
}

void fixture_work(void)
{
	for (int slices = 0; i2rs_instance_work(fx.instance); slices++)
		assert_true(slices < 1000);
}

void fixture_settle(void)
{
	for (fixture_work(); darr_len(queue); fixture_work()) {
		struct i2rs_dest *dest = darr_pop(queue);
		const struct i2rs_route *winner = i2rs_dest_winner(dest);

		dest->fib_flags = 0;
		if (winner && !i2rs_nexthop_resolved(winner->nexthop))
			continue;
		fx.programmed++;
		i2rs_dest_settled(dest, winner ? fx.outcome : I2RS_OUTCOME_ABSENT);
	}
}

static void touch_gateway(const struct ipaddr *gateway)
{
	struct i2rs_nexthop *nexthop;
	struct i2rs_rib *rib;

	frr_each (i2rs_ribs, &fx.instance->ribs, rib)
		frr_each (i2rs_nexthops, &rib->nexthops, nexthop)
			if (!ipaddr_cmp(&nexthop->content.address, gateway))
				i2rs_nexthop_touch(nexthop);
}

void fixture_set_link(unsigned int link, bool up)
{
	struct i2rs_nexthop_spec neighbour = via_link(link);

	fx.link_down[link] = !up;
	touch_gateway(&neighbour.content.address);
}

void fixture_route_to(const char *gateway, int length, unsigned int link)
{
	struct cover cover = { via(gateway).content.address, length, link };

	*darr_append(covers) = cover;
	touch_gateway(&cover.gateway);
}

struct i2rs_nexthop_spec via(const char *gateway)
{
	struct i2rs_nexthop_spec spec = { .content.kind = I2RS_KIND_ADDRESS };

	assert_int_equal(str2ipaddr(gateway, &spec.content.address), 0);
	return spec;
}

struct i2rs_nexthop_spec via_link(unsigned int link)
{
	char gateway[INET_ADDRSTRLEN];

	snprintfrr(gateway, sizeof(gateway), "10.0.0.%u", link);
	return via(gateway);
}

struct i2rs_nexthop_spec by_id(uint32_t id)
{
	return (struct i2rs_nexthop_spec){ .has_id = true, .id = id };
}

struct i2rs_nexthop_spec group_of(enum i2rs_kind kind, const struct i2rs_member *members,
				  size_t count)
{
	struct i2rs_nexthop_spec spec = { .content.kind = kind };

	for (size_t i = 0; i < count; i++)
		*darr_append(spec.content.members) = members[i];
	i2rs_content_sort(&spec.content);
	*darr_append(member_lists) = spec.content.members;
	return spec;
}

struct i2rs_route_spec route_spec(uint64_t index, const char *prefix, uint32_t preference,
				  struct i2rs_nexthop_spec nexthop)
{
	struct i2rs_route_spec spec = {
		.index = index,
		.match.kind = I2RS_MATCH_DEST,
		.attrs.preference = preference,
		.nexthop = nexthop,
	};

	assert_true(str2prefix(prefix, &spec.match.dest));
	return spec;
}

struct i2rs_nexthop *put_nexthop(uint32_t id, struct i2rs_nexthop_spec spec)
{
	spec.has_id = true;
	spec.id = id;
	return i2rs_nexthop_add(fx.rib, fx.owner, &spec, &fx.error);
}

struct i2rs_route *add_route(uint64_t index, const char *prefix, uint32_t preference,
			     struct i2rs_nexthop_spec nexthop)
{
	struct i2rs_route_spec spec = route_spec(index, prefix, preference, nexthop);

	if (!i2rs_route_add(fx.rib, fx.owner, &spec, &fx.error))
		return NULL;
	return i2rs_route_from(fx.rib, index);
}

uint32_t random_below(uint64_t *seed, uint32_t bound)
{
	*seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*seed >> 33) % bound;
}

int fixture_load_modules(void **state)
{
	static const char *all[] = { "*", NULL };

	ly_native_ctx = yang_ctx_new_setup(true, false, false);
	return !ly_ctx_load_module(ly_native_ctx, I2RS_IETF, NULL, all) ||
	       !ly_ctx_load_module(ly_native_ctx, I2RS_FRR, NULL, NULL) ||
	       !ly_ctx_load_module(ly_native_ctx, "frr-deviations-" I2RS_IETF, NULL, NULL);
}

int fixture_unload_modules(void **state)
{
	ly_ctx_destroy(ly_native_ctx);
	return 0;
}
