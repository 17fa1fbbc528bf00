// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * YANG modules. Their callbacks are registered by walking the schema, in
 * config.c and service.c, for there are hundreds of nodes and few different
 * callbacks. ignore_cfg_cbs only lets a module load before that has been done.
 *
 * mgmtd links this file too, so it may refer to nothing else of the daemon.
 */
#include <zebra.h>

#include "i2rsd/northbound/modules.h"
#include "i2rsd/northbound/tree.h"

static const char *rib_features[] = {
	"route-vendor-attributes",
	"nexthop-load-balance",
	"nexthop-protection",
	"nexthop-chain",
	"nexthop-replicate",
	"nexthop-tunnel",
	"ipv4-tunnel",
	"ipv6-tunnel",
	"mpls-tunnel",
	"gre-tunnel",
	"vxlan-tunnel",
	"nvgre-tunnel",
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

static const char *routing_features[] = { "multiple-ribs", "router-id", NULL };

static const struct frr_yang_module_info routing_module = {
	.name = I2RS_ROUTING,
	.features = routing_features,
	.ignore_cfg_cbs = true,
	.nodes = { {} },
};

static const struct frr_yang_module_info ipv4_module = {
	.name = I2RS_ROUTING_V4,
	.ignore_cfg_cbs = true,
	.nodes = { {} },
};

static const struct frr_yang_module_info ipv6_module = {
	.name = I2RS_ROUTING_V6,
	.ignore_cfg_cbs = true,
	.nodes = { {} },
};

static const struct frr_yang_module_info extension_module = {
	.name = I2RS_RIB_EXT,
	.ignore_cfg_cbs = true,
	.nodes = { {} },
};

static const struct frr_yang_module_info routing_deviations_module = {
	.name = I2RS_FRR "-deviations-" I2RS_ROUTING,
	.nodes = { {} },
};

/* Each load compiles again what came before, so the large modules come last. */
const struct frr_yang_module_info *const i2rs_yang_modules[] = {
	&routing_module,
	&ipv4_module,
	&ipv6_module,
	&extension_module,
	&routing_deviations_module,
	&rib_module,
	&frr_module,
	&deviations_module,
};

const size_t i2rs_yang_module_count = array_size(i2rs_yang_modules);
