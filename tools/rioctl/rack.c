// SPDX-License-Identifier: GPL-2.0
/* The images and block transfers of any node. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "rioctl/rioctl.h"
#include "util/number.h"

static int run_list(const struct invocation *call)
{
	struct netlink_dump dump;
	struct target link;
	int status = call->argc ? target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY) : 0;

	status = status ?: describe_fetch(&dump);
	if (status)
		return status;
	output_list(NULL);
	describe_nodes(&dump, call->argc ? link.info.name : NULL);
	output_end();
	netlink_dump_free(&dump);
	return 0;
}

static const struct command rack_list = {
	.object = "rack",
	.verb = "list",
	.arguments = "[LINK]",
	.summary = "list the nodes, drives too",
	.max_args = 1,
	.run = run_list,
};

REGISTER(command, rack_list);

static int run_show(const struct invocation *call)
{
	return call->argc ? describe_show(call->argv[0], TARGET_NODE) : run_list(call);
}

static const struct command rack_show = {
	.object = "rack",
	.verb = "show",
	.arguments = "[NAME]",
	.summary = "show state, settings, counters and events",
	.max_args = 1,
	.run = run_show,
};

REGISTER(command, rack_show);

static const char *word_name(const struct target *target)
{
	return target->info.word_size == 1 ? "byte" : "word";
}

static int run_read(const struct invocation *call)
{
	static uint8_t images[2][RIO_IMAGE_MAX];
	int64_t offset = 0, count = RIO_IMAGE_MAX;
	struct rio_image_stamp stamps[2];
	struct rio_status status;
	struct target node;
	size_t word, most;
	int ret = 0;

	if (call->argc > 1)
		ret = argument_number("OFFSET", call->argv[1], 0, RIO_IMAGE_MAX, &offset);
	if (!ret && call->argc > 2)
		ret = argument_number("COUNT", call->argv[2], 1, RIO_IMAGE_MAX, &count);
	ret = ret ?: target_open(&node, call->argv[0], TARGET_ANY, O_RDONLY);
	if (ret)
		return ret;
	/* Until the state is the same before and after, so that it describes these images. */
	do {
		for (int id = 0; id < 2 && ret >= 0; id++)
			ret = rio_image_read(node.fd, id, 0, images[id], RIO_IMAGE_MAX,
					     &stamps[id]);
		ret = ret < 0 ? ret : rio_get_status(node.fd, &status);
		if (ret)
			return target_fail(&node, ret);
	} while (stamps[0].state != status.state || stamps[1].state != status.state);
	word = node.info.word_size;
	most = MAX(stamps[0].image_size, stamps[1].image_size);
	if (offset && offset * word >= most)
		return fail_refused(ERANGE, "%s has only %zu %ss", node.info.name, most / word,
				    word_name(&node));
	output_string("name", node.info.name);
	output_hide();
	describe_state(&status);
	output_string("mode", rio_mode_name(status.mode));
	describe_age("age", stamps[node.info.role == RIO_ROLE_ADAPTER].timestamp_ns);
	output_int("offset", offset);
	if (!offset)
		output_hide();
	for (int id = 0; id < 2; id++) {
		size_t first = MIN(offset * word, stamps[id].image_size);

		output_words(id == RIO_IMAGE_INPUTS ? "inputs" : "outputs", images[id] + first,
			     MIN(count * word, stamps[id].image_size - first), word);
	}
	return 0;
}

static const struct command rack_read = {
	.object = "rack",
	.verb = "read",
	.arguments = "NAME [OFFSET [COUNT]]",
	.summary = "print the state, inputs and outputs",
	.help = "Images are words on Remote I/O and DF1, and bytes elsewhere. Only while\n"
		"the state is online is the data current; age says how old it is.\n",
	.min_args = 1,
	.max_args = 3,
	.run = run_read,
};

REGISTER(command, rack_read);

static int parse_mask(const char *text, size_t size, size_t word, uint8_t *mask)
{
	int64_t bits;
	int status = argument_number("--mask", text, 0, (1 << 8 * word) - 1, &bits);

	for (size_t i = 0; i < size && !status; i++)
		mask[i] = bits >> 8 * (i % word);
	return status;
}

static int run_write(const struct invocation *call)
{
	static uint8_t data[RIO_IMAGE_MAX], mask[RIO_IMAGE_MAX];
	const char *masked = command_option(call, "mask");
	size_t count = call->argc - 2, word;
	struct rio_image_stamp stamp;
	struct target node;
	int64_t offset;
	uint32_t id;
	int ret;

	ret = argument_number("OFFSET", call->argv[1], 0, RIO_IMAGE_MAX, &offset) ?:
		      target_open(&node, call->argv[0], TARGET_ANY, O_RDWR);
	if (ret)
		return ret;
	word = node.info.word_size;
	id = node.info.role == RIO_ROLE_ADAPTER ? RIO_IMAGE_INPUTS : RIO_IMAGE_OUTPUTS;
	ret = rio_image_read(node.fd, id, 0, NULL, 0, &stamp);
	if (ret < 0)
		return target_fail(&node, ret);
	if (!stamp.image_size && stamp.state != RIO_STATE_ONLINE)
		return target_fail(&node, -ENOLINK);
	if ((offset + count) * word > stamp.image_size)
		return fail_refused(ERANGE, "%s has %zu %s %ss, so there is no %s %zu",
				    node.info.name, stamp.image_size / word,
				    id == RIO_IMAGE_INPUTS ? "input" : "output", word_name(&node),
				    word_name(&node), (size_t)offset + count - 1);
	ret = argument_words(call->argv + 2, count, word, data);
	if (!ret && masked)
		ret = parse_mask(masked, count * word, word, mask);
	if (ret)
		return ret;
	ret = rio_image_write(node.fd, id, offset * word, data, masked ? mask : NULL, count * word,
			      0);
	if (ret)
		return target_fail(&node, ret);
	if (node.info.role == RIO_ROLE_SCANNER && stamp.mode != RIO_MODE_RUN &&
	    isatty(STDERR_FILENO))
		error_print("note: outputs go only in run mode; try 'rioctl link mode %s run'",
			    node.info.link);
	return 0;
}

