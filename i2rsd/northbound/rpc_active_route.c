// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The active-route action of ietf-routing: a lookup in zebra's RIB.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/routing.h"
#include "i2rsd/northbound/rpc.h"

DEFINE_MTYPE_STATIC(I2RSD, LOOKUP, "Route lookup");

static void forget(void *dump)
{
	i2rs_dump_cancel(dump);
	XFREE(MTYPE_LOOKUP, dump);
}

static bool fail_offline(struct i2rs_request *request)
{
	request->unavailable = true;
	return i2rs_fail(&request->error, I2RS_NO_RIB, "there is no connection to zebra");
}

static void answered(void *arg, const struct i2rs_dump_page *page)
{
	struct i2rs_request *request = arg;

	if (!page)
		request->failed = !fail_offline(request);
	else if (page->routes)
		i2rs_routing_encode(i2rs_tree_add(request->call->output, "route"), page->routes);
	i2rs_request_wake(request);
}

static bool decode_address(const struct lyd_node *input, enum i2rs_family family,
			   struct route_dump_prefix *prefix, struct i2rs_error *error)
{
	const struct lyd_node *leaf = lyd_child(input);

	if (!leaf || leaf->next || str2ipaddr(lyd_get_value(leaf), &prefix->address) ||
	    ipaddr_family(&prefix->address) != i2rs_family_af(family))
		return i2rs_fail(error, I2RS_MALFORMED, "give one %s destination-address",
				 i2rs_family_name(family));
	prefix->length = family == I2RS_FAMILY_IPV4 ? IPV4_MAX_BITLEN : IPV6_MAX_BITLEN;
	return true;
}

static bool ask(struct i2rs_request *request)
{
	const char *name = i2rs_tree_text(lyd_parent(request->call->input), "name");
	char vrf_name[I2RS_VRF_NAME_MAX + 1];
	struct route_dump_key key = {};
	struct i2rs_vrf *vrf = NULL;
	enum i2rs_family family;
	struct i2rs_dump *dump;

	if (name && !i2rs_may_use_rib(request->client, name, I2RS_RIGHT_READ, &request->error))
		return false;
	if (!i2rs->online)
		return fail_offline(request);
	if (name && i2rs_routing_rib_parse(name, vrf_name, &family))
		vrf = i2rs_vrf_find(i2rs, vrf_name);
	if (!vrf || !vrf->present)
		return i2rs_fail(&request->error, I2RS_NO_RIB, "there is no RIB \"%s\"",
				 name ? name : "");
	if (!decode_address(request->call->input, family, &key.dest, &request->error))
		return false;

	dump = XCALLOC(MTYPE_LOOKUP, sizeof(*dump));
	dump->answer = answered;
	dump->arg = request;
	i2rs_dump_ask(dump, vrf, ROUTE_DUMP_LOOKUP, &key);
	i2rs_request_wait(request, forget, dump);
	return true;
}

bool i2rs_rpc_active_route(struct i2rs_request *request)
{
	if (request->begun)
		return true;
	return !ask(request) && i2rs_request_fail(request);
}
