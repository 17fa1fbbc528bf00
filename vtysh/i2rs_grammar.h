// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The one grammar of RIBs, matches, attributes and nexthops, for RPC and
 * configuration commands alike. Each X_CMD has its help in X_HELP, and its
 * parser and printer in i2rs_words.h.
 *
 * Clippy does not expand macros from this header, so commands that use them are
 * DEFUNs. FRR's grammar repeats only at the end of a line, and for fewer words
 * than a nexthop has members, so a list is one word with commas.
 */
#ifndef _I2RS_GRAMMAR_H_
#define _I2RS_GRAMMAR_H_

/* clang-format off */

#define I2RS_CLI_STR "Interface to the Routing System (I2RS)\n"

/* The token RIBNAME is completed with the names of RIBs. */
#define I2RS_RIBNAME_HELP "Name of the RIB; write %20 for a space\n"

/* A variable, because FRR's ranges end at 63 bits. */
#define I2RS_INDEX_CMD "INDEX"
#define I2RS_INDEX_HELP "Index of the route in its RIB, from 0 to 18446744073709551615\n"

#define I2RS_ID_CMD "(0-4294967295)"
#define I2RS_ID_HELP "Id of the nexthop in its RIB\n"

#define I2RS_FAMILY_CMD "<ipv4|ipv6|mpls|mac>"
#define I2RS_FAMILY_HELP                                                                           \
	"IPv4 routes\n" "IPv6 routes\n" "MPLS label routes\n" "MAC address routes\n"

#define I2RS_RIB_CMD I2RS_FAMILY_CMD " [{vrf NAME|table (1-4294967295)|rpf-check}]"
#define I2RS_RIB_HELP                                                                              \
	I2RS_FAMILY_HELP                                                                           \
	"Bind the RIB to a VRF\n" "Name of the VRF\n"                                              \
	"Use a kernel table of its own\n" "Table number\n"                                         \
	"Filter packets by their reverse path\n"

#define I2RS_MATCH_CMD                                                                             \
	"<A.B.C.D/M [from A.B.C.D/M]|X:X::X:X/M [from X:X::X:X/M]|from <A.B.C.D/M|X:X::X:X/M>"     \
	"|label (0-1048575)|mac X:X:X:X:X:X|iif IFNAME>"
#define I2RS_MATCH_HELP                                                                            \
	"IPv4 destination prefix\n" "Match the source too\n" "IPv4 source prefix\n"                \
	"IPv6 destination prefix\n" "Match the source too\n" "IPv6 source prefix\n"                \
	"Match the source alone\n" "IPv4 source prefix\n" "IPv6 source prefix\n"                   \
	"Match an MPLS label\n" "Incoming label\n"                                                 \
	"Match a MAC address\n" "Destination MAC address\n"                                        \
	"Match the incoming interface\n" "Name of the interface\n"

/* These two are alternatives, to be put inside braces. */
#define I2RS_ATTRS_CMD "preference (0-4294967295)|local-only"
#define I2RS_ATTRS_HELP                                                                            \
	"Preference among routes with this match\n" "The lowest wins; the default is 1\n"          \
	"Forward by the route, but never redistribute it\n"

#define I2RS_VENDOR_ATTRS_CMD                                                                      \
	"metric (0-4294967295)|tag (0-4294967295)|application-tag (0-4294967295)"
#define I2RS_VENDOR_ATTRS_HELP                                                                     \
	"Metric that zebra and redistribution see\n" "Metric\n"                                    \
	"Tag that route maps can match\n" "Tag\n"                                                  \
	"A number for the client's own use\n" "Application tag\n"

#define I2RS_GATEWAY_CMD                                                                           \
	"via <A.B.C.D|X:X::X:X> [interface IFNAME [onlink]]"                                       \
	" [bfd [{multi-hop|source <A.B.C.D|X:X::X:X>|profile BFDPROF}]]"
#define I2RS_GATEWAY_HELP                                                                          \
	"Send to a gateway\n" "IPv4 gateway\n" "IPv6 gateway\n"                                    \
	"Reach it through one interface\n" "Name of the interface\n"                               \
	"It is a neighbour although on no subnet of the interface\n"                               \
	"Use it only while a BFD session is up\n" "It is more than one hop away\n"                 \
	"Local address of the session\n" "IPv4 address\n" "IPv6 address\n"                         \
	"Take the timers from a profile\n" "Name of the BFD profile\n"

#define I2RS_OUTER_CMD                                                                             \
	"<A.B.C.D source A.B.C.D [{protocol (0-255)|ttl (0-255)|dscp (0-255)}]"                    \
	"|X:X::X:X source X:X::X:X [{next-header (0-255)|hop-limit (0-255)"                        \
	"|traffic-class (0-255)|flow-label (0-1048575)}]>"
#define I2RS_OUTER_HELP                                                                            \
	"Far end of the tunnel\n" "Near end of the tunnel\n" "IPv4 address\n"                      \
	"Protocol in the outer header\n" "Protocol number\n"                                       \
	"TTL of the outer header\n" "TTL\n" "DSCP of the outer header\n" "DSCP\n"                  \
	"Far end of the tunnel\n" "Near end of the tunnel\n" "IPv6 address\n"                      \
	"Protocol in the outer header\n" "Protocol number\n"                                       \
	"Hop limit of the outer header\n" "Hop limit\n"                                            \
	"Traffic class of the outer header\n" "Traffic class\n"                                    \
	"Flow label of the outer header\n" "Flow label\n"

