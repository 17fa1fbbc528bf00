// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Error messages.
 */
#include <zebra.h>

#include "lib/printfrr.h"

#include "i2rsd/rib/bounds.h"
#include "i2rsd/rib/error.h"

/* Messages quote users' text and end up in YANG strings, which must be whole UTF-8. */
static void drop_last_character(char *text, size_t length)
{
	while (length && (text[length - 1] & 0xc0) == 0x80)
		length--;
	text[length ? length - 1 : 0] = '\0';
}

void i2rs_error_set(struct i2rs_error *error, enum i2rs_code code, const char *format, ...)
{
	size_t length;
	va_list args;

	va_start(args, format);
	length = vsnprintfrr(error->message, sizeof(error->message), format, args);
	va_end(args);

	if (length >= sizeof(error->message))
		drop_last_character(error->message, sizeof(error->message) - 1);
	error->code = code;
	error->names_rib = false;
}

void i2rs_error_prefix(struct i2rs_error *error, const char *format, ...)
{
	struct i2rs_error cause = *error;
	va_list args;
	struct va_format about = { format, &args };

	va_start(args, format);
	i2rs_error_set(error, cause.code, "%pVA: %s", &about, cause.message);
	va_end(args);
	error->names_rib = cause.names_rib;
}

void i2rs_error_in_rib(struct i2rs_error *error, const char *name)
{
	if (!error->names_rib)
		i2rs_error_prefix(error, "RIB \"%.*s\"", I2RS_NAME_MAX, name);
	error->names_rib = true;
}
