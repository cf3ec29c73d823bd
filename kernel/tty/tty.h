/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A serial port for a bus. The bus embeds a struct rio_tty in its link's private
 * state. As in core.h, everything runs under the link's spinlock unless it is
 * marked "may sleep".
 */
#ifndef _RIO_TTY_H
#define _RIO_TTY_H

#include "core/core.h"

/* The most that can be queued at a time. */
#define RIO_TTY_QUEUE 2048

struct rio_line;

/**
 * struct rio_tty_ops - what a port tells its bus
 * @attached: the port is there. The bus sets the link's state
 * @detached: it is gone, and the link is already RIO_STATE_DETACHED. Fail what
 *	is pending. Not called by rio_tty_release()
 * @receive: bytes arrived, at about @now. @flags is NULL, or TTY_NORMAL,
 *	TTY_PARITY, TTY_FRAME, TTY_BREAK or TTY_OVERRUN for each byte. On two-wire
 *	RS-485 they may be an echo of our own
 * @sent: optional. The queue has run empty, and its last byte leaves at @when.
 *	With keying or hardware flow control that has been waited for; otherwise
 *	it is worked out from the speed and may be ahead. @err is -ETIMEDOUT if
 *	CTS did not come or the port stuck, and the bytes were dropped
 */
struct rio_tty_ops {
	void (*attached)(struct rio_link *link, ktime_t now);
	void (*detached)(struct rio_link *link);
	void (*receive)(struct rio_link *link, const u8 *data, const u8 *flags, size_t count,
			ktime_t now);
	void (*sent)(struct rio_link *link, ktime_t when, int err);
};

/* Starts zeroed. A bus may read @baud and @byte_ns, which follow the tty's settings. */
struct rio_tty {
	struct rio_link *link;
	const struct rio_tty_ops *ops;
	struct rio_line *line; /* NULL while detached */
	u32 baud;
	u32 byte_ns; /* one character on the wire, with start, parity and stop bits */
};

/* May sleep. */
int rio_tty_init(void);
void rio_tty_exit(void);

/* May sleep. For link_start and link_attach: take the tty of setup->fd. */
int rio_tty_attach(struct rio_tty *port, struct rio_link *link, const struct rio_tty_ops *ops,
		   const struct rio_setup *setup);
/* May sleep. For link_stop: no operation is called after it. Harmless while detached. */
void rio_tty_release(struct rio_tty *port);
/* May sleep, under no lock. -EINVAL if the port cannot do that speed. */
int rio_tty_set_baud(struct rio_tty *port, u32 baud);

/* Queue all of it, or nothing: -ENOBUFS, -ENOLINK while detached, -EROFS on a monitor. */
int rio_tty_send(struct rio_tty *port, const u8 *data, size_t count);
/* Drop what is queued and has not begun to leave. */
void rio_tty_discard(struct rio_tty *port);

static inline bool rio_tty_is_attached(const struct rio_tty *port)
{
	return port->line;
}

#endif
