// SPDX-License-Identifier: GPL-2.0
/* The line discipline, and how a tty and a link find and lose each other. */

#include <linux/capability.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "compat/ldisc.h"
#include "core/capture.h"
#include "line.h"

static int rio_ldisc_number = N_DEVELOPMENT;
module_param_named(ldisc, rio_ldisc_number, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline for Remote I/O and DF1");

/* Covers rio_lines, and which line belongs to which port. */
static DEFINE_MUTEX(rio_lines_lock);
static LIST_HEAD(rio_lines);

static void rio_line_read_speed(struct rio_line *line)
{
	u32 baud = max(tty_get_baud_rate(line->tty), 50U);
	u32 bits = tty_get_frame_size(line->tty->termios.c_cflag);

	line->port->baud = baud;
	line->port->byte_ns = DIV_ROUND_UP((u32)NSEC_PER_SEC, baud) * bits;
}

/*
 * The one way that a line and a port part. Once port->line is clear nothing can
 * queue the transmitter, and the receiver drops its bytes. The link outlives this,
 * because rio_tty_release() waits for rio_lines_lock.
 *
 * The transmitter is stopped outside line->lock: flushing a pty takes the lock of a
 * receive buffer, under which a receiver takes its line's.
 *
 * Returns the file, for the caller to put.
 */
static struct file *rio_line_unbind(struct rio_line *line, bool lost)
{
	struct rio_tty *port = line->port;
	struct rio_link *link = port->link;
	struct file *file = line->file;

	lockdep_assert_held(&rio_lines_lock);
	spin_lock_bh(&link->lock);
	port->line = NULL;
	line->queued = 0;
	if (lost && !link->obj.dead) {
		rio_set_state(&link->obj, RIO_STATE_DETACHED, RIO_REASON_LINK_DOWN, 0,
			      "%s hung up or was given another line discipline",
			      tty_name(line->tty));
		port->ops->detached(link);
	}
	spin_unlock_bh(&link->lock);

	rio_line_stop(line);

	mutex_lock(&line->lock);
	clear_bit(TTY_EXCLUSIVE, &line->tty->flags);
	line->port = NULL;
	line->file = NULL;
	mutex_unlock(&line->lock);
	return file;
}

static int rio_ldisc_open(struct tty_struct *tty)
{
	struct rio_line *line;

	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;

	line = kzalloc(sizeof(*line), GFP_KERNEL);
	if (!line)
		return -ENOMEM;
	line->tty = tty;
	mutex_init(&line->lock);
	INIT_WORK(&line->work, rio_line_transmit);
	tty->disc_data = line;
	tty->receive_room = 65536;

	mutex_lock(&rio_lines_lock);
	list_add(&line->list, &rio_lines);
	mutex_unlock(&rio_lines_lock);
	return 0;
}

/* A hangup ends here too, before the driver shuts the port down. */
static void rio_ldisc_close(struct tty_struct *tty)
{
	struct rio_line *line = tty->disc_data;

	mutex_lock(&rio_lines_lock);
	list_del(&line->list);
	if (line->port)
		fput(rio_line_unbind(line, true));
	mutex_unlock(&rio_lines_lock);

	tty->disc_data = NULL;
	mutex_destroy(&line->lock);
	kfree(line);
}

static void rio_line_receive(struct rio_tty *port, const u8 *data, const u8 *flags, size_t count)
{
	ktime_t now = ktime_get();
	size_t start, end;

	/* A capture marks whole runs of bytes as good or bad. */
	for (start = 0; start < count && rio_capture_wanted(port->link); start = end) {
		bool bad = flags && flags[start];

		for (end = start; end < count && bad == (flags && flags[end]); end++)
			;
		rio_capture_add(port->link, bad ? RIO_CAPTURE_F_ERROR : 0, 0, data + start,
				end - start, now);
	}
	port->ops->receive(port->link, data, flags, count, now);
}

/* What came while we were sending is our echo or, in full duplex, took no time of its own. */
static void rio_line_note_heard(struct rio_line *line, size_t count)
{
	ktime_t now = ktime_get();

	rio_link_busy(line->port->link,
		      clamp_t(s64, now - line->sending_until, 0, (s64)count * line->port->byte_ns),
		      now);
}

static void rio_ldisc_receive(struct tty_struct *tty, const u8 *data,
			      const rio_compat_tty_flag *flags, rio_compat_tty_count count)
{
	struct rio_line *line = tty->disc_data;
	struct rio_link *link;

	mutex_lock(&line->lock);
	if (line->port) {
		link = line->port->link;
		spin_lock_bh(&link->lock);
		rio_line_note_heard(line, count);
		if (line->port->line && !link->obj.dead)
			rio_line_receive(line->port, data, (const u8 *)flags, count);
		spin_unlock_bh(&link->lock);
	}
	mutex_unlock(&line->lock);
}

static void rio_ldisc_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
	struct rio_line *line = tty->disc_data;

	mutex_lock(&line->lock);
	if (line->port) {
		spin_lock_bh(&line->port->link->lock);
		rio_line_read_speed(line);
		spin_unlock_bh(&line->port->link->lock);
	}
	mutex_unlock(&line->lock);
}

