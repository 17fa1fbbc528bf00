// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Numbers. A digest gets the one that it hashes to, or else the next that is free.
 */
#include <zebra.h>

#include "i2rsd/southbound/kernel/backend.h"

#define NUMBERS (I2RS_NUMBER_LAST - I2RS_NUMBER_FIRST + 1)

static bool taken[I2RS_NUMBER_LAST + 1];

static int number_take(struct i2rs_object *object, uint8_t *old, struct i2rs_error *error)
{
	uint64_t digest;

	memcpy(&digest, object->identity, sizeof(digest));
	for (unsigned int i = 0; i < NUMBERS; i++) {
		object->value = I2RS_NUMBER_FIRST + (digest % NUMBERS + i) % NUMBERS;
		if (!taken[object->value]) {
			taken[object->value] = true;
			return 0;
		}
	}
	i2rs_error_set(error, I2RS_LIMIT, "all %u are in use", NUMBERS);
	return ENOSPC;
}

static void number_return(struct i2rs_object *object)
{
	if (object->present)
		taken[object->value] = false;
}

const struct i2rs_backend i2rs_number_backend = { number_take, number_return };

struct i2rs_object *i2rs_object_number(struct i2rs_nexthop *nexthop, uint64_t digest)
{
	uint8_t *identity = NULL;

	i2rs_bytes_append(&identity, &digest, sizeof(digest));
	return i2rs_object_hold(nexthop, I2RS_OBJECT_NUMBER, identity, NULL);
}
