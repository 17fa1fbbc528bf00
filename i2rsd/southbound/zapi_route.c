// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Route messages.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/policy.h"
#include "i2rsd/southbound/reconcile.h"
#include "i2rsd/southbound/zapi_path.h"
#include "i2rsd/southbound/zapi_route.h"
#include "i2rsd/southbound/zebra.h"

/* Over 100 KiB, so it is not cleared for each route: the encoder reads only what is flagged. */
static struct zapi_route api;

/*
 * zebra takes all but the VRFs' main tables for the default VRF's when it hears
 * from the kernel. Under another VRF it would neither repair nor remove their routes.
 */
static bool is_under_default(uint32_t table_id)
{
	return table_id && !vrf_is_backend_netns();
}

static void begin(const struct i2rs_table *table, uint32_t table_id, const struct i2rs_match *match)
{
	api.type = ZEBRA_ROUTE_I2RS;
	api.safi = SAFI_UNICAST;
	api.vrf_id = is_under_default(table_id) ? VRF_DEFAULT : table->vrf->id;
	api.prefix = match->dest;
	api.tableid = table_id;
	api.flags = 0;
	api.message = table_id ? ZAPI_MESSAGE_TABLEID : 0;

	if (match->kind == I2RS_MATCH_DEST_SOURCE) {
		api.message |= ZAPI_MESSAGE_SRCPFX;
		prefix_copy(&api.src_prefix, &match->source);
	}
}

static size_t finish(uint8_t command)
{
	DEBUGD(&i2rs_debug_zebra, "%s %pFX in VRF %u table %u", zserv_command_string(command),
	       &api.prefix, api.vrf_id, api.tableid);

	/* If it cannot be encoded, zebra stays silent, which counts as a refusal. */
	if (zapi_route_encode(command, i2rs_zclient->obuf, &api) < 0)
		return 0;
	return i2rs_zebra_queue();
}

size_t i2rs_zapi_route_add(const struct i2rs_table *table, uint32_t table_id,
			   const struct i2rs_match *match, const struct i2rs_route *route,
			   uint32_t group_id)
{
	const struct i2rs_attrs *attrs = &route->set->attrs;

	begin(table, table_id, match);
	api.message |= ZAPI_MESSAGE_DISTANCE | ZAPI_MESSAGE_METRIC | ZAPI_MESSAGE_TAG;
	api.distance = i2rs_zapi_distance(route);
	api.metric = attrs->vendor.value[I2RS_ATTR_METRIC];
	api.tag = attrs->vendor.value[I2RS_ATTR_TAG];
	if (attrs->local_only)
		api.flags |= ZEBRA_FLAG_LOCAL_ONLY;

	api.nhgid = group_id;
	if (group_id) {
		api.message |= ZAPI_MESSAGE_NHG;
	} else {
		api.message |= ZAPI_MESSAGE_NEXTHOP;
		api.nexthop_num = i2rs_zapi_paths_inline(route->nexthop->paths, api.vrf_id,
							 api.nexthops);
		if (route->nexthop->paths[0].type == I2RS_PATH_RECEIVE)
			api.flags |= ZEBRA_FLAG_RECEIVE;
	}
	return finish(ZEBRA_ROUTE_ADD);
}

size_t i2rs_zapi_route_delete(const struct i2rs_table *table, uint32_t table_id,
			      const struct i2rs_match *match)
{
	/* The route may have gone with zebra, or with the VRF. */
	if (!i2rs->online || (!table->vrf->present && !is_under_default(table_id)))
		return 0;

	begin(table, table_id, match);
	return finish(ZEBRA_ROUTE_DELETE);
}

static const char *const note_names[] = {
	[ZAPI_ROUTE_FAIL_INSTALL] = "install failed",
	[ZAPI_ROUTE_BETTER_ADMIN_WON] = "another protocol won",
	[ZAPI_ROUTE_INSTALLED] = "installed",
	[ZAPI_ROUTE_REMOVED] = "removed",
	[ZAPI_ROUTE_REMOVE_FAIL] = "removal failed",
};

static struct i2rs_dest *find_in(struct i2rs_vrf *vrf, uint32_t table_id,
				 const struct i2rs_match *match)
{
	struct i2rs_table *table = i2rs_table_find(vrf, i2rs_family_of_af(match->dest.family),
						   table_id);

	return table ? i2rs_dest_find(table, match) : NULL;
}

static struct i2rs_dest *find_dest(vrf_id_t vrf_id, uint32_t table_id, struct i2rs_match *match)
{
	struct i2rs_vrf *vrf = i2rs_zebra_vrf(vrf_id);
	struct i2rs_dest *dest;

	if (!vrf)
		return NULL;
	if (i2rs_table_is_policy(table_id))
		return i2rs_policy_dest(table_id, &match->dest);

	match->kind = match->source.prefixlen ? I2RS_MATCH_DEST_SOURCE : I2RS_MATCH_DEST;
	if (table_id == vrf->table_id)
		return find_in(vrf, 0, match);
	if (!is_under_default(table_id))
		return find_in(vrf, table_id, match);

	frr_each (i2rs_vrfs, &i2rs->vrfs, vrf)
		if ((dest = find_in(vrf, table_id, match)))
			return dest;
	return NULL;
}

enum i2rs_outcome i2rs_zapi_outcome(unsigned int note, bool displaced)
{
	if (note == ZAPI_ROUTE_INSTALLED)
		return displaced ? I2RS_OUTCOME_DISPLACED_OTHER : I2RS_OUTCOME_INSTALLED;
	return note == ZAPI_ROUTE_BETTER_ADMIN_WON ? I2RS_OUTCOME_OUTRANKED : I2RS_OUTCOME_REFUSED;
}

int i2rs_zapi_route_notified(ZAPI_CALLBACK_ARGS)
{
	enum zapi_route_notify_owner note;
	struct i2rs_match match = {};
	struct i2rs_dest *dest;
	uint32_t table_id;
	uint8_t displaced;
	safi_t safi;
	afi_t afi;

	if (!zapi_route_notify_decode_srcdest(zclient->ibuf, &match.dest, &match.source, &table_id,
					      &note, &afi, &safi))
		return -1;
	STREAM_GETC(zclient->ibuf, displaced);

	DEBUGD(&i2rs_debug_zebra, "%pFX in VRF %u table %u: %s", &match.dest, vrf_id, table_id,
	       (size_t)note < array_size(note_names) ? note_names[note] : "?");

	dest = find_dest(vrf_id, table_id, &match);
	if (dest)
		i2rs_reconcile_note(dest, i2rs_zapi_outcome(note, displaced));
	return 0;

stream_failure:
	return -1;
}