static int rio_line_set_keying(struct rio_line *line, const void __user *arg)
{
	struct rio_tty_keying keying;
	int err = 0;

	if (!capable(CAP_NET_ADMIN))
		return -EPERM;
	if (copy_from_user(&keying, arg, sizeof(keying)))
		return -EFAULT;
	if (keying.flags & ~(RIO_TTY_F_RTS | RIO_TTY_F_RTS_LOW | RIO_TTY_F_CTS) ||
	    keying.rts_on_us > RIO_TTY_DELAY_MAX_US || keying.rts_off_us > RIO_TTY_DELAY_MAX_US ||
	    memchr_inv(keying.padding, 0, sizeof(keying.padding)))
		return -EINVAL;

	mutex_lock(&line->lock);
	if (line->port) {
		err = -EBUSY;
	} else {
		line->keying = keying;
		/* Opening the port raised RTS, which on RS-485 jams the cable. */
		rio_line_key(line, false);
	}
	mutex_unlock(&line->lock);
	return err;
}

static int rio_ldisc_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg)
{
	if (cmd == RIO_TTY_SET_KEYING)
		return rio_line_set_keying(tty->disc_data, (const void __user *)arg);
	return tty_mode_ioctl(tty, cmd, arg);
}

static struct tty_ldisc_ops rio_ldisc_ops = {
	.owner = THIS_MODULE,
	.name = "rio",
	.open = rio_ldisc_open,
	.close = rio_ldisc_close,
	.ioctl = rio_ldisc_ioctl,
	.set_termios = rio_ldisc_set_termios,
	.receive_buf = rio_ldisc_receive,
};

/* Asks our ttys rather than the file, which may be anything at all. */
static struct rio_line *rio_line_find(const struct file *file)
{
	struct rio_line *line, *found = NULL;
	struct tty_file_private *opened;

	list_for_each_entry(line, &rio_lines, list) {
		spin_lock(&line->tty->files_lock);
		list_for_each_entry(opened, &line->tty->tty_files, list)
			if (opened->file == file)
				found = line;
		spin_unlock(&line->tty->files_lock);
	}
	return found;
}

static int rio_line_bind(struct rio_tty *port, struct file *file, struct netlink_ext_ack *extack)
{
	struct rio_line *line = rio_line_find(file);
	struct rio_link *link = port->link;

	if (!line || tty_hung_up_p(file)) {
		NL_SET_ERR_MSG(extack, "the port is not a tty with rio's line discipline");
		return -ENOTTY;
	}
	if (line->port) {
		NL_SET_ERR_MSG(extack, "another link is using that port");
		return -EBUSY;
	}
	if (port->line) {
		NL_SET_ERR_MSG(extack, "the link still has its port");
		return -EBUSY;
	}
	if (link->role != RIO_ROLE_MONITOR && !(file->f_mode & FMODE_WRITE)) {
		NL_SET_ERR_MSG(extack, "the port was not opened for writing");
		return -EBADF;
	}

	mutex_lock(&line->lock);
	line->port = port;
	line->file = get_file(file);
	line->stopping = false;
	set_bit(TTY_EXCLUSIVE, &line->tty->flags);
	spin_lock_bh(&link->lock);
	port->line = line;
	rio_line_read_speed(line);
	port->ops->attached(link, ktime_get());
	spin_unlock_bh(&link->lock);
	mutex_unlock(&line->lock);
	return 0;
}

