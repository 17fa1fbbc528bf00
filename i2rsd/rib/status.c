// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Route state and the reasons for its changes.
 */
#include <zebra.h>

#include "i2rsd/rib/dest.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/rib/status.h"

const char *i2rs_detail_name(enum i2rs_detail detail)
{
	static const char *const names[I2RS_DETAIL_COUNT] = {
		[I2RS_DETAIL_INSTALLED] = "installed",
		[I2RS_DETAIL_PENDING] = "pending",
		[I2RS_DETAIL_UNRESOLVED] = "nexthop-unresolved",
		[I2RS_DETAIL_LOOP] = "resolves-through-itself",
		[I2RS_DETAIL_OUTRANKED] = "other-route-preferred",
		[I2RS_DETAIL_OTHER_PROTOCOL] = "other-protocol-preferred",
		[I2RS_DETAIL_REFUSED] = "install-failed",
		[I2RS_DETAIL_UNATTACHED] = "interface-unattached",
	};

	return names[detail];
}

static enum i2rs_detail detail_of(const struct i2rs_route *route)
{
	enum i2rs_state state = route->nexthop->state;

	if (state != I2RS_STATE_RESOLVED && state != I2RS_STATE_PENDING)
		return I2RS_DETAIL_UNRESOLVED;
	if (route->looped)
		return I2RS_DETAIL_LOOP;
	if (route->installed)
		return I2RS_DETAIL_INSTALLED;
	if (route->active && !route->selected)
		return I2RS_DETAIL_OUTRANKED;
	if (route->pending || !route->active)
		return I2RS_DETAIL_PENDING;
	if (route->dest->outcome == I2RS_OUTCOME_UNATTACHED)
		return I2RS_DETAIL_UNATTACHED;
	return route->dest->outcome == I2RS_OUTCOME_OUTRANKED ? I2RS_DETAIL_OTHER_PROTOCOL
							      : I2RS_DETAIL_REFUSED;
}

struct i2rs_status i2rs_route_status(const struct i2rs_route *route)
{
	enum i2rs_detail detail = detail_of(route);

	return (struct i2rs_status){
		.active = route->active && detail != I2RS_DETAIL_UNRESOLVED,
		.installed = detail == I2RS_DETAIL_INSTALLED,
		.reason = detail == I2RS_DETAIL_UNRESOLVED ? I2RS_REASON_UNRESOLVED : route->reason,
		.detail = detail,
	};
}

void i2rs_status_set_active(struct i2rs_route *route, bool active)
{
	i2rs_route_rib(route)->active_routes += (int)active - (int)route->active;
	route->active = active;
	if (!active)
		i2rs_status_set_installed(route, false);
}

void i2rs_status_set_installed(struct i2rs_route *route, bool installed)
{
	i2rs_route_rib(route)->installed_routes += (int)installed - (int)route->installed;
	route->installed = installed;
}

void i2rs_status_set_pending(struct i2rs_route *route, bool pending)
{
	i2rs_route_rib(route)->pending_routes += (int)pending - (int)route->pending;
	route->pending = pending;
}

static unsigned int preference_reason(const struct i2rs_route *route, bool displaced)
{
	enum i2rs_detail detail = detail_of(route);

	if (detail == I2RS_DETAIL_OUTRANKED || detail == I2RS_DETAIL_OTHER_PROTOCOL)
		return I2RS_REASON_HIGHER_PREFERENCE;
	if (route->installed && (displaced || route->reason == I2RS_REASON_HIGHER_PREFERENCE))
		return I2RS_REASON_LOWER_PREFERENCE;
	return 0;
}

void i2rs_status_announce(struct i2rs_route *route, bool displaced)
{
	bool activity_is_news = !route->told || route->active != route->told_active;
	unsigned int activity = route->active ? I2RS_REASON_RESOLVED : I2RS_REASON_UNRESOLVED;
	unsigned int preference = preference_reason(route, displaced);

	if (!route->told && route->nexthop->state == I2RS_STATE_PENDING)
		return;
	if (!activity_is_news && route->installed == route->told_installed) {
		/* It may have failed to install, and been outranked since. */
		if (preference == I2RS_REASON_HIGHER_PREFERENCE)
			route->reason = preference;
		return;
	}

	route->told = true;
	route->told_active = route->active;
	route->told_installed = route->installed;
	route->reason = preference ? preference : activity;
	i2rs_tell(i2rs_route_rib(route)->instance, route_changed, route,
		  preference | (activity_is_news ? activity : 0));
}
