// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Lists in one word, with commas between their items:
 *
 *   members           ID[:VALUE]
 *   label operations  push:LABEL or swap:IN:OUT, and then any of :NAME=VALUE
 */
#include <zebra.h>

#include "lib/frrstr.h"
#include "lib/printfrr.h"

#include "vtysh/i2rs_phrase.h"

#define MPLS_HEADER "nexthop-base/tunnel-encapsulation/mpls-header"
#define NUMBER_STRLEN sizeof("4294967296")

static const struct group {
	const char *keyword, *container;
	/* The leaf that holds a member's value. */
	const char *value;
	/* What a member without a value gets. */
	enum {
		NOTHING,
		ONE,
		PLACE,
		/* Without positions a chain goes by id, so ascending ids need none. */
		PLACE_IF_UNSORTED,
	} implied;
} groups[] = {
	{ "load-balance", "nexthop-lb", "nexthop-lb-weight", ONE },
	{ "protection", "nexthop-protection", "nexthop-preference", PLACE },
	{ "replicate", "nexthop-replicate", NULL, NOTHING },
	{ "chain", "nexthop-chain", "position", PLACE_IF_UNSORTED },
};

static const struct action {
	const char *keyword, *container;
	/* The labels that follow the keyword. */
	const char *labels[2];
} actions[] = {
	{ "push", "label-push", { "label" } },
	{ "swap", "label-swap", { "in-label", "out-label" } },
};

/* The NAME=VALUE settings of a label operation, beside its id. */
static const struct setting {
	const char *name, *path;
	/* What the leaf's value has in front. */
	const char *prefix;
} settings[] = {
	{ "tc", "label-push/tc-value", "" },
	{ "ttl", "label-push/ttl-value", "" },
	{ "s-bit", "label-push/s-bit", "" },
	{ "ttl-action", "label-swap/ttl-action", I2RS_IDENTITY("") },
};

/* Whether the word is only ids, and one of them follows a higher one. */
static bool is_unsorted(const char *word)
{
	unsigned long long last = 0;

	if (strchr(word, ':'))
		return false;

	for (const char *at = word; at; at = strchr(at, ',')) {
		unsigned long long id;

		at += *at == ',';
		id = strtoull(at, NULL, 10);
		if (id < last)
			return true;
		last = id;
	}
	return false;
}

static bool parse_members(struct i2rs_words *words, struct lyd_node *node,
			  const struct group *group, char *rest)
{
	bool implies = group->implied == PLACE_IF_UNSORTED ? is_unsorted(rest) : group->implied;

	node = i2rs_words_container(words, node, group->container);
	for (unsigned int place = 1; rest; place++) {
		char *value = strsep(&rest, ","), *id = strsep(&value, ":");
		struct lyd_node *entry = i2rs_words_entry(words, node, "nexthop-list", id);
		char implied[NUMBER_STRLEN];

		if (!entry)
			return false;
		if (value && !group->value)
			return i2rs_fail(&words->error, I2RS_MALFORMED,
					 "the members of %s are ids alone", group->keyword);

		snprintf(implied, sizeof(implied), "%u", group->implied == ONE ? 1 : place);
		if ((value || implies) &&
		    !i2rs_words_set(words, entry, group->value, value ? value : implied))
			return false;
	}
	return true;
}

static bool parse_setting(struct i2rs_words *words, struct lyd_node *entry,
			  const struct action *action, char *value)
{
	const char *name = strsep(&value, "=");
	char text[96];

	for (size_t i = 0; value && i < array_size(settings); i++) {
		const struct setting *setting = &settings[i];

		if (strcmp(setting->name, name) != 0 ||
		    !frrstr_startswith(setting->path, action->container))
			continue;
		if (i2rs_phrase_find(entry, setting->path))
			return i2rs_fail(&words->error, I2RS_MALFORMED, "%s is given twice", name);
		snprintf(text, sizeof(text), "%s%s", setting->prefix, value);
		return i2rs_words_set(words, entry, setting->path, text);
	}
	return i2rs_fail(
		&words->error, I2RS_MALFORMED,
		"\"%s\" is no setting of %s: push has tc=, ttl= and s-bit=, swap has ttl-action=",
		name, action->keyword);
}

