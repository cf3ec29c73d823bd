// SPDX-License-Identifier: GPL-2.0
/* What a 1747-SN shows of itself: its files, and G files to and from racks. */
#include <endian.h>
#include <errno.h>
#include <string.h>

#include "rioctl/remoteio.h"
#include "util/memory.h"

#define WORDS_A_LINE 8

static void show_words(const char *file, const uint16_t *words, size_t first, size_t count)
{
	uint16_t row[WORDS_A_LINE];

	for (size_t at = first; at < first + count; at += WORDS_A_LINE) {
		size_t length = first + count - at < WORDS_A_LINE ? first + count - at :
								    WORDS_A_LINE;
		char *text;

		for (size_t i = 0; i < length; i++)
			row[i] = le16toh(words[at + i]);
		text = remoteio_words_text(row, length);
		output_line("%2s:%-4zu  %s", file, at, text);
		free(text);
	}
}

/* The control and status words, and the heads of the buffers that are in use. */
static void show_file(const char *file, const uint16_t *words, size_t count)
{
	show_words(file, words, 0, count);
	for (int number = 1; number <= RIO_REMOTEIO_BUFFERS; number++)
		if (words[RIO_M_BUFFER(number)])
			show_words(file, words, RIO_M_BUFFER(number), RIO_M_BUFFER_ERROR + 1);
}

static int run_files(const struct invocation *call)
{
	static uint16_t g[RIO_G_WORDS], m0[RIO_M_WORDS], m1[RIO_M_WORDS];
	struct target link;
	int ret = target_open(&link, call->argv[0], TARGET_LINK, O_RDONLY);

	if (ret)
		return ret;
	if (link.info.role != RIO_ROLE_SCANNER)
		return fail_refused(EOPNOTSUPP,
				    "%s has the role %s; only a scanner has these files",
				    link.info.name, rio_role_name(link.info.role));
	ret = rio_image_read(link.fd, RIO_IMAGE_CONFIG, 0, g, sizeof(g), NULL);
	if (ret >= 0)
		ret = rio_image_read(link.fd, RIO_IMAGE_CONTROL, 0, m0, sizeof(m0), NULL);
	if (ret >= 0)
		ret = rio_image_read(link.fd, RIO_IMAGE_STATUS, 0, m1, sizeof(m1), NULL);
	if (ret < 0)
		return target_fail(&link, ret);

	output_words("g", g, sizeof(g), 2);
	output_words("m0", m0, sizeof(m0), 2);
	output_words("m1", m1, sizeof(m1), 2);
	show_words("G", g, 0, RIO_G_WORDS);
	show_file("M0", m0, RIO_M0_OUTPUT_RESET + WORDS_A_LINE);
	show_file("M1", m1, RIO_M1_STATUS_WORDS);
	return 0;
}

static const struct command link_files = {
	.object = "link",
	.verb = "files",
	.arguments = "NAME",
	.summary = "print a scanner's M0 and M1 files, and any G file",
	.help = "The text shows the control and status words and the heads of buffers in use;\n"
		"-j has all 3300 words of each M file.\n",
	.min_args = 1,
	.max_args = 1,
	.bus = RIO_BUS_REMOTEIO,
	.run = run_files,
};

REGISTER(command, link_files);

static int run_m0(const struct invocation *call)
{
	static uint8_t data[2 * RIO_M_WORDS];
	size_t count = call->argc - 2;
	struct target link;
	int64_t word;
	int ret = argument_number("WORD", call->argv[1], 0, RIO_M_WORDS - 1, &word);

	if (!ret && word + count > RIO_M_WORDS)
		return fail_usage("M0 ends at word %d", RIO_M_WORDS - 1);
	ret = ret ?: argument_words(call->argv + 2, count, 2, data);
	ret = ret ?: target_open(&link, call->argv[0], TARGET_LINK, O_RDWR);
	if (ret)
		return ret;
	ret = rio_image_write(link.fd, RIO_IMAGE_CONTROL, 2 * word, data, NULL, 2 * count, 0);
	if (ret == -ENOENT)
		return fail_refused(EOPNOTSUPP, "only a scanner has an M0 file");
	if (ret == -EBUSY)
		return fail_refused(EBUSY, "%s: that buffer is in use, or that device is claimed",
				    link.info.name);
	return ret ? target_fail(&link, ret) : 0;
}

