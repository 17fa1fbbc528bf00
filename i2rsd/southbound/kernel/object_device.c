// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Devices. They are known by name, and are made in several steps.
 */
#include <zebra.h>

#include "i2rsd/southbound/kernel/backend.h"
#include "i2rsd/southbound/kernel/format.h"

struct device {
	int ifindex;
	bool ours;
	bool up;
};

static void read_device(const struct nlmsghdr *message, void *arg)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);

	*(struct device *)arg = (struct device){ header->ifi_index,
						 i2rs_formats[I2RS_OBJECT_DEVICE].is_ours(message),
						 header->ifi_flags & IFF_UP };
}

static struct device device_get(const struct i2rs_object *object)
{
	const struct nlattr *name = i2rs_netlink_attr((const void *)object->content,
						      sizeof(struct ifinfomsg), IFLA_IFNAME);
	struct device device = {};
	struct i2rs_request request;

	i2rs_netlink_begin(&request, RTM_GETLINK, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&request.header, IFLA_IFNAME, mnl_attr_get_str(name));
	i2rs_netlink_ask(&request.header, 0, read_device, &device, NULL);
	return device;
}

static int device_command(uint16_t type, int ifindex, struct i2rs_error *error)
{
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, type, sizeof(*header));

	header->ifi_index = ifindex;
	header->ifi_flags = header->ifi_change = IFF_UP;
	return i2rs_netlink_ask(&request.header, 0, NULL, NULL, error);
}

/* A new device would otherwise get a link-local address, and solicit routers through its tunnel. */
static void device_silence(int ifindex)
{
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, RTM_SETLINK, sizeof(*header));
	struct nlattr *spec = mnl_attr_nest_start(&request.header, IFLA_AF_SPEC);
	struct nlattr *ipv6 = mnl_attr_nest_start(&request.header, AF_INET6);

	header->ifi_index = ifindex;
	mnl_attr_put_u8(&request.header, IFLA_INET6_ADDR_GEN_MODE, IN6_ADDR_GEN_MODE_NONE);
	mnl_attr_nest_end(&request.header, ipv6);
	mnl_attr_nest_end(&request.header, spec);
	i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL);
}

static int install(struct i2rs_object *object, uint8_t *old, struct i2rs_error *error)
{
	struct device device;
	int refusal;

	i2rs_netlink_objects_monitor();
	device = device_get(object);
	refusal = i2rs_format_send(object->content, RTM_NEWLINK,
				   device.ours ? 0 : NLM_F_CREATE | NLM_F_EXCL, error);

	/* What a driver cannot change is part of the device's name, and so is right already. */
	if (refusal && !(device.ours && refusal == EOPNOTSUPP))
		return refusal;
	if (!device.ours) {
		device = device_get(object);
		device_silence(device.ifindex);
	}
	object->value = device.ifindex;
	return device_command(RTM_SETLINK, device.ifindex, error);
}

void i2rs_device_delete(int ifindex)
{
	device_command(RTM_DELLINK, ifindex, NULL);
}

static void uninstall(struct i2rs_object *object)
{
	struct device device = device_get(object);

	if (device.ours)
		i2rs_device_delete(device.ifindex);
}

const struct i2rs_backend i2rs_device_backend = { install, uninstall };

bool i2rs_device_is_intact(const struct i2rs_object *object)
{
	struct device device = device_get(object);

	return device.ours && device.up && device.ifindex == (int)object->value;
}
