// SPDX-License-Identifier: GPL-2.0
/* The 1747-SN's FAULT and COMM indicators: as states, and as triggers for a gateway's own LEDs. */

#include "private.h"

/* A flash is about half a second on and half off. */
#define RIO_FLASH_SHIFT 29

void rio_indicators_get(const struct rio_link *link, struct rio_remoteio_indicators *indicators)
{
	const struct rio_scan *scan = &rio_cable(link)->scan;
	bool scanner = link->role == RIO_ROLE_SCANNER;
	unsigned int enabled = 0, online = 0;
	const struct rio_node *node;

	memset(indicators, 0, sizeof(*indicators));
	if (scan->obstacle == RIO_OBSTACLE_SCANNER)
		indicators->code = RIO_REMOTEIO_FAULT_DUPLICATE;
	else if (scanner && !scan->count)
		indicators->code = RIO_REMOTEIO_FAULT_NO_DEVICES;

	if (!rio_tty_is_attached(&rio_cable(link)->port))
		indicators->fault = RIO_INDICATOR_RED;
	else if (indicators->code || scan->obstacle)
		indicators->fault = RIO_INDICATOR_FLASHING_RED;
	if (!rio_is_online(&link->obj))
		return;

	rio_for_each_node(node, link) {
		enabled += !node->inhibited && node->obj.map->reason != RIO_REASON_STARTING;
		online += rio_is_online(&node->obj);
	}
	indicators->comm = rio_indicator_comm(enabled, online);
}

#ifdef CONFIG_LEDS_TRIGGERS

static const struct {
	const char *suffix;
	bool comm;
	enum rio_indicator steady, flashing;
} rio_lamp_kinds[RIO_LAMPS] = {
	[RIO_LAMP_FAULT] = { "fault", false, RIO_INDICATOR_RED, RIO_INDICATOR_FLASHING_RED },
	[RIO_LAMP_COMM_GREEN] = { "comm-green", true, RIO_INDICATOR_GREEN,
				  RIO_INDICATOR_FLASHING_GREEN },
	[RIO_LAMP_COMM_RED] = { "comm-red", true, RIO_INDICATOR_RED, RIO_INDICATOR_FLASHING_RED },
};

void rio_lamps_update(struct rio_link *link, ktime_t now)
{
	struct rio_remoteio_indicators indicators;
	struct rio_cable *cable = rio_cable(link);
	s64 phase = now >> RIO_FLASH_SHIFT;
	enum rio_indicator shown;
	unsigned int i;
	bool lit;

	if (!cable->lamp_users)
		return;
	rio_indicators_get(link, &indicators);
	for (i = 0; i < RIO_LAMPS; i++) {
		shown = rio_lamp_kinds[i].comm ? indicators.comm : indicators.fault;
		lit = shown == rio_lamp_kinds[i].steady;
		if (shown == rio_lamp_kinds[i].flashing) {
			lit = phase & 1;
			rio_link_schedule(link, (phase + 1) << RIO_FLASH_SHIFT);
		}
		if (cable->lamps[i].registered && lit != cable->lamps[i].lit)
			led_trigger_event(&cable->lamps[i].trigger, lit ? LED_FULL : LED_OFF);
		cable->lamps[i].lit = lit;
	}
}

static int rio_lamp_activate(struct led_classdev *led)
{
	struct rio_lamp *lamp = container_of(led->trigger, struct rio_lamp, trigger);

	spin_lock_bh(&lamp->link->lock);
	rio_cable(lamp->link)->lamp_users++;
	lamp->registered = true;
	rio_lamps_update(lamp->link, ktime_get());
	led_set_brightness(led, lamp->lit ? LED_FULL : LED_OFF);
	spin_unlock_bh(&lamp->link->lock);
	return 0;
}

static void rio_lamp_deactivate(struct led_classdev *led)
{
	struct rio_lamp *lamp = container_of(led->trigger, struct rio_lamp, trigger);

	spin_lock_bh(&lamp->link->lock);
	rio_cable(lamp->link)->lamp_users--;
	spin_unlock_bh(&lamp->link->lock);
}

/* A link works without its triggers, so a failure here is not one of the link's. */
void rio_lamps_register(struct rio_link *link)
{
	struct rio_lamp *lamp;
	unsigned int i;
	int err;

	for (i = 0; i < RIO_LAMPS; i++) {
		lamp = &rio_cable(link)->lamps[i];
		snprintf(lamp->name, sizeof(lamp->name), "rio-%s-%s", link->obj.name,
			 rio_lamp_kinds[i].suffix);
		lamp->link = link;
		lamp->trigger.name = lamp->name;
		lamp->trigger.activate = rio_lamp_activate;
		lamp->trigger.deactivate = rio_lamp_deactivate;
		err = led_trigger_register(&lamp->trigger);

		spin_lock_bh(&link->lock);
		lamp->registered = !err;
		spin_unlock_bh(&link->lock);
	}
}

void rio_lamps_unregister(struct rio_link *link)
{
	unsigned int i;

	for (i = 0; i < RIO_LAMPS; i++)
		if (rio_cable(link)->lamps[i].registered)
			led_trigger_unregister(&rio_cable(link)->lamps[i].trigger);
}

#endif
