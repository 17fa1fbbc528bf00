// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * rtnetlink for bridges.
 */
#include <zebra.h>

#include <linux/if_link.h>
#include <linux/neighbour.h>

#include "lib/darr.h"

#include "i2rsd/southbound/kernel/fdb.h"
#include "i2rsd/southbound/kernel/names.h"
#include "i2rsd/southbound/kernel/netlink.h"

static struct ipaddr address_in(const struct nlattr *attr)
{
	size_t size = attr ? mnl_attr_get_payload_len(attr) : 0;
	struct ipaddr address = {};

	if (size == IPV4_MAX_BYTELEN || size == IPV6_MAX_BYTELEN) {
		address.ipa_type = size == IPV4_MAX_BYTELEN ? IPADDR_V4 : IPADDR_V6;
		memcpy(&address.ip, mnl_attr_get_payload(attr), size);
	}
	return address;
}

static void read_entry(const struct nlmsghdr *message, void *arg)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *mac = i2rs_netlink_attr(message, sizeof(*header), NDA_LLADDR);
	const struct nlattr *more = i2rs_netlink_attr(message, sizeof(*header), NDA_FDB_EXT_ATTRS);
	struct i2rs_fdb_entry *entry = arg;

	*entry = (struct i2rs_fdb_entry){
		.port = header->ndm_ifindex,
		.remote = address_in(i2rs_netlink_attr(message, sizeof(*header), NDA_DST)),
		.ours = (header->ndm_state & NUD_NOARP) && (header->ndm_flags & NTF_STICKY) &&
			more && i2rs_netlink_nested(more, NFEA_ACTIVITY_NOTIFY),
		.dynamic = !(header->ndm_state & (NUD_NOARP | NUD_PERMANENT)) &&
			   !(header->ndm_flags & NTF_EXT_LEARNED),
	};
	if (mac && mnl_attr_get_payload_len(mac) == ETH_ALEN)
		memcpy(&entry->mac, mnl_attr_get_payload(mac), ETH_ALEN);
}

static struct ndmsg *begin(struct i2rs_request *request, uint16_t type, int ifindex,
			   const struct ethaddr *mac, uint8_t flags)
{
	struct ndmsg *header = i2rs_netlink_begin(request, type, sizeof(*header));

	header->ndm_family = AF_BRIDGE;
	header->ndm_ifindex = ifindex;
	header->ndm_flags = flags;
	mnl_attr_put(&request->header, NDA_LLADDR, ETH_ALEN, mac);
	return header;
}

struct i2rs_fdb_entry i2rs_fdb_get(int ifindex, const struct ethaddr *mac, bool self)
{
	struct i2rs_fdb_entry entry = {};
	struct i2rs_request request;

	begin(&request, RTM_GETNEIGH, self ? ifindex : 0, mac, self ? NTF_SELF : 0);
	if (!self)
		mnl_attr_put_u32(&request.header, NDA_MASTER, ifindex);
	i2rs_netlink_ask(&request.header, 0, read_entry, &entry, NULL);
	return entry;
}

static bool change_remote(uint16_t type, uint16_t flags, const struct i2rs_fdb_entry *entry)
{
	struct i2rs_request request;

	if (entry->remote.ipa_type == IPADDR_NONE)
		return true;

	begin(&request, type, entry->port, &entry->mac, NTF_SELF)->ndm_state = NUD_NOARP |
									       NUD_REACHABLE;
	i2rs_netlink_put_address(&request.header, NDA_DST, &entry->remote);
	return !i2rs_netlink_ask(&request.header, flags, NULL, NULL, NULL);
}

bool i2rs_fdb_add(const struct i2rs_fdb_entry *entry)
{
	const uint16_t flags = NLM_F_CREATE | NLM_F_REPLACE;
	struct i2rs_request request;
	struct nlattr *more;

	begin(&request, RTM_NEWNEIGH, entry->port, &entry->mac, NTF_MASTER | NTF_STICKY)
		->ndm_state = NUD_NOARP;
	more = mnl_attr_nest_start(&request.header, NDA_FDB_EXT_ATTRS);
	mnl_attr_put_u8(&request.header, NFEA_ACTIVITY_NOTIFY, FDB_NOTIFY_BIT);
	mnl_attr_nest_end(&request.header, more);

	return change_remote(RTM_NEWNEIGH, flags, entry) &&
	       !i2rs_netlink_ask(&request.header, flags, NULL, NULL, NULL);
}

void i2rs_fdb_delete(const struct i2rs_fdb_entry *entry)
{
	struct i2rs_request request;

	begin(&request, RTM_DELNEIGH, entry->port, &entry->mac, NTF_MASTER);
	if (entry->ours)
		i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL);
	change_remote(RTM_DELNEIGH, 0, entry);
}

static void collect_ours(const struct nlmsghdr *message, void *arg)
{
	struct i2rs_fdb_entry **entries = arg, entry;

	read_entry(message, &entry);
	if (entry.ours && !i2rs_netlink_attr(message, sizeof(struct ndmsg), NDA_VLAN))
		*darr_append(*entries) = entry;
}

struct i2rs_fdb_entry *i2rs_fdb_ours(void)
{
	struct i2rs_fdb_entry *entries = NULL, *entry;
	struct i2rs_request request;
	struct ndmsg *header = i2rs_netlink_begin(&request, RTM_GETNEIGH, sizeof(*header));

