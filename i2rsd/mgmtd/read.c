// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * State for mgmtd.
 *
 * mgmtd sends its client the whole answer as one message, and the client hangs up
 * on a message of more than 16 MiB, so a read is limited. mgmtd could merge our
 * pages itself, but compares each entry of a keyless list with all before it, and
 * takes minutes for a few thousand routes. So they are joined here.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/mgmtd/backend.h"

DEFINE_MTYPE_STATIC(I2RSD, MGMTD_READ, "Read from mgmtd");

/* Half of mgmtd's limit leaves room for XML, and for what other daemons add. */
#define READ_MIB_MAX 8

PREDECL_DLIST(reads);

struct read {
	struct reads_item item;
	struct nb_read base;
	struct i2rs_ticket ticket;
	/* The pages so far, and their length as indented JSON. */
	struct lyd_node *tree;
	size_t bytes;
	bool finished;
	struct event *t_next;
	char xpath[];
};

DECLARE_DLIST(reads, struct read, item);

static struct reads_head reads = INIT_DLIST(reads);

static void read_free(struct read *read)
{
	event_cancel(&read->t_next);
	nb_service_get()->read_end(&read->base);
	reads_del(&reads, read);
	lyd_free_all(read->tree);
	XFREE(MTYPE_MGMTD_READ, read);
}

static void next(struct event *event)
{
	struct read *read = EVENT_ARG(event);

	if (read->finished)
		read_free(read);
	else
		nb_service_get()->read_page(&read->base);
}

/* Move the children of from to its twin, but for those that are there already. */
static void join(struct lyd_node *twin, struct lyd_node *from)
{
	struct lyd_node *node, *following, *known;

	LY_LIST_FOR_SAFE (lyd_child_no_keys(from), following, node) {
		if (!lysc_is_dup_inst_list(node->schema) &&
		    lyd_find_sibling_first(lyd_child(twin), node, &known) == LY_SUCCESS) {
			join(known, node);
			continue;
		}
		lyd_unlink_tree(node);
		lyd_insert_child(twin, node);
	}
}

static ssize_t count_bytes(void *arg, const void *text, size_t length)
{
	*(size_t *)arg += length;
	return (ssize_t)length;
}

static void add_page(struct read *read, struct lyd_node *page)
{
	struct lyd_node *node, *following, *twin;

	LY_LIST_FOR_SAFE (page, following, node) {
		lyd_unlink_tree(node);
		lyd_print_clb(count_bytes, &read->bytes, node, LYD_JSON, 0);
		if (lyd_find_sibling_first(read->tree, node, &twin) == LY_SUCCESS) {
			join(twin, node);
			lyd_free_tree(node);
		} else {
			lyd_insert_sibling(read->tree, node, &read->tree);
		}
	}
}

static void answer(struct read *read)
{
	struct mgmt_msg_tree_data *message = mgmt_msg_native_alloc_msg(struct mgmt_msg_tree_data, 0,
								       MTYPE_MSG_NATIVE_TREE_DATA);

	message->code = MGMT_MSG_CODE_TREE_DATA;
	message->result_type = LYD_JSON;
	i2rs_backend_send(&read->ticket, message, read->tree, LYD_JSON,
			  LYD_PRINT_WITHSIBLINGS | LYD_PRINT_SHRINK);
}

/* After any error but ECANCELED, mgmtd would answer with no data and drop the cause. */
static void got_page(struct nb_read *base, struct lyd_node *page, bool more, enum nb_status status,
		     const char *message)
{
	struct read *read = container_of(base, struct read, base);

	add_page(read, page);
	read->finished = true;
	if (status != NB_STATUS_OK)
		i2rs_backend_refuse(&read->ticket, -ECANCELED, "%s", message);
	else if (read->bytes > READ_MIB_MAX * 1024UL * 1024)
		i2rs_backend_refuse(
			&read->ticket, -ECANCELED,
			"i2rsd's state is larger than the limit of %u MiB for a read through mgmtd; narrow the path, or use gRPC or \"show i2rs\"",
			READ_MIB_MAX);
	else if (more)
		read->finished = false;
	else
		answer(read);
	event_add_event(i2rs_master, next, read, 0, &read->t_next);
}

void i2rs_backend_read(const struct i2rs_ticket *ticket, const char *xpath)
{
	size_t size = strlen(xpath) + 1;
	struct read *read = XCALLOC(MTYPE_MGMTD_READ, sizeof(*read) + size);

	read->base.peer = &i2rs_backend_peer;
	read->base.xpath = memcpy(read->xpath, xpath, size);
	read->base.page = got_page;
	read->ticket = *ticket;
	reads_add_tail(&reads, read);
	nb_service_get()->read_page(&read->base);
}

void i2rs_backend_reads_end(void)
{
	struct read *read;

	frr_each_safe (reads, &reads, read)
		read_free(read);
}
