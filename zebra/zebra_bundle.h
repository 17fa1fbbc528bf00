// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bundles of zapi messages, from and to a client.
 */
#ifndef _ZEBRA_BUNDLE_H_
#define _ZEBRA_BUNDLE_H_

#include "lib/zapi_bundle.h"

#include "zebra/zserv.h"

extern void zebra_bundle_init(void);
extern void zread_bundle(ZAPI_HANDLER_ARGS);

/*
 * Like zserv_send_message(), but for a client that sends bundles the message waits
 * for others until the current task ends, or until zebra_bundle_flush().
 */
extern int zebra_bundle_send(struct zserv *client, struct stream *message);
extern void zebra_bundle_flush(void);

#endif /* _ZEBRA_BUNDLE_H_ */
