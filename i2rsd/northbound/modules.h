// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The YANG modules that i2rsd implements, and their features.
 */
#ifndef _I2RS_MODULES_H_
#define _I2RS_MODULES_H_

#include "lib/northbound.h"

extern const struct frr_yang_module_info *const i2rs_yang_modules[];
extern const size_t i2rs_yang_module_count;

#endif /* _I2RS_MODULES_H_ */
