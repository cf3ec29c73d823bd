// SPDX-License-Identifier: GPL-2.0
/* A DeviceNet scanner's files, laid out as a 1747-SDN's. */
#include <errno.h>

#include "proto/cip.h"
#include "rioctl/devicenet.h"

#define WORDS_A_LINE 8

static const struct {
	const char *key, *name;
	uint32_t id;
} files[] = {
	{ "inputs", "I", RIO_IMAGE_INPUTS },
	{ "outputs", "O", RIO_IMAGE_OUTPUTS },
	{ "m0", "M0", RIO_IMAGE_CONTROL },
	{ "m1", "M1", RIO_IMAGE_STATUS },
};

static const struct {
	const char *key;
	size_t word;
} tables[] = {
	{ "active", RIO_DNET_M1_ACTIVE },
	{ "idle", RIO_DNET_M1_IDLE },
	{ "failed", RIO_DNET_M1_FAILED },
	{ "mismatched", RIO_DNET_M1_MISMATCHED },
};

static int open_scanner(struct target *link, const char *name, int flags)
{
	int ret = target_open(link, name, TARGET_LINK, flags);

	if (!ret && link->info.role != RIO_ROLE_SCANNER)
		return fail_refused(EOPNOTSUPP,
				    "%s has the role %s; only a scanner has these files", name,
				    rio_role_name(link->info.role));
	return ret;
}

static void show_rows(const char *name, const uint8_t *data, size_t words)
{
	for (size_t row = 0; row < words; row += WORDS_A_LINE) {
		char text[WORDS_A_LINE * sizeof(" 0x0000")], *end = text;
		bool empty = true;

		for (size_t i = row; i < row + WORDS_A_LINE; i++) {
			unsigned int word = cip_load(data + 2 * i, 2);

			end += sprintf(end, " 0x%04x", word);
			empty &= !word;
		}
		if (!empty || !row)
			output_line("%2s:%-4zu %s", name, row, text);
	}
}

static void show_table(const char *key, uint64_t nodes)
{
	char text[RIO_DNET_ADDRESSES * sizeof(" 63")] = " none", *end = text;

	output_list(key);
	for (unsigned int mac = 0; mac < RIO_DNET_ADDRESSES; mac++) {
		if (!(nodes >> mac & 1))
			continue;
		output_int(NULL, mac);
		end += sprintf(end, " %u", mac);
	}
	output_end();
	output_line("%s:%s", key, text);
}

static int run_files(const struct invocation *call)
{
	uint8_t data[2 * RIO_DNET_FILE_WORDS];
	struct target link;
	int ret = open_scanner(&link, call->argv[0], O_RDONLY);

	if (ret)
		return ret;
	output_words("g", data, 0, 2);
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		ret = rio_image_read(link.fd, files[i].id, 0, data, sizeof(data), NULL);
		if (ret < 0)
			return target_fail(&link, ret);
		output_words(files[i].key, data, ret, 2);
		show_rows(files[i].name, data, ret / 2);
	}
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		show_table(tables[i].key, cip_load(data + 2 * tables[i].word, sizeof(uint64_t)));
	return 0;
}

static int run_m0(const struct invocation *call)
{
	uint8_t data[2 * RIO_DNET_FILE_WORDS];
	size_t count = call->argc - 2;
	struct target link;
	int64_t word;
	int ret = argument_number("WORD", call->argv[1], 0, RIO_DNET_FILE_WORDS - 1, &word);

	if (!ret && word + count > RIO_DNET_FILE_WORDS)
		return fail_usage("M0 ends at word %d", RIO_DNET_FILE_WORDS - 1);
	ret = ret						     ?:
		      argument_words(call->argv + 2, count, 2, data) ?:
		      open_scanner(&link, call->argv[0], O_RDWR);
	if (ret)
		return ret;
	ret = rio_image_write(link.fd, RIO_IMAGE_CONTROL, 2 * word, data, NULL, 2 * count, 0);
	if (ret == -EBUSY)
		return fail_refused(EBUSY,
				    "%s: the link, or the node that those words are for, is claimed",
				    link.info.name);
	return ret ? target_fail(&link, ret) : 0;
}

static const struct command devicenet_files = {
	.object = "link",
	.verb = "files",
	.arguments = "NAME",
	.summary = "print a scanner's G, M0 and M1 files",
	.help = "On DeviceNet these are a 1747-SDN's. The text leaves out rows of zeros.\n",
	.min_args = 1,
	.max_args = 1,
	.bus = RIO_BUS_DEVICENET,
	.run = run_files,
};

static const struct command devicenet_m0 = {
	.object = "link",
	.verb = "m0",
	.arguments = "NAME WORD VALUE...",
	.summary = "write to a scanner's M0 file",
	.help = "On DeviceNet a transaction block starts at word 224.\n",
	.min_args = 3,
	.max_args = INT_MAX,
	.bus = RIO_BUS_DEVICENET,
	.run = run_m0,
};

REGISTER(command, devicenet_files);
REGISTER(command, devicenet_m0);
