librio(3)

; SPDX-License-Identifier: GPL-2.0

# NAME

librio - run racks and drives through /dev/rio

# SYNOPSIS

```
#include <librio.h>

int rio_open(const char *name, int flags);
int rio_claim(int fd, const char *label, unsigned int watchdog_ms);
int rio_image_read(int fd, uint32_t id, size_t offset, void *data,
                   size_t size, struct rio_image_stamp *stamp);
int rio_image_write(int fd, uint32_t id, size_t offset, const void *data,
                    const void *mask, size_t size, uint32_t flags);
int rio_drive_set_speed(int fd, int64_t speed, enum rio_speed_unit unit);
int rio_drive_start(int fd);
```

Link with *-lrio*. The header lists the other calls: events, mappings, block transfers, CIP and
drive parameters.

# DESCRIPTION

A link or node is a descriptor, for *poll*(2) and *close*(2). *rio_claim*() returns a second one
that has sole charge of the device. When that closes, or is not used for _watchdog_ms_, the kernel
makes the device safe.

An image is never torn. Its data is current only if the stamp's _state_ is *RIO_STATE_ONLINE*.

# RETURN VALUE

A negative errno on failure. *-ENOLINK*: the device is not online. *-EBUSY*: someone else has
claimed it. *-ESTALE*: the claim's watchdog ran out. *-EREMOTEIO*: the device refused.
*-ENODEV*: it was removed.

# SEE ALSO

*rioctl*(8), *rio.ini*(5)
