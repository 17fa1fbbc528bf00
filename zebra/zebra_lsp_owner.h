// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * LSPs whose owner resolves them, and must know what became of them.
 *
 * Such an owner writes with ZEBRA_MPLS_LABELS_REPLACE, followed by one byte of
 * distance. Its nexthops are taken as they are, repeats included, and are never
 * mixed with another protocol's. zebra answers with the same command: the label
 * in 4 bytes, an enum zapi_route_notify_owner in one, and one more that says
 * whether another protocol wants the label too.
 */
#ifndef _ZEBRA_LSP_OWNER_H_
#define _ZEBRA_LSP_OWNER_H_

#include "zebra/zebra_mpls.h"

static inline bool zebra_lsp_type_is_owned(enum lsp_types_t type)
{
	return type == ZEBRA_LSP_I2RS;
}

/* Add the nexthops, with the distance in what is left of the message. False if not owned. */
extern bool zebra_lsp_owner_add(struct zebra_vrf *zvrf, const struct zapi_labels *labels,
				struct stream *rest);
/* The best nexthops have been chosen. */
extern void zebra_lsp_owner_selected(const struct zebra_lsp *lsp);
/* The dataplane has answered an install or an update. */
extern void zebra_lsp_owner_result(struct zebra_lsp *lsp, const struct zebra_dplane_ctx *ctx);

#endif /* _ZEBRA_LSP_OWNER_H_ */