	header->ndm_family = AF_BRIDGE;
	i2rs_netlink_ask(&request.header, NLM_F_DUMP, collect_ours, &entries, NULL);
	darr_foreach_p (entries, entry)
		entry->remote = i2rs_fdb_get(entry->port, &entry->mac, true).remote;
	return entries;
}

static const struct nlattr *link_attr(const struct nlmsghdr *message, uint16_t type)
{
	return i2rs_netlink_attr(message, sizeof(struct ifinfomsg), type);
}

static int link_index(const struct nlmsghdr *message)
{
	return ((const struct ifinfomsg *)mnl_nlmsg_get_payload(message))->ifi_index;
}

/* The driver's settings, if the device is of this kind. */
static const struct nlattr *link_settings(const struct nlmsghdr *message, const char *kind)
{
	const struct nlattr *info = link_attr(message, IFLA_LINKINFO);
	const struct nlattr *name = info ? i2rs_netlink_nested(info, IFLA_INFO_KIND) : NULL;

	if (!name || strcmp(mnl_attr_get_str(name), kind) != 0)
		return NULL;
	return i2rs_netlink_nested(info, IFLA_INFO_DATA);
}

static uint32_t setting(const struct nlattr *settings, uint16_t type)
{
	return i2rs_netlink_number(i2rs_netlink_nested(settings, type));
}

/* With an ifindex of 0, all links. */
static void read_links(int ifindex, i2rs_netlink_reader reader, void *arg)
{
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, RTM_GETLINK, sizeof(*header));

	header->ifi_index = ifindex;
	i2rs_netlink_ask(&request.header, ifindex ? 0 : NLM_F_DUMP, reader, arg, NULL);
}

static void read_master(const struct nlmsghdr *message, void *arg)
{
	*(int *)arg = (int)i2rs_netlink_number(link_attr(message, IFLA_MASTER));
}

static void collect_bridge(const struct nlmsghdr *message, void *arg)
{
	const struct nlattr *settings = link_settings(message, "bridge");
	int **bridges = arg;

	if (settings && !setting(settings, IFLA_BR_VLAN_FILTERING) &&
	    !i2rs_device_name_is_ours(mnl_attr_get_str(link_attr(message, IFLA_IFNAME))))
		*darr_append(*bridges) = link_index(message);
}

int i2rs_fdb_bridge_of(int port)
{
	int master = 0, *bridges = NULL;

	read_links(port, read_master, &master);
	if (master)
		read_links(master, collect_bridge, &bridges);
	if (!bridges)
		master = 0;
	darr_free(bridges);
	return master;
}

int *i2rs_fdb_bridges(void)
{
	int *bridges = NULL;

	read_links(0, collect_bridge, &bridges);
	return bridges;
}

void i2rs_fdb_attach(int port, int bridge)
{
	static const uint16_t off[] = { IFLA_BRPORT_LEARNING, IFLA_BRPORT_UNICAST_FLOOD,
					IFLA_BRPORT_MCAST_FLOOD, IFLA_BRPORT_BCAST_FLOOD };
	struct i2rs_request request;
	struct ifinfomsg *header = i2rs_netlink_begin(&request, RTM_SETLINK, sizeof(*header));
	struct nlattr *settings;

	header->ifi_index = port;
	mnl_attr_put_u32(&request.header, IFLA_MASTER, bridge);
	if (i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL))
		return;

	header = i2rs_netlink_begin(&request, RTM_SETLINK, sizeof(*header));
	header->ifi_family = AF_BRIDGE;
	header->ifi_index = port;
	settings = mnl_attr_nest_start(&request.header, IFLA_PROTINFO);
	for (size_t i = 0; i < array_size(off); i++)
		mnl_attr_put_u8(&request.header, off[i], 0);
	mnl_attr_nest_end(&request.header, settings);
	i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL);
}

struct vxlan_search {
	uint32_t vni;
	int af;
	struct i2rs_vxlan_port found;
};

static void read_vxlan(const struct nlmsghdr *message, void *arg)
{
	const char *name = mnl_attr_get_str(link_attr(message, IFLA_IFNAME));
	const struct nlattr *settings = link_settings(message, "vxlan"), *source6;
	struct vxlan_search *search = arg;
	struct i2rs_vxlan_port *port = &search->found;

	if (!settings || setting(settings, IFLA_VXLAN_ID) != search->vni ||
	    setting(settings, IFLA_VXLAN_COLLECT_METADATA) || i2rs_device_name_is_ours(name))
		return;

	source6 = i2rs_netlink_nested(settings, IFLA_VXLAN_LOCAL6);
	if ((source6 || i2rs_netlink_nested(settings, IFLA_VXLAN_GROUP6)) !=
	    (search->af == AF_INET6))
		return;

	port->ifindex = link_index(message);
	strlcpy(port->name, name, sizeof(port->name));
	port->source = address_in(source6 ? source6
					  : i2rs_netlink_nested(settings, IFLA_VXLAN_LOCAL));
	port->ttl = setting(settings, IFLA_VXLAN_TTL);
	port->traffic_class = setting(settings, IFLA_VXLAN_TOS);
	port->flow_label = ntohl(setting(settings, IFLA_VXLAN_LABEL));
}

struct i2rs_vxlan_port i2rs_fdb_vxlan_port(uint32_t vni, int af)
{
	struct vxlan_search search = { .vni = vni, .af = af };

	read_links(0, read_vxlan, &search);
	return search.found;
}
