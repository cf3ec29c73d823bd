// SPDX-License-Identifier: GPL-2.0
/*
 * Pairs of serial ports. A byte takes the time that the sender's speed and format give it, and
 * the other end is handed eight at a time, or fewer as soon as the last stop bit has passed.
 */
#include <linux/hrtimer.h>
#include <linux/kfifo.h>
#include <linux/tty.h>
#include <linux/tty_flip.h>

#include "models.h"

#define FIFO_TRIGGER 8U
#define QUEUE_BYTES 4096

struct end {
	struct tty_port port;
	struct hrtimer timer;
	spinlock_t lock; /* covers the rest */
	DECLARE_KFIFO(queue, u8, QUEUE_BYTES);
	unsigned int leaving; /* bytes that the timer waits for */
	u32 byte_ns;
	ktime_t free_at;
};

static struct tty_driver *driver;
static struct end ends[MODEL_SERIAL_ENDS];

static void send_more(struct end *end, ktime_t start)
{
	end->leaving = min(kfifo_len(&end->queue), FIFO_TRIGGER);
	if (end->leaving)
		hrtimer_start(&end->timer, start + (u64)end->leaving * end->byte_ns,
			      HRTIMER_MODE_ABS);
}

static enum hrtimer_restart end_timer(struct hrtimer *timer)
{
	struct end *end = container_of(timer, struct end, timer);
	struct tty_port *peer = &ends[(end - ends) ^ 1].port;
	u8 bytes[FIFO_TRIGGER];
	unsigned int count;

	spin_lock(&end->lock);
	count = kfifo_out(&end->queue, bytes, end->leaving);
	send_more(end, hrtimer_get_expires(timer));
	spin_unlock(&end->lock);
	if (tty_port_initialized(peer)) {
		tty_insert_flip_string(peer, bytes, count);
		tty_flip_buffer_push(peer);
	}
	return HRTIMER_NORESTART;
}

static int end_write(struct tty_struct *tty, const unsigned char *data, int count)
{
	struct model_record record = { .medium = MODEL_SERIAL, .port = tty->index };
	struct end *end = &ends[tty->index];
	unsigned long flags;

	spin_lock_irqsave(&end->lock, flags);
	end->byte_ns = DIV_ROUND_CLOSEST(NSEC_PER_SEC * tty_get_frame_size(tty->termios.c_cflag),
					 max(tty_get_baud_rate(tty), 50U));
	record.size = kfifo_in(&end->queue, data, count);
	record.start_ns = end->leaving ? end->free_at : ktime_get();
	record.end_ns = record.start_ns + (u64)record.size * end->byte_ns;
	end->free_at = record.end_ns;
	memcpy(record.data, data, min_t(size_t, record.size, sizeof(record.data)));
	model_log(&record);
	if (!end->leaving)
		send_more(end, record.start_ns);
	spin_unlock_irqrestore(&end->lock, flags);
	return record.size;
}

static unsigned int end_write_room(struct tty_struct *tty)
{
	return kfifo_avail(&ends[tty->index].queue);
}

static int end_open(struct tty_struct *tty, struct file *file)
{
	return tty_port_open(tty->port, tty, file);
}

static void end_close(struct tty_struct *tty, struct file *file)
{
	tty_port_close(tty->port, tty, file);
}

/* Any speed and format will do. Without this operation, the tty layer would refuse them all. */
static void end_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
}

static const struct tty_operations end_ops = {
	.open = end_open,
	.close = end_close,
	.write = end_write,
	.write_room = end_write_room,
	.set_termios = end_set_termios,
};

static const struct tty_port_operations port_ops;

static void destroy_ends(void)
{
	struct end *end;

	for (end = ends; end < ends + MODEL_SERIAL_ENDS; end++)
		hrtimer_cancel(&end->timer);
	for (end = ends; end < ends + MODEL_SERIAL_ENDS; end++)
		tty_port_destroy(&end->port);
	tty_driver_kref_put(driver);
}

int model_serial_init(void)
{
	struct end *end;
	int err;

	driver = tty_alloc_driver(MODEL_SERIAL_ENDS, TTY_DRIVER_REAL_RAW);
	if (IS_ERR(driver))
		return PTR_ERR(driver);
	driver->driver_name = MODEL_DEVICE;
	driver->name = "ttyM";
	driver->type = TTY_DRIVER_TYPE_SERIAL;
	driver->subtype = SERIAL_TYPE_NORMAL;
	driver->init_termios = tty_std_termios;
	driver->init_termios.c_cflag |= CLOCAL;
	tty_set_operations(driver, &end_ops);
	for (end = ends; end < ends + MODEL_SERIAL_ENDS; end++) {
		tty_port_init(&end->port);
		end->port.ops = &port_ops;
		spin_lock_init(&end->lock);
		INIT_KFIFO(end->queue);
		hrtimer_init(&end->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
		end->timer.function = end_timer;
		tty_port_link_device(&end->port, driver, end - ends);
	}
	err = tty_register_driver(driver);
	if (err)
		destroy_ends();
	return err;
}

void model_serial_exit(void)
{
	tty_unregister_driver(driver);
	destroy_ends();
}
