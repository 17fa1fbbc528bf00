// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Why a write was refused. The codes are those that clients see.
 */
#ifndef _I2RS_ERROR_H_
#define _I2RS_ERROR_H_

#include <stdbool.h>

#include "lib/compiler.h"

enum i2rs_code {
	/* From RFC 8431. */
	I2RS_EXISTS = 1,
	I2RS_NO_ROUTE = 2,
	I2RS_MALFORMED = 3,
	/* Our own. */
	I2RS_NO_RIB = 100,
	I2RS_UNSUPPORTED = 101,
	I2RS_DENIED = 102,
	I2RS_LIMIT = 103,
	I2RS_NO_MARK = 104,
};

struct i2rs_error {
	enum i2rs_code code;
	/* The message says which RIB it is about. */
	bool names_rib;
	char message[768];
};

extern void i2rs_error_set(struct i2rs_error *error, enum i2rs_code code, const char *format, ...)
	PRINTFRR(3, 4);

/* Say what the error is about: "about: message". */
extern void i2rs_error_prefix(struct i2rs_error *error, const char *format, ...) PRINTFRR(2, 3);

/* Say which RIB the error is about, unless it does already. */
extern void i2rs_error_in_rib(struct i2rs_error *error, const char *name);

/* Fill in the error and yield false, for "return i2rs_fail(...)". */
#define i2rs_fail(error, ...) (i2rs_error_set((error), __VA_ARGS__), false)

#endif /* _I2RS_ERROR_H_ */
