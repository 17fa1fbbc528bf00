// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Error codes for the log, which "show error" explains.
 */
#ifndef _I2RS_ERRORS_H_
#define _I2RS_ERRORS_H_

#include "lib/ferr.h"

/* The range after pathd's. */
#define I2RS_FERR_START (PATH_FERR_END + 2)

enum i2rs_log_ref {
	EC_I2RS_ZEBRA_LOST = I2RS_FERR_START,
	EC_I2RS_INSTALL_FAILED,
	EC_I2RS_GROUP_LOST,
	EC_I2RS_MGMTD_BEHIND,
	EC_I2RS_KERNEL_REFUSED,
	EC_I2RS_STATIC_APPLY,
	EC_I2RS_JOURNAL_FULL,
	EC_I2RS_JOURNAL_UNREADABLE,
};

extern void i2rs_errors_init(void);

#endif /* _I2RS_ERRORS_H_ */
