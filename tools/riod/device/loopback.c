// SPDX-License-Identifier: GPL-2.0
/* A device whose inputs mirror its outputs, and whose slots return the last block written. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <librio.h>

#include "proto/cip.h"
#include "riod/device/device.h"
#include "util/memory.h"

struct block {
	uint8_t group, slot;
	size_t size;
	uint8_t data[2 * RIO_BLOCK_WORDS];
};

struct loopback {
	struct device device;
	struct block *blocks;
	size_t block_count;
};

static struct device *create(const struct device_setup *setup, char *error, size_t size)
{
	struct loopback *loopback;

	if (setup->input_size > DEVICE_IMAGE_MAX || setup->output_size > DEVICE_IMAGE_MAX) {
		snprintf(error, size, "a loopback has at most %d bytes each way", DEVICE_IMAGE_MAX);
		return NULL;
	}
	loopback = xcalloc(1, sizeof(*loopback));
	loopback->device.ops = &loopback_device_ops;
	loopback->device.input_size = setup->input_size;
	loopback->device.output_size = setup->output_size;
	loopback->device.address = setup->address;
	return &loopback->device;
}

static void destroy(struct device *device)
{
	free(((struct loopback *)device)->blocks);
	free(device);
}

static void outputs(struct device *device, enum device_contact contact, const uint8_t *data,
		    size_t size)
{
	memset(device->inputs, 0, device->input_size);
	memcpy(device->inputs, data, MIN(size, device->input_size));
}

static struct block *block_at(struct loopback *loopback, const struct rio_block_address *address)
{
	struct block *block;

	for (size_t i = 0; i < loopback->block_count; i++) {
		block = &loopback->blocks[i];
		if (block->group == address->group && block->slot == address->slot)
			return block;
	}
	loopback->blocks = xgrow(loopback->blocks, loopback->block_count, sizeof(*block));
	block = &loopback->blocks[loopback->block_count++];
	block->group = address->group;
	block->slot = address->slot;
	block->size = sizeof(block->data);
	return block;
}

static void request(struct device *device, struct rio_message *message)
{
	struct block *block;

	if (message->type == RIO_MESSAGE_BLOCK_WRITE) {
		block = block_at((struct loopback *)device, &message->address.block);
		block->size = MIN(message->size, sizeof(block->data));
		memset(block->data, 0, sizeof(block->data));
		memcpy(block->data, message->data, block->size);
		message->size = 0;
	} else if (message->type == RIO_MESSAGE_BLOCK_READ) {
		block = block_at((struct loopback *)device, &message->address.block);
		message->size = MIN(2U * message->address.block.words, sizeof(block->data)) ?:
					block->size;
		memcpy(message->data, block->data, message->size);
	} else if (message->type == RIO_MESSAGE_CIP) {
		cip_refuse(message, CIP_NO_OBJECT);
	} else {
		message->error = EOPNOTSUPP;
		message->size = 0;
	}
}

const struct device_ops loopback_device_ops = {
	.edges = true,
	.create = create,
	.destroy = destroy,
	.outputs = outputs,
	.request = request,
};
