// SPDX-License-Identifier: LGPL-2.1-or-later
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "private.h"

/* A few microseconds, in which a writer on another processor has usually finished. */
#define SPINS 1000
#define PAUSE_NS 20000

/* Room for any node's image and its mask, so that a control loop does not allocate. */
union transfer {
	struct rio_image_io io;
	uint8_t room[sizeof(struct rio_image_io) + 1024];
};

static struct rio_image_io *transfer_get(union transfer *stack, size_t size)
{
	size += sizeof(stack->io);
	return size > sizeof(*stack) ? calloc(1, size) : memset(stack, 0, size);
}

static void transfer_put(union transfer *stack, struct rio_image_io *io)
{
	if (io != &stack->io)
		free(io);
}

static int fetch(int fd, unsigned long command, uint32_t id, size_t offset, void *data, size_t size,
		 struct rio_image_stamp *stamp)
{
	struct rio_image_io *io;
	union transfer stack;
	int ret;

	if (offset > RIO_IMAGE_MAX)
		return -EINVAL;
	if (size > RIO_IMAGE_MAX)
		size = RIO_IMAGE_MAX;
	io = transfer_get(&stack, size);
	if (!io)
		return -ENOMEM;
	io->id = id;
	io->offset = offset;
	io->size = size;
	ret = device_ioctl(fd, command, io);
	if (!ret && stamp) {
		*stamp = (struct rio_image_stamp){
			.id = io->id,
			.image_size = io->image_size,
			.state = io->state,
			.mode = io->mode,
			.sequence = io->sequence,
			.timestamp_ns = io->timestamp_ns,
		};
	}
	if (!ret && size) {
		memcpy(data, io->data, io->size);
		ret = io->size;
	}
	transfer_put(&stack, io);
	return ret;
}

int rio_image_read(int fd, uint32_t id, size_t offset, void *data, size_t size,
		   struct rio_image_stamp *stamp)
{
	return fetch(fd, RIO_READ_IMAGE, id, offset, data, size, stamp);
}

int rio_image_next(int fd, void *data, size_t size, struct rio_image_stamp *stamp)
{
	return fetch(fd, RIO_NEXT_IMAGE, 0, 0, data, size, stamp);
}

int rio_image_write(int fd, uint32_t id, size_t offset, const void *data, const void *mask,
		    size_t size, uint32_t flags)
{
	struct rio_image_io *io;
	union transfer stack;
	int ret;

	if (offset > RIO_IMAGE_MAX || size > RIO_IMAGE_MAX || (flags & RIO_IMAGE_F_MASK && !mask))
		return -EINVAL;
	io = transfer_get(&stack, mask ? 2 * size : size);
	if (!io)
		return -ENOMEM;
	io->id = id;
	io->flags = mask ? flags | RIO_IMAGE_F_MASK : flags;
	io->offset = offset;
	io->size = size;
	if (size)
		memcpy(io->data, data, size);
	if (mask)
		memcpy(io->data + size, mask, size);
	ret = device_ioctl(fd, RIO_WRITE_IMAGE, io);
	transfer_put(&stack, io);
	return ret;
}

struct rio_mapping {
	struct rio_map *map;
	size_t size;
};

int rio_mapping_open(int fd, struct rio_mapping **mapping)
{
	struct rio_info info;
	struct rio_map *map;
	int ret = rio_get_info(fd, &info);

	if (ret)
		return ret;
	map = mmap(NULL, info.map_size, PROT_READ, MAP_SHARED, fd, 0);
	if (map == MAP_FAILED)
		return -errno;
	*mapping = malloc(sizeof(**mapping));
	if (!*mapping) {
		munmap(map, info.map_size);
		return -ENOMEM;
	}
	**mapping = (struct rio_mapping){ map, info.map_size };
	return 0;
}

/* May be torn: the caller checks the sequence counter afterwards. */
static size_t copy_image(const struct rio_map *map, const struct rio_map_image *image,
			 size_t offset, void *data, size_t size, struct rio_image_stamp *stamp)
{
	size_t left;

	*stamp = (struct rio_image_stamp){
		.id = image->id,
		.image_size = __atomic_load_n(&image->size, __ATOMIC_RELAXED),
		.state = map->state,
		.mode = map->mode,
		.sequence = image->sequence,
		.timestamp_ns = image->timestamp_ns,
	};
	left = offset < stamp->image_size ? stamp->image_size - offset : 0;
	if (size > left)
		size = left;
	if (size)
		memcpy(data, (const uint8_t *)map + image->offset + offset, size);
	return size;
}

/* On PREEMPT_RT this thread may have interrupted the writer, which yielding would not let run. */
static void give_way(unsigned int tries)
{
	if (tries % SPINS == 0)
		nanosleep(&(struct timespec){ .tv_nsec = PAUSE_NS }, NULL);
}

int rio_mapping_read(const struct rio_mapping *mapping, uint32_t id, size_t offset, void *data,
		     size_t size, struct rio_image_stamp *stamp)
{
	const struct rio_map *map = mapping->map;
	struct rio_image_stamp seen;
	uint32_t index = 0;
	size_t copied;

	while (index < map->count && map->images[index].id != id)
		index++;
	if (index == map->count)
		return -ENOENT;
	for (unsigned int tries = 1;; give_way(tries++)) {
		uint32_t lock = __atomic_load_n(&map->lock, __ATOMIC_ACQUIRE);

		if (lock & 1)
			continue;
		copied = copy_image(map, &map->images[index], offset, data, size, &seen);
		__atomic_thread_fence(__ATOMIC_ACQUIRE);
		if (lock == __atomic_load_n(&map->lock, __ATOMIC_RELAXED))
			break;
	}
	if (stamp)
		*stamp = seen;
	return seen.state == RIO_STATE_REMOVED ? -ENODEV : (int)copied;
}

void rio_mapping_close(struct rio_mapping *mapping)
{
	if (mapping)
		munmap(mapping->map, mapping->size);
	free(mapping);
}
