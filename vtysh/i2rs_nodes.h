// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The configuration nodes of i2rsd, and the commands that enter them. Both
 * vtysh and the daemon have to define these.
 */
#ifndef _I2RS_NODES_H_
#define _I2RS_NODES_H_

#include "lib/command.h"

#include "vtysh/i2rs_grammar.h"

#define I2RS_RIB_NODE_CMD "rib RIBNAME [" I2RS_RIB_CMD "]"
#define I2RS_RIB_NODE_HELP "A RIB, with its nexthops and routes\n" I2RS_RIBNAME_HELP I2RS_RIB_HELP

#endif /* _I2RS_NODES_H_ */
