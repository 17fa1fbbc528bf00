// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ZEBRA_ROUTE_DUMP, which lib/route_dump.h describes.
 */
#ifndef _ZEBRA_ROUTE_DUMP_H_
#define _ZEBRA_ROUTE_DUMP_H_

#include "zebra/zserv.h"

extern void zread_route_dump(ZAPI_HANDLER_ARGS);

#endif /* _ZEBRA_ROUTE_DUMP_H_ */