#define I2RS_ENCAP_CMD                                                                             \
	"encap <<ip|vxlan vni (0-16777215)|nvgre subnet (0-16777215) [flow-id (0-255)]> "          \
	I2RS_OUTER_CMD "|gre <A.B.C.D|X:X::X:X> protocol-type (0-65535) [key (0-4294967295)]>"  \
	" [inner-mac X:X:X:X:X:X]"
#define I2RS_ENCAP_HELP                                                                            \
	"Put the packet in a tunnel\n" "IP in IPv4 or IPv6\n"                                      \
	"VXLAN\n" "VXLAN network identifier\n" "VNI\n"                                             \
	"NVGRE\n" "Virtual subnet\n" "Id of the subnet\n" "Flow within the subnet\n" "Flow id\n"   \
	I2RS_OUTER_HELP                                                                            \
	"GRE\n" "Far end of the tunnel\n" "Far end of the tunnel\n"                                \
	"EtherType of the payload\n" "2048 for IPv4, 34525 for IPv6, 34887 for MPLS\n"             \
	"GRE key\n" "Key\n"                                                                        \
	"Destination of the frames inside the tunnel\n" "MAC address\n"

#define I2RS_DECAP_CMD                                                                             \
	"decap <<ipv4|mpls> [ttl-action <no-action|copy-to-inner|decrease-and-copy-to-inner"       \
	"|decrease-and-copy-to-next>]|ipv6 [hop-limit-action <no-action|copy-to-inner>]>"
#define I2RS_DECAP_HELP                                                                            \
	"Take off the outer header\n" "An IPv4 header\n" "The top MPLS label\n"                    \
	"What becomes of its TTL\n" "Nothing\n" "It goes to the inner header\n"                    \
	"Less one, it goes to the inner header\n" "Less one, it goes to the next label\n"          \
	"An IPv6 header\n" "What becomes of its hop limit\n" "Nothing\n"                           \
	"It goes to the inner header\n"

/* What a nexthop is. */
#define I2RS_CONTENT_CMD                                                                           \
	"<" I2RS_GATEWAY_CMD "|interface IFNAME [mac X:X:X:X:X:X]"                                 \
	"|discard|blackhole|discard-with-error|reject|receive|cos-value"                           \
	"|lookup RIBNAME|reference " I2RS_ID_CMD                                                   \
	"|load-balance MEMBERS|protection MEMBERS|replicate MEMBERS|chain MEMBERS"                 \
	"|mpls OPERATIONS|" I2RS_ENCAP_CMD "|" I2RS_DECAP_CMD                                      \
	"|tunnel <ipv4|ipv6|mpls|gre|vxlan|nvgre> IFNAME>"
#define I2RS_CONTENT_HELP                                                                          \
	I2RS_GATEWAY_HELP                                                                          \
	"Send out of an interface\n" "Name of the interface\n"                                     \
	"Send to a fixed MAC address\n" "MAC address\n"                                            \
	"Drop silently\n" "The same as discard\n"                                                  \
	"Drop and send ICMP unreachable\n" "The same as discard-with-error\n"                      \
	"Deliver locally\n" "Deliver locally, as RFC 8431's cos-value\n"                           \
	"Look up in another RIB\n" I2RS_RIBNAME_HELP                                               \
	"Do what another nexthop does\n" I2RS_ID_HELP                                              \
	"Share traffic among nexthops\n" "ID[:WEIGHT],... such as 1,2 or 1:30,2:70\n"              \
	"Use the best nexthop that is resolved\n" "ID[:PREFERENCE],... the best first\n"           \
	"Send a copy to each nexthop\n" "ID,... such as 1,2\n"                                     \
	"Apply nexthops one after another\n" "ID[:POSITION],... such as 1,2\n"                     \
	"Push or swap MPLS labels\n" "Such as push:100,push:200 or swap:100:200\n"                 \
	I2RS_ENCAP_HELP I2RS_DECAP_HELP                                                            \
	"Send into an existing tunnel interface\n" "IP in IPv4\n" "IP in IPv6\n" "MPLS\n"          \
	"GRE\n" "VXLAN\n" "NVGRE\n" "Name of the tunnel\n"

#define I2RS_SHARING_CMD "[<sharable|exclusive>]"
#define I2RS_SHARING_HELP                                                                          \
	"The nexthop may have many users\n" "The nexthop may have only one user\n"

/* The nexthop of a route: an id, content, or both. */
#define I2RS_NEXTHOP_CMD                                                                           \
	"<nexthop " I2RS_ID_CMD " [" I2RS_CONTENT_CMD "]|" I2RS_CONTENT_CMD "> " I2RS_SHARING_CMD
#define I2RS_NEXTHOP_HELP                                                                          \
	"A nexthop with an id\n" I2RS_ID_HELP I2RS_CONTENT_HELP I2RS_CONTENT_HELP I2RS_SHARING_HELP

/* All of a route but its index. */
#define I2RS_ROUTE_CMD                                                                             \
	I2RS_MATCH_CMD " " I2RS_NEXTHOP_CMD " [{" I2RS_ATTRS_CMD "|" I2RS_VENDOR_ATTRS_CMD "}]"
#define I2RS_ROUTE_HELP I2RS_MATCH_HELP I2RS_NEXTHOP_HELP I2RS_ATTRS_HELP I2RS_VENDOR_ATTRS_HELP

/* clang-format on */

#endif /* _I2RS_GRAMMAR_H_ */