int rio_tty_attach(struct rio_tty *port, struct rio_link *link, const struct rio_tty_ops *ops,
		   const struct rio_setup *setup)
{
	struct file *file = setup->fd < 0 ? NULL : fget(setup->fd);
	int err;

	if (!file) {
		NL_SET_ERR_MSG(setup->extack, "a serial link needs the descriptor of its port");
		return -EBADF;
	}
	mutex_lock(&rio_lines_lock);
	port->link = link;
	port->ops = ops;
	err = rio_line_bind(port, file, setup->extack);
	mutex_unlock(&rio_lines_lock);
	fput(file);
	return err;
}

void rio_tty_release(struct rio_tty *port)
{
	struct tty_struct *tty = NULL;
	struct file *file = NULL;

	mutex_lock(&rio_lines_lock);
	if (port->line) {
		tty = port->line->tty;
		file = rio_line_unbind(port->line, false);
	}
	mutex_unlock(&rio_lines_lock);
	if (!file)
		return;

	/*
	 * A tty that stays open elsewhere, as a pty does, would keep our discipline and
	 * so pin the module. The file keeps the tty alive; only a hangup makes this fail.
	 */
	tty_set_ldisc(tty, N_TTY);
	fput(file);
}

static int rio_line_set_speed(struct tty_struct *tty, u32 baud)
{
	struct ktermios termios;

	/* The master side of a pty has no settings of its own, and may not be given any. */
	if (tty->driver->type == TTY_DRIVER_TYPE_PTY && tty->driver->subtype == PTY_TYPE_MASTER)
		return 0;
	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);
	tty_termios_encode_baud_rate(&termios, baud, baud);
	tty_set_termios(tty, &termios);
	/* Some drivers report what their clock really makes; within 2% that is understood. */
	return abs((int)(tty_get_baud_rate(tty) - baud)) <= baud / 50 ? 0 : -EINVAL;
}

int rio_tty_set_baud(struct rio_tty *port, u32 baud)
{
	struct tty_struct *tty = NULL;
	struct file *file = NULL;
	struct tty_ldisc *ldisc;
	int err = -ENOLINK;

	mutex_lock(&rio_lines_lock);
	if (port->line) {
		tty = port->line->tty;
		file = get_file(port->line->file);
	}
	mutex_unlock(&rio_lines_lock);
	if (!file)
		return err;

	/* The reference holds off a hangup, as it does for the same ioctl from userspace. */
	ldisc = tty_ldisc_ref_wait(tty);
	if (ldisc) {
		if (ldisc->ops == &rio_ldisc_ops)
			err = rio_line_set_speed(tty, baud);
		tty_ldisc_deref(ldisc);
	}
	fput(file);
	return err;
}

/* tty_register_ldisc() replaces an owner without a word, and only /proc tells of one. */
static int rio_ldisc_check_free(int number)
{
	struct file *file = filp_open("/proc/tty/ldiscs", O_RDONLY, 0);
	char *text, *rest, *row;
	loff_t position = 0;
	ssize_t size;
	int listed;

	if (IS_ERR(file))
		return PTR_ERR(file) == -ENOMEM ? -ENOMEM : 0;
	text = kzalloc(PAGE_SIZE, GFP_KERNEL);
	size = text ? kernel_read(file, text, PAGE_SIZE - 1, &position) : -ENOMEM;
	for (rest = text; size > 0 && (row = strsep(&rest, "\n"));)
		if (sscanf(row, "%*s %d", &listed) == 1 && listed == number)
			size = -EBUSY;
	kfree(text);
	fput(file);
	return size == -EBUSY || size == -ENOMEM ? size : 0;
}

int __init rio_tty_init(void)
{
	int err;

	if (rio_ldisc_number <= N_TTY || rio_ldisc_number >= NR_LDISCS) {
		pr_err("ldisc must be from 1 to %d\n", NR_LDISCS - 1);
		return -EINVAL;
	}
	err = rio_ldisc_check_free(rio_ldisc_number);
	if (err == -EBUSY)
		pr_err("line discipline %d is taken: choose another with ldisc=N\n",
		       rio_ldisc_number);
	if (!err)
		err = rio_transmit_init();
	if (err)
		return err;
	rio_ldisc_ops.num = rio_ldisc_number;
	err = tty_register_ldisc(&rio_ldisc_ops);
	if (err)
		rio_transmit_exit();
	return err;
}

void rio_tty_exit(void)
{
	tty_unregister_ldisc(&rio_ldisc_ops);
	rio_transmit_exit();
}
