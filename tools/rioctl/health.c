// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <librio.h>

#include "rioctl/health.h"

enum tone health_tone(uint32_t state)
{
	if (state == RIO_STATE_ONLINE)
		return TONE_GOOD;
	return state == RIO_STATE_CONNECTING || state == RIO_STATE_INHIBITED ? TONE_DOUBTFUL :
									       TONE_BAD;
}

uint64_t health_counter(const struct netlink_object *object, const char *name)
{
	for (size_t i = 0; i < object->counter_count; i++)
		if (!strcmp(object->counters[i].name, name))
			return object->counters[i].value;
	return 0;
}

bool health_is_error(const struct netlink_counter *counter)
{
	static const char *const errors[] = {
		"ack_timeouts", "bad_data",	  "bad_frames",	      "block_errors",
		"bus_offs",	"can_overruns",	  "error_frames",     "late_replies",
		"losses",	"naks_received",  "message_timeouts", "no_room",
		"noise",	"reply_timeouts", "retries",	      "send_errors",
		"timeouts",
	};

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		if (!strcmp(counter->name, errors[i]))
			return true;
	return false;
}

uint64_t health_errors(const struct netlink_object *object)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < object->counter_count; i++)
		if (health_is_error(&object->counters[i]))
			sum += object->counters[i].value;
	return sum;
}

struct health_census health_count(const struct netlink_dump *dump,
				  const struct netlink_object *link)
{
	struct health_census census = {};

	for (const struct netlink_object *node = link + 1;
	     node < dump->objects + dump->count && node->kind != RIO_KIND_LINK; node++) {
		census.nodes++;
		census.online += node->status.state == RIO_STATE_ONLINE;
		census.expected += node->status.state != RIO_STATE_INHIBITED &&
				   node->status.reason != RIO_REASON_STARTING;
	}
	return census;
}

/* Remote I/O has indicators of its own, which also drive the gateway's LEDs. */
static bool ask_bus(const struct netlink_object *link, struct rio_remoteio_indicators *indicators)
{
	int fd = link->bus == RIO_BUS_REMOTEIO ? rio_open(link->name, O_RDONLY) : -1;
	bool answered = fd >= 0 && !ioctl(fd, RIO_REMOTEIO_GET_INDICATORS, indicators);

	if (fd >= 0)
		close(fd);
	return answered;
}

struct rio_remoteio_indicators health_link_indicators(const struct netlink_dump *dump,
						      const struct netlink_object *link)
{
	struct health_census census = health_count(dump, link);
	struct rio_remoteio_indicators indicators = {};
	const struct rio_status *status = &link->status;

	if (ask_bus(link, &indicators))
		return indicators;
	if (health_tone(status->state) == TONE_BAD) {
		indicators.fault = status->reason == RIO_REASON_LINK_DOWN ?
					   RIO_INDICATOR_RED :
					   RIO_INDICATOR_FLASHING_RED;
		indicators.code = status->code;
	} else if (census.expected && census.online == census.expected) {
		indicators.comm = RIO_INDICATOR_GREEN;
	} else if (census.expected) {
		indicators.comm = census.online ? RIO_INDICATOR_FLASHING_GREEN :
						  RIO_INDICATOR_FLASHING_RED;
	}
	return indicators;
}

enum rio_indicator health_node_indicator(const struct rio_status *status)
{
	switch (status->state) {
	case RIO_STATE_ONLINE:
		return status->mode == RIO_MODE_RUN ? RIO_INDICATOR_GREEN :
						      RIO_INDICATOR_FLASHING_GREEN;
	case RIO_STATE_OFFLINE:
		return status->reason == RIO_REASON_STARTING ? RIO_INDICATOR_OFF :
							       RIO_INDICATOR_FLASHING_RED;
	case RIO_STATE_FAULTED:
	case RIO_STATE_LOCKOUT:
		return RIO_INDICATOR_RED;
	default:
		return RIO_INDICATOR_OFF;
	}
}

static const struct {
	const char *name;
	enum tone tone;
} lights[] = {
	[RIO_INDICATOR_OFF] = { "off", TONE_PLAIN },
	[RIO_INDICATOR_GREEN] = { "green", TONE_GOOD },
	[RIO_INDICATOR_FLASHING_GREEN] = { "flashing-green", TONE_GOOD },
	[RIO_INDICATOR_RED] = { "red", TONE_BAD },
	[RIO_INDICATOR_FLASHING_RED] = { "flashing-red", TONE_BAD },
};

const char *health_indicator_name(uint32_t indicator)
{
	return indicator < ARRAY_SIZE(lights) ? lights[indicator].name : "unknown";
}

enum tone health_indicator_tone(uint32_t indicator)
{
	return indicator < ARRAY_SIZE(lights) ? lights[indicator].tone : TONE_PLAIN;
}
