// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * i2rsd's modules within mgmtd. Without the check, mgmtd would store their
 * configuration, find no backend that wants it, and call that a success.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "i2rsd/mgmtd/schema.h"
#include "i2rsd/northbound/modules.h"

/* darr */
static const struct frr_yang_module_info **modules;

static int free_modules(void)
{
	darr_free(modules);
	return 0;
}

void i2rs_schema_add(struct frr_daemon_info *daemon)
{
	for (size_t i = 0; i < daemon->n_yang_modules; i++)
		*darr_append(modules) = daemon->yang_modules[i];
	for (size_t i = 0; i < i2rs_yang_module_count; i++)
		*darr_append(modules) = i2rs_yang_modules[i];

	daemon->yang_modules = modules;
	daemon->n_yang_modules = darr_len(modules);
	hook_register(frr_fini, free_modules);
}

static bool is_ours(const struct lyd_node *node)
{
	for (size_t i = 0; i < i2rs_yang_module_count; i++)
		if (strmatch(node->schema->module->name, i2rs_yang_modules[i]->name))
			return true;
	return false;
}

bool i2rs_schema_check(const struct nb_config *candidate, char *errmsg, size_t errmsg_len)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_first_sibling(candidate->dnode), node) {
		if ((node->flags & LYD_DEFAULT) || !is_ours(node))
			continue;
		snprintf(
			errmsg, errmsg_len,
			"/%s:%s is configured in i2rsd, by vtysh's own commands or by gRPC, and not through mgmtd",
			node->schema->module->name, LYD_NAME(node));
		return false;
	}
	return true;
}
