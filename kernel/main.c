// SPDX-License-Identifier: GPL-2.0
/* The one place that knows every part of the module. */
#include <linux/module.h>

#include "core/core.h"
#include "devicenet/devicenet.h"
#include "df1/df1.h"
#include "drive/drive.h"
#include "remoteio/remoteio.h"
#include "served/served.h"
#include "tty/tty.h"

static const struct rio_bus_ops *const rio_all_buses[] = {
	&rio_remoteio_ops, &rio_devicenet_ops, &rio_df1_ops, &rio_enip_ops, &rio_database_ops, NULL,
};

static int __init rio_init(void)
{
	int err;

	err = rio_tty_init();
	if (err)
		return err;
	err = rio_devicenet_init();
	if (err)
		goto exit_tty;
	err = rio_core_init(rio_all_buses, &rio_drive_ops);
	if (err)
		goto exit_devicenet;
	return 0;

exit_devicenet:
	rio_devicenet_exit();
exit_tty:
	rio_tty_exit();
	return err;
}

static void __exit rio_exit(void)
{
	rio_core_exit();
	rio_devicenet_exit();
	rio_tty_exit();
}

module_init(rio_init);
module_exit(rio_exit);

MODULE_DESCRIPTION("Remote I/O, DeviceNet, DF1 and EtherNet/IP racks and drives");
MODULE_LICENSE("GPL");
