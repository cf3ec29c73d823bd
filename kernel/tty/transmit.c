// SPDX-License-Identifier: GPL-2.0
/* Writing to the tty, from process context, and turning the line around. */

#include <linux/tty_driver.h>

#include "core/capture.h"
#include "line.h"

/* How long CTS, or a driver that takes no bytes, is waited for. */
#define RIO_LINE_PATIENCE_MS 2000
#define RIO_LINE_CTS_POLL_NS NSEC_PER_MSEC

static struct workqueue_struct *rio_transmit_queue;

static bool rio_line_is_stopping(const struct rio_line *line)
{
	return READ_ONCE(line->stopping);
}

static void rio_line_pause(struct rio_line *line, s64 ns)
{
	if (ns > 0)
		wait_event_interruptible_hrtimeout(line->tty->write_wait,
						   rio_line_is_stopping(line), ns_to_ktime(ns));
}

void rio_line_key(struct rio_line *line, bool sending)
{
	bool raise = sending != !!(line->keying.flags & RIO_TTY_F_RTS_LOW);
	struct tty_struct *tty = line->tty;

	if (line->keying.flags & RIO_TTY_F_RTS && tty->ops->tiocmset)
		tty->ops->tiocmset(tty, raise ? TIOCM_RTS : 0, raise ? 0 : TIOCM_RTS);
}

/* A port without modem lines is always clear to send. */
static int rio_line_await_cts(struct rio_line *line)
{
	ktime_t limit = ktime_add_ms(ktime_get(), RIO_LINE_PATIENCE_MS);
	struct tty_struct *tty = line->tty;
	int lines;

	if (!(line->keying.flags & RIO_TTY_F_CTS) || !tty->ops->tiocmget)
		return 0;
	while (!rio_line_is_stopping(line) && ktime_before(ktime_get(), limit)) {
		lines = tty->ops->tiocmget(tty);
		if (lines >= 0 && lines & TIOCM_CTS)
			return 0;
		rio_line_pause(line, RIO_LINE_CTS_POLL_NS);
	}
	return -ETIMEDOUT;
}

static void rio_line_capture(struct rio_line *line, size_t count)
{
	struct rio_link *link = line->port->link;

	if (!rio_capture_wanted(link))
		return;
	spin_lock_bh(&link->lock);
	rio_capture_add(link, RIO_CAPTURE_F_SENT, 0, line->burst, count, ktime_get());
	spin_unlock_bh(&link->lock);
}

static int rio_line_write(struct rio_line *line, size_t count, ktime_t due)
{
	ktime_t limit = ktime_add_ms(due, RIO_LINE_PATIENCE_MS);
	struct tty_struct *tty = line->tty;
	size_t done = 0;
	ssize_t taken;

	rio_line_capture(line, count);
	while (!rio_line_is_stopping(line) && ktime_before(ktime_get(), limit)) {
		taken = tty->ops->write(tty, line->burst + done, count - done);
		if (taken < 0)
			break;
		done += taken;
		if (done == count)
			return 0;
		/* Not every driver wakes a writer, and a port that is stuck wakes nobody. */
		rio_line_pause(line, NSEC_PER_MSEC);
	}
	/* Old outputs must not burst out when the port comes back to life. */
	tty_driver_flush_buffer(tty);
	return -ETIMEDOUT;
}

/* Drivers poll for an empty transmitter in jiffies, so first sleep until it should be. */
static int rio_line_drain(struct rio_line *line, ktime_t due)
{
	rio_line_pause(line, ktime_to_ns(ktime_sub(due, ktime_get())));
	if (!rio_line_is_stopping(line))
		tty_wait_until_sent(line->tty, msecs_to_jiffies(RIO_LINE_PATIENCE_MS));
	if (!tty_chars_in_buffer(line->tty))
		return 0;
	tty_driver_flush_buffer(line->tty);
	return -ETIMEDOUT;
}

static int rio_line_send_burst(struct rio_line *line, size_t count, u32 byte_ns, ktime_t *when)
{
	bool keyed = line->keying.flags & RIO_TTY_F_RTS;
	int err;

	if (keyed) {
		rio_line_key(line, true);
		rio_line_pause(line, (s64)line->keying.rts_on_us * NSEC_PER_USEC);
	}
	err = rio_line_await_cts(line);
	*when = ktime_add_ns(ktime_get(), (u64)count * byte_ns);
	if (!err)
		err = rio_line_write(line, count, *when);
	if (!err && (keyed || C_CRTSCTS(line->tty))) {
		err = rio_line_drain(line, ktime_add_ns(*when, byte_ns / 2));
		*when = ktime_get();
	}
	if (keyed) {
		rio_line_pause(line, (s64)line->keying.rts_off_us * NSEC_PER_USEC);
		rio_line_key(line, false);
	}
	return err;
}

static void rio_line_note_sent(struct rio_line *line, size_t count)
{
	u64 busy_ns = (u64)count * line->port->byte_ns;
	ktime_t now = ktime_get();

	rio_link_busy(line->port->link, busy_ns, now);
	line->sending_until = ktime_add_ns(now, busy_ns);
}

void rio_line_transmit(struct work_struct *work)
{
	struct rio_line *line = container_of(work, struct rio_line, work);
	struct rio_tty *port = line->port;
	struct rio_link *link = port->link;
	size_t count;
	ktime_t when;
	u32 byte_ns;
	int err;

	spin_lock_bh(&link->lock);
	count = line->queued;
	memcpy(line->burst, line->queue, count);
	line->queued = 0;
	byte_ns = port->byte_ns;
	rio_line_note_sent(line, count);
	spin_unlock_bh(&link->lock);
	if (!count)
		return;

	err = rio_line_send_burst(line, count, byte_ns, &when);

	spin_lock_bh(&link->lock);
	if (port->line && port->ops->sent && !link->obj.dead && (err || !line->queued))
		port->ops->sent(link, when, err);
	spin_unlock_bh(&link->lock);
}

void rio_line_stop(struct rio_line *line)
{
	WRITE_ONCE(line->stopping, true);
	wake_up_interruptible(&line->tty->write_wait);
	cancel_work_sync(&line->work);
}

int rio_tty_send(struct rio_tty *port, const u8 *data, size_t count)
{
	struct rio_line *line = port->line;

	lockdep_assert_held(&port->link->lock);
	if (port->link->role == RIO_ROLE_MONITOR)
		return -EROFS;
	if (!line)
		return -ENOLINK;
	if (count > sizeof(line->queue) - line->queued)
		return -ENOBUFS;

	memcpy(line->queue + line->queued, data, count);
	line->queued += count;
	queue_work(rio_transmit_queue, &line->work);
	return 0;
}

void rio_tty_discard(struct rio_tty *port)
{
	lockdep_assert_held(&port->link->lock);
	if (port->line)
		port->line->queued = 0;
}

int __init rio_transmit_init(void)
{
	rio_transmit_queue = alloc_workqueue("rio_tty", WQ_HIGHPRI, 0);
	return rio_transmit_queue ? 0 : -ENOMEM;
}

void rio_transmit_exit(void)
{
	destroy_workqueue(rio_transmit_queue);
}