static const struct command_option write_options[] = {
	{ "mask", "BITS", "change only these bits of each value" },
	{},
};

static const struct command rack_write = {
	.object = "rack",
	.verb = "write",
	.arguments = "NAME OFFSET VALUE...",
	.summary = "change the outputs (on an adapter, the inputs)",
	.help = "OFFSET and the values are words on Remote I/O and DF1, and bytes elsewhere.\n"
		"They change together, and stay until changed again.\n",
	.min_args = 3,
	.max_args = INT_MAX,
	.options = write_options,
	.run = run_write,
};

REGISTER(command, rack_write);

static int run_inhibit(const struct invocation *call)
{
	struct target node;
	int ret = target_open(&node, call->argv[0], TARGET_NODE, O_RDWR);

	if (ret)
		return ret;
	ret = rio_set_inhibit(node.fd, !strcmp(call->command->verb, "inhibit"));
	return ret ? target_fail(&node, ret) : 0;
}

static const struct command rack_inhibit = {
	.object = "rack",
	.verb = "inhibit",
	.arguments = "NAME",
	.summary = "stop exchanging data with a node",
	.min_args = 1,
	.max_args = 1,
	.run = run_inhibit,
};

static const struct command rack_resume = {
	.object = "rack",
	.verb = "resume",
	.arguments = "NAME",
	.summary = "undo inhibit",
	.min_args = 1,
	.max_args = 1,
	.run = run_inhibit,
};

REGISTER(command, rack_inhibit);
REGISTER(command, rack_resume);

static int parse_slot(char *text, struct rio_block_address *address)
{
	char *slash = strchr(text, '/');
	int64_t group, slot;

	if (!slash)
		return fail_usage("'%s' is not GROUP/SLOT, such as 7/0", text);
	*slash = '\0';
	if (argument_number("GROUP", text, 0, RIO_BLOCK_FIRST_GROUP - 1, &group) ||
	    argument_number("SLOT", slash + 1, 0, 1, &slot))
		return STATUS_USAGE;
	address->group = group;
	address->slot = slot;
	return 0;
}

static int run_block(const struct invocation *call)
{
	bool write = !strcmp(call->command->verb, "btw");
	struct rio_message message = {
		.type = write ? RIO_MESSAGE_BLOCK_WRITE : RIO_MESSAGE_BLOCK_READ,
	};
	int64_t count = call->argc - 2, timeout = 0;
	struct rio_message request;
	struct target node;
	int ret = parse_slot(call->argv[1], &message.address.block) ?:
			  option_time(call, "timeout", &timeout);

	if (ret)
		return ret;
	if (write && count > RIO_BLOCK_WORDS)
		return fail_usage("a block transfer has at most %d words", RIO_BLOCK_WORDS);
	ret = write ? argument_words(call->argv + 2, count, 2, message.data) :
		      argument_number("COUNT", call->argv[2], 0, RIO_BLOCK_WORDS, &count);
	ret = ret ?: target_open(&node, call->argv[0], TARGET_NODE, write ? O_RDWR : O_RDONLY);
	if (ret)
		return ret;
	message.size = write ? 2 * count : 0;
	message.address.block.words = write ? 0 : count;
	message.timeout_ms = timeout / NS_PER_MS;
	request = message;
	ret = target_call(&node, &message);
	if (ret)
		return ret;
	output_words("words", write ? request.data : message.data,
		     write ? request.size : message.size, 2);
	if (write)
		output_hide();
	return 0;
}

static const struct command_option block_options[] = {
	{ "timeout", "TIME", "give up after this long" },
	{},
};

static const struct command rack_btr = {
	.object = "rack",
	.verb = "btr",
	.arguments = "NAME GROUP/SLOT COUNT",
	.summary = "block transfer read",
	.help = "COUNT is 1 to 64 words, or 0 to let the device choose.\n",
	.min_args = 3,
	.max_args = 3,
	.options = block_options,
	.run = run_block,
};

static const struct command rack_btw = {
	.object = "rack",
	.verb = "btw",
	.arguments = "NAME GROUP/SLOT WORD...",
	.summary = "block transfer write",
	.min_args = 3,
	.max_args = INT_MAX,
	.options = block_options,
	.run = run_block,
};

REGISTER(command, rack_btr);
REGISTER(command, rack_btw);
