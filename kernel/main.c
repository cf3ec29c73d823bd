// SPDX-License-Identifier: GPL-2.0
/* The one place that knows every part of the module. */
#include <linux/module.h>

#include "core/core.h"
#include "drive/drive.h"
#include "served/served.h"
#if __has_include("devicenet/devicenet.h")
#include "devicenet/devicenet.h"
#endif
#if __has_include("df1/df1.h")
#include "df1/df1.h"
#endif
#if __has_include("remoteio/remoteio.h")
#include "remoteio/remoteio.h"
#endif
#if __has_include("tty/tty.h")
#include "tty/tty.h"
#endif

static const struct rio_bus_ops *const rio_all_buses[] = {
#if __has_include("remoteio/remoteio.h")
	&rio_remoteio_ops,
#endif
#if __has_include("devicenet/devicenet.h")
	&rio_devicenet_ops,
#endif
#if __has_include("df1/df1.h")
	&rio_df1_ops,
#endif
	&rio_enip_ops, &rio_database_ops, NULL,
};

static int __init rio_init(void)
{
	int err = 0;

#if __has_include("tty/tty.h")
	err = rio_tty_init();
#endif
	if (err)
		return err;
#if __has_include("devicenet/devicenet.h")
	err = rio_devicenet_init();
#endif
	if (err)
		goto exit_tty;
	err = rio_core_init(rio_all_buses, &rio_drive_ops);
	if (err)
		goto exit_devicenet;
	return 0;

exit_devicenet:
#if __has_include("devicenet/devicenet.h")
	rio_devicenet_exit();
#endif
exit_tty:
#if __has_include("tty/tty.h")
	rio_tty_exit();
#endif
	return err;
}

static void __exit rio_exit(void)
{
	rio_core_exit();
#if __has_include("devicenet/devicenet.h")
	rio_devicenet_exit();
#endif
#if __has_include("tty/tty.h")
	rio_tty_exit();
#endif
}

module_init(rio_init);
module_exit(rio_exit);

MODULE_DESCRIPTION("Remote I/O, DeviceNet, DF1 and EtherNet/IP racks and drives");
MODULE_LICENSE("GPL");
