// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The table of drivers, and the driver of plain destinations.
 */
#include <zebra.h>

#include "i2rsd/southbound/bridge.h"
#include "i2rsd/southbound/driver.h"
#include "i2rsd/southbound/exception.h"
#include "i2rsd/southbound/intercept.h"
#include "i2rsd/southbound/lsp.h"
#include "i2rsd/southbound/policy.h"
#include "i2rsd/southbound/receive.h"
#include "i2rsd/southbound/subtree.h"
#include "i2rsd/southbound/zapi_route.h"

static size_t prefix_add(const struct i2rs_route *route, uint32_t group_id)
{
	const struct i2rs_table *table = route->dest->table;
	struct i2rs_match match;

	i2rs_dest_match(route->dest, &match);
	return i2rs_zapi_route_add(table, table->id, &match, route, group_id) +
	       i2rs_subtree_plain_sent(route->dest, route);
}

static size_t prefix_remove(struct i2rs_dest *dest)
{
	struct i2rs_match match;

	i2rs_dest_match(dest, &match);
	return i2rs_zapi_route_delete(dest->table, dest->table->id, &match) +
	       i2rs_subtree_plain_sent(dest, NULL);
}

static bool prefix_confirm(struct i2rs_dest *dest, enum i2rs_outcome *outcome)
{
	if (!i2rs_intercept_confirm(dest, outcome))
		return false;

	if (dest->table->family == I2RS_FAMILY_IPV6) {
		i2rs_subtree_plain_settled(dest, *outcome);
	} else {
		i2rs_exceptions_plain_settled(dest);
		i2rs_receive_settled(dest, *outcome);
	}
	return true;
}

static const struct i2rs_driver prefix_driver = {
	.grouped = true,
	.add = prefix_add,
	.remove = prefix_remove,
	.confirm = prefix_confirm,
};

const struct i2rs_driver *i2rs_driver_of(const struct i2rs_dest *dest)
{
	static const struct i2rs_driver *const drivers[I2RS_MATCH_KIND_COUNT] = {
		[I2RS_MATCH_DEST] = &prefix_driver,
		[I2RS_MATCH_SOURCE] = &i2rs_policy_driver,
		[I2RS_MATCH_DEST_SOURCE] = &i2rs_policy_driver,
		[I2RS_MATCH_LABEL] = &i2rs_lsp_driver,
		[I2RS_MATCH_MAC] = &i2rs_bridge_driver,
		[I2RS_MATCH_INTERFACE] = &i2rs_policy_driver,
	};
	enum i2rs_match_kind kind = i2rs_dest_kind(dest);

	if (kind == I2RS_MATCH_DEST_SOURCE && dest->table->family == I2RS_FAMILY_IPV6)
		return &i2rs_subtree_driver;
	return drivers[kind];
}
