// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Sets of weighted paths.
 */
#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "i2rsd/rib/path.h"

static int way_cmp(const struct i2rs_path *a, const struct i2rs_path *b)
{
	return memcmp(a, b, offsetof(struct i2rs_path, onlink) + sizeof(a->onlink));
}

static int by_way_then_rank(const void *a, const void *b)
{
	const struct i2rs_path *x = a, *y = b;
	int order = way_cmp(x, y);

	return order ? order : numcmp(x->rank, y->rank);
}

static int by_rank_then_share(const void *a, const void *b)
{
	const struct i2rs_path *x = a, *y = b;

	if (x->rank != y->rank)
		return numcmp(x->rank, y->rank);
	if (x->share != y->share)
		return numcmp(y->share, x->share);
	return way_cmp(x, y);
}

void i2rs_path_aim(struct i2rs_path *path, const struct ipaddr *gateway)
{
	if (path->type != I2RS_PATH_INTERFACE)
		return;

	path->type = I2RS_PATH_GATEWAY;
	path->gateway = *gateway;
	path->onlink = true;
}

void i2rs_paths_merge(struct i2rs_path **paths, const struct i2rs_path *more, double weight,
		      uint32_t rank)
{
	const struct i2rs_path *path;

	darr_foreach_p (more, path) {
		struct i2rs_path *copy = darr_append(*paths);

		*copy = *path;
		copy->share *= weight;
		copy->rank += rank;
	}
}

/* A path that is reached twice counts at its best rank, with the sum of its shares there. */
static size_t join_equal(struct i2rs_path *paths, size_t count)
{
	size_t last = 0;

	qsort(paths, count, sizeof(*paths), by_way_then_rank);
	for (size_t i = 1; i < count; i++) {
		if (way_cmp(&paths[last], &paths[i]))
			paths[++last] = paths[i];
		else if (paths[last].rank == paths[i].rank)
			paths[last].share += paths[i].share;
	}
	return last + 1;
}

/* Number the ranks without gaps, and make the shares of each add up to 1. */
static void normalise(struct i2rs_path *paths, size_t count)
{
	for (size_t first = 0, end = 0, rank = 0; first < count; first = end, rank++) {
		double total = 0;

		for (; end < count && paths[end].rank == paths[first].rank; end++)
			total += paths[end].share;
		for (size_t i = first; i < end; i++) {
			paths[i].share /= total;
			paths[i].rank = rank;
		}
	}
}

void i2rs_paths_finish(struct i2rs_path **paths)
{
	size_t count = darr_len(*paths);

	if (!count)
		return;

	count = join_equal(*paths, count);
	qsort(*paths, count, sizeof(**paths), by_rank_then_share);
	/* Only recursion can exceed the limit. The last standbys and the lightest paths go. */
	count = MIN(count, (size_t)I2RS_PATHS_MAX);
	darr_setlen(*paths, count);
	normalise(*paths, count);
}

size_t i2rs_paths_forwarding(const struct i2rs_path *paths)
{
	size_t count = 0;

	while (count < darr_len(paths) && !paths[count].rank)
		count++;
	return count;
}

bool i2rs_path_same_way(const struct i2rs_path *a, const struct i2rs_path *b)
{
	return a->ifindex == b->ifindex && !ipaddr_cmp(&a->gateway, &b->gateway) &&
	       a->label_count == b->label_count &&
	       !memcmp(a->labels, b->labels, a->label_count * sizeof(*a->labels));
}

bool i2rs_paths_same(const struct i2rs_path *a, const struct i2rs_path *b)
{
	if (darr_len(a) != darr_len(b))
		return false;
	for (size_t i = 0; i < darr_len(a); i++)
		if (by_rank_then_share(&a[i], &b[i]))
			return false;
	return true;
}
