// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The groups of unit tests. Each returns how many of its tests failed.
 */
#ifndef _I2RS_SUITES_H_
#define _I2RS_SUITES_H_

extern int run_rib_tests(void);
extern int run_route_tests(void);
extern int run_nexthop_tests(void);
extern int run_recursion_tests(void);
extern int run_property_tests(void);
extern int run_codec_tests(void);
extern int run_journal_tests(void);
extern int run_words_tests(void);
extern int run_libfrr_tests(void);

#endif /* _I2RS_SUITES_H_ */
