// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Runs every group of unit tests.
 */
#include <zebra.h>

#include "tests/unit/suites.h"

int main(void)
{
	return run_rib_tests() + run_route_tests() + run_nexthop_tests() + run_recursion_tests() +
		       run_property_tests() + run_codec_tests() + run_journal_tests() +
		       run_words_tests() + run_libfrr_tests() >
	       0;
}
