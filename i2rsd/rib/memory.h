// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The daemon's memory group.
 */
#ifndef _I2RS_MEMORY_H_
#define _I2RS_MEMORY_H_

#include "lib/memory.h"

DECLARE_MGROUP(I2RSD);

#endif /* _I2RS_MEMORY_H_ */