static const struct command link_m0 = {
	.object = "link",
	.verb = "m0",
	.arguments = "NAME WORD VALUE...",
	.summary = "write to a scanner's M0 file",
	.min_args = 3,
	.max_args = INT_MAX,
	.bus = RIO_BUS_REMOTEIO,
	.run = run_m0,
};

REGISTER(command, link_m0);

static int describe_gfile(const struct config_section *link, struct error *err)
{
	uint16_t words[RIO_G_WORDS];
	char *text;

	if (remoteio_gfile_make(link, words, err))
		return -1;
	text = remoteio_words_text(words, RIO_G_WORDS);
	output_line("[link %s]", link->name);
	output_line("gfile = %s", text);
	free(text);
	for (int i = 0; i < RIO_G_WORDS; i++)
		words[i] = htole16(words[i]);
	output_object(NULL);
	output_string("name", link->name);
	output_words("g", words, sizeof(words), 2);
	output_end();
	return 0;
}

static int run_gfile(const struct invocation *call)
{
	struct error err = {};
	struct config *config = config_load(call->argv[0], &err);
	int count = 0, ret = 0;

	if (!config)
		return fail_error(&err);
	output_list(NULL);
	for (struct config_section *link = config->sections; link && !ret; link = link->next) {
		if (link->object != RIO_KIND_LINK || link->role != RIO_ROLE_SCANNER || !link->bus ||
		    link->bus->bus != RIO_BUS_REMOTEIO)
			continue;
		ret = describe_gfile(link, &err);
		count++;
	}
	output_end();
	config_release(config);
	if (ret)
		return fail_error(&err);
	return count ? 0 : fail_usage("%s has no Remote I/O scanner", call->argv[0]);
}

static const struct command link_gfile = {
	.object = "link",
	.verb = "gfile",
	.arguments = "FILE",
	.summary = "turn a file's rack sections into G files",
	.min_args = 1,
	.max_args = 1,
	.run = run_gfile,
};

REGISTER(command, link_gfile);

static int run_racks(const struct invocation *call)
{
	struct rio_gfile_devices devices;
	char *text = xstrdup(""), *longer;
	struct error err = {};
	int ret;

	for (int i = 1; i < call->argc; i++) {
		longer = xasprintf("%s %s", text, call->argv[i]);
		free(text);
		text = longer;
	}
	ret = remoteio_gfile_parse(text, &devices, &err);
	free(text);
	if (ret)
		return fail_error(&err);

	output_bool("complementary", devices.complementary);
	if (devices.complementary && !devices.places[devices.count - 1].complementary)
		output_line("# In [link %s]: complementary = yes", call->argv[0]);
	output_list("racks");
	for (unsigned int i = 0; i < devices.count; i++) {
		char *name = remoteio_rack_name(call->argv[0], devices.places[i].address);

		if (i)
			output_line("%s", "");
		output_object(NULL);
		output_string("name", name);
		describe_address("address", RIO_BUS_REMOTEIO, devices.places[i].address);
		remoteio_describe_rack(name, call->argv[0], &devices.places[i], 0);
		output_end();
		free(name);
	}
	output_end();
	return 0;
}

static const struct command link_racks = {
	.object = "link",
	.verb = "racks",
	.arguments = "NAME WORD...",
	.summary = "turn a G file's words into rack sections",
	.min_args = 1,
	.max_args = INT_MAX,
	.run = run_racks,
};

REGISTER(command, link_racks);
