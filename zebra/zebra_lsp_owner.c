// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Distances and owner notifications for LSPs.
 */
#include <zebra.h>

#include "zebra/zebra_dplane.h"
#include "zebra/zebra_lsp_owner.h"
#include "zebra/zserv.h"

/* Where the owner's nexthops stand in an LSP. */
struct standing {
	/* ZEBRA_LSP_NONE if it has none there. */
	enum lsp_types_t type;
	bool active;
	bool selected;
	bool contested;
};

static struct standing standing_in(const struct zebra_lsp *lsp)
{
	struct standing standing = { .type = ZEBRA_LSP_NONE };
	const struct zebra_nhlfe *nhlfe;

	frr_each (nhlfe_list_const, &lsp->nhlfe_list, nhlfe) {
		if (CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_DELETED))
			continue;
		if (!zebra_lsp_type_is_owned(nhlfe->type)) {
			standing.contested = true;
			continue;
		}
		standing.type = nhlfe->type;
		standing.active |= !!CHECK_FLAG(nhlfe->nexthop->flags, NEXTHOP_FLAG_ACTIVE);
		standing.selected |= !!CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED);
	}
	return standing;
}

static void notify(const struct zebra_lsp *lsp, const struct standing *standing,
		   enum zapi_route_notify_owner note)
{
	struct zserv *client = zserv_find_client(re_type_from_lsp_type(standing->type), 0);
	struct stream *s;

	if (!client || !client->notify_owner)
		return;

	s = stream_new(ZEBRA_SMALL_PACKET_SIZE);
	zclient_create_header(s, ZEBRA_MPLS_LABELS_REPLACE, VRF_DEFAULT);
	stream_putl(s, lsp->ile.in_label);
	stream_putc(s, note);
	stream_putc(s, standing->contested);
	stream_putw_at(s, 0, stream_get_endp(s));
	zserv_send_message(client, s);
}

/* Not by way of the meta queue: the old nexthops are gone already, and no route is involved. */
bool zebra_lsp_owner_add(struct zebra_vrf *zvrf, const struct zapi_labels *labels,
			 struct stream *rest)
{
	struct zebra_nhlfe *nhlfe;
	struct zebra_lsp *lsp;
	uint8_t distance;

	if (!zebra_lsp_type_is_owned(labels->type) || !STREAM_READABLE(rest))
		return false;

	distance = stream_getc(rest);
	zebra_mpls_zapi_labels_process(true, zvrf, labels);
	lsp = mpls_lsp_find(zvrf, labels->local_label);
	if (lsp)
		frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe)
			if (nhlfe->type == labels->type)
				nhlfe->distance = distance;
	return true;
}

void zebra_lsp_owner_selected(const struct zebra_lsp *lsp)
{
	struct standing standing = standing_in(lsp);

	if (standing.type != ZEBRA_LSP_NONE && !standing.selected)
		notify(lsp, &standing,
		       standing.active ? ZAPI_ROUTE_BETTER_ADMIN_WON : ZAPI_ROUTE_FAIL_INSTALL);
}

/* The kernel has kept the version before, which only an installed LSP's deletion removes. */
static void keep_deletable(struct zebra_lsp *lsp)
{
	struct zebra_nhlfe *nhlfe;

	SET_FLAG(lsp->flags, LSP_FLAG_INSTALLED);
	frr_each (nhlfe_list, &lsp->nhlfe_list, nhlfe) {
		if (!CHECK_FLAG(nhlfe->flags, NHLFE_FLAG_SELECTED))
			continue;
		SET_FLAG(nhlfe->flags, NHLFE_FLAG_INSTALLED);
		SET_FLAG(nhlfe->nexthop->flags, NEXTHOP_FLAG_FIB);
	}
}

void zebra_lsp_owner_result(struct zebra_lsp *lsp, const struct zebra_dplane_ctx *ctx)
{
	bool installed = dplane_ctx_get_status(ctx) == ZEBRA_DPLANE_REQUEST_SUCCESS;
	struct standing standing = standing_in(lsp);

	if (!standing.selected)
		return;
	if (!installed && dplane_ctx_get_op(ctx) == DPLANE_OP_LSP_UPDATE)
		keep_deletable(lsp);
	notify(lsp, &standing, installed ? ZAPI_ROUTE_INSTALLED : ZAPI_ROUTE_FAIL_INSTALL);
}
