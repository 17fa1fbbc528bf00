// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A northbound service that reports what the gRPC module hands it, and can be
 * slow, large or refusing on request. The tests load it into a daemon that has
 * no service, as -M probe.so:PATH-OF-probe.yang. It is not installed.
 */
#include <zebra.h>

#include "frrevent.h"
#include "libfrr.h"
#include "linklist.h"
#include "northbound.h"
#include "northbound_service.h"

#define ROWS_PER_PAGE 100
#define ROW_BYTES 4000
/* Sent while the daemon stops. Few, because they get one second however busy the machine is. */
#define LAST_TICKS 20

struct tick {
	struct nb_service_event event;
	uint32_t number;
};

static struct event_loop *loop;
static FILE *schema_file;
static const struct lys_module *module;
static struct list *present, *held;
static uint32_t serial, table_pages, pages_made, open_reads;
static _Atomic uint32_t live_events;

static void add_text(struct lyd_node *parent, const char *name, const char *text)
{
	bool output = parent->schema->nodetype & (LYS_RPC | LYS_ACTION);

	if (text)
		lyd_new_term(parent, NULL, name, text, output ? LYD_NEW_VAL_OUTPUT : 0, NULL);
}

static void add_number(struct lyd_node *parent, const char *name, uint32_t number)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", number);
	add_text(parent, name, text);
}

static const char *input_text(const struct nb_call *call, const char *name)
{
	struct lyd_node *node = NULL;

	lyd_find_path(call->input, name, 0, &node);
	return lyd_get_value(node);
}

static uint32_t input_number(const struct nb_call *call, const char *name)
{
	const char *text = input_text(call, name);

	return text ? strtoul(text, NULL, 10) : 0;
}

static struct lyd_node *tick_render(const struct nb_service_event *event)
{
	struct lyd_node *tree = NULL;

	lyd_new_inner(NULL, module, "tick", 0, &tree);
	add_number(tree, "number", ((const struct tick *)event)->number);
	return tree;
}

static void tick_free(struct nb_service_event *event)
{
	live_events--;
	XFREE(MTYPE_TMP, event);
}

static const struct nb_event_type tick_type = { "/probe:tick", tick_render, tick_free };

static void tick(uint32_t number)
{
	struct tick *record;

	if (!nb_service_listening(&tick_type))
		return;
	record = XCALLOC(MTYPE_TMP, sizeof(*record));
	record->event.type = &tick_type;
	record->number = number;
	live_events++;
	nb_service_notify(&record->event);
}

static void emit(uint32_t count)
{
	for (uint32_t number = 1; number <= count; number++)
		tick(number);
	nb_notification_send("/probe:plain", list_new());
}

static void report_input(const struct lyd_node *parent, struct lyd_node *output)
{
	const struct lyd_node *node;

	LY_LIST_FOR (lyd_child(parent), node) {
		const char *value = lyd_get_value(node);
		char text[256];

		snprintf(text, sizeof(text), "%s%s%s%s", node->schema ? "" : "!", LYD_NAME(node),
			 value && *value ? "=" : "", value ? value : "");
		add_text(output, "seen", text);
		report_input(node, output);
	}
}

static void echo(struct nb_call *call)
{
	static const char *const transports[] = { "operator", "plain", "unix", "tls" };
	const char *failure = input_text(call, "fail");
	struct lyd_node *peer;

	add_number(call->output, "serial", ++serial);
	lyd_new_inner(call->output, NULL, "peer", 1, &peer);
	add_text(peer, "transport", transports[call->peer->transport]);
	add_text(peer, "identity", call->peer->identity);
	add_text(peer, "secondary", call->peer->secondary);
	add_text(peer, "address", call->peer->address);
	report_input(call->input, call->output);
	call->done(call, failure ? NB_STATUS_NOT_FOUND : NB_STATUS_OK, failure);
}

static void echo_later(struct event *timer)
{
	echo(EVENT_ARG(timer));
}

static void release(void)
{
	while (!list_isempty(held)) {
		struct nb_call *call = listnode_head(held);

		listnode_delete(held, call);
		echo(call);
	}
}

