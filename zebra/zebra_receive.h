// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Routes that deliver to the router itself. Shared by zebra and its clients.
 */
#ifndef _ZEBRA_RECEIVE_H_
#define _ZEBRA_RECEIVE_H_

/*
 * A flag of struct zapi_route, after those in zclient.h. The route's one nexthop
 * is the loopback interface of its VRF, and the kernel gets it as a local route.
 */
#define ZEBRA_FLAG_RECEIVE 0x1000

#endif /* _ZEBRA_RECEIVE_H_ */
