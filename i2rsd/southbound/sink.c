// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A sink is a dummy device, or where the kernel has none, a bridge without ports.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/sink.h"

/* So that no packet is too big for it. */
#define SINK_MTU 65535
/* In the name of the sink that all discards share. */
#define DISCARDER 'd'

bool i2rs_sink_check(struct i2rs_error *error)
{
	return i2rs_capable(I2RS_CAN_DUMMY) || i2rs_capable(I2RS_CAN_BRIDGE) ||
	       i2rs_capability_require(I2RS_CAN_DUMMY, error);
}

struct interface *i2rs_sink_watch(struct i2rs_nexthop *nexthop, char letter, uint64_t digest,
				  enum i2rs_state *state)
{
	static const char *kind;
	struct i2rs_request request;
	struct nlattr *info;

	/* A device cannot change its kind when the module turns up. */
	if (!kind)
		kind = i2rs_capable(I2RS_CAN_DUMMY) ? "dummy" : "bridge";

	i2rs_device_begin(&request, letter, i2rs_digest(digest, kind, strlen(kind)), SINK_MTU);
	info = mnl_attr_nest_start(&request.header, IFLA_LINKINFO);
	mnl_attr_put_strz(&request.header, IFLA_INFO_KIND, kind);
	if (!strcmp(kind, "bridge")) {
		struct nlattr *data = mnl_attr_nest_start(&request.header, IFLA_INFO_DATA);

		/* A bridge that snoops joins groups, and would send reports of its own. */
		mnl_attr_put_u8(&request.header, IFLA_BR_MCAST_SNOOPING, 0);
		mnl_attr_nest_end(&request.header, data);
	}
	mnl_attr_nest_end(&request.header, info);
	return i2rs_device_watch(nexthop, &request, state);
}

void i2rs_sink_complete(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct interface *ifp;
	struct i2rs_path *path;
	enum i2rs_state state;
	bool shares = false;
	size_t drops = 0;

	darr_foreach_p (result->paths, path) {
		drops += i2rs_path_drops(path);
		shares |= i2rs_path_drops(path) && !path->rank;
	}
	if (!drops || drops == darr_len(result->paths) ||
	    i2rs_family_af(nexthop->rib->family) == AF_UNSPEC)
		return;

	/* Without a sink a standby is merely not preinstalled. */
	ifp = i2rs_sink_watch(nexthop, DISCARDER, 0, &state);
	if (!ifp) {
		if (shares || state == I2RS_STATE_PENDING)
			result->state = state;
		return;
	}

	darr_foreach_p (result->paths, path) {
		enum i2rs_path_type type = path->type;

		if (!i2rs_path_drops(path))
			continue;
		path->vrf_id = ifp->vrf->vrf_id;
		path->ifindex = ifp->ifindex;
		i2rs_device_aim(nexthop, path);
		path->type = type;
	}
}

bool i2rs_sink_takes(const struct i2rs_path *path)
{
	const char *name = ifindex2ifname(path->ifindex, path->vrf_id);

	return i2rs_device_name_is_ours(name) && i2rs_device_letter(name) == DISCARDER;
}
