// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bridges, their ports and their forwarding entries, as the kernel has them now.
 *
 * An entry has no field for its owner. Ours are those that are static, sticky and
 * tracked for activity all at once.
 */
#ifndef _I2RS_FDB_H_
#define _I2RS_FDB_H_

#include "lib/ipaddr.h"
#include "lib/prefix.h"

struct i2rs_fdb_entry {
	struct ethaddr mac;
	/* 0 if there is no such entry. */
	int port;
	/* The far end, in a VXLAN device's own entry. */
	struct ipaddr remote;
	bool ours;
	/* Learned from traffic, so anybody may replace it. */
	bool dynamic;
};

/* The entry of a bridge, or with self the one of a VXLAN device. */
extern struct i2rs_fdb_entry i2rs_fdb_get(int ifindex, const struct ethaddr *mac, bool self);
/* These act on the port's bridge, and with a remote on the port too. */
extern bool i2rs_fdb_add(const struct i2rs_fdb_entry *entry);
extern void i2rs_fdb_delete(const struct i2rs_fdb_entry *entry);
/* A darr of all entries that are ours. */
extern struct i2rs_fdb_entry *i2rs_fdb_ours(void);

/* The port's bridge, or 0. One that filters VLANs does not count: a match names none. */
extern int i2rs_fdb_bridge_of(int port);
/* A darr of the indexes of all bridges that count. */
extern int *i2rs_fdb_bridges(void);
/* Make it a port that gets only the frames that entries send to it. */
extern void i2rs_fdb_attach(int port, int bridge);

/* A VXLAN device of the operator's. */
struct i2rs_vxlan_port {
	/* 0 if there is none with that identifier and family. */
	int ifindex;
	char name[16];
	struct ipaddr source;
	uint32_t ttl;
	uint32_t traffic_class;
	uint32_t flow_label;
};

extern struct i2rs_vxlan_port i2rs_fdb_vxlan_port(uint32_t vni, int af);

#endif /* _I2RS_FDB_H_ */
