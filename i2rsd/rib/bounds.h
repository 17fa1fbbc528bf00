// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The stated limits of the RIB. doc/limits.md lists them for users.
 */
#ifndef _I2RS_BOUNDS_H_
#define _I2RS_BOUNDS_H_

/* Bytes in the name of a RIB. */
#define I2RS_NAME_MAX 255
/* Bytes in the name of an interface, and of a VRF. */
#define I2RS_IFNAME_MAX 15
#define I2RS_VRF_NAME_MAX 35
/* Bytes in the name of a BFD profile. */
#define I2RS_PROFILE_MAX 63

#define I2RS_RIBS_MAX 4096
/* Nexthops with an id, in one RIB. */
#define I2RS_NEXTHOPS_MAX 1048576
/* Selection scans the routes of a match, so their number is bounded. */
#define I2RS_ROUTES_PER_MATCH_MAX 1024

#define I2RS_MEMBERS_MAX 255
/* zebra's groups must be smaller than the 256 that FRR is built with. */
#define I2RS_PATHS_MAX 255
#define I2RS_LABELS_MAX 16

#define I2RS_LOOKUP_LIMIT_DEFAULT 16

#endif /* _I2RS_BOUNDS_H_ */
