/* SPDX-License-Identifier: GPL-2.0 */
/* CAN interfaces, as "ip link" sees and sets them. */
#ifndef CONFIG_CAN_H
#define CONFIG_CAN_H

#include <stdbool.h>
#include <stdint.h>

#include "util/error.h"

struct can_interface {
	int index;
	bool up;
	bool controller; /* it has a bit rate, unlike a virtual interface */
	bool listen_only;
	uint32_t bitrate; /* 0 until it is set */
};

int can_interface_get(const char *name, struct can_interface *interface, struct error *err);
/* Takes it down, sets a controller's rate (unless 0) and mode, and then if need be up. */
int can_interface_set(const struct can_interface *interface, struct error *err);

#endif
