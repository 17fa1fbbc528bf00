// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ZEBRA_BUNDLE: a zapi message whose body is other zapi messages, whole and in
 * order. The receiver treats them as if they had come one by one.
 */
#ifndef _FRR_ZAPI_BUNDLE_H_
#define _FRR_ZAPI_BUNDLE_H_

#include "lib/stream.h"
#include "lib/zclient.h"

/* Append a copy of the message, starting a bundle if *bundle is NULL. False if it does not fit. */
static inline bool zapi_bundle_add(struct stream **bundle, const struct stream *message)
{
	size_t used = *bundle ? stream_get_endp(*bundle) : ZEBRA_HEADER_SIZE;

	if (used + stream_get_endp(message) > ZEBRA_MAX_PACKET_SIZ)
		return false;

	if (!*bundle) {
		*bundle = stream_new(ZEBRA_MAX_PACKET_SIZ);
		zclient_create_header(*bundle, ZEBRA_BUNDLE, VRF_DEFAULT);
	}
	stream_put(*bundle, STREAM_DATA(message), stream_get_endp(message));
	stream_putw_at(*bundle, 0, stream_get_endp(*bundle));
	return true;
}

/* The length of the message at the read position, or 0 if no whole one is there. */
static inline size_t zapi_bundle_peek(struct stream *bundle)
{
	size_t length;

	if (STREAM_READABLE(bundle) < ZEBRA_HEADER_SIZE)
		return 0;

	length = stream_getw_from(bundle, stream_get_getp(bundle));
	return length >= ZEBRA_HEADER_SIZE && length <= STREAM_READABLE(bundle) ? length : 0;
}

#endif /* _FRR_ZAPI_BUNDLE_H_ */
