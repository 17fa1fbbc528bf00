// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * zebra does not pass on a device's driver, so the kernel is asked.
 */
#include <zebra.h>

#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/logical_tunnel.h"

#define DRIVER_SIZE 32

static const struct {
	const char *name;
	const char *drivers[5];
} types[] = {
	[I2RS_TUNNEL_IPV4] = { "ipv4-tunnel", { "ipip", "sit" } },
	[I2RS_TUNNEL_IPV6] = { "ipv6-tunnel", { "ip6tnl" } },
	[I2RS_TUNNEL_MPLS] = { "mpls-tunnel" },
	[I2RS_TUNNEL_GRE] = { "gre-tunnel", { "gre", "ip6gre", "gretap", "ip6gretap" } },
	[I2RS_TUNNEL_VXLAN] = { "vxlan-tunnel", { "vxlan" } },
	[I2RS_TUNNEL_NVGRE] = { "nvgre-tunnel", { "gretap", "ip6gretap" } },
};

static void read_driver(const struct nlmsghdr *message, void *driver)
{
	const struct nlattr *info = i2rs_netlink_attr(message, sizeof(struct ifinfomsg),
						      IFLA_LINKINFO);
	const struct nlattr *kind = i2rs_netlink_nested(info, IFLA_INFO_KIND);

	strlcpy(driver, kind ? mnl_attr_get_str(kind) : "plain", DRIVER_SIZE);
}

/* driver is left empty if there is no such device. */
static bool has_right_type(const struct i2rs_content *content, char driver[DRIVER_SIZE])
{
	const char *const *wanted = types[content->fields.value[I2RS_FIELD_TUNNEL_TYPE]].drivers;
	struct i2rs_request request;

	driver[0] = '\0';
	i2rs_netlink_begin(&request, RTM_GETLINK, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&request.header, IFLA_IFNAME, content->name);
	i2rs_netlink_ask(&request.header, 0, read_driver, driver, NULL);

	while (*wanted && strcmp(*wanted, driver) != 0)
		wanted++;
	return *wanted;
}

bool i2rs_logical_tunnel_check(const struct i2rs_content *content, struct i2rs_error *error)
{
	uint32_t type = content->fields.value[I2RS_FIELD_TUNNEL_TYPE];
	char driver[DRIVER_SIZE];

	if (!types[type].drivers[0])
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "Linux has no device of tunnel-type %s; push labels in a chain",
				 types[type].name);
	if (!content->name[0] || strlen(content->name) > I2RS_IFNAME_MAX)
		return i2rs_fail(error, I2RS_MALFORMED,
				 "tunnel-name \"%s\" is not an interface name of 1 to %u bytes",
				 content->name, I2RS_IFNAME_MAX);
	if (!has_right_type(content, driver) && driver[0])
		return i2rs_fail(error, I2RS_MALFORMED,
				 "\"%s\" is a %s device, which is not of tunnel-type %s",
				 content->name, driver, types[type].name);
	return true;
}

void i2rs_logical_tunnel_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct interface *ifp = i2rs_link_watch(nexthop, nexthop->content.name);
	char driver[DRIVER_SIZE];
	struct i2rs_path *path;

	result->state = i2rs_link_state(ifp);
	if (ifp && !has_right_type(&nexthop->content, driver))
		result->state = driver[0] ? I2RS_STATE_WRONG_TYPE : I2RS_STATE_NO_INTERFACE;
	if (result->state != I2RS_STATE_RESOLVED)
		return;

	/* On any other the kernel would take the gateway for a real one. */
	path = i2rs_link_add_path(result, ifp, NULL);
	if (if_is_pointopoint(ifp))
		i2rs_device_aim(nexthop, path);
}
