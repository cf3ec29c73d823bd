// SPDX-License-Identifier: GPL-2.0
/* The parts of a result that links and nodes have in common. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "config/apply.h"
#include "rioctl/health.h"
#include "rioctl/rioctl.h"
#include "util/memory.h"
#include "util/number.h"

int describe_fetch(struct netlink_dump *dump)
{
	struct error err;
	struct netlink *netlink = netlink_open(&err);
	int ret = netlink ? netlink_dump(netlink, dump, &err) : -1;

	netlink_close(netlink);
	return ret ? fail_error(&err) : 0;
}

char *describe_trouble(const struct rio_status *status)
{
	char code[24] = "";

	if (status->code)
		snprintf(code, sizeof(code), ", code %d", (int)status->code);
	return xasprintf("%s (%s%s)%s%s", rio_state_name(status->state),
			 rio_reason_name(status->reason), code, *status->detail ? ": " : "",
			 status->detail);
}

char *describe_happening(const struct rio_event_info *event)
{
	const char *type = rio_event_name(event->type);
	struct rio_status status = {
		.state = event->state,
		.reason = event->reason,
		.code = event->code,
	};

	memcpy(status.detail, event->detail, sizeof(status.detail));
	if (event->type == RIO_EVENT_STATE)
		return event->reason ? describe_trouble(&status) :
				       xstrdup(rio_state_name(event->state));
	if (event->type == RIO_EVENT_MODE)
		return xasprintf("mode %s", rio_mode_name(event->mode));
	if (!*event->detail || !strncmp(event->detail, type, strlen(type)))
		return xstrdup(*event->detail ? event->detail : type);
	return xasprintf("%s: %s", type, event->detail);
}

static void describe_cause(uint32_t reason, uint32_t code, const char *detail)
{
	output_string("reason", rio_reason_name(reason));
	if (!reason)
		output_hide();
	output_int("code", (int32_t)code);
	if (!reason && !code)
		output_hide();
	output_string("detail", detail);
	if (!*detail)
		output_hide();
}

void describe_state(const struct rio_status *status)
{
	output_string("state", rio_state_name(status->state));
	output_tone(health_tone(status->state));
	describe_cause(status->reason, status->code, status->detail);
}

void describe_age(const char *key, uint64_t timestamp_ns)
{
	double seconds = (number_now_ns() - timestamp_ns) / NS_PER_US / 1e6;

	if (!timestamp_ns) {
		output_string(key, NULL);
		output_as("never");
		return;
	}
	output_real(key, seconds);
	output_as("%.3f s", seconds);
}

void describe_clock(uint64_t timestamp_ns, char *text, size_t size, bool with_zone)
{
	struct timespec now;
	char date[32], zone[8];
	struct tm parts;
	time_t seconds;
	int64_t ns;

	clock_gettime(CLOCK_REALTIME, &now);
	ns = now.tv_sec * NS_PER_S + now.tv_nsec - (number_now_ns() - timestamp_ns);
	seconds = ns / NS_PER_S;
	localtime_r(&seconds, &parts);
	strftime(date, sizeof(date), with_zone ? "%FT%T" : "%F %T", &parts);
	strftime(zone, sizeof(zone), "%z", &parts);
	snprintf(text, size, with_zone ? "%s.%03d%.3s:%.2s" : "%s.%03d", date,
		 (int)(ns % NS_PER_S / NS_PER_MS), zone, zone + 3);
}

void describe_event(const struct rio_event_info *event)
{
	char when[64];

	describe_clock(event->timestamp_ns, when, sizeof(when), output_json);
	output_string("time", when);
	output_int("sequence", event->sequence);
	output_hide();
	output_string("event", rio_event_name(event->type));
	output_string("state", rio_state_name(event->state));
	output_string("mode", rio_mode_name(event->mode));
	describe_cause(event->reason, event->code, event->detail);
}

static void describe_events(int fd)
{
	struct rio_event_info event = {};

	output_list("events");
	while (!rio_get_event(fd, event.sequence + 1, &event)) {
		output_object(NULL);
		describe_event(&event);
		output_end();
	}
	output_end();
}

static void describe_settings(const struct netlink_dump *dump, const char *name)
{
	static const char *const shown[] = { "bus", "role", "link", "address", "profile" };
	struct config *config = config_from_kernel(dump);
	const struct config_section *section = config_find(config, name);

	output_object("settings");
	for (const struct config_entry *entry = section ? section->entries : NULL; entry;
	     entry = entry->next) {
		output_string(entry->name, entry->text);
		for (size_t i = 0; i < ARRAY_SIZE(shown); i++)
			if (!strcmp(entry->name, shown[i]) &&
			    (config_is_node(section) || strcmp(entry->name, "address")))
				output_hide();
	}
	output_end();
	config_release(config);
}

void describe_address(const char *key, uint32_t bus, uint32_t address)
{
	char *text = config_format_address(bus, address);

	output_string(key, text);
	free(text);
}

void describe_identity(const struct netlink_object *object)
{
	output_string("name", object->name);
	if (object->kind == RIO_KIND_LINK) {
		output_string("bus", rio_bus_name(object->bus));
		output_string("role", rio_role_name(object->role));
		return;
	}
	output_string("link", object->link);
	describe_address("address", object->bus, object->address);
	output_string("kind", rio_kind_name(object->kind));
	output_string("profile", object->profile ? rio_profile_name(object->profile) : NULL);
	if (!object->profile)
		output_hide();
}

static void describe_claim(const struct rio_status *status)
{
	if (status->flags & RIO_STATUS_F_CLAIMED) {
		output_object("claim");
		output_string("label", status->claim_label);
		output_int("pid", status->claim_pid);
		output_end();
		output_as("%s (process %d)", status->claim_label, status->claim_pid);
	} else {
		output_string("claim", NULL);
		output_as("none");
	}
	output_bool("safe", status->flags & RIO_STATUS_F_SAFE);
	if (status->flags & RIO_STATUS_F_SAFE)
		output_as("yes, since a claim ended");
	else
		output_hide();
}

int describe_show(const char *name, enum target_kind kind)
{
	const struct netlink_object *object;
	struct netlink_dump dump;
	struct target target;
	int status = target_open(&target, name, kind, O_RDONLY) ?: describe_fetch(&dump);

	if (status)
		return status;
	object = netlink_find(&dump, target.info.name);
	if (!object) {
		netlink_dump_free(&dump);
		return fail_refused(ENOENT, "'%s' belongs to another network namespace", name);
	}
	describe_identity(object);
	output_string("mode", rio_mode_name(object->status.mode));
	describe_state(&object->status);
	describe_age("state_age", object->status.timestamp_ns);
	describe_claim(&object->status);
	if (object->kind == RIO_KIND_LINK)
		describe_timing(&object->timing);
	describe_settings(&dump, object->name);
	if (object->kind == RIO_KIND_LINK) {
		output_list("nodes");
		describe_nodes(&dump, object->name);
		output_end();
	}
	output_object("counters");
	for (size_t i = 0; i < object->counter_count; i++)
		output_int(object->counters[i].name, object->counters[i].value);
	output_end();
	if (!object->counter_count)
		output_hide();
	describe_events(target.fd);
	netlink_dump_free(&dump);
	return 0;
}

void describe_nodes(const struct netlink_dump *dump, const char *link)
{
	for (size_t i = 0; i < dump->count; i++) {
		const struct netlink_object *node = &dump->objects[i];

		if (node->kind == RIO_KIND_LINK || (link && strcmp(node->link, link)))
			continue;
		output_object(NULL);
		describe_identity(node);
		describe_state(&node->status);
		output_end();
	}
}
