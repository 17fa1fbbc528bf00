// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Clients: what the northbound knows of an owner. That is the rights which the
 * operator has given it, its connections, and its counters.
 */
#ifndef _I2RS_CLIENT_H_
#define _I2RS_CLIENT_H_

#include "lib/northbound_service.h"

#include "i2rsd/rib/resync.h"

/* Each includes the one before. */
enum i2rs_right {
	I2RS_RIGHT_NONE,
	I2RS_RIGHT_READ,
	I2RS_RIGHT_WRITE,
};

/* A right to a name or, if the pattern ends in "*", to all names that begin like it. */
struct i2rs_grant {
	char pattern[I2RS_NAME_MAX + 1];
	enum i2rs_right right;
};

/* The priority and the quota are in the owner. */
struct i2rs_rights {
	bool configured;
	enum i2rs_right configuration;
	/* Three darrs. */
	struct i2rs_grant *ribs;
	struct i2rs_grant *vrfs;
	uint32_t *tables;
};

/* client.c has the names. */
enum i2rs_counter {
	I2RS_COUNTER_REQUESTS,
	I2RS_COUNTER_FAILED_REQUESTS,
	I2RS_COUNTER_REFUSED_CALLS,
	I2RS_COUNTER_PREEMPTIONS,
	I2RS_COUNTER_EXPIRED_ROUTES,
	I2RS_COUNTER_COUNT,
};

struct i2rs_counter_name {
	const char *leaf;
	const char *json;
};

extern const struct i2rs_counter_name i2rs_counter_names[I2RS_COUNTER_COUNT];

/* Kept by expiry.c. */
struct i2rs_expiry {
	/* 0 for never. */
	uint32_t seconds;
	struct event *timer;
	/* Once the time is up: the RIB in hand, and where to go on in it. */
	char rib[I2RS_NAME_MAX + 1];
	struct i2rs_pass pass;
	struct timeval started;
};

struct i2rs_client {
	struct i2rs_owner *owner;
	struct i2rs_rights rights;
	unsigned int connections;
	struct i2rs_expiry expiry;
	uint64_t counters[I2RS_COUNTER_COUNT];
};

/* These find or make a client, which lives until i2rs_clients_fini(). */
extern struct i2rs_client *i2rs_client_of(const struct i2rs_owner *owner);
/* NULL is the operator. */
extern struct i2rs_client *i2rs_client_of_peer(const struct nb_peer *peer);

/* In order of kind and name, and starting with NULL: every owner that is or was of any note. */
extern struct i2rs_client *i2rs_client_next(const struct i2rs_client *client);

extern void i2rs_rights_clear(struct i2rs_rights *rights);
/* The word for it in YANG and in commands. */
extern const char *i2rs_right_name(enum i2rs_right right);

/* For struct nb_service. */
extern void i2rs_client_presence(const struct nb_peer *peer, bool connected);

extern void i2rs_clients_fini(void);

#endif /* _I2RS_CLIENT_H_ */
