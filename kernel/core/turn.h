/* SPDX-License-Identifier: GPL-2.0 */
/* RIO_CMD_LOCK and RIO_CMD_UNLOCK. All may sleep. */
#ifndef _RIO_CORE_TURN_H
#define _RIO_CORE_TURN_H

#include <net/genetlink.h>

int rio_turn_take(struct genl_info *info);
int rio_turn_end(struct genl_info *info);
int rio_turn_init(void);
void rio_turn_exit(void);

#endif
