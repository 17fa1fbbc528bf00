// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the fuzz targets share.
 */
#ifndef _I2RS_HARNESS_H_
#define _I2RS_HARNESS_H_

#include "i2rsd/rib/rib.h"

extern int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* An instance whose forwarding plane accepts and resolves everything, and touches nothing. */
extern struct i2rs_instance *harness_instance(void);
/* Put it through a journal, resolve all and free it. With compare, abort if the copy differs. */
extern void harness_finish(struct i2rs_instance *instance, bool compare);

#endif /* _I2RS_HARNESS_H_ */
