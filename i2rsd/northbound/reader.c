// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Paged reads: from an XPath to sections, and from their pages to the client.
 */
#include <zebra.h>

#include "lib/darr.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/access.h"
#include "i2rsd/northbound/reader.h"

DEFINE_MTYPE_STATIC(I2RSD, READER, "State reader");

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_:"

/* A predicate of the form list[key='value']. All three are darr strings. */
struct key {
	char *list;
	char *name;
	char *value;
};

struct i2rs_reader {
	struct nb_read *read;
	/* Schema nodes: those that the XPath selects, and all that it looks at. NULL for all. */
	struct ly_set *selected;
	struct ly_set *consulted;
	/* It is a plain path whose only predicates are those in the darr keys. */
	bool plain;
	struct key *keys;

	size_t section;
	void *cursor;
};

static void library_page(struct i2rs_reader *reader, void *cursor)
{
	struct lyd_node *page = NULL;

	ly_ctx_get_yanglib_data(ly_native_ctx, &page, "%u", ly_ctx_get_change_count(ly_native_ctx));
	/* The second top-level node is the same again in RFC 7895's deprecated form. */
	if (page)
		lyd_free_tree(page->next);
	i2rs_reader_deliver(reader, page, false, false);
}

static const struct i2rs_section library_section = {
	.path = "/ietf-yang-library:yang-library",
	.page = library_page,
};

/* clang-format off */
static const struct i2rs_section *const sections[] = {
	&i2rs_instance_section,
	&i2rs_settings_section,
	&i2rs_kernel_section,
	&i2rs_agent_section,
	&i2rs_router_id_section,
	&i2rs_interfaces_section,
	&i2rs_protocols_section,
	&i2rs_ribs_section,
	&library_section,
};
/* clang-format on */

static char *take(const char **text, size_t length)
{
	char *copy = darr_sprintf("%.*s", (int)length, *text);

	*text += length;
	return copy;
}

/* A name, without its module. */
static char *take_name(const char **text)
{
	size_t length = strspn(*text, NAME_CHARACTERS);
	const char *colon = memchr(*text, ':', length);

	if (colon) {
		length -= colon + 1 - *text;
		*text = colon + 1;
	}
	return take(text, length);
}

static bool take_key(const char **text, const char *list, struct key **keys)
{
	struct key *key = darr_appendz(*keys);
	const char *end;

	key->list = darr_strdup(list);
	key->name = take_name(text);
	if ((*text)[0] != '=' || ((*text)[1] != '\'' && (*text)[1] != '"'))
		return false;

	end = strchr(*text + 2, (*text)[1]);
	if (!end || end[1] != ']')
		return false;
	*text += 2;
	key->value = take(text, end - *text);
	*text = end + 2;
	return true;
}

static bool take_plain_path(const char *text, struct key **keys)
{
	bool ok = true;

	while (ok && *text == '/') {
		char *name;

		text++;
		name = take_name(&text);
		ok = name[0];
		while (ok && *text == '[') {
			text++;
			ok = take_key(&text, name, keys);
		}
		darr_free(name);
	}
	return ok && !*text;
}

static bool is_within(const struct lysc_node *node, const struct lysc_node *ancestor)
{
	while (node && node != ancestor)
		node = node->parent;
	return node;
}

bool i2rs_reader_wants(const struct i2rs_reader *reader, const char *path)
{
	const struct lysc_node *node = lys_find_path(ly_native_ctx, NULL, path, false);

	if (!reader->selected)
		return true;
	for (uint32_t i = 0; i < reader->selected->count; i++)
		if (is_within(node, reader->selected->snodes[i]))
			return true;
	for (uint32_t i = 0; i < reader->consulted->count; i++)
		if (is_within(reader->consulted->snodes[i], node))
			return true;
	return false;
}

const char *i2rs_reader_key(const struct i2rs_reader *reader, const char *list, const char *name)
{
	const struct key *key;

	darr_foreach_p (reader->keys, key)
		if (reader->plain && !strcmp(key->list, list) && !strcmp(key->name, name))
			return key->value;
	return NULL;
}

bool i2rs_reader_selects(const struct i2rs_reader *reader, const char *path, size_t keys)
{
	if (!reader->selected)
		return true;
	return reader->plain && darr_len(reader->keys) == keys &&
	       is_within(lys_find_path(ly_native_ctx, NULL, path, false),
			 reader->selected->snodes[0]);
}

const struct i2rs_client *i2rs_reader_client(const struct i2rs_reader *reader)
{
	return i2rs_client_of_peer(reader->read->peer);
}

void i2rs_reader_fail(struct i2rs_reader *reader, enum nb_status status, const char *message)
{
	reader->read->page(reader->read, NULL, false, status, message);
}

