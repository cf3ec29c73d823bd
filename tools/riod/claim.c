// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <librio.h>
#include <rio/remoteio.h>

#include "riod/claim.h"
#include "riod/hold.h"
#include "util/memory.h"

static bool succeeded(struct claim *claim, int ret)
{
	return hold_check(claim->task, claim->readable, ret);
}

static void publish(struct host *host)
{
	struct claim *claim = host->context;
	int ret = -EAGAIN;

	if (!claim->input_size)
		return;
	if (host->device->ops->edges)
		ret = rio_image_write(claim->fd, RIO_IMAGE_INPUTS, 0, host->device->inputs, NULL,
				      claim->input_size, 0);
	/* With the queue of edges full, the latest value matters more than one more edge. */
	if (ret == -EAGAIN)
		ret = rio_image_write(claim->fd, RIO_IMAGE_INPUTS, 0, host->device->inputs, NULL,
				      claim->input_size, RIO_IMAGE_F_LEVEL);
	succeeded(claim, ret);
}

static void reply(struct host *host, struct rio_message *message)
{
	struct claim *claim = host->context;
	int ret = rio_message_reply(claim->fd, message);

	if (ret != -ENOENT)
		succeeded(claim, ret);
}

static void set_switches(struct claim *claim)
{
	const struct device *device = claim->host->device;
	struct rio_remoteio_switches switches = {
		.baud = device->baud,
		.flags = device->last_rack ? RIO_REMOTEIO_F_LAST : 0,
	};

	if (device->baud && ioctl(claim->fd, RIO_REMOTEIO_SET_SWITCHES, &switches))
		error_print("%s: cannot set the device's baud rate: %s", claim->task->section->name,
			    strerror(errno));
}

static void power_cycle(struct claim *claim)
{
	const struct device *device = claim->host->device;
	struct rio_restart request = {};
	int ret;

	if (device->input_size != claim->input_size || device->output_size != claim->output_size) {
		request.flags |= RIO_RESTART_F_SIZES;
		request.input_size = device->input_size;
		request.output_size = device->output_size;
	}
	if (device->address != claim->address) {
		request.flags |= RIO_RESTART_F_ADDRESS;
		request.address = device->address;
	}
	ret = rio_restart(claim->fd, &request);
	if (ret) {
		error_print("%s: cannot restart with the device's address and sizes: %s",
			    claim->task->section->name, strerror(-ret));
		return;
	}
	claim->input_size = device->input_size;
	claim->output_size = device->output_size;
	claim->address = device->address;
}

static void restart(struct host *host)
{
	set_switches(host->context);
	power_cycle(host->context);
}

static const struct host_port port = { publish, reply, restart, reply };

static enum device_contact contact_of(const struct rio_image_stamp *stamp)
{
	if (stamp->state != RIO_STATE_ONLINE)
		return DEVICE_LOST;
	return stamp->mode == RIO_MODE_RUN ? DEVICE_RUN : DEVICE_IDLE;
}

/* A bounded share each time, so that one busy node cannot starve the rest. */
static void on_readable(evutil_socket_t fd, short what, void *context)
{
	uint8_t outputs[DEVICE_IMAGE_MAX];
	struct claim *claim = context;
	struct rio_image_stamp stamp;
	struct rio_message message;

	for (int i = 0; i < RIO_BACKLOG; i++) {
		int size = rio_image_next(fd, outputs, sizeof(outputs), &stamp);

		if (!succeeded(claim, size))
			break;
		host_outputs(claim->host, contact_of(&stamp), outputs, size);
	}
	if (!claim->task->failed && succeeded(claim, rio_message_take(fd, &message)))
		host_request(claim->host, &message);
}

static int inspect(struct claim *claim)
{
	struct rio_image_stamp inputs, outputs;
	struct rio_info info;
	int ret = rio_get_info(claim->fd, &info)					   ?:
			  rio_image_read(claim->fd, RIO_IMAGE_INPUTS, 0, NULL, 0, &inputs) ?:
			  rio_image_read(claim->fd, RIO_IMAGE_OUTPUTS, 0, NULL, 0, &outputs);

	if (ret)
		return ret;
	if (inputs.image_size > DEVICE_IMAGE_MAX || outputs.image_size > DEVICE_IMAGE_MAX)
		return -EMSGSIZE;
	claim->input_size = inputs.image_size;
	claim->output_size = outputs.image_size;
	claim->address = info.address;
	return rio_set_watch(claim->fd, RIO_WATCH_IMAGE | RIO_WATCH_REQUEST);
}

int claim_start(struct claim *claim, struct riod_task *task, struct host *host, struct error *err)
{
	const struct device *device = host->device;
	int ret;

	*claim = (struct claim){ .task = task, .host = host };
	claim->fd = hold_take(task->riod, task->section, rio_claim);
	ret = claim->fd < 0 ? claim->fd : inspect(claim);
	if (ret)
		return error_system(err, -ret, "cannot claim '%s'", task->section->name);
	set_switches(claim);
	if (device->input_size != claim->input_size || device->output_size != claim->output_size ||
	    device->address != claim->address)
		power_cycle(claim);
	claim->readable = event_new(task->riod->base, claim->fd, EV_READ | EV_PERSIST, on_readable,
				    claim);
	event_add(xcheck(claim->readable), NULL);
	host_connect(host, &port, claim);
	return 0;
}

void claim_stop(struct claim *claim)
{
	if (!claim->task)
		return;
	if (claim->readable)
		event_free(claim->readable);
	if (claim->fd >= 0)
		close(claim->fd);
	host_disconnect(claim->host);
	*claim = (struct claim){};
}

void claim_kick(struct claim *claim)
{
	succeeded(claim, rio_kick(claim->fd));
}
