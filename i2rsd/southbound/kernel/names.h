// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How our kernel objects are told from everybody else's.
 *
 * Names and numbers follow from content, so a restarted daemon asks for the very
 * objects that the last one left, and adopts them without a packet being lost.
 */
#ifndef _I2RS_NAMES_H_
#define _I2RS_NAMES_H_

#include "lib/if.h"
#include "lib/ipaddr.h"

/* The protocol of our rules, routes and neighbours. */
#define I2RS_PROTOCOL 199
/* Our devices are in this group, and have a name from i2rs_device_name(). */
#define I2RS_DEVICE_GROUP 8431
/* Our nftables table, in any family. */
#define I2RS_NFT_TABLE "i2rsd"

/*
 * A number, from object.h, stands for a routing table, a packet mark of the same
 * value, and an address in each family. Those below the first have fixed uses.
 */
enum {
	/* Its addresses are the gateway on our own devices. */
	I2RS_NUMBER_GATEWAY = 1,
	/* Its table has the routes that copies of packets take. */
	I2RS_NUMBER_COPIES,
	I2RS_NUMBER_FIRST = 16,
	I2RS_NUMBER_LAST = 0xffff,
};

/* zebra must be given no route in these tables: the sweep would take it for an orphan. */
#define I2RS_TABLE_BASE 0x7e000000U
#define I2RS_TABLE(number) (I2RS_TABLE_BASE + (number))

static inline bool i2rs_table_is_ours(uint32_t table)
{
	return table >= I2RS_TABLE_BASE && table <= I2RS_TABLE(I2RS_NUMBER_LAST);
}

/* Rules that steer our own devices' packets. They come before those of any route. */
#define I2RS_PRIORITY_STEERING 90

/* Fold more bytes into a digest, which starts as 0. It is the same in every run. */
extern uint64_t i2rs_digest(uint64_t digest, const void *bytes, size_t size);

/* "i2rs", a letter for its job, and ten hexadecimal digits. */
extern void i2rs_device_name(char name[IFNAMSIZ], char letter, uint64_t digest);
extern bool i2rs_device_name_is_ours(const char *name);
extern char i2rs_device_letter(const char *our_name);

/* An address in 240.199.0.0/16 or 100::199:0/112. It never appears on a wire. */
extern struct ipaddr i2rs_number_address(int af, uint16_t number);
/* The same for use as a gateway, which in IPv6 is link-local. */
extern struct ipaddr i2rs_number_gateway(int af, uint16_t number);

#endif /* _I2RS_NAMES_H_ */
