// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Fuzzes the way from RPC input to rib/. Each line of an input is one RPC in JSON,
 * which the daemon's own code runs for the operator.
 */
#include <zebra.h>

#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/client.h"
#include "i2rsd/northbound/rpc.h"
#include "i2rsd/northbound/tree.h"
#include "harness.h"

extern size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
extern size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size,
				      unsigned int seed);

static void load_modules(void)
{
	static const char *all[] = { "*", NULL };

	ly_native_ctx = yang_ctx_new_setup(true, false, false);
	if (!ly_ctx_load_module(ly_native_ctx, I2RS_IETF, NULL, all) ||
	    !ly_ctx_load_module(ly_native_ctx, I2RS_FRR, NULL, NULL) ||
	    !ly_ctx_load_module(ly_native_ctx, "frr-deviations-" I2RS_IETF, NULL, NULL))
		abort();
	ly_log_options(0);
	i2rs_master = event_master_create(NULL);
}

static void execute(const char *json)
{
	struct lyd_node *input = NULL, *output = NULL;
	struct ly_in *in;
	char message[1024];

	ly_in_new_memory(json, &in);
	if (!lyd_parse_op(ly_native_ctx, NULL, in, LYD_JSON, LYD_TYPE_RPC_YANG, &input, NULL) &&
	    input && input->schema && input->schema->nodetype == LYS_RPC) {
		lyd_dup_single(input, NULL, 0, &output);
		i2rs_rpc_callback(&(struct nb_cb_rpc_args){
			.input = input,
			.output = output,
			.errmsg = message,
			.errmsg_len = sizeof(message),
		});
	}
	lyd_free_all(input);
	lyd_free_all(output);
	ly_in_free(in, false);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size), *rest = text, *line;

	if (!ly_native_ctx)
		load_modules();

	i2rs = harness_instance();
	i2rs_vrfs_set_online(i2rs, true);
	i2rs_vrf_up(i2rs, "default", 0, 254);
	while ((line = strsep(&rest, "\n")))
		execute(line);
	i2rs_clients_fini();
	harness_finish(i2rs, true);
	free(text);
	return 0;
}

/* Most changes of a byte end in libyang's parser. Those of a digit reach the RIB. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned int seed)
{
	if (!size || rand_r(&seed) % 3 == 0)
		return LLVMFuzzerMutate(data, size, max_size);

	for (size_t at = rand_r(&seed) % size; at < size; at++) {
		/* Not those in names, such as "i2rs" and "ipv4". */
		if (at && isdigit(data[at]) && !isalpha(data[at - 1])) {
			data[at] = '0' + rand_r(&seed) % 10;
			break;
		}
	}
	return size;
}
