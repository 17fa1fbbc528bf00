// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ZEBRA_ROUTE_DUMP, and what only we know about our own routes in its answer.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/dest.h"
#include "i2rsd/southbound/dump.h"
#include "i2rsd/southbound/zapi_path.h"
#include "i2rsd/southbound/zebra.h"

DECLARE_DLIST(i2rs_dumps, struct i2rs_dump, item);

static struct i2rs_dumps_head waiting = INIT_DLIST(waiting);
static uint32_t last_cookie;
static unsigned int losses;

void i2rs_dump_ask(struct i2rs_dump *dump, const struct i2rs_vrf *vrf, enum route_dump_mode mode,
		   const struct route_dump_key *from)
{
	struct stream *s = i2rs_zclient->obuf;

	dump->request = (struct route_dump_request){ ++last_cookie, vrf->id, mode, *from };
	i2rs_dumps_add_tail(&waiting, dump);
	DEBUGD(&i2rs_debug_zebra, "ZEBRA_ROUTE_DUMP from %pIA/%u in VRF %u", &from->dest.address,
	       from->dest.length, vrf->id);

	/* If this fails, the loss of the connection is reported later. */
	stream_reset(s);
	zclient_create_header(s, ZEBRA_ROUTE_DUMP, VRF_DEFAULT);
	stream_put(s, &dump->request, sizeof(dump->request));
	stream_putw_at(s, 0, stream_get_endp(s));
	zclient_send_message(i2rs_zclient);
}

void i2rs_dump_cancel(struct i2rs_dump *dump)
{
	if (i2rs_dumps_anywhere(dump))
		i2rs_dumps_del(&waiting, dump);
}

unsigned int i2rs_dump_losses(void)
{
	return losses;
}

void i2rs_dumps_abandon(void)
{
	struct i2rs_dump *dump;

	losses++;
	while ((dump = i2rs_dumps_pop(&waiting)))
		dump->answer(dump->arg, NULL);
}

static const struct i2rs_route *find_ours(struct i2rs_vrf *vrf, const struct route_dump_key *key)
{
	struct i2rs_match match = {
		.kind = key->source.length ? I2RS_MATCH_DEST_SOURCE : I2RS_MATCH_DEST,
		.dest = route_dump_prefix_unpack(&key->dest),
		.source = route_dump_prefix_unpack(&key->source),
	};
	struct i2rs_table *table = i2rs_table_find(vrf, i2rs_family_of_af(match.dest.family), 0);
	const struct i2rs_dest *dest = table ? i2rs_dest_find(table, &match) : NULL;

	return dest ? i2rs_dest_winner(dest) : NULL;
}

/* The standby that we would move to ourselves, where zebra's group cannot hold one. */
static struct route_dump_way own_standby(const struct i2rs_route *route)
{
	const struct i2rs_path *paths = route ? route->nexthop->paths : NULL;
	size_t first = i2rs_paths_forwarding(paths);

	if (!paths || first == darr_len(paths) || i2rs_path_drops(&paths[first]))
		return (struct route_dump_way){};
	return (struct route_dump_way){ paths[first].gateway, paths[first].ifindex,
					paths[first].vrf_id };
}

static void set_standbys_aside(struct i2rs_dump_route *route)
{
	struct route_dump_way standby = own_standby(route->ours);
	struct route_dump_nexthop *nexthop;

	for (size_t i = darr_len(route->nexthops); route->zebra.resilient && i--;) {
		if (route->nexthops[i].weight != I2RS_STANDBY_WEIGHT ||
		    darr_len(route->nexthops) == 1)
			continue;
		standby = route->nexthops[i].way;
		darr_remove(route->nexthops, i);
	}
	darr_foreach_p (route->nexthops, nexthop)
		nexthop->backup = standby;
}

static bool decode_route(struct stream *s, struct i2rs_vrf *vrf, struct i2rs_dump_route *route)
{
	STREAM_GET(&route->zebra, s, sizeof(route->zebra));
	for (int i = 0; i < route->zebra.nexthop_count; i++) {
		struct route_dump_nexthop *nexthop = darr_append(route->nexthops);

		STREAM_GET(nexthop, s, sizeof(*nexthop));
	}

	if (route->zebra.type == ZEBRA_ROUTE_I2RS) {
		route->ours = vrf ? find_ours(vrf, &route->zebra.key) : NULL;
		set_standbys_aside(route);
	}
	return route->zebra.type < ZEBRA_ROUTE_MAX;

stream_failure:
	return false;
}

static void hand_over(struct i2rs_dump *dump, struct stream *s, struct i2rs_dump_page *page)
{
	struct i2rs_vrf *vrf = i2rs_zebra_vrf(dump->request.vrf_id);
	struct i2rs_dump_route *route;
	bool whole = true;

	while (whole && STREAM_READABLE(s))
		whole = decode_route(s, vrf, darr_appendz(page->routes));

	i2rs_dumps_del(&waiting, dump);
	dump->answer(dump->arg, whole ? page : NULL);

	darr_foreach_p (page->routes, route)
		darr_free(route->nexthops);
	darr_free(page->routes);
}

int i2rs_dump_received(ZAPI_CALLBACK_ARGS)
{
	struct i2rs_dump_page page = {};
	struct i2rs_dump *dump;

	STREAM_GET(&page.reply, zclient->ibuf, sizeof(page.reply));
	frr_each (i2rs_dumps, &waiting, dump)
		if (dump->request.cookie == page.reply.cookie)
			break;
	if (dump)
		hand_over(dump, zclient->ibuf, &page);
	return 0;

stream_failure:
	return -1;
}
