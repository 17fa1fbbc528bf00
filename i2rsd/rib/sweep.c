// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sweeps. Routes join a nexthop's list at its head, behind the cursor, because
 * they are up to date already.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/sweep.h"

void i2rs_sweep(struct i2rs_nexthop *nexthop, unsigned int actions)
{
	struct i2rs_instance *instance = nexthop->rib->instance;

	if (!i2rs_users_count(&nexthop->routes))
		return;

	if (!(nexthop->busy & I2RS_BUSY_SWEEPING))
		i2rs_sweeps_add_tail(&instance->sweeps, nexthop);
	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_SWEEPING, true);
	nexthop->sweep_next = i2rs_users_first(&nexthop->routes);
	nexthop->sweep_actions |= actions;
	i2rs_forward(instance, wake, instance);
}

void i2rs_sweep_cancel(struct i2rs_nexthop *nexthop)
{
	if (nexthop->busy & I2RS_BUSY_SWEEPING)
		i2rs_sweeps_del(&nexthop->rib->instance->sweeps, nexthop);
	i2rs_nexthop_set_busy(nexthop, I2RS_BUSY_SWEEPING, false);
	nexthop->sweep_next = NULL;
	nexthop->sweep_actions = 0;
}

void i2rs_sweep_skip(struct i2rs_route *route)
{
	struct i2rs_nexthop *nexthop = route->nexthop;

	if (nexthop->sweep_next == route)
		nexthop->sweep_next = i2rs_users_next(&nexthop->routes, route);
}

void i2rs_sweep_slice(struct i2rs_instance *instance, size_t budget)
{
	struct i2rs_nexthop *nexthop;

	for (; budget && (nexthop = i2rs_sweeps_first(&instance->sweeps)); budget--) {
		struct i2rs_route *route = nexthop->sweep_next;

		if (!route) {
			i2rs_sweep_cancel(nexthop);
			continue;
		}
		i2rs_sweep_skip(route);
		i2rs_route_review(route, nexthop->sweep_actions);
	}

	/* Take turns, so that a small sweep does not wait for a huge one. */
	nexthop = i2rs_sweeps_first(&instance->sweeps);
	if (nexthop) {
		i2rs_sweeps_del(&instance->sweeps, nexthop);
		i2rs_sweeps_add_tail(&instance->sweeps, nexthop);
	}
}