static void probe_execute(struct nb_call *call)
{
	const char *name = LYD_NAME(call->input);

	if (strmatch(name, "fill")) {
		table_pages = input_number(call, "pages");
		pages_made = 0;
		call->done(call, NB_STATUS_OK, NULL);
	} else if (strmatch(name, "emit")) {
		emit(input_number(call, "count"));
		call->done(call, NB_STATUS_OK, NULL);
	} else if (strmatch(name, "release")) {
		release();
		call->done(call, NB_STATUS_OK, NULL);
	} else if (input_text(call, "hold")) {
		listnode_add(held, call);
	} else if (input_number(call, "delay-ms")) {
		event_add_timer_msec(loop, echo_later, call, input_number(call, "delay-ms"), NULL);
	} else {
		echo(call);
	}
}

static struct lyd_node *state_page(void)
{
	struct lyd_node *page = NULL;
	const struct nb_peer *peer;
	struct listnode *node;

	lyd_new_inner(NULL, module, "state", 0, &page);
	add_number(page, "open-reads", open_reads);
	add_number(page, "pages-made", pages_made);
	add_number(page, "live-events", live_events);
	add_number(page, "held-calls", listcount(held));
	for (ALL_LIST_ELEMENTS_RO(present, node, peer))
		add_text(page, "present", peer->identity ? peer->identity : peer->address);
	return page;
}

static struct lyd_node *table_page(uint32_t number)
{
	struct lyd_node *page = NULL, *entry;
	char id[16], text[ROW_BYTES + 1] = "";

	memset(text, 'x', ROW_BYTES);
	lyd_new_inner(NULL, module, "table", 0, &page);
	for (uint32_t row = 0; row < ROWS_PER_PAGE; row++) {
		snprintf(id, sizeof(id), "%u", number * ROWS_PER_PAGE + row);
		lyd_new_list(page, NULL, "row", 0, &entry, id);
		add_text(entry, "text", text);
	}
	lyd_new_list(page, NULL, "note", 0, &entry);
	add_text(entry, "text", "the same on every page");
	pages_made++;
	return page;
}

static void probe_read_page(struct nb_read *read)
{
	uint32_t *next = read->cursor;

	if (!strmatch(read->xpath, "/probe:table")) {
		read->page(read, state_page(), false, NB_STATUS_OK, NULL);
		return;
	}
	if (!next) {
		read->cursor = next = XCALLOC(MTYPE_TMP, sizeof(*next));
		open_reads++;
	}
	if (*next < table_pages)
		read->page(read, table_page((*next)++), true, NB_STATUS_OK, NULL);
	else
		read->page(read, NULL, false, NB_STATUS_OK, NULL);
}

static void probe_read_end(struct nb_read *read)
{
	open_reads -= read->cursor != NULL;
	XFREE(MTYPE_TMP, read->cursor);
}

/* A peer chooses the access that it is refused, by its secondary identity. */
static bool probe_authorize(const struct nb_peer *peer, enum nb_access access, char *errmsg,
			    size_t errmsg_len)
{
	static const char *const refusals[] = { "no-use", "no-read", "no-write" };

	snprintf(errmsg, errmsg_len, "the probe says %s", refusals[access]);
	return !peer->secondary || !strmatch(peer->secondary, refusals[access]);
}

static void probe_presence(const struct nb_peer *peer, bool connected)
{
	if (connected)
		listnode_add(present, (void *)peer);
	else
		listnode_delete(present, peer);
}

static const char *const modules[] = { "probe", NULL };

static const struct nb_service service = {
	.modules = modules,
	.execute = probe_execute,
	.read_page = probe_read_page,
	.read_end = probe_read_end,
	.authorize = probe_authorize,
	.presence = probe_presence,
};

static int probe_start(struct event_loop *master)
{
	loop = master;
	present = list_new();
	held = list_new();
	if (lys_parse_fd(ly_native_ctx, fileno(schema_file), LYS_IN_YANG, NULL) ||
	    ly_ctx_compile(ly_native_ctx))
		exit(1);
	module = ly_ctx_get_module_implemented(ly_native_ctx, "probe");
	return fclose(schema_file);
}

static int probe_stop(void)
{
	emit(LAST_TICKS);
	list_delete(&held);
	list_delete(&present);
	return 0;
}

static int probe_init(void)
{
	/* Now, while the daemon is still root. */
	schema_file = fopen(THIS_MODULE->load_args, "re");
	if (!schema_file)
		return -1;
	nb_service_register(&service);
	hook_register(frr_late_init, probe_start);
	/* This hook runs from the highest priority down, so before the gRPC module's. */
	hook_register_prio(frr_fini, HOOK_DEFAULT_PRIORITY + 1, probe_stop);
	return 0;
}

FRR_MODULE_SETUP(.name = "probe", .version = "1", .description = "A service for tests",
		 .init = probe_init);
