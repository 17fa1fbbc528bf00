// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The rtnetlink messages of objects, for use within kernel/.
 *
 * A request, an announcement and an entry of a dump have one format, so a single
 * table says for all three what an object's identity is and whether it is ours.
 */
#ifndef _I2RS_FORMAT_H_
#define _I2RS_FORMAT_H_

#include "i2rsd/southbound/kernel/object.h"

/* The types that delete and that get an object follow the type that makes it. */
#define I2RS_TYPE_DELETE(type) ((type) + 1)
#define I2RS_TYPE_GET(type) ((type) + 2)

struct i2rs_format {
	uint16_t type;
	size_t header_size;
	/* Its identity: a mask of the bytes of the header, and a list of attributes. */
	unsigned int bytes;
	const uint16_t *attrs;
	/* Without this there is no sweep: the object goes with its device. */
	bool (*is_ours)(const struct nlmsghdr *message);
};

extern const struct i2rs_format i2rs_formats[I2RS_OBJECT_NEIGHBOUR + 1];

/* I2RS_OBJECT_KIND_COUNT if the message is about no kind of object. */
extern enum i2rs_object_kind i2rs_format_kind(const struct nlmsghdr *message);
/* A new darr. */
extern uint8_t *i2rs_format_identity(const struct nlmsghdr *message);

/* As i2rs_netlink_ask(), for a message in a darr and under this type. */
extern int i2rs_format_send(const uint8_t *content, uint16_t type, uint16_t flags,
			    struct i2rs_error *error);

#endif /* _I2RS_FORMAT_H_ */
