// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Kernel objects as parts of a nexthop's resolution.
 */
#include <zebra.h>

#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/device.h"
#include "i2rsd/southbound/link.h"

uint64_t i2rs_nexthop_digest(const struct i2rs_nexthop *nexthop)
{
	const struct i2rs_content *content = &nexthop->content;
	const struct i2rs_rib *rib = nexthop->rib;
	uint64_t digest = i2rs_digest(rib->hidden, rib->name, strlen(rib->name));

	if (nexthop->has_id)
		return i2rs_digest(digest, &nexthop->id, sizeof(nexthop->id));

	digest = i2rs_digest(digest + nexthop->sharing, &nexthop->serial, sizeof(nexthop->serial));
	digest = i2rs_digest(digest, &content->kind,
			     offsetof(struct i2rs_content, name) -
				     offsetof(struct i2rs_content, kind));
	digest = i2rs_digest(digest, content->name, strlen(content->name));
	return i2rs_digest(digest, content->members,
			   darr_len(content->members) * sizeof(*content->members));
}

enum i2rs_state i2rs_object_state(const struct i2rs_object *object)
{
	if (!object)
		return I2RS_STATE_CONFLICT;
	return object->present ? I2RS_STATE_RESOLVED : I2RS_STATE_KERNEL_REFUSED;
}

enum i2rs_state i2rs_request_watch(struct i2rs_nexthop *nexthop, const struct i2rs_request *request)
{
	return i2rs_object_state(i2rs_object_netlink(nexthop, &request->header));
}

void i2rs_device_begin(struct i2rs_request *request, char letter, uint64_t digest, uint32_t mtu)
{
	struct ifinfomsg *header = i2rs_netlink_begin(request, RTM_NEWLINK, sizeof(*header));
	char name[IFNAMSIZ];

	header->ifi_flags = header->ifi_change = IFF_NOARP;
	i2rs_device_name(name, letter, digest);
	mnl_attr_put_strz(&request->header, IFLA_IFNAME, name);
	mnl_attr_put_u32(&request->header, IFLA_GROUP, I2RS_DEVICE_GROUP);
	if (mtu)
		mnl_attr_put_u32(&request->header, IFLA_MTU, mtu);
}

struct interface *i2rs_device_watch(struct i2rs_nexthop *nexthop,
				    const struct i2rs_request *request, enum i2rs_state *state)
{
	const struct nlattr *name = i2rs_netlink_attr(&request->header, sizeof(struct ifinfomsg),
						      IFLA_IFNAME);
	const struct i2rs_object *device = i2rs_object_netlink(nexthop, &request->header);
	struct interface *ifp;

	*state = i2rs_object_state(device);
	if (*state != I2RS_STATE_RESOLVED)
		return NULL;

	ifp = i2rs_link_watch(nexthop, mnl_attr_get_str(name));
	if (!ifp || ifp->ifindex != (int)device->value || !if_is_up(ifp))
		*state = I2RS_STATE_PENDING;
	else if (!if_is_operative(ifp))
		*state = I2RS_STATE_INTERFACE_DOWN;
	return *state == I2RS_STATE_RESOLVED ? ifp : NULL;
}

static void aim(const struct i2rs_nexthop *nexthop, struct i2rs_path *path, uint16_t number)
{
	int af = nexthop->rib->family == I2RS_FAMILY_IPV6 ? AF_INET6 : AF_INET;

	if (nexthop->rib->family == I2RS_FAMILY_MAC)
		return;
	path->type = I2RS_PATH_GATEWAY;
	path->gateway = i2rs_number_gateway(af, number);
	path->onlink = af == AF_INET;
}

void i2rs_device_aim(const struct i2rs_nexthop *nexthop, struct i2rs_path *path)
{
	aim(nexthop, path, I2RS_NUMBER_GATEWAY);
}

enum i2rs_state i2rs_device_aim_at_mac(struct i2rs_nexthop *nexthop, struct i2rs_path *path,
				       const struct ethaddr *mac)
{
	const struct i2rs_object *number;
	struct i2rs_request request;
	struct ndmsg *header;

	if (nexthop->rib->family == I2RS_FAMILY_MAC)
		return I2RS_STATE_RESOLVED;

	number = i2rs_object_number(nexthop, i2rs_digest(0, mac, sizeof(*mac)));
	if (!number->present)
		return i2rs_object_state(number);
	aim(nexthop, path, number->value);

	header = i2rs_netlink_begin(&request, RTM_NEWNEIGH, sizeof(*header));
	header->ndm_family = ipaddr_family(&path->gateway);
	header->ndm_ifindex = path->ifindex;
	header->ndm_state = NUD_PERMANENT;
	i2rs_netlink_put_address(&request.header, NDA_DST, &path->gateway);
	mnl_attr_put(&request.header, NDA_LLADDR, sizeof(*mac), mac);
	mnl_attr_put_u8(&request.header, NDA_PROTOCOL, I2RS_PROTOCOL);
	return i2rs_request_watch(nexthop, &request);
}

void i2rs_mac_resolve(struct i2rs_nexthop *nexthop, struct i2rs_resolution *result)
{
	const struct interface *ifp = i2rs_link_watch(nexthop, nexthop->content.ifname);

	result->state = i2rs_link_state(ifp);
	if (result->state != I2RS_STATE_RESOLVED)
		return;

	if (ifp->ll_type != ZEBRA_LLT_ETHER)
		result->state = I2RS_STATE_WRONG_TYPE;
	else
		result->state = i2rs_device_aim_at_mac(nexthop,
						       i2rs_link_add_path(result, ifp, NULL),
						       &nexthop->content.mac);
}
