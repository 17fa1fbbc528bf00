// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * YANG modules. Their callbacks are registered by walking the schema, in
 * service.c, for there are hundreds of nodes and few different callbacks.
 */
#include <zebra.h>

#include "i2rsd/northbound/modules.h"
#include "i2rsd/northbound/tree.h"

static const char *rib_features[] = {
	"route-vendor-attributes",
	"nexthop-load-balance",
	"nexthop-protection",
	NULL,
};

static const struct frr_yang_module_info rib_module = {
	.name = I2RS_IETF,
	.features = rib_features,
	.ignore_cfg_cbs = true,
	.nodes = { {} },
};

static const struct frr_yang_module_info frr_module = {
	.name = I2RS_FRR,
	.ignore_cfg_cbs = true,
	.nodes = { {} },
};

static const struct frr_yang_module_info deviations_module = {
	.name = "frr-deviations-" I2RS_IETF,
	.nodes = { {} },
};

const struct frr_yang_module_info *const i2rs_yang_modules[] = {
	&rib_module,
	&frr_module,
	&deviations_module,
};

const size_t i2rs_yang_module_count = array_size(i2rs_yang_modules);
