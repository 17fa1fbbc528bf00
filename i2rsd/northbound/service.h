// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The northbound: i2rsd as FRR's northbound layer and its plugins see it.
 */
#ifndef _I2RS_SERVICE_H_
#define _I2RS_SERVICE_H_

extern void i2rs_service_init(void);
extern void i2rs_service_fini(void);

#endif /* _I2RS_SERVICE_H_ */
