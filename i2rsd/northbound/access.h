// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a client may do. Nothing is remembered: each step of a request, page of a
 * read and notification asks again, so a change of rights holds at once.
 *
 * The operator has every right, and so has everyone until access is restricted.
 * A check that is given an error fills it in; error may be NULL.
 */
#ifndef _I2RS_ACCESS_H_
#define _I2RS_ACCESS_H_

#include "i2rsd/northbound/client.h"
#include "i2rsd/northbound/config.h"

#define I2RS_ACCESS I2RS_SETTINGS "/access"

/* Restrict access even while no client is configured. */
extern void i2rs_access_require_clients(void);
extern void i2rs_access_set_configured(bool any_client);
extern bool i2rs_access_restricted(void);

/* Whether it has every right without having been given any. */
extern bool i2rs_access_exempt(const struct i2rs_client *client);

extern bool i2rs_may_use_rib(const struct i2rs_client *client, const char *name,
			     enum i2rs_right right, struct i2rs_error *error);
extern bool i2rs_may_use_every_rib(const struct i2rs_client *client, enum i2rs_right right);
extern bool i2rs_may_use_configuration(const struct i2rs_client *client, enum i2rs_right right,
				       struct i2rs_error *error);
/* Whether it may put routes in a VRF of its own choice. */
extern bool i2rs_may_choose_vrf(const struct i2rs_client *client, const char *vrf,
				struct i2rs_error *error);
/* Whether it may have a RIB with this name, VRF and table. */
extern bool i2rs_may_add_rib(const struct i2rs_client *client, const struct i2rs_rib_spec *spec,
			     struct i2rs_error *error);
/* Whether it may write this content, which can lead to another RIB. */
extern bool i2rs_may_write_nexthop(const struct i2rs_client *client,
				   const struct i2rs_nexthop_spec *spec, struct i2rs_error *error);

/* config_access.c: give all owners the priorities of an access container, which may be NULL. */
extern void i2rs_access_load_priorities(struct i2rs_instance *instance,
					const struct lyd_node *access);

/* config_guard.c: whether it may make all the changes of a commit. */
extern bool i2rs_may_commit(const struct i2rs_client *client, const struct i2rs_commit *commit,
			    struct i2rs_error *error);

/* For struct nb_service. */
extern bool i2rs_access_authorize(const struct nb_peer *peer, enum nb_access access, char *errmsg,
				  size_t errmsg_len);
extern bool i2rs_access_may_see(const struct nb_peer *peer, const struct nb_service_event *event);

#endif /* _I2RS_ACCESS_H_ */
