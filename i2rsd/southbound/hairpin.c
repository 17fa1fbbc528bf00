// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The devices, rules and routes of hairpins.
 */
#include <zebra.h>

#include <fcntl.h>
#include <linux/veth.h>

#include "lib/vrf.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/rib/rib.h"
#include "i2rsd/southbound/hairpin.h"
#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/link.h"
#include "i2rsd/southbound/rule.h"
#include "i2rsd/southbound/steer.h"

#define LETTER_OUTLET 'h'
#define LETTER_INLET 'i'
/* So that only the interface that the packet leaves by decides what is too big. */
#define MTU 65535

/* Without ARP a frame is addressed to its sender, so both ends have this address. */
static const uint8_t address[ETH_ALEN] = { 0x02, 0x00, 0x00, 0x00, 0x84, 0x31 };

static const int families[] = { AF_INET, AF_INET6 };

static uint64_t digest_of(const struct i2rs_table *table)
{
	const uint32_t target[] = { table->vrf->id, table->id };

	return i2rs_digest(LETTER_INLET, target, sizeof(target));
}

static struct interface *inlet_in(vrf_id_t vrf_id, uint64_t digest)
{
	struct interface *ifp;
	char name[IFNAMSIZ];

	i2rs_device_name(name, LETTER_INLET, digest);
	ifp = if_lookup_by_name(name, vrf_id);
	return ifp && ifp->ifindex != IFINDEX_INTERNAL ? ifp : NULL;
}

struct interface *i2rs_hairpin_inlet(const struct i2rs_table *table)
{
	return inlet_in(table->vrf->id, digest_of(table));
}

static void put_end(struct nlmsghdr *message, struct ifinfomsg *header, const char *name)
{
	header->ifi_flags = header->ifi_change = IFF_NOARP;
	mnl_attr_put_strz(message, IFLA_IFNAME, name);
	mnl_attr_put_u32(message, IFLA_GROUP, I2RS_DEVICE_GROUP);
	mnl_attr_put_u32(message, IFLA_MTU, MTU);
	mnl_attr_put(message, IFLA_ADDRESS, sizeof(address), address);
}

static bool hold_pair(struct i2rs_nexthop *nexthop, const char *outlet, const char *inlet)
{
	struct i2rs_request request;
	struct nlmsghdr *message = &request.header;
	struct nlattr *info, *data, *peer;

	put_end(message, i2rs_netlink_begin(&request, RTM_NEWLINK, sizeof(struct ifinfomsg)),
		outlet);
	info = mnl_attr_nest_start(message, IFLA_LINKINFO);
	mnl_attr_put_strz(message, IFLA_INFO_KIND, "veth");
	data = mnl_attr_nest_start(message, IFLA_INFO_DATA);
	peer = mnl_attr_nest_start(message, VETH_INFO_PEER);
	put_end(message, mnl_nlmsg_put_extra_header(message, sizeof(struct ifinfomsg)), inlet);
	mnl_attr_nest_end(message, peer);
	mnl_attr_nest_end(message, data);
	mnl_attr_nest_end(message, info);
	return i2rs_request_watch(nexthop, &request) == I2RS_STATE_RESOLVED;
}

