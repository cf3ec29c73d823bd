// SPDX-License-Identifier: GPL-2.0
/* rack blocks: the data of cyclic block transfers, and of those that a monitor has seen. */
#include <errno.h>

#include "rioctl/remoteio.h"

static int list_blocks(const struct target *node)
{
	uint8_t data[2 * RIO_REMOTEIO_BLOCK_WORDS];
	struct rio_image_stamp stamp;

	output_list(NULL);
	for (unsigned int i = 0; i < RIO_PLACE_PARTS * RIO_RACK_BYTES * 2; i++) {
		unsigned int group = i / 4, slot = i / 2 % 2, write = i % 2;
		int size = rio_image_read(node->fd, RIO_IMAGE_BLOCK(group, slot, write), 0, data,
					  sizeof(data), &stamp);

		if (!size || size == -ENOENT)
			continue;
		if (size < 0)
			return target_fail(node, size);
		output_object(NULL);
		output_format("slot", "%u/%u", group, slot);
		output_string("direction", write ? "write" : "read");
		output_string("state", rio_state_name(stamp.state));
		describe_age("age", stamp.timestamp_ns);
		output_words("words", data, size, 2);
		output_end();
	}
	output_end();
	return 0;
}

static int write_block(const struct target *node, const struct invocation *call)
{
	uint8_t data[2 * RIO_REMOTEIO_BLOCK_WORDS];
	size_t count = call->argc - 2;
	struct rio_image_stamp stamp;
	unsigned int group, slot;
	struct error err = {};
	uint32_t id;
	int ret;

	if (remoteio_slot_parse(call->argv[1], &group, &slot, &err))
		return fail_error(&err);
	id = RIO_IMAGE_BLOCK(group, slot, 1);
	ret = rio_image_read(node->fd, id, 0, NULL, 0, &stamp);
	if (ret == -ENOENT)
		return fail_refused(ENOENT,
				    "%s has no cyclic write at %u/%u: give it a key btw.%u/%u",
				    node->info.name, group, slot, group, slot);
	if (ret >= 0 && 2 * count > stamp.image_size)
		return fail_refused(ERANGE, "the write at %u/%u has only %u words", group, slot,
				    stamp.image_size / 2);
	if (ret < 0)
		return target_fail(node, ret);
	ret = argument_words(call->argv + 2, count, 2, data);
	if (ret)
		return ret;
	ret = rio_image_write(node->fd, id, 0, data, NULL, 2 * count, 0);
	return ret ? target_fail(node, ret) : 0;
}

static int run_blocks(const struct invocation *call)
{
	bool write = call->argc > 1;
	struct target node;
	int ret;

	if (call->argc == 2)
		return fail_usage("give the words to write after '%s'", call->argv[1]);
	ret = target_open(&node, call->argv[0], TARGET_NODE, write ? O_RDWR : O_RDONLY);
	if (ret)
		return ret;
	return write ? write_block(&node, call) : list_blocks(&node);
}

static const struct command rack_blocks = {
	.object = "rack",
	.verb = "blocks",
	.arguments = "NAME [GROUP/SLOT WORD...]",
	.summary = "print cyclic block transfers, or set a write's words",
	.help = "The age of a read is the time since it last succeeded, and that of a write the\n"
		"time since its words were set. A monitor shows the transfers that it has seen.\n",
	.min_args = 1,
	.max_args = INT_MAX,
	.bus = RIO_BUS_REMOTEIO,
	.run = run_blocks,
};

REGISTER(command, rack_blocks);
