// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Telling a commit that is forbidden from one that is invalid. Whatever a
 * validation callback returns reaches the plugin as NB_ERR_VALIDATION.
 */
#ifndef _FRR_NORTHBOUND_DENIAL_H_
#define _FRR_NORTHBOUND_DENIAL_H_

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* In a validation callback that is about to fail: nb_service_peer() lacks a right. */
extern void nb_service_deny(void);

/* Whether that was called since the peer was set. */
extern bool nb_service_denied(void);

#ifdef __cplusplus
}
#endif

#endif /* _FRR_NORTHBOUND_DENIAL_H_ */
