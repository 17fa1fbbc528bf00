// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * route-change and nexthop-resolution-status-change.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/codec.h"
#include "i2rsd/northbound/notify.h"
#include "i2rsd/rib/dest.h"

DEFINE_MTYPE_STATIC(I2RSD, EVENT, "Queued notification");

struct route_event {
	struct i2rs_event event;
	uint64_t index;
	struct i2rs_status status;
	bool deleted;
	uint8_t reasons;
	uint8_t nexthop_state;
	uint8_t family;
	uint8_t key_length;
	uint8_t key[];
};

struct nexthop_event {
	struct i2rs_event event;
	enum i2rs_state state;
	struct i2rs_nexthop_spec spec;
};

void *i2rs_event_new(const struct nb_event_type *type, size_t size, const char *rib)
{
	size_t name_size = strlen(rib) + 1;
	struct i2rs_event *event = XCALLOC(MTYPE_EVENT, size + name_size);

	event->base.type = type;
	event->rib = memcpy((char *)event + size, rib, name_size);
	return event;
}

void i2rs_event_free(struct nb_service_event *event)
{
	XFREE(MTYPE_EVENT, event);
}

const char *i2rs_time_str(const struct timeval *time, char text[I2RS_TIME_STRLEN])
{
	struct tm parts;
	size_t length = strftime(text, I2RS_TIME_STRLEN, "%Y-%m-%dT%H:%M:%S",
				 gmtime_r(&time->tv_sec, &parts));

	snprintfrr(text + length, I2RS_TIME_STRLEN - length, ".%06ldZ", (long)time->tv_usec);
	return text;
}

static struct lyd_node *render_route(const struct nb_service_event *base)
{
	const struct route_event *event = (const struct route_event *)base;
	struct lyd_node *node = i2rs_tree_new(base->type->path + 1);
	struct i2rs_match match;

	i2rs_match_unpack(event->key, event->key_length, event->family, &match);
	i2rs_tree_set(node, "rib-name", event->event.rib);
	i2rs_encode_family(node, event->family);
	i2rs_tree_set_number(node, "route-index", event->index);
	i2rs_encode_match(i2rs_tree_add(node, "match"), &match);
	i2rs_encode_status(node, &event->status, event->nexthop_state);
	if (event->deleted)
		i2rs_tree_set_bool(node, I2RS_FRR ":deleted", true);

	for (unsigned int reason = 1; reason <= event->reasons; reason <<= 1)
		if (event->reasons & reason)
			i2rs_tree_add_entry(node, "route-change-reasons", i2rs_reason_name(reason));
	return node;
}

/* In a large load or withdrawal, only the index and the prefix change from route to route. */
static bool route_like(const struct nb_service_event *base, const struct nb_service_event *before,
		       struct nb_event_leaf leaves[NB_EVENT_LEAVES])
{
	const struct route_event *event = (const struct route_event *)base;
	const struct route_event *other = (const struct route_event *)before;
	struct i2rs_match match, other_match;

	if (event->status.active != other->status.active ||
	    event->status.installed != other->status.installed ||
	    event->status.detail != other->status.detail || event->deleted != other->deleted ||
	    event->reasons != other->reasons || event->nexthop_state != other->nexthop_state ||
	    event->family != other->family || !strmatch(event->event.rib, other->event.rib))
		return false;

	i2rs_match_unpack(event->key, event->key_length, event->family, &match);
	i2rs_match_unpack(other->key, other->key_length, other->family, &other_match);
	if (match.kind != I2RS_MATCH_DEST || other_match.kind != I2RS_MATCH_DEST)
		return false;

	leaves[0].name = "route-index";
	snprintfrr(leaves[0].value, sizeof(leaves[0].value), "%" PRIu64, event->index);
	leaves[1].name = match.dest.family == AF_INET ? "dest-ipv4-prefix" : "dest-ipv6-prefix";
	snprintfrr(leaves[1].value, sizeof(leaves[1].value), "%pFX", &match.dest);
	return true;
}

static const struct nb_event_type route_type = {
	.path = "/" I2RS_IETF ":route-change",
	.render = render_route,
	.like = route_like,
	.free = i2rs_event_free,
};

static struct route_event *route_event_new(const struct i2rs_route *route)
{
	const struct i2rs_rib *rib = i2rs_route_rib(route);
	const struct i2rs_dest *dest = route->dest;
	struct route_event *event;

	if (rib->hidden || !nb_service_listening(&route_type))
		return NULL;

	event = i2rs_event_new(&route_type, sizeof(*event) + dest->key_length, rib->name);
	event->index = route->index;
	event->family = rib->family;
	event->key_length = dest->key_length;
	memcpy(event->key, dest->key, dest->key_length);
	return event;
}

static void route_changed(const struct i2rs_route *route, unsigned int reasons)
{
	struct route_event *event = route_event_new(route);

	if (!event)
		return;

	/* The stored state, not the one that a read foresees, or a later change could be missed. */
	event->status = i2rs_route_status(route);
	event->status.active = route->active;
	event->status.installed = route->installed;
	event->nexthop_state = route->nexthop->state;
	event->reasons = reasons;
	nb_service_notify(&event->event.base);
}

static void route_deleted(const struct i2rs_route *route)
{
	struct route_event *event = route_event_new(route);

	if (!event)
		return;

	event->deleted = true;
	event->status.detail = I2RS_DETAIL_COUNT;
	nb_service_notify(&event->event.base);
}

static struct lyd_node *render_nexthop(const struct nb_service_event *base)
{
	const struct nexthop_event *event = (const struct nexthop_event *)base;
	struct lyd_node *node = i2rs_tree_new(base->type->path + 1);

	i2rs_encode_nexthop(i2rs_tree_add(node, "nexthop"), &event->spec);
	i2rs_encode_nexthop_state(node, event->state);
	i2rs_tree_set(node, I2RS_FRR ":rib-name", event->event.rib);
	return node;
}

static void free_nexthop(struct nb_service_event *base)
{
	i2rs_content_clear(&((struct nexthop_event *)base)->spec.content);
	i2rs_event_free(base);
}

static const struct nb_event_type nexthop_type = {
	.path = "/" I2RS_IETF ":nexthop-resolution-status-change",
	.render = render_nexthop,
	.free = free_nexthop,
};

static void nexthop_changed(const struct i2rs_nexthop *nexthop)
{
	struct nexthop_event *event;

	if (nexthop->rib->hidden || !nb_service_listening(&nexthop_type))
		return;

	event = i2rs_event_new(&nexthop_type, sizeof(*event), nexthop->rib->name);
	event->state = nexthop->state;
	i2rs_nexthop_describe(nexthop, &event->spec);
	i2rs_content_copy(&event->spec.content, &nexthop->content);
	nb_service_notify(&event->event.base);
}

static const struct i2rs_observer notifier = {
	.route_changed = route_changed,
	.route_deleted = route_deleted,
	.nexthop_changed = nexthop_changed,
};

void i2rs_notify_init(void)
{
	i2rs_instance_observe(i2rs, &notifier);
}
