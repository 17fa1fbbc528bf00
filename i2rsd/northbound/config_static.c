// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The control-plane-protocols section: instances of static routes.
 *
 * Validation edits the commit's trial, with the code that will edit the real instance.
 */
#include <zebra.h>

#include "i2rsd/i2rs_errors.h"
#include "i2rsd/i2rsd.h"
#include "i2rsd/northbound/config.h"
#include "i2rsd/northbound/static.h"
#include "vtysh/i2rs_config.h"

/* The routes of one family in one instance: what one hidden RIB holds. */
struct part {
	const char *instance;
	char rib[I2RS_NAME_MAX + 1];
	struct i2rs_rib_spec spec;
	/* The first route, and the first in the other configuration if the VRF is the same. */
	const struct lyd_node *routes;
	const struct lyd_node *others;
};

static const char *vrf_of(const struct lyd_node *protocol)
{
	const char *vrf = i2rs_tree_text(protocol, "vrf");

	return vrf ? vrf : "default";
}

static void part_init(struct part *part, const struct lyd_node *protocol, enum i2rs_family family,
		      const struct lyd_node *other_section)
{
	const struct lyd_node *other = i2rs_static_twin(lyd_child(other_section), protocol);

	part->instance = i2rs_tree_text(protocol, "name");
	snprintf(part->rib, sizeof(part->rib), "%s:%s", part->instance, i2rs_family_name(family));
	part->spec = (struct i2rs_rib_spec){
		.name = part->rib,
		.family = family,
		.vrf = vrf_of(protocol),
		.hidden = true,
	};
	part->routes = i2rs_static_first(protocol, family);
	part->others = strcmp(vrf_of(other), part->spec.vrf) ? NULL
							     : i2rs_static_first(other, family);
}

static bool is_unchanged(const struct part *part, const struct lyd_node *route)
{
	const struct lyd_node *old = i2rs_static_twin(part->others, route);

	return old && lyd_compare_single(old, route, LYD_COMPARE_FULL_RECURSION) == LY_SUCCESS;
}

static bool write_part(struct i2rs_instance *instance, const struct part *part,
		       struct i2rs_error *error)
{
	struct i2rs_rib *rib = i2rs_rib_find_hidden(instance, part->rib);
	const struct lyd_node *route;

	if (!rib && part->routes) {
		rib = i2rs_rib_add(instance,
				   i2rs_owner_get(instance, I2RS_OWNER_CONFIGURATION, NULL),
				   &part->spec, error);
		if (!rib)
			return false;
	}

	LY_LIST_FOR (part->routes, route) {
		if (is_unchanged(part, route) || i2rs_static_write(rib, route, error))
			continue;
		i2rs_error_prefix(error, "route %s", i2rs_tree_text(route, "destination-prefix"));
		return false;
	}
	return true;
}

/* A part of the running configuration loses what the candidate lacks. */
static void prune_part(struct i2rs_instance *instance, const struct part *part)
{
	struct i2rs_rib *rib = i2rs_rib_find_hidden(instance, part->rib);
	const struct lyd_node *route;
	struct i2rs_error error;

	if (!rib)
		return;
	if (!part->others) {
		if (i2rs_rib_delete(rib, rib->owner, &error))
			i2rs_rib_drain(rib, SIZE_MAX);
		return;
	}
	LY_LIST_FOR (part->routes, route)
		if (!i2rs_static_twin(part->others, route))
			i2rs_static_remove(rib, route);
}

static bool write_protocol(struct i2rs_instance *instance, const struct i2rs_change *change,
			   const struct lyd_node *protocol, struct i2rs_error *error)
{
	struct part part;

	for (enum i2rs_family family = 0; family <= I2RS_FAMILY_IPV6; family++) {
		part_init(&part, protocol, family, change->before);
		if (!write_part(instance, &part, error))
			return false;
	}
	return true;
}

static bool check_protocol(const struct lyd_node *protocol, struct i2rs_error *error)
{
	const char *type = i2rs_tree_text(protocol, "type");

	if (strcmp(type, I2RS_ROUTING ":static") != 0)
		return i2rs_fail(error, I2RS_UNSUPPORTED,
				 "only the type static can be configured, not %s", type);
	return i2rs_static_check_text(protocol, "name", I2RS_STATIC_NAME_MAX, error) &&
	       i2rs_static_check_text(protocol, "vrf", I2RS_VRF_NAME_MAX, error) &&
	       i2rs_static_check_text(protocol, "description", I2RS_DESCRIPTION_MAX, error);
}

static bool edit(struct i2rs_instance *instance, const struct i2rs_change *change,
		 struct i2rs_error *error)
{
	const struct lyd_node *protocol;
	struct part part;

	LY_LIST_FOR (lyd_child(change->before), protocol) {
		for (enum i2rs_family family = 0; family <= I2RS_FAMILY_IPV6; family++) {
			part_init(&part, protocol, family, change->after);
			prune_part(instance, &part);
		}
	}

	LY_LIST_FOR (lyd_child(change->after), protocol) {
		if (check_protocol(protocol, error) &&
		    write_protocol(instance, change, protocol, error))
			continue;

		i2rs_error_prefix(error, "control-plane-protocol \"%.*s\"", I2RS_STATIC_NAME_MAX,
				  i2rs_tree_text(protocol, "name"));
		return false;
	}
	return true;
}

static bool validate(struct i2rs_change *change, struct i2rs_error *error)
{
	struct i2rs_instance *trial = i2rs_commit_trial(change->commit);

	/* Each write is checked as it is made, for no route depends on another. */
	trial->rearranging = false;
	return edit(trial, change, error);
}

static void apply(struct i2rs_change *change)
{
	struct i2rs_error error;

	if (!edit(i2rs, change, &error))
		flog_err(EC_I2RS_STATIC_APPLY, "The static routes were applied in part: %pSE",
			 error.message);
}

const struct i2rs_config_section i2rs_static_config = {
	.path = I2RS_PROTOCOLS,
	.validate = validate,
	.apply = apply,
	.print = i2rs_cli_print_statics,
};
