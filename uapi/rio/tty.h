/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The line discipline, which serves every serial bus.
 *
 * To give a link its port: open the tty, make it raw at the right speed, select
 * the discipline with TIOCSETD (CAP_NET_ADMIN; its number is in
 * RIO_TTY_DISCIPLINE_PATH), and pass the descriptor as RIO_A_FD. The module then
 * holds the tty, marked exclusive, until the link is deleted, when it puts N_TTY
 * back. A hangup or a change of discipline leaves the link detached.
 */
#ifndef _UAPI_RIO_TTY_H
#define _UAPI_RIO_TTY_H

#include <rio/device.h>

#define RIO_TTY_DISCIPLINE_PATH "/sys/module/rio/parameters/ldisc"

/* Raise RTS only while sending: for a modem, or RS-485 where TIOCSRS485 is missing. */
#define RIO_TTY_F_RTS (1U << 0)
/* With RIO_TTY_F_RTS: the other way round, RTS is low while sending. */
#define RIO_TTY_F_RTS_LOW (1U << 1)
/* Wait for CTS before sending. */
#define RIO_TTY_F_CTS (1U << 2)

#define RIO_TTY_DELAY_MAX_US 65535000

/**
 * struct rio_tty_keying - how the module turns the line around
 * @flags: RIO_TTY_F_*
 * @rts_on_us: from raising RTS to the first byte
 * @rts_off_us: from the end of the last byte to dropping RTS
 * @padding: reserved
 */
struct rio_tty_keying {
	__u32 flags;
	__u32 rts_on_us;
	__u32 rts_off_us;
	__u32 padding[5];
};

/* On the tty, before a link has it (EBUSY afterwards). */
#define RIO_TTY_SET_KEYING _IOW(RIO_IOCTL_TYPE, 0x68, struct rio_tty_keying)

#endif
