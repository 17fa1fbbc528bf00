// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The probes. Each makes a request that cannot succeed or that changes nothing, and
 * tells from the answer whether the kernel understood it.
 */
#include <zebra.h>

#include <linux/fib_rules.h>
#include <linux/lwtunnel.h>

#include "lib/monotime.h"

#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/kernel/names.h"
#include "i2rsd/southbound/kernel/netlink.h"
#include "i2rsd/southbound/kernel/nftables.h"

/* The kernel looks for the driver first, and then refuses a device without a valid name. */
static bool probe_device(const char *kind)
{
	struct i2rs_request request;
	struct nlattr *info;
	int refusal;

	i2rs_netlink_begin(&request, RTM_NEWLINK, sizeof(struct ifinfomsg));
	mnl_attr_put_strz(&request.header, IFLA_IFNAME, "/");
	info = mnl_attr_nest_start(&request.header, IFLA_LINKINFO);
	mnl_attr_put_strz(&request.header, IFLA_INFO_KIND, kind);
	mnl_attr_nest_end(&request.header, info);

	refusal = i2rs_netlink_ask(&request.header, NLM_F_CREATE | NLM_F_EXCL, NULL, NULL, NULL);
	return refusal != EOPNOTSUPP && refusal != EPERM;
}

static bool probe_file(const char *path)
{
	return !access(path, F_OK);
}

/* The type of encapsulation is checked before the route is looked for, in a table that is empty. */
static bool probe_label_push(const char *unused)
{
	struct i2rs_request request;
	struct rtmsg *header = i2rs_netlink_begin(&request, RTM_DELROUTE, sizeof(*header));

	header->rtm_family = AF_INET;
	header->rtm_protocol = I2RS_PROTOCOL;
	mnl_attr_put_u32(&request.header, RTA_TABLE, I2RS_TABLE(0));
	mnl_attr_put_u16(&request.header, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_MPLS);
	return i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL) == ESRCH;
}

static bool probe_rules(const char *family)
{
	struct i2rs_request request;
	struct fib_rule_hdr *header = i2rs_netlink_begin(&request, RTM_DELRULE, sizeof(*header));

	header->family = strcmp(family, "ipv6") ? AF_INET : AF_INET6;
	mnl_attr_put_u32(&request.header, FRA_TABLE, I2RS_TABLE(0));
	mnl_attr_put_u8(&request.header, FRA_PROTOCOL, I2RS_PROTOCOL);
	return i2rs_netlink_ask(&request.header, 0, NULL, NULL, NULL) == ENOENT;
}

static bool probe_statement(const char *statement)
{
	struct json_object *commands = i2rs_nft_json(
		"[{'add':{'table':{'family':'ip','name':'%s'}}},"
		"{'add':{'chain':{'family':'ip','table':'%s','name':'probe'}}},"
		"{'add':{'rule':{'family':'ip','table':'%s','chain':'probe','expr':[%s]}}}]",
		I2RS_NFT_TABLE, I2RS_NFT_TABLE, I2RS_NFT_TABLE, statement);
	bool understood = i2rs_nft_try(commands);

	json_object_put(commands);
	return understood;
}

/* clang-format off */
static const struct {
	struct i2rs_capability_info info;
	bool (*probe)(const char *argument);
	const char *argument;
} table[I2RS_CAPABILITY_COUNT] = {
	[I2RS_CAN_MPLS] = { { "mpls-switching", "mpls_router", "label matches and operations" },
		probe_file, "/proc/sys/net/mpls/platform_labels" },
	[I2RS_CAN_MPLS_PUSH] = { { "mpls-push", "mpls_iptunnel", "labels on IP routes" },
		probe_label_push },
	[I2RS_CAN_IPIP] = { { "ipv4-in-ipv4", "ipip", "IPv4 and MPLS in IPv4" },
		probe_device, "ipip" },
	[I2RS_CAN_SIT] = { { "ipv6-in-ipv4", "sit", "IPv6 in IPv4, and IPv4 decapsulation" },
		probe_device, "sit" },
	[I2RS_CAN_IP6TNL] = { { "ip-in-ipv6", "ip6_tunnel", "IPv6 encapsulation and decapsulation" },
		probe_device, "ip6tnl" },
	[I2RS_CAN_GRE] = { { "gre-over-ipv4", "ip_gre", "GRE and NVGRE over IPv4" },
		probe_device, "gre" },
	[I2RS_CAN_IP6GRE] = { { "gre-over-ipv6", "ip6_gre", "GRE and NVGRE over IPv6" },
		probe_device, "ip6gre" },
	[I2RS_CAN_VXLAN] = { { "vxlan", "vxlan", "VXLAN" },
		probe_device, "vxlan" },
	[I2RS_CAN_VRF] = { { "vrf", "vrf", "RIBs in VRFs" },
		probe_device, "vrf" },
	[I2RS_CAN_BRIDGE] = { { "bridge", "bridge", "MAC matches" },
		probe_device, "bridge" },
	[I2RS_CAN_VETH] = { { "veth", "veth", "lookups in a table or the default VRF" },
		probe_device, "veth" },
	[I2RS_CAN_DUMMY] = { { "dummy", "dummy", "sink devices, for which a bridge also does" },
		probe_device, "dummy" },
	[I2RS_CAN_RULES_IPV4] = { { "ipv4-rules", "CONFIG_IP_MULTIPLE_TABLES", "IPv4 policy rules" },
		probe_rules, "ipv4" },
	[I2RS_CAN_RULES_IPV6] = { { "ipv6-rules", "CONFIG_IPV6_MULTIPLE_TABLES", "IPv6 policy rules" },
		probe_rules, "ipv6" },
	[I2RS_CAN_NFT_FIB] = { { "nftables-fib", "nft_fib_ipv4", "route lookups in nftables" },
		probe_statement,
		"{'match':{'op':'==','left':{'fib':{'result':'type','flags':['daddr']}},'right':'local'}}" },
	[I2RS_CAN_NFT_DUP] = { { "nftables-dup", "nft_dup_ipv4", "replication and multicast" },
		probe_statement, "{'dup':{'addr':'192.0.2.1'}}" },
};
/* clang-format on */

const struct i2rs_capability_info *i2rs_capability_info(enum i2rs_capability capability)
{
	return &table[capability].info;
}

bool i2rs_capable(enum i2rs_capability capability)
{
	static bool available[I2RS_CAPABILITY_COUNT];
	static time_t next_probe[I2RS_CAPABILITY_COUNT];

	if (!available[capability] && monotime(NULL) >= next_probe[capability]) {
		available[capability] = table[capability].probe(table[capability].argument);
		next_probe[capability] = monotime(NULL) + 1;
	}
	return available[capability];
}

bool i2rs_capability_require(enum i2rs_capability capability, struct i2rs_error *error)
{
	const struct i2rs_capability_info *info = &table[capability].info;

	return i2rs_capable(capability) ||
	       i2rs_fail(error, I2RS_UNSUPPORTED, "the kernel lacks %s%s, which is needed for %s",
			 islower(info->module[0]) ? "the module " : "", info->module,
			 info->needed_for);
}
