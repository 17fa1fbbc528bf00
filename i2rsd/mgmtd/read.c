// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * State for mgmtd, one page of the service to a message.
 *
 * mgmtd merges the pages into one tree and sends that to its client as one
 * message, and the client hangs up on a message of more than 16 MiB. So a read is
 * limited, and pages go as indented JSON, whose length foretells that message's.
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

static void send_page(struct read *read, const struct lyd_node *page, bool more)
{
	struct mgmt_msg_tree_data *message = mgmt_msg_native_alloc_msg(struct mgmt_msg_tree_data, 0,
								       MTYPE_MSG_NATIVE_TREE_DATA);

	/* mgmtd has a library of its own. */
	if (page && strmatch(page->schema->module->name, "ietf-yang-library"))
		page = NULL;

	message->code = MGMT_MSG_CODE_TREE_DATA;
	message->result_type = LYD_JSON;
	message->more = more;
	read->bytes += i2rs_backend_send(&read->ticket, message, page, LYD_JSON,
					 LYD_PRINT_WITHSIBLINGS);
}

/* ECANCELED tells mgmtd to drop the pages that it has, and to pass on the cause. */
static void got_page(struct nb_read *base, struct lyd_node *page, bool more, enum nb_status status,
		     const char *message)
{
	struct read *read = container_of(base, struct read, base);

	read->finished = true;
	if (status != NB_STATUS_OK) {
		i2rs_backend_refuse(&read->ticket, -ECANCELED, "%s", message);
	} else if (read->bytes > READ_MIB_MAX * 1024UL * 1024) {
		i2rs_backend_refuse(
			&read->ticket, -ECANCELED,
			"i2rsd's state is larger than the limit of %u MiB for a read through mgmtd; narrow the path, or use gRPC or \"show i2rs\"",
			READ_MIB_MAX);
	} else {
		if (page || !more)
			send_page(read, page, more);
		read->finished = !more;
	}

	lyd_free_all(page);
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
