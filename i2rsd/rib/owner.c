// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Owners and the rule of priority.
 */
#include <zebra.h>

#include "i2rsd/rib/instance.h"
#include "i2rsd/rib/memory.h"
#include "i2rsd/rib/owner.h"

DEFINE_MTYPE_STATIC(I2RSD, OWNER, "Owner");

static const struct {
	const char *name;
	uint32_t priority;
} kinds[] = {
	[I2RS_OWNER_CLIENT] = { NULL, 0 },
	[I2RS_OWNER_ANONYMOUS] = { I2RS_ANONYMOUS_NAME, 0 },
	[I2RS_OWNER_OPERATOR] = { "(operator)", UINT32_MAX - 1 },
	[I2RS_OWNER_CONFIGURATION] = { "(configuration)", UINT32_MAX },
};

int i2rs_owner_cmp(const struct i2rs_owner *a, const struct i2rs_owner *b)
{
	return a->kind != b->kind ? numcmp(a->kind, b->kind) : strcmp(a->name, b->name);
}

struct i2rs_owner *i2rs_owner_get(struct i2rs_instance *instance, enum i2rs_owner_kind kind,
				  const char *name)
{
	struct i2rs_owner key = {
		.kind = kind,
		.name = (char *)(kinds[kind].name ? kinds[kind].name : name),
	};
	struct i2rs_owner *owner = i2rs_owners_find(&instance->owners, &key);

	if (owner)
		return owner;

	owner = XCALLOC(MTYPE_OWNER, sizeof(*owner));
	owner->kind = kind;
	owner->name = XSTRDUP(MTYPE_OWNER, key.name);
	owner->priority = kinds[kind].priority;
	owner->quota = SIZE_MAX;
	i2rs_owners_add(&instance->owners, owner);
	return owner;
}

void i2rs_owners_free(struct i2rs_instance *instance)
{
	struct i2rs_owner *owner;

	while ((owner = i2rs_owners_pop(&instance->owners))) {
		XFREE(MTYPE_OWNER, owner->name);
		XFREE(MTYPE_OWNER, owner);
	}
}

bool i2rs_owner_may_write(const struct i2rs_owner *writer, const struct i2rs_owner *holder,
			  const char *what, struct i2rs_error *error)
{
	if (writer == holder || writer->priority > holder->priority)
		return true;
	return i2rs_fail(error, I2RS_DENIED,
			 "%s belongs to %s, whose priority %u is not below the %u of %s", what,
			 holder->name, holder->priority, writer->priority, writer->name);
}

bool i2rs_owner_has_room(const struct i2rs_owner *owner, struct i2rs_error *error)
{
	if (owner->routes < owner->quota)
		return true;
	return i2rs_fail(error, I2RS_LIMIT, "%s has reached its quota of %zu routes", owner->name,
			 owner->quota);
}
