// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Transactions through libnftables.
 */
#include <zebra.h>

#include <linux/netlink.h>
#include <nftables/libnftables.h>

#include "lib/printfrr.h"

#include "i2rsd/i2rsd.h"
#include "i2rsd/southbound/kernel/nftables.h"

static struct nft_ctx *context;

struct json_object *i2rs_nft_json(const char *format, ...)
{
	struct json_object *json;
	va_list arguments;
	char *text;

	va_start(arguments, format);
	text = vasprintfrr(MTYPE_TMP, format, arguments);
	va_end(arguments);

	for (char *quote = text; (quote = strchr(quote, '\''));)
		*quote = '"';
	json = json_tokener_parse(text);
	assertf(json, "%s", text);
	XFREE(MTYPE_TMP, text);
	return json;
}

static bool open_context(void)
{
	/* libnftables ends the process if it gets no socket. */
	int probe = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_NETFILTER);

	if (probe < 0)
		return false;
	close(probe);

	context = nft_ctx_new(NFT_CTX_DEFAULT);
	nft_ctx_output_set_flags(context, NFT_CTX_OUTPUT_JSON);
	nft_ctx_buffer_output(context);
	nft_ctx_buffer_error(context);
	return true;
}

static bool transact(struct json_object *commands, bool dry_run, struct i2rs_error *error)
{
	struct json_object *document = json_object_new_object();
	const char *words = "the kernel has no netfilter", *cause;
	bool done = false;

	json_object_object_add(document, "nftables", json_object_get(commands));
	frr_with_privs (&i2rs_privs) {
		if (context || open_context()) {
			nft_ctx_set_dry_run(context, dry_run);
			done = !nft_run_cmd_from_buffer(context,
							json_object_to_json_string(document));
			/* Fetching a buffer also empties it. */
			nft_ctx_get_output_buffer(context);
			words = nft_ctx_get_error_buffer(context);
		}
	}
	json_object_put(document);

	if (done || !error)
		return done;
	cause = strstr(words, "Error: ");
	cause = cause ? cause + strlen("Error: ") : words;
	return i2rs_fail(error, I2RS_UNSUPPORTED, "nftables: %.*s", (int)strcspn(cause, "\n"),
			 cause);
}

bool i2rs_nft_run(struct json_object *commands, struct i2rs_error *error)
{
	return transact(commands, false, error);
}

bool i2rs_nft_try(struct json_object *commands)
{
	return transact(commands, true, NULL);
}

void i2rs_nft_fini(void)
{
	if (context)
		nft_ctx_free(context);
	context = NULL;
}
