// SPDX-License-Identifier: GPL-2.0
/* A link's one timer, which runs its bus and times out its requests. */
#include "core/internal.h"

void rio_timer_arm(struct rio_link *link)
{
	ktime_t when = min(link->tick_at, link->expiry_at);

	if (link->started && !link->obj.dead && when != KTIME_MAX)
		hrtimer_start(&link->timer, when, HRTIMER_MODE_ABS_SOFT);
}

void rio_link_schedule(struct rio_link *link, ktime_t when)
{
	lockdep_assert_held(&link->lock);
	if (when >= link->tick_at || !link->ops->tick)
		return;
	link->tick_at = when;
	rio_timer_arm(link);
}

static enum hrtimer_restart rio_timer_fire(struct hrtimer *timer)
{
	struct rio_link *link = container_of(timer, struct rio_link, timer);
	ktime_t now;

	spin_lock_bh(&link->lock);
	now = ktime_get();
	if (!link->obj.dead) {
		if (link->expiry_at <= now)
			rio_requests_expire(link, now);
		if (link->tick_at <= now) {
			link->tick_at = KTIME_MAX;
			link->ops->tick(link, now);
		}
		rio_timer_arm(link);
	}
	spin_unlock_bh(&link->lock);
	return HRTIMER_NORESTART;
}

void rio_timer_init(struct rio_link *link)
{
	hrtimer_init(&link->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS_SOFT);
	link->timer.function = rio_timer_fire;
	link->tick_at = KTIME_MAX;
	link->expiry_at = KTIME_MAX;
}
