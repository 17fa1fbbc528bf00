// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The walk that all listings share.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "vtysh/i2rs_show.h"

DEFINE_MTYPE_STATIC(I2RSD, SHOW, "Show command");

/* About a millisecond's work, when the filter lets nothing through. */
#define STEP_OBJECTS 4096

struct i2rs_show *i2rs_show_new(struct vty *vty, const struct i2rs_listing *listing)
{
	struct i2rs_show *show = XCALLOC(MTYPE_SHOW, sizeof(*show));

	show->listing = listing;
	show->reply = i2rs_reply_new(vty);
	show->filter.last = UINT64_MAX;
	return show;
}

static void show_free(void *arg)
{
	struct i2rs_show *show = arg;

	darr_free(show->filter.rib);
	darr_free(show->filter.vrf);
	darr_free(show->filter.state);
	darr_free(show->filter.interface);
	darr_free(show->rib);
	json_object_put(show->held);
	XFREE(MTYPE_SHOW, show);
}

bool i2rs_show_rest(struct i2rs_show *show)
{
	return ++show->scanned > STEP_OBJECTS || i2rs_reply_full(show->reply);
}

bool i2rs_show_begin_text(struct i2rs_show *show, const struct i2rs_rib *rib)
{
	struct i2rs_reply *reply = show->reply;

	show->count++;
	if (show->rib_count++)
		return false;

	i2rs_reply_printf(reply, "%sRIB ", show->count > 1 ? "\n" : "");
	i2rs_reply_name(reply, rib->name, 0);
	i2rs_reply_printf(reply, " (%s, VRF ", i2rs_family_name(rib->family));
	i2rs_reply_name(reply, rib->table->vrf->name, 0);
	if (rib->table->id)
		i2rs_reply_printf(reply, ", table %u", rib->table->id);
	i2rs_reply_printf(reply, ")\n");
	return true;
}

void i2rs_show_json(struct i2rs_show *show, struct json_object *json)
{
	if (show->held) {
		i2rs_reply_json(show->reply, show->held);
		i2rs_reply_printf(show->reply, "%s\n", json ? "," : "");
	}
	show->held = json;
}

static bool wants(const struct i2rs_filter *filter, const struct i2rs_rib *rib)
{
	return (!filter->rib || strmatch(filter->rib, rib->name)) &&
	       (!filter->vrf || strmatch(filter->vrf, rib->table->vrf->name));
}

/* The RIB to go on with: the one in hand unless it is done or gone, else the next. */
static struct i2rs_rib *next_rib(struct i2rs_show *show)
{
	struct i2rs_rib *rib = NULL;

	if (show->rib && !show->rib_done)
		rib = i2rs_rib_find(i2rs, show->rib, NULL);
	if (rib && wants(&show->filter, rib))
		return rib;

	rib = i2rs_rib_after(i2rs, show->rib);
	while (rib && !wants(&show->filter, rib))
		rib = i2rs_rib_after(i2rs, rib->name);
	if (rib) {
		darr_in_strdup(show->rib, rib->name);
		show->next = show->filter.first;
		show->rib_count = 0;
	}
	return rib;
}

static bool show_step(struct i2rs_reply *reply, void *arg)
{
	struct i2rs_show *show = arg;
	struct i2rs_rib *rib;

	show->scanned = 0;
	while ((rib = next_rib(show))) {
		show->rib_done = show->listing->list(show, rib);
		if (!show->rib_done)
			return false;
	}

	if (show->json) {
		i2rs_show_json(show, NULL);
		i2rs_reply_printf(reply, "]}\n");
	} else if (!show->count) {
		i2rs_reply_printf(reply, "%s\n", show->listing->nothing);
	}
	return true;
}

int i2rs_show_run(struct i2rs_show *show, const struct i2rs_error *error)
{
	static const struct i2rs_producer producer = { show_step, show_free };
	struct i2rs_reply *reply = show->reply;
	struct i2rs_error no_rib;

	if (!error && show->filter.rib && !i2rs_rib_find(i2rs, show->filter.rib, &no_rib))
		error = &no_rib;
	if (error) {
		show_free(show);
		i2rs_reply_error(reply, "%s", error->message);
		i2rs_reply_end(reply);
		return i2rs_reply_wait(reply);
	}

	if (show->json)
		i2rs_reply_printf(reply, "{\"%s\":[\n", show->listing->name);
	return i2rs_reply_stream(reply, &producer, show);
}
