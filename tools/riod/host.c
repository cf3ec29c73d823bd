// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "config/schema.h"
#include "riod/host.h"
#include "util/memory.h"
#include "util/number.h"

const struct device_ops *host_find_model(const struct config_section *node)
{
	const struct device_ops *found = NULL;

	if (!node->backend)
		return NULL;
	for (size_t i = 0; i < REGISTRY_COUNT(host_model) && !found; i++) {
		const struct host_model *model = REGISTRY_ITEM(host_model, i);

		if (!strcmp(model->backend ?: "", node->backend->name ?: "") &&
		    (!model->profile ||
		     (node->profile && node->profile->profile == model->profile)))
			found = model->ops;
	}
	return found;
}

static const char *look_up(const struct device_setup *setup, const char *key)
{
	return config_text(((const struct host *)setup->context)->node, key);
}

static void log_message(const struct device_setup *setup, const char *message)
{
	error_print("%s: %s", setup->name, message);
}

static void gather_presets(struct host *host)
{
	size_t count = 0;

	for (const struct config_entry *entry = host->node->entries; entry; entry = entry->next) {
		struct device_preset preset = { .value = entry->number };

		if (!config_param(entry->name, &preset.port, &preset.number))
			continue;
		host->presets = xgrow(host->presets, count, sizeof(preset));
		host->presets[count++] = preset;
	}
	host->setup.presets = host->presets;
	host->setup.preset_count = count;
}

static void advance(struct host *host)
{
	if (host->device->ops->advance)
		host->device->ops->advance(host->device, number_now_ns());
}

static void on_step(evutil_socket_t fd, short what, void *context)
{
	advance(context);
	host_settle(context);
}

/* A device's complaint about a preset begins with its key, or has it in it. */
static const char *key_named_in(const struct config_section *node, const char *message)
{
	for (const struct config_entry *entry = node->entries; entry; entry = entry->next) {
		const char *at = strstr(message, entry->name);

		if (at && strchr(entry->name, '.') && strchr(" :=',", at[strlen(entry->name)]))
			return entry->name;
	}
	return NULL;
}

struct host *host_new(struct riod *riod, const struct config_section *node,
		      const struct device_ops *ops, struct error *err)
{
	struct host *host = xcalloc(1, sizeof(*host));
	struct device_setup *setup = &host->setup;
	char cause[512] = "";

	host->node = node;
	*setup = (struct device_setup){
		.name = node->name,
		.state_dir = riod->state_dir,
		.bus = node->bus->bus,
		.variant = config_variant(node),
		.address = config_number(node, "address"),
		.baud = config_number(node->link, "baud") ?: config_number(node->link, "bitrate"),
		.input_size = config_number(node, "inputs"),
		.output_size = config_number(node, "outputs"),
		.option = look_up,
		.log = log_message,
		.context = host,
	};
	if (node->bus->node_sizes)
		node->bus->node_sizes(node, &setup->input_size, &setup->output_size);
	gather_presets(host);
	host->device = ops->create(setup, cause, sizeof(cause));
	if (!host->device) {
		config_fail(node, key_named_in(node, cause), err, "%s: %s", node->name, cause);
		host_free(host);
		return NULL;
	}
	if (ops->advance)
		host->step = xcheck(event_new(riod->base, -1, EV_PERSIST, on_step, host));
	return host;
}

void host_free(struct host *host)
{
	if (!host)
		return;
	if (host->step)
		event_free(host->step);
	if (host->device)
		host->device->ops->destroy(host->device);
	free(host->presets);
	free(host);
}

static void publish(struct host *host, bool always)
{
	const struct device *device = host->device;

	if (!host->port || (!always && !memcmp(host->published, device->inputs, DEVICE_IMAGE_MAX)))
		return;
	memcpy(host->published, device->inputs, DEVICE_IMAGE_MAX);
	host->port->publish(host);
}

void host_settle(struct host *host)
{
	publish(host, false);
	if (!host->device->restart || !host->port)
		return;
	host->device->restart = false;
	host->port->restart(host);
	publish(host, true);
}

void host_connect(struct host *host, const struct host_port *port, void *context)
{
	static const struct timeval period = { .tv_usec = DEVICE_STEP_NS / NS_PER_US };

	host->port = port;
	host->context = context;
	if (host->step)
		event_add(host->step, &period);
	advance(host);
	publish(host, true);
	host_settle(host);
}

void host_disconnect(struct host *host)
{
	static const uint8_t zeros[DEVICE_IMAGE_MAX];

	if (!host->port)
		return;
	host->port = NULL;
	host_outputs(host, DEVICE_LOST, zeros, host->device->output_size);
}

void host_outputs(struct host *host, enum device_contact contact, const uint8_t *data, size_t size)
{
	advance(host);
	host->device->ops->outputs(host->device, contact, data, size);
	host_settle(host);
}

void host_request(struct host *host, struct rio_message *message)
{
	advance(host);
	host->device->ops->request(host->device, message);
	publish(host, false);
	if (host->port && host->port->reply && message->error != EINPROGRESS)
		host->port->reply(host, message);
	host_settle(host);
}

void host_reply(struct host *host, struct rio_message *message)
{
	publish(host, false);
	if (host->port)
		host->port->reply_late(host, message);
}
