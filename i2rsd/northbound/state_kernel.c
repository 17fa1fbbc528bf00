// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The state of the kernel: what it can do, and how many objects we keep in it.
 */
#include <zebra.h>

#include "i2rsd/northbound/reader.h"
#include "i2rsd/northbound/tree.h"
#include "i2rsd/southbound/kernel/capability.h"
#include "i2rsd/southbound/kernel/object.h"

#define KERNEL "/" I2RS_FRR ":kernel"

static void add_capability(struct lyd_node *root, enum i2rs_capability capability)
{
	const struct i2rs_capability_info *info = i2rs_capability_info(capability);
	struct lyd_node *node = i2rs_tree_add_entry(root, "capability", info->name);

	i2rs_tree_set_bool(node, "available", i2rs_capable(capability));
	i2rs_tree_set(node, "module", info->module);
	i2rs_tree_set(node, "needed-for", info->needed_for);
}

static void kernel_page(struct i2rs_reader *reader, void *cursor)
{
	struct lyd_node *root = i2rs_tree_new(KERNEL + 1);
	struct lyd_node *objects = i2rs_tree_add(root, "objects");

	for (int kind = 0; kind < I2RS_OBJECT_KIND_COUNT; kind++)
		i2rs_tree_set_number(objects, i2rs_object_kind_name(kind),
				     i2rs_objects_present(kind));

	/* A probe can load a module, so none is made in vain. */
	if (i2rs_reader_wants(reader, KERNEL "/capability"))
		for (int capability = 0; capability < I2RS_CAPABILITY_COUNT; capability++)
			add_capability(root, capability);
	i2rs_reader_deliver(reader, root, false, false);
}

const struct i2rs_section i2rs_kernel_section = {
	.path = KERNEL,
	.page = kernel_page,
};
