// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Names and addresses made from content.
 */
#include <zebra.h>

#include "lib/jhash.h"

#include "i2rsd/southbound/kernel/names.h"

#define PREFIX "i2rs"
#define DIGITS 10

uint64_t i2rs_digest(uint64_t digest, const void *bytes, size_t size)
{
	uint32_t low = jhash(bytes, size, digest);

	return (uint64_t)jhash(bytes, size, ~(digest >> 32) ^ low) << 32 | low;
}

void i2rs_device_name(char name[IFNAMSIZ], char letter, uint64_t digest)
{
	snprintf(name, IFNAMSIZ, PREFIX "%c%0*" PRIx64, letter, DIGITS,
		 digest & ((UINT64_C(1) << 4 * DIGITS) - 1));
}

bool i2rs_device_name_is_ours(const char *name)
{
	return strlen(name) == sizeof(PREFIX) + DIGITS && !strncmp(name, PREFIX, strlen(PREFIX)) &&
	       strspn(name + sizeof(PREFIX), "0123456789abcdef") == DIGITS;
}

char i2rs_device_letter(const char *our_name)
{
	return our_name[strlen(PREFIX)];
}

struct ipaddr i2rs_number_address(int af, uint16_t number)
{
	struct ipaddr address;

	memset(&address, 0, sizeof(address));
	if (af == AF_INET6) {
		address.ipa_type = IPADDR_V6;
		address.ipaddr_v6.s6_addr32[0] = htonl(0x01000000);
		address.ipaddr_v6.s6_addr32[3] = htonl(0x01990000 | number);
	} else {
		address.ipa_type = IPADDR_V4;
		address.ipaddr_v4.s_addr = htonl(0xf0c70000 | number);
	}
	return address;
}

struct ipaddr i2rs_number_gateway(int af, uint16_t number)
{
	struct ipaddr address = i2rs_number_address(af, number);

	if (af == AF_INET6)
		address.ipaddr_v6.s6_addr32[0] = htonl(0xfe800000);
	return address;
}
