// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The journal's numbers, bytes and strings.
 *
 * A wire either writes or reads, and each call takes the value to write and
 * returns the value that was written or read. One function thus describes a
 * record in both directions, which therefore cannot drift apart.
 */
#ifndef _I2RS_WIRE_H_
#define _I2RS_WIRE_H_

#include "lib/darr.h"

struct i2rs_wire {
	/* The darr to append to, or NULL to read from at up to end. */
	uint8_t **out;
	const uint8_t *at;
	const uint8_t *end;
	/* What was read is not valid. All later reads yield zeros. */
	bool failed;
};

static inline void i2rs_wire_require(struct i2rs_wire *wire, bool condition)
{
	if (condition || wire->out)
		return;
	wire->failed = true;
	wire->at = wire->end;
}

/* Seven bits to a byte, the lowest first; the top bit says that more follow. */
static inline uint64_t i2rs_wire_number(struct i2rs_wire *wire, uint64_t value, uint64_t max)
{
	uint64_t rest = value;

	if (wire->out) {
		for (; rest > 0x7f; rest >>= 7)
			*darr_append(*wire->out) = rest | 0x80;
		*darr_append(*wire->out) = rest;
		return value;
	}

	value = 0;
	for (unsigned int shift = 0; shift < 64 && wire->at < wire->end; shift += 7) {
		uint8_t byte = *wire->at++;

		value |= (uint64_t)(byte & 0x7f) << shift;
		if (byte <= 0x7f && value <= max)
			return value;
		if (byte <= 0x7f)
			break;
	}
	i2rs_wire_require(wire, false);
	return 0;
}

static inline void i2rs_wire_bytes(struct i2rs_wire *wire, void *bytes, size_t size)
{
	i2rs_wire_require(wire, size <= (size_t)(wire->end - wire->at));
	if (!size || wire->failed)
		return;

	if (wire->out) {
		memcpy(darr_append_n(*wire->out, size), bytes, size);
	} else {
		memcpy(bytes, wire->at, size);
		wire->at += size;
	}
}

/* It ends with a zero byte. One that is read stays where it is. */
static inline const char *i2rs_wire_string(struct i2rs_wire *wire, const char *text, size_t max)
{
	size_t length;

	if (wire->out) {
		i2rs_wire_bytes(wire, (char *)text, strlen(text) + 1);
		return text;
	}

	text = (const char *)wire->at;
	length = strnlen(text, wire->end - wire->at);
	i2rs_wire_require(wire, length <= max && wire->at + length < wire->end);
	if (wire->failed)
		return "";
	wire->at += length + 1;
	return text;
}

#endif /* _I2RS_WIRE_H_ */