bool i2rs_reader_refuse_rib(struct i2rs_reader *reader, const char *list)
{
	const char *name = i2rs_reader_key(reader, list, "name");
	struct i2rs_error error;

	if (!name || i2rs_may_use_rib(i2rs_reader_client(reader), name, I2RS_RIGHT_READ, &error))
		return false;
	i2rs_reader_fail(reader, NB_STATUS_DENIED, error.message);
	return true;
}

static bool parse_xpath(struct i2rs_reader *reader, const char *xpath)
{
	char message[1024];

	if (!xpath[0] || !strcmp(xpath, "/"))
		return true;

	if (lys_find_xpath(ly_native_ctx, NULL, xpath, LYS_FIND_NO_MATCH_ERROR,
			   &reader->selected) ||
	    lys_find_xpath_atoms(ly_native_ctx, NULL, xpath, 0, &reader->consulted) ||
	    !reader->selected->count) {
		const struct ly_err_item *cause = ly_err_last(ly_native_ctx);

		snprintf(message, sizeof(message), "bad path: %s",
			 cause ? cause->msg : "it selects no data node");
		ly_err_clean(ly_native_ctx, NULL);
		i2rs_reader_fail(reader, NB_STATUS_INVALID, message);
		return false;
	}

	reader->plain = take_plain_path(xpath, &reader->keys);
	return true;
}

static void leave_section(struct i2rs_reader *reader)
{
	if (reader->cursor && sections[reader->section]->end)
		sections[reader->section]->end(reader, reader->cursor);
	XFREE(MTYPE_READER, reader->cursor);
}

/* Go on to the next section that is wanted. False if there is none. */
static bool find_section(struct i2rs_reader *reader)
{
	while (reader->section < array_size(sections) &&
	       !i2rs_reader_wants(reader, sections[reader->section]->path))
		reader->section++;
	return reader->section < array_size(sections);
}

void i2rs_reader_deliver(struct i2rs_reader *reader, struct lyd_node *page, bool more, bool exact)
{
	const struct i2rs_section *section = sections[reader->section];

	if (page && reader->selected && !exact) {
		LY_ERR result = lyd_trim_xpath(&page, reader->read->xpath, NULL);

		/* libyang leaks LY_EEXIST if results share a parent and there is nothing to cut. */
		if (result != LY_SUCCESS && result != LY_EEXIST) {
			lyd_free_all(page);
			i2rs_reader_fail(reader, NB_STATUS_INVALID, "the path cannot be evaluated");
			return;
		}
		if (page && section->mend)
			section->mend(page);
	}

	if (!more) {
		leave_section(reader);
		reader->section++;
		more = find_section(reader);
	}
	reader->read->page(reader->read, page, more, NB_STATUS_OK, "");
}

/* A forbidden section is left out of a wider read, and fails one that asks for it. */
static void section_page(struct i2rs_reader *reader, const struct i2rs_section *section)
{
	struct i2rs_error error;

	if (!section->configuration ||
	    i2rs_may_use_configuration(i2rs_reader_client(reader), I2RS_RIGHT_READ, &error))
		section->page(reader, reader->cursor);
	else if (reader->selected &&
		 is_within(reader->selected->snodes[0],
			   lys_find_path(ly_native_ctx, NULL, section->path, false)))
		i2rs_reader_fail(reader, NB_STATUS_DENIED, error.message);
	else
		i2rs_reader_deliver(reader, NULL, false, true);
}

void i2rs_read_page(struct nb_read *read)
{
	struct i2rs_reader *reader = read->cursor;
	const struct i2rs_section *section;

	if (!reader) {
		reader = read->cursor = XCALLOC(MTYPE_READER, sizeof(*reader));
		reader->read = read;
		ly_err_clean(ly_native_ctx, NULL);
		if (!parse_xpath(reader, read->xpath))
			return;
	}

	if (!i2rs) {
		i2rs_reader_fail(reader, NB_STATUS_UNAVAILABLE, "i2rsd is shutting down");
		return;
	}
	if (!reader->cursor && !find_section(reader)) {
		read->page(read, NULL, false, NB_STATUS_OK, "");
		return;
	}

	section = sections[reader->section];
	if (!reader->cursor)
		reader->cursor = XCALLOC(MTYPE_READER, MAX(section->cursor_size, 1UL));
	section_page(reader, section);
}

void i2rs_read_end(struct nb_read *read)
{
	struct i2rs_reader *reader = read->cursor;
	struct key *key;

	if (!reader)
		return;

	leave_section(reader);
	darr_foreach_p (reader->keys, key) {
		darr_free(key->list);
		darr_free(key->name);
		darr_free(key->value);
	}
	darr_free(reader->keys);
	ly_set_free(reader->selected, NULL);
	ly_set_free(reader->consulted, NULL);
	XFREE(MTYPE_READER, read->cursor);
}
