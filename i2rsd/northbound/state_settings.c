// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The operator's settings as state. What is configured is in force.
 */
#include <zebra.h>

#include "lib/northbound.h"

#include "i2rsd/northbound/config.h"
#include "i2rsd/northbound/reader.h"

static void settings_page(struct i2rs_reader *reader, void *cursor)
{
	const struct lyd_node *settings = i2rs_config_find(running_config->dnode, I2RS_SETTINGS);
	struct lyd_node *page = NULL;

	if (settings && !(settings->flags & LYD_DEFAULT))
		lyd_dup_single(settings, NULL, LYD_DUP_RECURSIVE, &page);
	i2rs_reader_deliver(reader, page, false, false);
}

const struct i2rs_section i2rs_settings_section = {
	.path = I2RS_SETTINGS,
	.configuration = true,
	.page = settings_page,
};
