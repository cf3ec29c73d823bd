// SPDX-License-Identifier: GPL-2.0
/* A link's cycle time and bus load. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/internal.h"
#include "core/logic/meter.h"

static_assert(sizeof(struct rio_timing) == 96);

struct rio_meters {
	struct rio_cycle_meter cycle;
	struct rio_load_meter load;
	struct rio_timing reported;
	ktime_t reported_until;
};

struct rio_meters *rio_meters_create(void)
{
	return kvzalloc(sizeof(struct rio_meters), GFP_KERNEL);
}

void rio_node_cycle(struct rio_node *node, ktime_t now)
{
	/* The time that it was away is no cycle. */
	if (rio_is_online(&node->obj) && node->cycle_at > node->obj.state_ns)
		rio_cycle_meter_add(&node->obj.link->meters->cycle, now - node->cycle_at, now);
	node->cycle_at = now;
}

void rio_link_busy(struct rio_link *link, u64 busy_ns, ktime_t now)
{
	rio_load_meter_add(&link->meters->load, busy_ns, now);
}

void rio_timing_get(const struct rio_link *link, struct rio_timing *timing)
{
	const struct rio_meters *meters = link->meters;
	ktime_t now = ktime_get();
	bool reported = now < meters->reported_until;

	memset(timing, 0, sizeof(*timing));
	rio_cycle_meter_read(&meters->cycle, now, timing);
	if (reported && !timing->cycles)
		*timing = meters->reported;
	if (!link->ops->served)
		rio_load_meter_read(&meters->load, now, timing);
}

static bool rio_timing_valid(const struct rio_timing *timing)
{
	return timing->cycle_min_ns <= timing->cycle_p99_ns &&
	       timing->cycle_p99_ns <= timing->cycle_max_ns &&
	       timing->cycle_max_ns <= timing->cycle_total_ns &&
	       (timing->cycles || !timing->cycle_total_ns) && timing->busy_ns <= timing->span_ns &&
	       rio_is_zero(timing->padding, sizeof(timing->padding));
}

int rio_ioctl_set_timing(struct rio_file *file, void __user *arg)
{
	struct rio_object *obj = file->obj;
	struct rio_timing timing;
	int err;

	if (copy_from_user(&timing, arg, sizeof(timing)))
		return -EFAULT;
	if (!rio_timing_valid(&timing))
		return -EINVAL;
	err = rio_file_lock(file);
	if (err)
		return err;
	if (rio_node_of(obj) || (obj->server != file && obj->claim != file)) {
		err = file->ended ? -ESTALE : -EOPNOTSUPP;
	} else {
		obj->link->meters->reported = timing;
		obj->link->meters->reported_until = ktime_add_ms(ktime_get(), RIO_TIMING_VALID_MS);
	}
	rio_file_unlock(file);
	return err;
}