static bool parse_action(struct i2rs_words *words, struct lyd_node *entry, char *rest)
{
	const char *keyword = strsep(&rest, ":");
	const struct action *action = NULL;
	struct lyd_node *node;

	for (size_t i = 0; keyword && i < array_size(actions); i++)
		if (!strcmp(actions[i].keyword, keyword))
			action = &actions[i];
	if (!action)
		return i2rs_fail(&words->error, I2RS_MALFORMED,
				 "a label operation is push:LABEL or swap:IN:OUT");

	node = i2rs_words_container(words, entry, action->container);
	for (size_t i = 0; i < array_size(action->labels) && action->labels[i]; i++) {
		if (!rest)
			return i2rs_fail(&words->error, I2RS_MALFORMED, "%s lacks its %s", keyword,
					 action->labels[i]);
		if (!i2rs_words_set(words, node, action->labels[i], strsep(&rest, ":")))
			return false;
	}

	while (rest)
		if (!parse_setting(words, entry, action, strsep(&rest, ":")))
			return false;
	return true;
}

/* An operation's id is one more than the last, unless it begins with its own and a colon. */
static bool parse_operations(struct i2rs_words *words, struct lyd_node *node, char *rest)
{
	char next_id[NUMBER_STRLEN] = "1";

	node = i2rs_words_container(words, node, MPLS_HEADER);
	while (rest) {
		char *item = strsep(&rest, ",");
		const char *id = isdigit((unsigned char)*item) && strchr(item, ':')
					 ? strsep(&item, ":")
					 : next_id;
		struct lyd_node *entry = i2rs_words_entry(words, node, "label-operations", id);

		if (!entry || !parse_action(words, entry, item))
			return false;
		snprintfrr(next_id, sizeof(next_id), "%" PRIu64,
			   i2rs_tree_number(lyd_child(entry)) + 1);
	}
	return true;
}

bool i2rs_words_list(struct i2rs_words *words, struct lyd_node *node)
{
	const struct group *group = NULL;
	char *word;
	bool ok;

	for (size_t i = 0; !group && i < array_size(groups); i++)
		if (i2rs_words_take(words, groups[i].keyword))
			group = &groups[i];
	if (!group && !i2rs_words_take(words, "mpls"))
		return true;

	word = XSTRDUP(MTYPE_TMP, words->argv[words->at++]->arg);
	ok = group ? parse_members(words, node, group, word) : parse_operations(words, node, word);
	XFREE(MTYPE_TMP, word);
	return ok;
}

static void append(char **word, const char *separator, const char *value)
{
	darr_in_strcat(*word, separator);
	darr_in_strcat(*word, value);
}

static void print_members(char **word, const struct lyd_node *node, const struct group *group)
{
	const struct lyd_node *entry;

	LY_LIST_FOR (lyd_child(node), entry) {
		const char *value = group->value ? i2rs_tree_text(entry, group->value) : NULL;

		append(word, *word ? "," : "", lyd_get_value(lyd_child(entry)));
		if (value)
			append(word, ":", value);
	}
}

static void print_action(char **word, const struct lyd_node *entry)
{
	for (const struct action *action = actions; action < actions + array_size(actions);
	     action++) {
		const struct lyd_node *node = i2rs_tree_child(entry, action->container);

		if (!lyd_child(node))
			continue;
		darr_in_strcat(*word, action->keyword);
		for (size_t i = 0; i < array_size(action->labels) && action->labels[i]; i++)
			append(word, ":", i2rs_tree_text(node, action->labels[i]));
	}

	for (size_t i = 0; i < array_size(settings); i++) {
		const char *value = lyd_get_value(i2rs_phrase_find(entry, settings[i].path));

		if (!value)
			continue;
		append(word, ":", settings[i].name);
		append(word, "=", value + strlen(settings[i].prefix));
	}
}

static void print_operations(char **word, const struct lyd_node *header)
{
	const struct lyd_node *entry;
	uint64_t next_id = 1;

	LY_LIST_FOR (lyd_child(header), entry) {
		const struct lyd_node *id = lyd_child(entry);

		darr_in_strcat(*word, entry == lyd_child(header) ? "" : ",");
		if (i2rs_tree_number(id) != next_id)
			append(word, lyd_get_value(id), ":");
		next_id = i2rs_tree_number(id) + 1;
		print_action(word, entry);
	}
}

void i2rs_print_list(char **text, const struct lyd_node *node)
{
	const char *keyword = "mpls";
	char *word = NULL;

	print_operations(&word, i2rs_phrase_find(node, MPLS_HEADER));
	for (size_t i = 0; !word && i < array_size(groups); i++) {
		keyword = groups[i].keyword;
		print_members(&word, i2rs_tree_child(node, groups[i].container), &groups[i]);
	}

	if (word)
		i2rs_print_word(text, "%s %s", keyword, word);
	darr_free(word);
}
