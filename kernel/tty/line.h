/* SPDX-License-Identifier: GPL-2.0 */
/* A tty that has our line discipline. Private to this folder. */
#ifndef _RIO_TTY_LINE_H
#define _RIO_TTY_LINE_H

#include <linux/mutex.h>
#include <linux/tty.h>

#include <rio/tty.h>

#include "tty.h"

/* Lock order: rio_config_lock, the tty's own locks, rio_lines_lock, @lock, the link's. */
struct rio_line {
	struct tty_struct *tty;
	struct list_head list; /* under rio_lines_lock */

	/* Changed under both rio_lines_lock and this, and only while @work is idle. */
	struct mutex lock;
	struct rio_tty *port; /* NULL until a link takes the tty */
	struct file *file;
	struct rio_tty_keying keying;

	/* Under the link's lock. */
	u8 queue[RIO_TTY_QUEUE];
	size_t queued;
	ktime_t sending_until;

	/* The transmitter's own. */
	struct work_struct work;
	bool stopping; /* set from outside, to cut its waits short */
	u8 burst[RIO_TTY_QUEUE];
};

/* transmit.c: all may sleep. */
int rio_transmit_init(void);
void rio_transmit_exit(void);
void rio_line_transmit(struct work_struct *work);
void rio_line_stop(struct rio_line *line);
void rio_line_key(struct rio_line *line, bool sending);

#endif
