// SPDX-License-Identifier: GPL-2.0
/* The module, and its record of all that is on its wires. */
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/vmalloc.h>

#include "models.h"

static DEFINE_SPINLOCK(log_lock);
static struct model_record *records;
static size_t count, room;

void model_log(const struct model_record *record)
{
	unsigned long flags;

	spin_lock_irqsave(&log_lock, flags);
	if (count < room)
		records[count++] = *record;
	spin_unlock_irqrestore(&log_lock, flags);
}

static ssize_t log_read(struct file *file, char __user *buf, size_t size, loff_t *pos)
{
	loff_t start = 0;

	spin_lock_irq(&log_lock);
	room = 0;
	spin_unlock_irq(&log_lock);
	if (count == MODEL_RECORDS_MAX)
		return -EOVERFLOW;
	return simple_read_from_buffer(buf, size, &start, records, count * sizeof(*records));
}

static long log_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	if (cmd == MODEL_PLAY)
		return model_can_play(arg % 256, arg / 256);
	if (cmd != MODEL_START_LOG)
		return -ENOTTY;
	spin_lock_irq(&log_lock);
	count = 0;
	room = MODEL_RECORDS_MAX;
	spin_unlock_irq(&log_lock);
	return 0;
}

static const struct file_operations log_ops = {
	.owner = THIS_MODULE,
	.read = log_read,
	.unlocked_ioctl = log_ioctl,
};

static struct miscdevice log_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = MODEL_DEVICE,
	.fops = &log_ops,
};

static int __init models_init(void)
{
	int err;

	records = vmalloc(MODEL_RECORDS_MAX * sizeof(*records));
	if (!records)
		return -ENOMEM;
	err = model_can_init();
	if (err)
		goto free_records;
	err = model_serial_init();
	if (err)
		goto exit_can;
	err = misc_register(&log_device);
	if (!err)
		return 0;

	model_serial_exit();
exit_can:
	model_can_exit();
free_records:
	vfree(records);
	return err;
}

static void __exit models_exit(void)
{
	misc_deregister(&log_device);
	model_serial_exit();
	model_can_exit();
	vfree(records);
}

module_init(models_init);
module_exit(models_exit);
MODULE_DESCRIPTION("CAN and serial buses that take real time, for rio's benchmarks");
MODULE_LICENSE("GPL");
