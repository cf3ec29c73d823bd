// SPDX-License-Identifier: GPL-2.0
/* The core's start and end, and the buses that it was given. */
#include <linux/build_bug.h>

#include "core/internal.h"

static_assert(sizeof(struct rio_info) == 128);
static_assert(sizeof(struct rio_status) == 224);
static_assert(sizeof(struct rio_event_info) == 176);
static_assert(sizeof(struct rio_claim_request) == 64);
static_assert(sizeof(struct rio_restart) == 32);
static_assert(sizeof(struct rio_image_io) == 64);
static_assert(sizeof(struct rio_map_image) == 32);
static_assert(sizeof(struct rio_map) == 64);
static_assert(sizeof(struct rio_message) == 1152);
static_assert(sizeof(struct rio_drive_command) == 48);
static_assert(sizeof(struct rio_drive_status) == 96);
static_assert(sizeof(struct rio_drive_param) == 48);

static const struct rio_bus_ops *const *rio_buses;
const struct rio_port_ops *rio_drive_port;

const struct rio_bus_ops *rio_bus_find(u32 bus)
{
	const struct rio_bus_ops *const *ops = rio_buses;

	while (*ops && (*ops)->bus != bus)
		ops++;
	return *ops;
}

int rio_core_init(const struct rio_bus_ops *const *buses, const struct rio_port_ops *drive_ops)
{
	int err;

	rio_buses = buses;
	rio_drive_port = drive_ops;

	err = rio_chardev_init();
	if (err)
		return err;
	err = rio_netlink_init();
	if (err)
		rio_chardev_exit();
	return err;
}

/* Every link and descriptor pins the module, so there is none left. */
void rio_core_exit(void)
{
	rio_netlink_exit();
	rio_learn_exit();
	rio_chardev_exit();
}