/* The pair has made it. Its packets come from anywhere, this router included. */
static bool hold_inlet(struct i2rs_nexthop *nexthop, const char *inlet, vrf_id_t vrf_id)
{
	const struct interface *ifp = i2rs_link_watch(nexthop, inlet);
	struct i2rs_request request;
	struct nlmsghdr *message = &request.header;
	struct nlattr *spec, *family, *settings;

	i2rs_netlink_begin(&request, RTM_NEWLINK, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(message, IFLA_IFNAME, inlet);
	/* A VRF's id is the index of its device. */
	mnl_attr_put_u32(message, IFLA_MASTER, vrf_id);

	spec = mnl_attr_nest_start(message, IFLA_AF_SPEC);
	family = mnl_attr_nest_start(message, AF_INET);
	settings = mnl_attr_nest_start(message, IFLA_INET_CONF);
	mnl_attr_put_u32(message, IPV4_DEVCONF_FORWARDING, 1);
	mnl_attr_put_u32(message, IPV4_DEVCONF_RP_FILTER, 0);
	mnl_attr_put_u32(message, IPV4_DEVCONF_ACCEPT_LOCAL, 1);
	mnl_attr_nest_end(message, settings);
	mnl_attr_nest_end(message, family);
	mnl_attr_nest_end(message, spec);

	/* Somebody may have moved it, which would lead its packets into another VRF. */
	if (ifp && ifp->vrf->vrf_id != vrf_id)
		i2rs_netlink_ask(message, 0, NULL, NULL, NULL);
	return i2rs_request_watch(nexthop, &request) == I2RS_STATE_RESOLVED;
}

static bool accept_labels(const char *inlet)
{
	char path[64];
	bool done = false;
	int fd = -1;

	snprintf(path, sizeof(path), "/proc/sys/net/mpls/conf/%s/input", inlet);
	frr_with_privs (&i2rs_privs) {
		fd = open(path, O_WRONLY | O_CLOEXEC);
		done = fd >= 0 && write(fd, "1", 1) == 1;
	}
	if (fd >= 0)
		close(fd);
	return done;
}

/* A label hides the family of its payload. */
static bool may_carry(const struct i2rs_nexthop *nexthop, int af)
{
	if (nexthop->rib->family != I2RS_FAMILY_MPLS)
		return af == i2rs_family_af(nexthop->rib->family);
	return i2rs_capable(af == AF_INET ? I2RS_CAN_RULES_IPV4 : I2RS_CAN_RULES_IPV6);
}

static bool hold_rules(struct i2rs_nexthop *nexthop, const struct interface *inlet,
		       uint32_t table_id)
{
	bool present = true;

	for (size_t i = 0; i < array_size(families); i++) {
		struct i2rs_rule rule = {
			.af = families[i],
			.priority = I2RS_BAND_TABLE + I2RS_PLACE_DEST,
			.ifp = inlet,
			.table_id = table_id,
		};

		if (!may_carry(nexthop, rule.af))
			continue;
		if (!table_id) {
			present &= i2rs_rule_hold_mark(nexthop, rule.af, inlet, NULL);
			continue;
		}
		present &= i2rs_rule_hold(nexthop, &rule, NULL);
		rule.priority = I2RS_BAND_TABLE + I2RS_PLACE_NO_ROUTE;
		rule.table_id = 0;
		present &= i2rs_rule_hold(nexthop, &rule, NULL);
	}
	return present;
}

static enum i2rs_state hairpin(struct i2rs_nexthop *nexthop, uint64_t digest, vrf_id_t vrf_id,
			       uint32_t table_id, struct i2rs_path *path)
{
	char outlet[IFNAMSIZ], inlet[IFNAMSIZ];
	const struct interface *ifp;

	i2rs_device_name(outlet, LETTER_OUTLET, digest);
	i2rs_device_name(inlet, LETTER_INLET, digest);
	if (!hold_pair(nexthop, outlet, inlet) || !hold_inlet(nexthop, inlet, vrf_id))
		return I2RS_STATE_KERNEL_REFUSED;

	/* zebra is about to say that it is there. */
	ifp = i2rs_link_watch(nexthop, outlet);
	if (i2rs_link_state(ifp) != I2RS_STATE_RESOLVED || !inlet_in(vrf_id, digest))
		return I2RS_STATE_PENDING;
	if (!hold_rules(nexthop, inlet_in(vrf_id, digest), table_id))
		return I2RS_STATE_KERNEL_REFUSED;

	path->vrf_id = ifp->vrf->vrf_id;
	path->ifindex = ifp->ifindex;
	i2rs_device_aim(nexthop, path);
	return I2RS_STATE_RESOLVED;
}

enum i2rs_state i2rs_hairpin_to_table(struct i2rs_nexthop *nexthop, const struct i2rs_table *table,
				      struct i2rs_path *path)
{
	enum i2rs_state state = hairpin(nexthop, digest_of(table), table->vrf->id, table->id, path);

	if (state == I2RS_STATE_RESOLVED && table->family == I2RS_FAMILY_MPLS &&
	    !accept_labels(i2rs_hairpin_inlet(table)->name))
		return I2RS_STATE_KERNEL_REFUSED;
	return state;
}

enum i2rs_state i2rs_hairpin_to_link(struct i2rs_nexthop *nexthop, const struct interface *ifp,
				     struct i2rs_path *path)
{
	uint64_t digest = i2rs_digest(LETTER_OUTLET, &ifp->ifindex, sizeof(ifp->ifindex));
	const struct i2rs_object *number = i2rs_object_number(nexthop, digest);
	bool any = false;

	/* The interface may have only one of the families. */
	for (size_t i = 0; number->present && i < array_size(families); i++)
		any |= i2rs_steer_route(nexthop, families[i], I2RS_TABLE(number->value), NULL, path,
					1) == I2RS_STATE_RESOLVED;
	if (!any)
		return I2RS_STATE_KERNEL_REFUSED;
	return hairpin(nexthop, digest, ifp->vrf->vrf_id, I2RS_TABLE(number->value), path);
}

bool i2rs_second_lookup_check(enum i2rs_family family, struct i2rs_error *error)
{
	FILE *file = family == I2RS_FAMILY_IPV6
			     ? NULL
			     : fopen("/proc/sys/net/ipv4/conf/all/rp_filter", "re");
	bool filtered = file && fgetc(file) != '0';

	if (file)
		fclose(file);
	if (filtered)
		return i2rs_fail(
			error, I2RS_UNSUPPORTED,
			"net.ipv4.conf.all.rp_filter would drop packets at a second lookup; set it on each interface instead");
	return true;
}

bool i2rs_hairpin_check(enum i2rs_family family, struct i2rs_error *error)
{
	return i2rs_second_lookup_check(family, error) &&
	       i2rs_capability_require(I2RS_CAN_VETH, error);
}
