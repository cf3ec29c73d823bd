// SPDX-License-Identifier: GPL-2.0
/* Random calls on /dev/rio: the good ones of ioctls.c, damaged or on the wrong device. */
#include <sys/mman.h>

#include <librio.h>
#include <rio/df1.h>

#include "chance.h"
#include "core/rig.h"
#include "ioctls.h"
#include "plant.h"

#define PATIENCE_MS 20

struct handle {
	int fd; /* 0 for none */
	bool read_only;
	const char *name;
};

/* Kept across steps, so that they meet claims, replies and deleted devices. */
static struct handle handles[48];
/* As much as the largest image and its mask. */
static union {
	uint8_t bytes[sizeof(struct rio_image_io) + 2 * RIO_IMAGE_MAX];
	struct rio_message message;
	struct rio_df1_probe probe;
} argument;

static struct handle *keep(struct handle handle)
{
	struct handle *place = &PICK(handles);

	if (place->fd > 0)
		close(place->fd);
	*place = handle;
	return place;
}

static struct handle *find_handle(const char *name)
{
	bool read_only = chance_in(4);
	size_t start = chance_below(ARRAY_SIZE(handles));
	int fd;

	for (size_t i = chance_in(4) ? ARRAY_SIZE(handles) : 0; i < ARRAY_SIZE(handles); i++) {
		struct handle *handle = &handles[(start + i) % ARRAY_SIZE(handles)];

		if (handle->fd > 0 && !strcmp(handle->name, name))
			return handle;
	}
	fd = rio_open(name, (read_only ? O_RDONLY : O_RDWR) | O_NONBLOCK);
	return fd < 0 ? NULL : keep((struct handle){ fd, read_only, name });
}

/* These waits end for no signal. */
static void limit_patience(const struct ioctl_row *row)
{
	if (row->cmd == RIO_CALL)
		argument.message.timeout_ms = 1 + argument.message.timeout_ms % PATIENCE_MS;
	if (row->cmd != RIO_DF1_PROBE)
		return;
	argument.probe.timeout_ms %= PATIENCE_MS + 1;
	if (argument.probe.baud && argument.probe.baud < 2400)
		argument.probe.baud += 2400;
}

/* On an adapter's node, a message goes to the backend: here, to the descriptor that sends it. */
static void ask(int fd)
{
	argument.message = (struct rio_message){ .type = RIO_MESSAGE_BLOCK_READ,
						 .timeout_ms = 1000 };
	chance_judge("RIO_SUBMIT", ioctl(fd, RIO_SUBMIT, &argument));
}

/* A reply must carry the tag of a request that was taken. */
static void answer(int fd)
{
	argument.message.size = chance_below(sizeof(argument.message.data) + 1);
	argument.message.error = chance_in(4) ? chance_below(134) : 0;
	if (argument.message.error == EFAULT || argument.message.error == ENOMEM ||
	    !strerrorname_np(argument.message.error))
		argument.message.error = EREMOTEIO;
	chance_damage(argument.message.data, argument.message.size);
	chance_judge("RIO_REPLY", ioctl(fd, RIO_REPLY, &argument));
}

static void call_ioctl(void)
{
	const struct ioctl_row *row = &ioctl_rows[chance_below(ioctl_row_count)];
	struct handle *handle = find_handle(row->device && !chance_in(3) ? row->device :
									   chance_name());
	bool damaged = !chance_in(3);
	int fd;

	if (!handle)
		return;
	if (row->outsider && chance_in(2)) {
		fd = rig_hold(handle->fd, row->needs & NEEDS_CLAIM ? RIO_CLAIM : RIO_SERVE,
			      chance_below(3) * 100);
		if (fd >= 0)
			handle = keep((struct handle){ fd, false, handle->name });
	}
	if (row->cmd == RIO_TAKE_REQUEST && !chance_in(4))
		ask(handle->fd);
	ioctl_row_fill(row, &argument);
	if (damaged) {
		chance_damage(&argument, _IOC_SIZE(row->cmd) < 128 ? _IOC_SIZE(row->cmd) : 128);
		chance_damage(argument.bytes + (row->cmd == RIO_WRITE_IMAGE ? 64 : 128), 64);
	}
	limit_patience(row);
	/* Its errno would be passed on to a caller, who could not tell it from the kernel's. */
	if (row->cmd == RIO_REPLY)
		argument.message.tag = UINT64_MAX;

	if (chance_judge(row->name, ioctl(handle->fd, row->cmd, &argument)))
		return;
	if (handle->read_only && row->needs & NEEDS_WRITE && !damaged && row->device &&
	    !strcmp(row->device, handle->name))
		chance_complain("%s changed %s through a read-only descriptor", row->name,
				handle->name);
	chance_inspect(row->name, &argument, ARGUMENT_MAX);
	fd = ioctl_row_new_fd(row, &argument);
	if (fd >= 0)
		keep((struct handle){ fd, false, handle->name });
	if (row->cmd == RIO_TAKE_REQUEST)
		answer(handle->fd);
}

static void call_other(void)
{
	struct handle *handle = &PICK(handles);
	size_t size = chance_number() % RIO_IMAGE_MAX;
	off_t offset = chance_in(2) ? 0 : chance_number();
	void *map;

	if (handle->fd <= 0)
		return;
	memset(&argument, 0, ARGUMENT_MAX);
	switch (chance_below(5)) {
	case 0:
		if (!chance_judge("read", pread(handle->fd, &argument, size, offset)))
			chance_inspect("read", &argument, size);
		break;
	case 1:
		chance_damage(&argument, 16);
		if (!chance_judge("write", pwrite(handle->fd, &argument, size, offset)) &&
		    handle->read_only)
			chance_complain("write changed %s, read-only", handle->name);
		break;
	case 2:
		map = mmap(NULL, size + 1, PROT_READ, MAP_SHARED, handle->fd, 0);
		if (chance_judge("mmap", map == MAP_FAILED ? -1 : 0))
			break;
		chance_inspect("mmap", map, size + 1);
		munmap(map, size + 1);
		break;
	case 3:
		ready(handle->fd, POLLIN | POLLOUT | POLLPRI, 0);
		break;
	default:
		close(handle->fd);
		handle->fd = 0;
	}
}

void step_device(void)
{
	if (chance_in(5))
		call_other();
	else
		call_ioctl();
}
