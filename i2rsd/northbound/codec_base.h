// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The nexthop-base part of the codec, for codec_nexthop.c alone.
 */
#ifndef _I2RS_CODEC_BASE_H_
#define _I2RS_CODEC_BASE_H_

#include "i2rsd/northbound/codec.h"

/* The node is the nexthop-base container. */
extern bool i2rs_decode_base(const struct lyd_node *node, struct i2rs_content *content,
			     struct i2rs_error *error);
extern void i2rs_encode_base(struct lyd_node *node, const struct i2rs_content *content);

/* Leaves the bytes that the address does not use at 0, as comparison needs. */
extern bool i2rs_parse_address(const char *text, struct ipaddr *address, struct i2rs_error *error);

#endif /* _I2RS_CODEC_BASE_H_ */
